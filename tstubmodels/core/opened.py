"""The data files that users' code opens, such as a table of factors that a model reads.

A result depends on these files, but they are known only once the code has run.
"""

import inspect
import os
import sys
from pathlib import Path
from types import FrameType
from typing import Any

_NO_DATA = ("/proc/", "/sys/", "/dev/")

_watched: set[str] = set()
_read: dict[str, list[int]] = {}
_written: set[str] = set()


def file_state(path: str | Path) -> list[int]:
    """The size and times, which change with every edit. Empty if there is no such file."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _is_in_users_code() -> bool:
    frame: FrameType | None = inspect.currentframe()
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] not in _watched:
        frame = frame.f_back
    return frame is not None


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or isinstance(arguments[0], int) or not _is_in_users_code():
        return
    name, _, flags = arguments
    path = Path(os.fsdecode(name)).absolute()
    if flags & (os.O_WRONLY | os.O_CREAT):
        _written.add(str(path))
    elif path.suffix != ".py" and "__pycache__" not in path.parts and not str(path).startswith(_NO_DATA):
        _read.setdefault(str(path), file_state(path))


def watch(*modules: str) -> None:
    """From now on, note the files that these modules open, directly or through a library."""
    if modules and not _watched:
        sys.addaudithook(_note)
    _watched.update(name.partition(".")[0] for name in modules)


def watched() -> list[str]:
    return sorted(_watched)


def opened() -> dict[str, list[int]]:
    """Each file that was read and not written, with its state when this process first opened it."""
    return {name: state for name, state in _read.copy().items() if name not in _written}


def count_as_opened(*names: str) -> None:
    """For the files that another process, or an earlier run, has read for this one."""
    for path in (Path(name).absolute() for name in names):
        _read.setdefault(str(path), file_state(path))
