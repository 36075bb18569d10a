"""The listing that CalculiX prints to its .dat file, as a table with one row for each increment."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

HEADING = re.compile(r"^ *(\w[^\n]*?)for set (\w+) and time +(\S+)[ \r]*$", re.MULTILINE)
_LOST_EXPONENT = re.compile(r"(?<=\d)([-+]\d{3})\b")  # Fortran writes 2.1E-115 as 2.1-115
_OF_NODES = re.compile(r"(displacements|forces|total force) \(([\w,]+)\)")


class Printed(NamedTuple):
    what: str
    set_name: str
    time: str
    text: str

    def numbers(self, columns: int) -> Array:
        return np.array(_LOST_EXPONENT.sub(r"E\1", self.text).split(), dtype=float).reshape(-1, columns)


def printed_in(text: str) -> Iterator[Printed]:
    _, *found = HEADING.split(text)
    return map(Printed, found[::4], found[1::4], found[2::4], found[3::4])


def as_table(text: str) -> str:
    """A set's displacement is the mean of its nodes, and its force is their sum. The columns are like "TOP vz"."""
    rows: dict[str, dict[str, float]] = {}
    for printed in printed_in(text):
        if not (match := _OF_NODES.match(printed.what)):
            continue
        names = [f"{printed.set_name} {name}" for name in match[2].split(",")]
        lines = re.match(r"\s*(?:[-+\d.E \r]+\n)*", printed.text)  # a killed run leaves half a line
        assert lines is not None
        try:
            values = printed._replace(text=lines[0]).numbers(len(names) + (match[1] != "total force"))[:, -len(names) :]
        except ValueError:
            raise ValueError(f"the {match[1]} of {printed.set_name} at time {printed.time} cannot be read") from None
        if len(values):
            combined = values.mean(axis=0) if match[1] == "displacements" else values.sum(axis=0)
            rows.setdefault(printed.time, {}).update(zip(names, combined.tolist(), strict=True))
    columns = list(dict.fromkeys(name for row in rows.values() for name in row))
    whole = (row for row in rows.values() if len(row) == len(columns))
    return "\n".join(["\t".join(columns), *("\t".join(repr(row[name]) for name in columns) for row in whole)])
