"""Run chunks on dask's threads, on a local cluster, or on a scheduler elsewhere."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from itertools import islice

import cloudpickle
import dask
from dask.system import cpu_count

from tstubmodels.config.fingerprint import library_fingerprint
from tstubmodels.core.errors import InputError
from tstubmodels.sweep.chunk import run_chunk, run_pickled_chunk
from tstubmodels.sweep.design import Design

Store = Callable[[int, tuple[bytes, bytes]], None]
_CONNECT_SECONDS = 15


def _on_threads(design: Design, chunks: Sequence[int], store: Store, cores: int) -> None:
    def task(index: int) -> None:
        store(index, run_chunk(design, index))

    dask.compute(*(dask.delayed(task)(index) for index in chunks), scheduler="threads", num_workers=cores)


def _checked_chunk(design: bytes, index: int, fingerprint: str) -> tuple[bytes, bytes]:
    if library_fingerprint() != fingerprint:
        raise InputError(
            "a worker runs other tstubmodels code than this machine. Install the same, and restart the workers."
        )
    return run_pickled_chunk(design, index)


def _on_cluster(design: Design, chunks: Sequence[int], store: Store, cores: int, scheduler: str) -> None:
    from distributed import Client, LocalCluster, as_completed  # imported late: the default needs none of it

    with ExitStack() as stack:
        address: object = scheduler
        if scheduler == "local":
            one_thread = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
            os.environ.update(one_thread)  # Snakemake sets these to the job's cores, and workers inherit them
            address = stack.enter_context(
                LocalCluster(
                    n_workers=cores,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",  # its HTTP port opens even without a dashboard
                    scheduler_kwargs={"dashboard": False},
                )
            )
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except OSError:
            raise InputError(
                f"config, dask.scheduler: no scheduler answers at {scheduler}. Start it, or use `threads`."
            ) from None

        # Workers share no files with us. Only a few results are under way at once, which keeps memory flat.
        pickled, waiting = cloudpickle.dumps(design), iter(chunks)
        running: dict[object, int] = {}
        finished = as_completed(loop=client.loop)

        def top_up() -> None:
            room = 3 * max(sum(client.nthreads().values()), 2) - len(running)
            for index in islice(waiting, max(room, 0)):
                future = client.submit(_checked_chunk, pickled, index, library_fingerprint(), pure=False)
                running[future] = index
                finished.add(future)

        top_up()
        for future in finished:
            store(running.pop(future), future.result())
            top_up()


def run_chunks(design: Design, chunks: Sequence[int], store: Store, cores: int, scheduler: str) -> None:
    """`store` gets each chunk's result, in any order and perhaps from several threads."""
    cores = max(1, min(cores, cpu_count()))
    if scheduler == "threads":
        _on_threads(design, chunks, store, cores)
    elif chunks:
        _on_cluster(design, chunks, store, cores, scheduler)
