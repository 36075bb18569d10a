"""Run a whole sweep: resume from finished chunks, merge them in order, and publish the folder at once."""

import os
import shutil
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from tstubmodels.config.files import remove, staged
from tstubmodels.config.schema import Dask
from tstubmodels.core.errors import InputError
from tstubmodels.sweep.design import Design
from tstubmodels.sweep.reduce import Tally
from tstubmodels.sweep.schedulers import run_chunks
from tstubmodels.sweep.sensitivity import sobol_indices
from tstubmodels.sweep.store import claimed, sweep_digest
from tstubmodels.sweep.tables import tables


def _chunk_file(folder: Path, index: int, suffix: str = "tally") -> Path:
    return folder / f"{index:06d}.{suffix}"


def _is_finished(path: Path) -> bool:
    try:
        Tally.unpacked(path.read_bytes())
    except (OSError, zlib.error):  # absent, or cut short by a power failure
        return False
    return True


def _link_cases(source: str | Path, target: str | Path) -> None:
    """Kept cases can be gigabytes, so they are linked. Tables are copied, because users edit those."""
    if Path(source).suffix == ".parquet":
        with suppress(OSError):
            os.link(source, target)
            return
    shutil.copyfile(source, target)


def _compute_chunks(design: Design, name: str, folder: Path, cores: int, dask: Dask) -> None:
    def size(index: int) -> int:
        return min(design.chunk_size, design.cases - index * design.chunk_size)

    waiting = [index for index in range(design.chunks) if not _is_finished(_chunk_file(folder, index))]
    if len(waiting) < design.chunks:
        print(f"{name}: resuming after {design.chunks - len(waiting)} of {design.chunks} chunks", file=sys.stderr)
    done = design.cases - sum(map(size, waiting))
    interval = 0.2 if sys.stderr.isatty() else 5
    with tqdm(desc=name, total=design.cases, initial=done, unit=" cases", unit_scale=True, mininterval=interval) as bar:

        def store(index: int, result: tuple[bytes, bytes]) -> None:
            tally, cases = result
            for suffix, contents in (("parquet", cases), ("tally", tally)):  # the tally marks the chunk as finished
                if contents:
                    with staged(_chunk_file(folder, index, suffix)) as draft:
                        draft.write_bytes(contents)
            with bar.get_lock():
                bar.update(size(index))

        run_chunks(design, waiting, store, cores, dask)


def _compute(design: Design, name: str, chunks: Path, finished: Path, cores: int, dask: Dask) -> None:
    # First, because it can refuse the ranges.
    results = {"sensitivity": sobol_indices(design)} if design.sensitivity else {}
    _compute_chunks(design, name, chunks, cores, dask)
    total = Tally()
    for index in range(design.chunks):
        total.merge(Tally.unpacked(_chunk_file(chunks, index).read_bytes()))
    if not total.cases:
        raise InputError(f"sweep {name}: no case can be built ({'; '.join(total.left_out)}). Change its inputs.")
    with staged(finished, folder=True) as draft:
        for table_name, table in (tables(design, total) | results).items():
            table.to_csv(draft / f"{table_name}.csv", index=False, float_format="%.8g", lineterminator="\n")
        if design.settings.keep_cases:
            (draft / "cases").mkdir()
            for index in range(design.chunks):
                _link_cases(_chunk_file(chunks, index, "parquet"), draft / "cases" / f"part-{index:06d}.parquet")


def run_sweep(design: Design, target: Path, store: Path, cores: int, dask: Dask | None = None) -> None:
    """`store` keeps the chunks of an unfinished sweep, and the results of a finished one."""
    folder = store / sweep_digest(design.settings, design.models.values())
    chunks, finished = folder / "chunks", folder / "finished"
    with claimed(folder, target.name):
        if finished.is_dir():
            print(f"{target.name}: computed before, and taken from {folder.as_posix()}", file=sys.stderr)
        else:
            _compute(design, target.name, chunks, finished, cores, dask or Dask())
        remove(chunks)
        with staged(target, folder=True) as draft:
            shutil.copytree(finished, draft, copy_function=_link_cases, dirs_exist_ok=True)
