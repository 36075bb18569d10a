"""Run chunks on dask's threads, on a local cluster, or on a scheduler elsewhere."""

from collections.abc import Sequence

import dask
from dask.system import cpu_count

from tstubmodels.config.schema import Dask
from tstubmodels.sweep.chunk import Store, run_chunk
from tstubmodels.sweep.design import Design


def _on_threads(design: Design, chunks: Sequence[int], store: Store, cores: int) -> None:
    def task(index: int) -> None:
        store(index, run_chunk(design, index))

    dask.compute(*(dask.delayed(task)(index) for index in chunks), scheduler="threads", num_workers=cores)


def run_chunks(design: Design, chunks: Sequence[int], store: Store, cores: int, settings: Dask) -> None:
    """`store` gets each chunk's result, in any order and perhaps from several threads."""
    cores = max(1, min(cores, cpu_count()))
    if settings.scheduler == "threads":
        _on_threads(design, chunks, store, cores)
    elif chunks:
        from tstubmodels.sweep.cluster import on_cluster  # imported late: the default needs none of it

        on_cluster(design, chunks, store, cores, settings)
