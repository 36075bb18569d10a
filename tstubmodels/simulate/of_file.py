"""Simulate the specimens of one file, for `tstub simulate`."""

import subprocess
import sys

from tqdm.contrib.concurrent import thread_map

from tstubmodels.cache.lifetime import announce_run
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.simulate.cases import Case, Request, request_for, rows_of
from tstubmodels.simulate.pending import estimate, job_command, pending
from tstubmodels.simulate.record import STORE
from tstubmodels.simulate.solver import find_solver, why_no_solver


def requests_of(table: Table, family: str, mesh: str) -> list[Request]:
    """A specimen without a name gets the number of its row among the specimens."""
    names = table.texts.get("specimen", [""] * len(table))
    rows = enumerate(zip(names, rows_of(table.numbers, len(table)), strict=True), start=1)
    return [request_for(family, mesh, name or str(number), given) for number, (name, given) in rows]


def run_pending(requests: list[Request], cores: int, minutes: float | None, keeps_files: bool) -> dict[str, str]:
    cases = [request.case for request in pending(requests, keeps_files).values() if request.case]
    return run_cases(cases, cores, minutes, keeps_files)


def run_cases(cases: list[Case], cores: int, minutes: float | None = None, keeps_files: bool = False) -> dict[str, str]:
    """Returns the key of each simulation that gave no result, with the reason."""
    if not cases:
        return {}
    if not find_solver():
        raise InputError(f"{why_no_solver()}.")
    print(f"{estimate(cases, cores)} Their results are stored in {STORE.as_posix()}.", file=sys.stderr)
    announce_run()
    reasons = {}

    def run(case: Case) -> None:
        done = subprocess.run(
            job_command(case, minutes, keeps_files), capture_output=True, encoding="utf-8", errors="replace"
        )
        if done.stdout:
            reasons[case.key] = done.stdout
        if done.returncode:
            raise InputError(
                done.stderr.strip().removeprefix("error: ") or "a simulation was stopped. Run again to continue."
            )

    thread_map(run, cases, max_workers=cores, unit=" simulations", leave=False, disable=None)
    return reasons
