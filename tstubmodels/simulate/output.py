"""Read the increments that CalculiX prints to its .dat file, while it is still writing them."""

import re

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.solid import State

_HEADING = re.compile(r"^ *(\w[^\n]*?)for set (\w+) and time +(\S+) *$", re.MULTILINE)
_TOTAL = r"total force [^\n]*for set {} and time +\S+ *\n\s*\S+ +\S+ +\S+ *\n"
_LOST_EXPONENT = re.compile(r"(?<=\d)([-+]\d{3})\b")  # Fortran writes 2.1E-115 as 2.1-115


def _numbers(text: str, columns: int) -> Array:
    return np.array(_LOST_EXPONENT.sub(r"E\1", text).split(), dtype=float).reshape(-1, columns)


def _state(text: str, bricks: int) -> State:
    _, *found = _HEADING.split(text)
    totals, strain, displacements = {}, np.zeros(bricks), np.zeros((0, 3))
    for what, name, numbers in zip(found[::4], found[1::4], found[3::4], strict=True):
        if what.startswith("total force"):
            totals[name] = _numbers(numbers, 3)[0]
        elif what.startswith("displacements"):
            displacements = _numbers(numbers, 4)[:, 1:]
        else:
            points = _numbers(numbers, 3)
            np.add.at(strain, points[:, 0].astype(int) - 1, points[:, 2] / 8)
    return State(float(found[2]), totals, displacements, strain)


def whole_increments(text: str, bricks: int, last_set: str) -> tuple[list[State], str]:
    """The states in this part of the file, and the text after the last whole one."""
    states, start = [], 0
    for end in re.finditer(_TOTAL.format(last_set), text):
        states.append(_state(text[start : end.end()], bricks))
        start = end.end()
    return states, text[start:]
