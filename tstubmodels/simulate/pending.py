"""The simulations that have no stored result yet, and how long they will take."""

import base64
import json
import math
import sys
import zlib
from collections.abc import Collection, Iterable
from dataclasses import asdict

from tstubmodels.simulate.cases import Case, Request
from tstubmodels.simulate.record import kept_files, stored_record


def pending(requests: Iterable[Request], keeps_files: bool) -> dict[str, Request]:
    """By key. Specimens with the same inputs share one simulation."""
    by_key: dict[str, Request] = {}
    for request in requests:
        if request.case:
            by_key.setdefault(request.case.key, request)
    return {
        key: request
        for key, request in by_key.items()
        if not stored_record(key) or (keeps_files and not all(file.exists() for file in kept_files(key)))
    }


def job_command(case: Case, minutes: float | None, keeps_files: bool) -> list[str]:
    """The job is encoded, because the shells of Windows and Linux quote JSON differently."""
    job = json.dumps([asdict(case), minutes, keeps_files]).encode()
    return [sys.executable, "-m", "tstubmodels.simulate", base64.urlsafe_b64encode(zlib.compress(job)).decode()]


def job_of(argument: str) -> tuple[Case, float | None, bool]:
    case, minutes, keeps_files = json.loads(zlib.decompress(base64.urlsafe_b64decode(argument)))
    return Case(**case), minutes, keeps_files


def time_limit(case: Case, minutes: float | None) -> float:
    """Of one attempt, in minutes. By default it is 20 times the typical time."""
    return minutes or max(20 * case.seconds / 60, 2)


def most_minutes(case: Case, minutes: float | None) -> int:
    """Of a whole job: three attempts, and the short elastic runs."""
    return math.ceil(3.5 * time_limit(case, minutes))


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds, -1), 5):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def estimate(cases: Collection[Case], cores: int) -> str:
    seconds, used = [case.seconds for case in cases], min(cores, len(cases))
    time = _duration(max(sum(seconds) / used, *seconds))
    return f"Simulations to run: {len(cases)}. They take about {time} on {used} core{'s' if used > 1 else ''}."
