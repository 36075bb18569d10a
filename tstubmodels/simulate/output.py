"""Read the increments that CalculiX prints to its .dat file, while it is still writing them."""

import re

import numpy as np

from tstubmodels.fe.solid import State
from tstubmodels.ingest.records.calculix import printed_in

_TOTAL = r"total force [^\n]*for set {} and time +\S+ *\n\s*\S+ +\S+ +\S+ *\n"


def _state(text: str, bricks: int) -> State:
    totals, strain, displacements = {}, np.zeros(bricks), np.zeros((0, 3))
    for printed in printed_in(text):
        if printed.what.startswith("total force"):
            totals[printed.set_name] = printed.numbers(3)[0]
        elif printed.what.startswith("displacements"):
            displacements = printed.numbers(4)[:, 1:]
        else:
            points = printed.numbers(3)
            np.add.at(strain, points[:, 0].astype(int) - 1, points[:, 2] / 8)
    return State(float(printed.time), totals, displacements, strain)


def whole_increments(text: str, bricks: int, last_set: str) -> tuple[list[State], str]:
    """The states in this part of the file, and the text after the last whole one."""
    states, start = [], 0
    for end in re.finditer(_TOTAL.format(last_set), text):
        states.append(_state(text[start : end.end()], bricks))
        start = end.end()
    return states, text[start:]
