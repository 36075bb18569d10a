"""Writing so that a reader never sees half a file or half a folder, and no two writers meet."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def staged(target: str | Path, folder: bool = False) -> Iterator[Path]:
    """A hidden path to write to, which takes the place of `target` only if the block ends without an error."""
    target = Path(target)
    draft = target.with_name(f".partial-{os.getpid()}-{target.name}")
    remove(draft)
    (draft if folder else draft.parent).mkdir(parents=True, exist_ok=True)
    try:
        yield draft
        if folder:
            remove(target)
        draft.replace(target)
    finally:
        remove(draft)


def try_to_lock(file: IO[bytes]) -> bool:
    """The lock ends when the file is closed, or with the process, however that ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
