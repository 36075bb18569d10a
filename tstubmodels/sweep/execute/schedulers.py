"""Run chunks on threads, on a local cluster, or on a scheduler elsewhere."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

from tstubmodels.config.sections.sweeps import Dask
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.chunk import Chunk, Store, run_chunk
from tstubmodels.sweep.execute.cores import usable_cores


def _on_threads(design: Design, chunks: range, store: Store, cores: int) -> None:
    """Only a few chunks wait for their turn. `Executor.map` would start all, and hold every result in memory."""
    started: deque[Future[Chunk]] = deque()
    pool = ThreadPoolExecutor(cores)
    try:
        for index in chunks:
            started.append(pool.submit(run_chunk, design, index))
            if len(started) > 2 * cores:
                store(started.popleft().result())
        for future in started:
            store(future.result())
    finally:
        pool.shutdown(cancel_futures=True)


def run_chunks(design: Design, chunks: range, store: Store, cores: int, settings: Dask) -> None:
    """`store` gets the chunks one at a time, in order."""
    cores = max(1, min(cores, usable_cores()))
    if settings.scheduler == "threads":
        _on_threads(design, chunks, store, cores)
    elif chunks:
        from tstubmodels.sweep.execute.cluster import on_cluster  # imported late: the default needs none of it

        on_cluster(design, chunks, store, cores, settings)
