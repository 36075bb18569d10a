"""Create a study folder, lock it for a run, and remove what it has stored and no longer needs."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from filelock import BaseFileLock, Timeout

from tstubmodels.cache.atomic import remove
from tstubmodels.cache.locks import SOFT, acquired
from tstubmodels.cache.sweep_store import STORE, sweep_digest
from tstubmodels.cache.written import write_files
from tstubmodels.config.schema import Config
from tstubmodels.config.shipped import SHIPPED
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.registry import find
from tstubmodels.core.errors import InputError
from tstubmodels.simulate import record

_STUDY_FILES = ("Snakefile", "config.yaml", "profiles", "data/raw")
_STARTER_FILES = ("Snakefile", "profiles", "data/raw/salerno/tests.csv")
_STARTER = Path(__file__).with_name("starter.yaml")
_LOCK = Path(".snakemake/tstub.lock")
_DIGEST = re.compile("[0-9a-f]{20}")  # the name of what the program has stored


def create_study(target: Path, minimal: bool = False) -> None:
    """The rules stay in the library, so that the study follows its upgrades."""
    if target.is_file() or any((target / name).exists() for name in _STUDY_FILES):
        raise InputError(f"{target}: already holds a study or is a file. Choose another folder.")
    copies = {target / "config.yaml": _STARTER} if minimal else {}
    for source in (SHIPPED / name for name in (_STARTER_FILES if minimal else _STUDY_FILES)):
        files = [source] if source.is_file() else filter(Path.is_file, source.rglob("*"))
        copies |= {target / file.relative_to(SHIPPED): file for file in files}
    write_files(copies)  # without read-only permissions


def claim_study() -> BaseFileLock:
    """Keep other runs out of the study while the returned lock exists. A killed run needs no unlocking."""
    try:
        return acquired(_LOCK)
    except Timeout as held:
        remedy = f" If that run has ended, delete {held.lock_file}." if held.lock_file.endswith(SOFT) else ""
        raise InputError(f"another run is working in this folder. Wait for it, or stop it.{remedy}") from None


def _others(folder: Path, names: Collection[str]) -> list[Path]:
    return [entry for entry in sorted(folder.glob("*")) if entry.is_dir() and entry.name not in names]


def clear_stored(config: Config, models: Mapping[str, Model], everything: bool) -> Iterator[str]:
    """Remove stored sweeps, and the working files of series that are gone. Yields what it did."""
    in_use = [sweep_digest(sweep, [find(name, models) for name in sweep.models]) for sweep in config.sweeps.values()]
    for folder in _others(STORE, () if everything else in_use):
        if _DIGEST.fullmatch(folder.name):
            name = (folder / "name").read_text(encoding="utf-8") if (folder / "name").is_file() else "a sweep"
            size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
            remove(folder)
            yield f"Removed {folder.as_posix()} ({name}, {size / 1e6:.1f} MB)."
    for step in ("ingested", "compared", "summarised"):
        for folder in _others(STORE.parent / step, config.series):
            remove(folder)


def clear_failed_simulations() -> Iterator[str]:
    """Yields what it did."""
    for file in sorted(record.STORE.glob(f"*{record.RECORD}")):
        if _DIGEST.fullmatch(key := file.name.removesuffix(record.RECORD)):
            try:
                problem = record.read_record(file).problem
            except InputError:
                problem = "the file was damaged"
            if problem:
                record.remove_record(key)
                yield f"Removed {file.as_posix()}, so that it is simulated again ({problem})."
