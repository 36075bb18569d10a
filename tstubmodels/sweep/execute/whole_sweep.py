"""Run a whole sweep: resume from finished chunks, merge them in order, and publish the folder at once."""

import os
import pickle
import shutil
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from tstubmodels.cache.atomic import remove, staged
from tstubmodels.cache.digests import hashes_as_opened, have_changed, users_modules
from tstubmodels.cache.stamps import read_note, write_note
from tstubmodels.cache.sweep_store import claimed, sweep_digest
from tstubmodels.cache.written import write_files
from tstubmodels.config.sections.sweeps import Dask
from tstubmodels.core.errors import InputError
from tstubmodels.core.opened import count_as_opened, opened
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.chunk import Chunk
from tstubmodels.sweep.execute.schedulers import run_chunks
from tstubmodels.sweep.execute.sobol_indices import sobol_indices
from tstubmodels.sweep.execute.traces import transitions
from tstubmodels.sweep.results.summary_tables import tables
from tstubmodels.sweep.results.tally import Tally

SAVE_SECONDS = 1.0  # a light model finishes a chunk in a twentieth of this


def _cases_file(folder: Path, index: int) -> Path:
    return folder / f"part-{index:06d}.parquet"


def _link_cases(source: str | Path, target: str | Path) -> None:
    """The files of cases can be gigabytes, so they are linked. Tables are copied, because users may edit them."""
    if Path(source).suffix == ".parquet":
        with suppress(OSError):
            os.link(source, target)
            return
    shutil.copyfile(source, target)


class _Progress:
    """`total` is the tally of the first `chunks` chunks. It is saved as it grows, so that a stopped sweep resumes."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / "total"
        self._saved_at = time.monotonic()
        try:
            self.chunks, self.total = pickle.loads(zlib.decompress(self._file.read_bytes()))
        except (OSError, zlib.error):  # absent, or cut short by a power failure
            self.chunks, self.total = 0, Tally()

    def add(self, tally: Tally) -> None:
        """Add the next chunk. Nothing is saved after an error, which may have left the total half merged."""
        self.total.merge(tally)
        self.chunks += 1
        if time.monotonic() - self._saved_at >= SAVE_SECONDS:
            write_files({self._file: zlib.compress(pickle.dumps((self.chunks, self.total)), level=1)})
            self._saved_at = time.monotonic()


class _DataFiles:
    """The files that the user's models have read for a stored sweep. The sweep's digest cannot know them."""

    def __init__(self, design: Design, folder: Path) -> None:
        self.file = folder / "read.json"
        self._are_possible = any(map(users_modules, design.models.values()))
        self.hashes = read_note(self.file)

    def note(self) -> None:
        hashes = hashes_as_opened(opened(), self.hashes) if self._are_possible else {}
        if self.hashes | hashes != self.hashes:
            self.hashes |= hashes
            write_note(self.file, self.hashes)


def _compute_chunks(design: Design, name: str, folder: Path, read: _DataFiles, cores: int, dask: Dask) -> Tally:
    progress = _Progress(folder)

    def done() -> int:
        return min(progress.chunks * design.chunk_size, design.cases)

    if progress.chunks:
        print(f"{name}: resuming after {progress.chunks} of {design.chunks} chunks", file=sys.stderr)
    seconds = 1 if sys.stderr.isatty() else 20  # before the bar appears, and between its updates
    timing: Any = {"delay": seconds, "mininterval": seconds, "leave": False}
    timing |= {} if sys.stderr.isatty() else {"bar_format": "{l_bar}{bar}{r_bar}\n"}  # in a log, a line each time
    with tqdm(desc=name, total=design.cases, initial=done(), unit=" cases", unit_scale=True, **timing) as bar:

        def store(chunk: Chunk) -> None:
            read.note()
            if chunk.cases:
                write_files({_cases_file(folder, progress.chunks): chunk.cases})
            progress.add(chunk.tally)
            bar.update(done() - bar.n)

        run_chunks(design, range(progress.chunks, design.chunks), store, cores, dask)
    return progress.total


def _compute(design: Design, name: str, folder: Path, read: _DataFiles, cores: int, dask: Dask) -> None:
    chunks, finished = folder / "chunks", folder / "finished"
    # First, because it can refuse the ranges.
    results = {"sensitivity": sobol_indices(design)} if design.sensitivity else {}
    if any(plot.x for plot in design.lines):
        results["transitions"] = transitions(design)
    total = _compute_chunks(design, name, chunks, read, cores, dask)
    read.note()
    if not total.cases:
        raise InputError(f"sweep {name}: no case can be built ({'; '.join(total.left_out)}). Change its inputs.")
    with staged(finished, folder=True) as draft:
        for table_name, table in (tables(design, total) | results).items():
            table.to_csv(draft / f"{table_name}.csv", index=False, float_format="%.8g", lineterminator="\n")
        if design.settings.keep_cases:
            (draft / "cases").mkdir()
            for index in range(design.chunks):
                _link_cases(_cases_file(chunks, index), _cases_file(draft / "cases", index))


def run_sweep(design: Design, target: Path, store: Path, cores: int, dask: Dask | None = None) -> None:
    """`store` holds the progress of an unfinished sweep, and the results of a finished one."""
    folder = store / sweep_digest(design.settings, design.models.values())
    chunks, finished = folder / "chunks", folder / "finished"
    with claimed(folder, target.name):
        read = _DataFiles(design, folder)
        if have_changed(read.hashes):
            for outdated in (chunks, finished, read.file):
                remove(outdated)
            read.hashes = {}
        count_as_opened(*read.hashes)
        if finished.is_dir():
            print(f"{target.name}: computed before, and taken from {folder.as_posix()}", file=sys.stderr)
        else:
            _compute(design, target.name, folder, read, cores, dask or Dask())
        remove(chunks)
        with staged(target, folder=True) as draft:
            shutil.copytree(finished, draft, copy_function=_link_cases, dirs_exist_ok=True)
