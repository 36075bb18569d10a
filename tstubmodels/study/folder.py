"""Study folders: making one, and keeping its generated folders in step with its config."""

import os
import shutil
import sys
from collections.abc import Collection, Mapping
from pathlib import Path

from tstubmodels.config.files import remove, staged
from tstubmodels.config.fingerprint import PACKAGE
from tstubmodels.config.schema import Series
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.printed import discrepancies_file
from tstubmodels.ingest.series import curve_files

_STUDY_FILES = ("Snakefile", "config.yaml", "workflow", "profiles", "data/raw")


def create_study(target: Path) -> None:
    """Copy the workflow and the shipped series from the wheel, or from the checkout of an editable install."""
    source = PACKAGE / "_study" if (PACKAGE / "_study").is_dir() else PACKAGE.parent
    if target.is_file() or any((target / name).exists() for name in _STUDY_FILES):
        raise InputError(f"{target}: already holds a study or is a file. Choose another folder.")
    for name in _STUDY_FILES:
        with staged(target / name) as draft:
            if (source / name).is_dir():
                shutil.copytree(
                    source / name,
                    draft,
                    ignore=shutil.ignore_patterns("__pycache__"),
                    copy_function=shutil.copyfile,
                )
            else:
                shutil.copyfile(source / name, draft)


def raw_files(series: Series) -> list[Path]:
    return [Path(series.file), *curve_files(series).values()]


def printed_files(series: Series) -> list[Path]:
    return (
        [path for path in (Path(series.printed), discrepancies_file(series)) if path.is_file()]
        if series.printed
        else []
    )


def shown(path: Path) -> str:
    """Relative where it can be, so that results do not name the machine's folders."""
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def lock(path: Path) -> None:
    """Keep other runs out of this study until the process ends, however it ends."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError("another run is working in this folder. Wait for it, or stop it.") from None


def prune(kept: Mapping[str, Collection[str]]) -> None:
    """Remove from each generated folder what the config no longer names, and the drafts of killed runs."""
    for folder, names in kept.items():
        for entry in Path(folder).glob("*"):
            if entry.name not in names and entry.is_dir():
                remove(entry)
    for folder in ("results", "data/processed"):
        for draft in Path(folder).glob(".partial-*"):
            remove(draft)
