"""Run chunks on a dask.distributed cluster. Its workers share no files with us."""

import logging
import os
import pickle
import time
import zlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import Any

import cloudpickle
from distributed import Client, Future, KilledWorker, LocalCluster, wait

from tstubmodels.cache.digests import library_digest
from tstubmodels.config import helper_modules
from tstubmodels.config.sections.sweeps import Dask
from tstubmodels.core.arrays import ONE_THREAD
from tstubmodels.core.errors import InputError, Interrupted
from tstubmodels.core.opened import count_as_opened, opened, watch, watched
from tstubmodels.parts.steel import declare_steels, own_steels
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.chunk import Chunk, Store, run_chunk

_CONNECT_SECONDS = 15


def _pickled(design: Design) -> bytes:
    """With the source of the user's helper modules, which a worker needs to unpickle a model, and the user's steels."""
    return pickle.dumps((helper_modules.provided(), watched(), own_steels(), cloudpickle.dumps(design)))


@lru_cache(maxsize=1)
def _unpickled(pickled: bytes) -> Design:
    sources, users_modules, steels, design = pickle.loads(pickled)
    declare_steels(steels)
    watch(*users_modules)
    helper_modules.provide(sources)
    return cloudpickle.loads(design)


def _on_worker(design: bytes, index: int, fingerprint: str) -> tuple[bytes, bytes, list[str]]:
    """The chunk's tally, compressed because it is mostly zeros, its cases, and the files that the models read."""
    if library_digest() != fingerprint:
        raise InputError(
            "a worker runs other tstubmodels code than this machine. Install the same, and restart the workers."
        )
    tally, cases = run_chunk(_unpickled(design), index)
    return zlib.compress(pickle.dumps(tally), level=1), cases, list(opened())


def _local_cluster(cores: int) -> LocalCluster:
    os.environ.update(ONE_THREAD)  # the workers inherit it; dask's own default yields to what the user has exported
    return LocalCluster(
        n_workers=cores,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",  # its HTTP port opens even without a dashboard
        scheduler_kwargs={"dashboard": False},
    )


@contextmanager
def _scheduler_needed(scheduler: str) -> Iterator[None]:
    """A client reports a lost scheduler in many ways. Turn them into one message."""
    try:
        yield
    except KilledWorker:
        raise Interrupted(f"the workers at {scheduler} keep dying. Give them more memory.") from None
    except (InputError, Interrupted):
        raise
    except Exception as error:
        if isinstance(error, OSError | CancelledError) or type(error).__module__.startswith("distributed"):
            raise Interrupted(f"the scheduler at {scheduler} was lost. Start it again.") from None
        raise


def _results(client: Client, design: Design, chunks: range, settings: Dask) -> Iterator[Chunk]:
    """Yield the chunks in order. Only a few are computed at a time, so that the memory does not grow."""
    pickled, waiting = _pickled(design), iter(chunks)
    running: deque[Future] = deque()
    workers_seen = time.monotonic()
    with _scheduler_needed(settings.scheduler):
        while True:
            if client.status != "running":
                raise ConnectionError
            threads = sum(client.nthreads().values())
            if threads:
                workers_seen = time.monotonic()
            elif time.monotonic() - workers_seen > settings.wait_seconds:
                raise Interrupted(
                    f"the scheduler at {settings.scheduler} has had no workers for {settings.wait_seconds} s. "
                    "Start some, or raise dask.wait_seconds."
                )
            room = 4 * max(threads, 2) - len(running)
            for index in islice(waiting, max(room, 0)):
                running.append(client.submit(_on_worker, pickled, index, library_digest(), pure=False))
            if not running:
                return
            with suppress(TimeoutError):
                wait(running[0], timeout=1)
            while running and running[0].done():
                tally, cases, files = running.popleft().result()
                count_as_opened(*files)
                yield Chunk(pickle.loads(zlib.decompress(tally)), cases)


def _close(resource: Client | LocalCluster) -> None:
    """dask reports a worker that is slow to exit as an error. The chunks are stored by then."""
    with suppress(Exception):
        resource.close()


def on_cluster(design: Design, chunks: range, store: Store, cores: int, settings: Dask) -> None:
    with ExitStack() as stack:
        logging.disable(logging.CRITICAL)  # a client that loses its scheduler logs pages of tracebacks
        stack.callback(logging.disable, logging.NOTSET)
        address: Any = settings.scheduler
        if settings.scheduler == "local":
            address = _local_cluster(cores)
            stack.callback(_close, address)
        try:
            client = Client(address, timeout=_CONNECT_SECONDS)
        except OSError:
            raise Interrupted(
                f"no scheduler answers at {settings.scheduler}. Start it, or set dask.scheduler to `threads`."
            ) from None
        stack.callback(_close, client)
        for chunk in _results(client, design, chunks, settings):
            store(chunk)
