"""Run the workflow's jobs in a few worker processes, so that the library is imported once for each core."""

import gc
import importlib
import multiprocessing
import signal
import threading
import time
import traceback
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tstubmodels.cache.digests import file_hashes, hashes_as_opened
from tstubmodels.cache.lifetime import end_with_the_run
from tstubmodels.cache.stamps import note_run, retire_others
from tstubmodels.cache.written import files_below
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import FULL_DISK, InputError, Interrupted, is_full_disk, warn
from tstubmodels.core.opened import opened
from tstubmodels.parts.steel import Grade, declare_steels


@dataclass(frozen=True)
class Job:
    step: str  # the module of `steps` that does the work
    stamp: Path
    settings: dict[str, Any]  # the only part of the config that the job sees
    files: list[Path]  # the user's files that it reads
    fits: list[Path]
    reads: Mapping[str, Path | Mapping[str, Path]]  # argument of the step → the outputs of other jobs
    arguments: dict[str, Any]
    steels: Mapping[str, Grade]  # the study's own
    watched: Sequence[Path] = ()  # files that it reads, but that may not exist when the run is planned

    @property
    def digest(self) -> str:
        """Of all that the job reads. A repeated job has a number after it in the name of its stamp."""
        return self.stamp.name.partition("-")[0]

    @property
    def inputs(self) -> list[str]:
        paths = [self.stamp, *self.files, *self.fits]
        for read in self.reads.values():
            paths += [read] if isinstance(read, Path) else read.values()
        return [path.as_posix() for path in paths]


class JobFailed(Exception):
    """Its text is all that the user needs to see, so it is shown without a traceback."""


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C then ends it without a traceback
    gc.set_threshold(20_000)  # at the default of 700, garbage collection takes a twelfth of the time
    end_with_the_run()


def _log(path: str, text: str) -> None:
    with suppress(OSError):  # on a full disk, the message on the terminal must do
        Path(path).write_text(text + "\n", encoding="utf-8")


def own_folders(job: Job, arguments: Mapping[str, Any]) -> list[Path]:
    """The folder that the job has replaced as a whole, if there is one."""
    adds_one_figure = job.step == "custom_figure" or arguments.get("only")
    return (
        [arguments["target"]] if "target" in arguments and arguments["target"].is_dir() and not adds_one_figure else []
    )


def run_job(job: Job, log: str, arguments: Mapping[str, Any]) -> list[str]:
    """Returns the step's warnings. Only a bug in the library gets a traceback."""
    start = time.perf_counter()
    try:
        retire_others(job.stamp, job.files)
        declare_steels(job.steels)
        step = getattr(importlib.import_module(f"tstubmodels.study.steps.{job.step}"), f"{job.step}_step")
        warnings = step(Config.of_a_job(job.settings), **job.reads, **job.arguments, **arguments)
        if not arguments.get("only"):  # a figure on request shares the stamp of its folder
            read = hashes_as_opened(opened(), {}) | file_hashes(job.watched, {})
            note_run(job.stamp, files_below(*own_folders(job, arguments)), read)
    except Exception as error:
        shown = Interrupted(FULL_DISK) if is_full_disk(error) else error
        text = str(shown) if isinstance(shown, InputError | Interrupted) else traceback.format_exc()
        _log(log, text)
        raise JobFailed(text) from None
    _log(log, f"done in {time.perf_counter() - start:.1f} s")
    return warnings or []


class Workers:
    """No process starts before the first job."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._lock = threading.Lock()
        self._said: set[str] = set()

    def run(self, job: Job, log: str, arguments: Mapping[str, Any]) -> None:
        """Run a job in a worker. Snakemake calls this from as many threads as --cores allows."""
        with self._lock:
            if not self._pool:
                context = multiprocessing.get_context("spawn")
                self._pool = ProcessPoolExecutor(mp_context=context, initializer=_prepare_worker)
        try:
            warnings = self._pool.submit(run_job, job, log, arguments).result()
        except (JobFailed, BrokenProcessPool) as error:
            if not arguments.get("only"):  # or a folder with only the user's files would count as its result
                job.stamp.unlink(missing_ok=True)
            stopped = Interrupted("a worker process was stopped, by you or because the memory was full.")
            raise JobFailed(str(error if isinstance(error, JobFailed) else stopped)) from None
        with self._lock:
            warn(text for text in warnings if text not in self._said)
            self._said.update(warnings)
