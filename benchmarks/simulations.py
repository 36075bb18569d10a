"""The time and memory of one simulation: T-stubs to failure, their stiffness alone, and joints."""

import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tstubmodels.config.shipped import SHIPPED
from tstubmodels.simulate.cases import Case
from tstubmodels.simulate.pending import job_command
from tstubmodels.simulate.solver import find_solver
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests

_TIMED = {
    "a web": {"alberta": ("A1", "C1", "F1"), "texas-single-row": ("18-5",), "texas-double-row": ("18-12",)},
    "to failure": {"salerno": ("1", "2", "3", "4", "5", "6"), "stevin": ("T17",)},
    "stiffness alone": {"delft": ("WT1a", "WT2Aa", "WT4Aa", "WT7_M12", "WT7_M20")},
    "a joint": {"joints": ("one-sided-1", "stiffened-1", "extended-1", "splice-1")},
}


def _run(case: Case) -> tuple[float, float]:
    """The seconds, and the peak memory of the job and its solver together, in MB."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryDirectory() as folder, psutil.Popen(job_command(case, None, False), cwd=folder) as job:
        while job.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(process.memory_info().rss for process in (job, *job.children())))
            time.sleep(0.05)
    assert job.returncode == 0
    return time.perf_counter() - start, peak / 1e6


def one_simulation() -> None:
    if not find_solver():
        print("simulations: skipped, because CalculiX is not installed")
        return
    study = open_study(Path(SHIPPED, "config.yaml"))
    for title, entries in _TIMED.items():
        requests = (
            r for entry, names in entries.items() for r in checked_requests(study, entry) if r.specimen in names
        )
        seconds, megabytes = zip(*(_run(request.case) for request in requests), strict=True)
        print(
            f"one simulation, {title}: median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s; "
            f"median {statistics.median(megabytes):.0f} MB, most {max(megabytes):.0f} MB"
        )
