"""Locks between processes, also on a file system that has none of its own, such as NFS without its lock service."""

import errno
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock

SOFT = ".soft"  # the suffix of a lock that is only a file
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP)


def acquired(path: Path, blocking: bool = False) -> BaseFileLock:
    """The lock ends when it is released or deleted. Raises filelock's Timeout if another process holds it.

    A soft lock of a killed process is taken over only on the machine where that process ran.
    """
    try:
        lock = FileLock(path, thread_local=False)
        lock.acquire(blocking=blocking)
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        return SoftFileLock(path.with_name(path.name + SOFT), thread_local=False).acquire(blocking=blocking).lock
    return lock
