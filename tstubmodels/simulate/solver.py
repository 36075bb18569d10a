"""Run CalculiX on an input deck, and follow its increments while it works."""

import os
import re
import shutil
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from tstubmodels.core.arrays import ONE_THREAD
from tstubmodels.core.errors import FULL_DISK, Interrupted
from tstubmodels.fe.solid import Solid, State
from tstubmodels.simulate.output import whole_increments

JOB = "job"  # the name of the solver's files
_HOW_TO_INSTALL = (
    "the solver CalculiX (ccx) is not installed. On Debian or Ubuntu, run `sudo apt install calculix-ccx`. With "
    "conda, run `conda install -c conda-forge calculix`, or start Snakemake with `--sdm conda`. If you have the "
    "program already, give its path as `solver` in the config"
)
TIMED_OUT = "timed out"
_NOT_CONVERGED = 201
_STOPPED_FROM_OUTSIDE = (-1, -2, -9, -15, 0xC000013A)  # by the signals HUP, INT, KILL and TERM; by Ctrl-C on Windows
_SOLVER = "TSTUBMODELS_SOLVER"  # the variable through which jobs know the user's choice
_NAMES = ("ccx", "ccx_static", "ccx_dynamic")
_LEAST_FREE_BYTES = 1e6


class Run(NamedTuple):
    states: list[State]
    problem: str  # why it did not get to its end, or ""
    version: str


def use_solver(program: str | None) -> None:
    """For this process and its jobs."""
    if program:
        os.environ[_SOLVER] = str(Path(program).expanduser())


def _versioned_names() -> list[str]:
    """Homebrew installs a name such as ccx_2.22. The newest is first."""
    names = {file.name for folder in os.get_exec_path() for file in Path(folder).glob("ccx_[0-9]*")}
    return sorted(names, key=lambda name: [int(number) for number in re.findall(r"\d+", name)], reverse=True)


def find_solver() -> str | None:
    names = [os.environ[_SOLVER]] if _SOLVER in os.environ else [*_NAMES, *_versioned_names()]
    found = next(filter(None, map(shutil.which, names)), None)
    return found and str(Path(found).absolute())  # it runs in a folder of its own


def why_no_solver() -> str:
    if chosen := os.environ.get(_SOLVER):
        return f"the solver {chosen} does not exist, or is not a program. Correct the path"
    return _HOW_TO_INSTALL


def _kill(process: subprocess.Popen) -> None:
    """On a cluster, `ccx` is often a script that starts the real solver."""
    with suppress(psutil.Error):
        children = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        process.kill()
        for child in children:
            with suppress(psutil.Error):
                child.kill()


def _problem(code: int, said: list[str], minutes: float, is_late: bool, has_states: bool) -> str:
    if is_late:
        return f"{TIMED_OUT} after {minutes:g} minutes"
    if code in _STOPPED_FROM_OUTSIDE:
        raise Interrupted("the solver was stopped, by you or because the memory was full.")
    if code == _NOT_CONVERGED and any("increment size smaller" in line or "cutbacks" in line for line in said):
        return "diverged"
    # CalculiX ends some errors with the code 0, and only warns of a keyword that it does not know.
    if complaints := [line for line in said if "*ERROR" in line or "cannot be interpreted" in line]:
        return f"the solver reports: {' '.join(complaints[0].split())}"
    last_words = " ".join(" ".join([line for line in said if line.strip()][-3:]).split())[-300:]
    ending = f"the solver ended with the code {code}" if code else "the solver gave no result"
    return "" if has_states and not code else ending + (f'. It said: "{last_words}"' if last_words else "")


def solve(deck: str, solid: Solid, folder: Path, minutes: float, is_done: Callable[[State], bool]) -> Run:
    """The solver is stopped after the first state that `is_done`, or after `minutes`."""
    if not (solver := find_solver()):
        return Run([], why_no_solver(), "")
    (folder / f"{JOB}.inp").write_text(deck, encoding="ascii")
    (folder / f"{JOB}.dat").unlink(missing_ok=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("CCX_NPROC")} | ONE_THREAD
    states: list[State] = []
    bricks = len(solid.mesh.bricks)
    said, position, rest, is_late = [], 0, "", threading.Event()

    def has_finished() -> bool:
        nonlocal position, rest
        if not (folder / f"{JOB}.dat").is_file():
            return False
        with (folder / f"{JOB}.dat").open(encoding="ascii", errors="replace") as file:
            file.seek(position)
            new, rest = whole_increments(rest + file.read(), bricks, solid.reacting_sets[-1])
            position = file.tell()
        for state in new:
            states.append(state)
            if is_done(state):
                return True
        return False

    try:  # if this process is killed, the solver ends too, as soon as it writes to the closed pipe
        process = subprocess.Popen(
            [solver, "-i", JOB], cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            encoding="utf-8", errors="replace",
        )  # fmt: skip
    except OSError as error:
        return Run([], f"the solver {solver} cannot be started ({error.strerror})", "")
    with process:
        assert process.stdout is not None

        def give_up() -> None:
            is_late.set()
            _kill(process)

        timer, is_finished = threading.Timer(60 * minutes, give_up), False
        timer.start()
        try:
            for line in process.stdout:
                said.append(line)
                if "increment" in line and (is_finished := has_finished()):
                    break
            else:
                process.wait()
                is_finished = has_finished()
        finally:
            timer.cancel()
            _kill(process)
    if not is_finished and shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
        raise Interrupted(FULL_DISK)
    version = re.search(r"Version (\d[\d.]*\d)", "".join(said[:50]))
    problem = "" if is_finished else _problem(process.returncode, said, minutes, is_late.is_set(), bool(states))
    return Run(states, problem, f"CalculiX {version[1] if version else '(unknown version)'}")
