"""Run a step as a job of the workflow: with a log, and without a traceback if the fault is not the library's."""

import errno
import os
import sys
import threading
import time
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError, Interrupted, report_error
from tstubmodels.study.stamps import retire_others

_RUN = "TSTUBMODELS_RUN"  # the variable through which jobs know Snakemake's process


def announce_run() -> None:
    os.environ[_RUN] = str(os.getpid())


def _end_with_the_run(pid: int) -> None:
    """A job that outlived a killed Snakemake could overwrite the results of the next run."""
    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(pid)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    os._exit(1)


def by_name(folders: Iterable[str]) -> dict[str, Path]:
    return {Path(folder).name: Path(folder) for folder in folders}


def _is_full_disk(error: Exception) -> bool:
    # pyarrow and shutil give the system's text without its number.
    reasons = [os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT)]
    return isinstance(error, OSError) and any(reason in str(error) for reason in reasons)


def _log(path: str, text: str) -> None:
    with suppress(OSError):  # on a full disk, the message on the terminal must do
        Path(path).write_text(text + "\n", encoding="utf-8")


@contextmanager
def job(log: str, parameters: Mapping[str, Any]) -> Iterator[Config]:
    """`parameters` are those of a `Job`. Gives its slice of the config."""
    start = time.perf_counter()
    if _RUN in os.environ:
        threading.Thread(target=_end_with_the_run, args=[int(os.environ[_RUN])], daemon=True).start()
    try:
        retire_others(Path(parameters["stamp"]), map(Path, parameters["files"]))
        yield Config.model_validate(parameters["settings"])
    except Exception as error:
        shown = Interrupted("the disk is full. Free some space.") if _is_full_disk(error) else error
        if not isinstance(shown, InputError | Interrupted):
            _log(log, traceback.format_exc())
            raise
        _log(log, str(shown))
        report_error(shown)
        sys.exit(1)
    _log(log, f"done in {time.perf_counter() - start:.1f} s")
