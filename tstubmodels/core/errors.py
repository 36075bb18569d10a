"""The errors and warnings that users see without a traceback."""

import difflib
import errno
import os
import re
import sys
from collections.abc import Iterable, Sequence

MOST_ERRORS_SHOWN = 200
_MOST_RUNS_LISTED = 30
_MOST_CHOICES = 30
FULL_DISK = "the disk is full. Free some space."
_OF_A_ROW = re.compile(
    r"(?P<file>.*?)\b(?P<word>row|column|index) (?P<number>\d+)(?: \(specimen .*?\))?(?P<rest>(?:, field [^:]*)?: .*)"
)
_OF_A_CURVE = re.compile(r".*? \(curve of (?P<specimen>.*?)\)(?P<rest>, field [^:]*: .*)")
_VALUE = re.compile(r"'[^']*'|(?<![\w.])-?\d[\d.]*(?:e[+-]?\d+)?")


def _listed(numbers: list[int]) -> str:
    """Row numbers as text, such as "2, 3, 5 to 30"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return ", ".join(texts[:_MOST_RUNS_LISTED]) + (" and more" if len(texts) > _MOST_RUNS_LISTED else "")


def first_of(names: Sequence[str], most: int) -> str:
    """A list in words, such as "A, B and 3 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _also_in(word: str, places: list[str]) -> str:
    if word == "curve":
        return f"{len(places)} curves: {first_of(places, _MOST_RUNS_LISTED)}"
    plural = {"row": "rows", "column": "columns", "index": "indices"}[word]
    return f"{len(places)} {plural}: {_listed(list(map(int, places)))}"


def gathered(messages: Iterable[str]) -> list[str]:
    """Join messages that differ only in their row or curve and its values: the first one, with a list of the rest."""
    alike: dict[object, tuple[str, str, list[str]]] = {}
    for message in dict.fromkeys(messages):
        if match := _OF_A_ROW.fullmatch(message):
            kind = match["file"], _VALUE.sub("", match["rest"])
            if kind in alike and alike[kind][2][-1] == match["number"]:  # another fault of the same row
                kind = match["file"], match["rest"]
            alike.setdefault(kind, (message, match["word"], []))[2].append(match["number"])
        elif match := _OF_A_CURVE.fullmatch(message):
            alike.setdefault(_VALUE.sub("", match["rest"]), (message, "curve", []))[2].append(match["specimen"])
        else:
            alike[message] = (message, "", [])
    return [
        f"{first} The same holds for {_also_in(word, places)}." if len(places) > 1 else first
        for first, word, places in alike.values()
    ]


class InputError(ValueError):
    """The input is not valid. Each line of the text names one error, its place and how to correct it.

    Attributes
    ----------
    messages : list of str
        One message for each error. `faults` is another name for this list.
    """

    def __init__(self, *messages: str) -> None:
        self.messages = self.faults = gathered(messages)
        super().__init__(*self.messages)

    def __str__(self) -> str:
        hidden = len(self.messages) - MOST_ERRORS_SHOWN
        return "\n".join(self.messages[:MOST_ERRORS_SHOWN] + ([f"... and {hidden} more"] if hidden > 0 else []))


class Interrupted(Exception):
    """The machine or the cluster, not the input, stopped the work."""

    def __str__(self) -> str:
        return f"{self.args[0]} Finished work is saved; run again to continue."


def report_error(error: Exception) -> None:
    for line in str(error).splitlines():
        print(f"error: {line}", file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in gathered(warnings):
        print(f"warning: {warning}", file=sys.stderr)


def closest(name: str, known: Iterable[str], cutoff: float = 0.5) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not among the known ones. A long list is left out if one name is close."""
    known = list(known)
    choices = f"Choose from: {', '.join(known)}." if known else "There is none to choose from."
    match = closest(name, known)
    if not match:
        return choices
    return f"Did you mean '{match}'?" + (f" {choices}" if 1 < len(known) <= _MOST_CHOICES else "")


def is_full_disk(error: BaseException | None) -> bool:
    """Search the error's text and its causes, because libraries drop the error number or wrap the error."""
    reasons = [os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT)]
    return error is not None and (any(reason in str(error) for reason in reasons) or is_full_disk(error.__context__))
