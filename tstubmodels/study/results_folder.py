"""Keep the user's own files in `results/`, and remove only the program's.

Snakemake deletes a job's outputs before the job starts, whole folders too. So each file of the user's gets a second
name in a hidden folder while a run lasts, and is put back after the job.
"""

import atexit
import filecmp
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterable
from contextlib import chdir, suppress
from pathlib import Path

from filelock import Timeout

from tstubmodels.cache.atomic import remove
from tstubmodels.cache.locks import acquired
from tstubmodels.cache.stamps import STAMPS
from tstubmodels.cache.sweep_store import STORE
from tstubmodels.cache.written import Written, files_below, unused_name
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import first_of, warn
from tstubmodels.report.file_names import FIGURE_SUFFIXES
from tstubmodels.simulate import record

RESULTS = Path("results")
KEPT = RESULTS / "kept"  # the user's files that stood in the place of a new result
_HELD, _LOCK = ".held-", ".tstub-lock"
_CUSTOM = RESULTS / "figures" / "custom"
_WORKING_FILES = (
    "ingested",
    "compared",
    "summarised",
    "pooled",
    "simulated",
    "fits",
    "reliability",
    "report",
    "stamps",
)
_REMARKS = {
    "sweeps": f" Its results remain stored in {STORE.as_posix()}.",
    "simulations": f" Its results remain stored in {record.STORE.as_posix()}.",
    "figures/series": " Its tables and rows are removed too.",
}


def _named_folders(config: Config) -> dict[str, Iterable[str]]:
    return {
        "sweeps": config.sweeps,
        "simulations": config.simulations,
        "reliability": config.reliability,
        "figures/sweeps": config.sweeps,
        "figures/series": config.series,
        "figures/pooled": config.pooled_families(),
    }


def _second_name(file: Path, name: Path) -> None:
    name.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, name, follow_symlinks=False)
    except (OSError, NotImplementedError):  # not every file system has links
        shutil.copy2(file, name, follow_symlinks=False)


def _are_equal(file: Path, other: Path) -> bool:
    if file.is_symlink() or other.is_symlink():
        return file.is_symlink() and other.is_symlink() and file.readlink() == other.readlink()
    return filecmp.cmp(file, other)


class _Hold:
    """A hidden folder with the second names. Its lock shows whether its run still lasts."""

    def __init__(self, folder: Path, written: Written) -> None:
        self.folder, self._written = folder, written
        self.moved: list[Path] = []

    def _move_if_replaced(self, file: Path, held: Path) -> None:
        if os.path.lexists(held) and not _are_equal(held, file):
            self.moved.append(unused_name(KEPT / file.relative_to(RESULTS)))
            self.moved[-1].parent.mkdir(parents=True, exist_ok=True)
            held.rename(self.moved[-1])

    def add(self, file: Path) -> None:
        held = self.folder / file.relative_to(RESULTS)
        with suppress(FileNotFoundError):  # a job has just removed the file
            self._move_if_replaced(file, held)
            if not os.path.lexists(held):
                _second_name(file, held)

    def put_back(self, places: Iterable[Path]) -> None:
        copies = files_below(*(self.folder / place.relative_to(RESULTS) for place in places))
        held = {RESULTS / copy.relative_to(self.folder): copy for copy in copies if not copy.name.startswith(_LOCK)}
        own = self._written.own(held, copies_in=self.folder)  # these were held just before their job noted them
        for file, copy in held.items():
            if file in own:
                copy.unlink()
            elif os.path.lexists(file):
                self._move_if_replaced(file, copy)
            else:
                _second_name(copy, file)

    def release(self) -> None:
        self.put_back([RESULTS])
        remove(self.folder)
        if self.moved:
            names = first_of([path.as_posix() for path in self.moved], 5)
            warn([f"new results took the place of files that you edited or added. These are now {names}."])


class UsersFiles:
    """The files that the program did not write, or that were edited, in the places that a run writes to."""

    def __init__(self, config: Config) -> None:
        self._places = [RESULTS / "index.html", RESULTS / "paper.docx", RESULTS / "tables", _CUSTOM]
        self._places += [RESULTS / folder / name for folder, names in _named_folders(config).items() for name in names]
        self._written, self._threads = Written(RESULTS), threading.Lock()
        self._hold: _Hold | None = None
        self._is_protecting = False

    def protect(self) -> None:
        """Until this process ends. Snakemake's `onstart` would not do: a module or a user's Snakefile replaces it."""
        for folder in RESULTS.glob(f"{_HELD}*"):
            with suppress(Timeout):  # its run is still working
                acquired(folder / _LOCK).release()
                _Hold(folder, self._written).release()
        self._is_protecting = True
        self._hold_new_files()

    def _open_hold(self) -> _Hold:
        folder = Path(os.path.relpath(tempfile.mkdtemp(prefix=_HELD, dir=RESULTS)))
        hold, here = _Hold(folder, self._written), Path.cwd()
        lock = acquired(hold.folder / _LOCK, blocking=True)

        @atexit.register
        def release() -> None:
            lock.release()
            with chdir(here):
                hold.release()

        return hold

    def _hold_new_files(self) -> None:
        files = set(files_below(*self._places))
        for file in files - self._written.own(files):
            self._hold = self._hold or self._open_hold()
            self._hold.add(file)

    def after_job(self, outputs: Iterable[str | Path]) -> None:
        """All that is in these files and folders now is the job's work."""
        places = [Path(output) for output in outputs if Path(output).is_relative_to(RESULTS)]
        with self._threads:
            self._written.note(set(files_below(*places)))
            if self._hold:
                self._hold.put_back(places)
            if self._is_protecting:  # the user may have saved a file since the start of the run
                self._hold_new_files()


def tidy_results(config: Config) -> None:
    """Remove the results that the config no longer names, with a message, and the partial files of killed runs."""
    for draft in list(RESULTS.rglob(".partial-*")):
        remove(draft)
    written = Written(RESULTS)
    for folder, names in _named_folders(config).items():
        for entry in sorted((RESULTS / folder).glob("*/")):
            if entry.name not in names and written.remove(entry):
                rest = " Your own files stay there." if entry.exists() else ""
                _say_removed(entry, _REMARKS.get(folder, "") + rest)
    named = {f"{name}{suffix}" for name in config.figures.custom for suffix in FIGURE_SUFFIXES}
    for file in written.remove(*(file for file in _CUSTOM.glob("*") if file.name not in named)):
        _say_removed(file)
    written.shorten()


def _say_removed(path: Path, remark: str = "") -> None:
    print(f"Removing {path.as_posix()}, which the config no longer names.{remark}", file=sys.stderr)


def remove_results() -> str:
    """Remove all that a run can make again, except the stored sweeps and simulations."""
    written = Written(RESULTS)
    count = len(written.remove(*RESULTS.glob("[!.]*")))
    written.shorten()
    for name in _WORKING_FILES:
        remove(STAMPS.parent / name)
    return f"Removed {count} files from {RESULTS}. Files that you edited or added stay there."
