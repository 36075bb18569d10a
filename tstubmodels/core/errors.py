"""The errors that users see without a traceback, and the wording of their faults."""

import difflib
import sys
from collections.abc import Iterable

MOST_FAULTS_SHOWN = 200


class InputError(ValueError):
    """Bad input. `faults` holds every fault found, each naming its place and a remedy."""

    def __init__(self, *faults: str) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        hidden = len(self.faults) - MOST_FAULTS_SHOWN
        return "\n".join(self.faults[:MOST_FAULTS_SHOWN] + ([f"... and {hidden} more"] if hidden > 0 else []))


class Interrupted(Exception):
    """The machine or the cluster, not the input, stopped the work."""

    def __str__(self) -> str:
        return f"{self.args[0]} Finished work is kept, so a rerun resumes."


def report_error(error: Exception) -> None:
    for line in str(error).splitlines():
        print(f"error: {line}", file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def closest(name: str, known: Iterable[str], cutoff: float = 0.5) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not among the known ones."""
    known = list(known)
    match = closest(name, known)
    if match:
        return f"Did you mean '{match}'?"
    return f"Choose from: {', '.join(known)}." if known else "There is none to choose from."
