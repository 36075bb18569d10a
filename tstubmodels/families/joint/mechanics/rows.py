"""Distribute the resistances of the components among the bolt rows: EN 1993-1-8:2005, 6.2.7.2."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

MODES = {
    "end plate, mode 1": "end plate",
    "end plate, mode 2": "bolts",
    "column flange, mode 1": "column flange",
    "column flange, mode 2": "bolts",
    "bolts": "bolts",
    "beam web in tension": "webs or beam",
    "column web in tension": "webs or beam",
    "beam flange in compression": "webs or beam",
    "column web in compression": "webs or beam",
    "web panel in shear": "webs or beam",
}
ROW_LIMITS = (*MODES, "triangular limit")
(
    PLATE_1, PLATE_2, FLANGE_1, FLANGE_2, BOLTS, BEAM_WEB, COLUMN_WEB, BEAM_FLANGE, COMPRESSION, SHEAR, TRIANGULAR
) = np.arange(len(ROW_LIMITS), dtype=np.int8)  # fmt: skip
# For a T-stub in mode 1, 2 and 3.
PLATE_CAUSES, FLANGE_CAUSES = np.array([PLATE_1, PLATE_2, BOLTS]), np.array([FLANGE_1, FLANGE_2, BOLTS])


class Force(NamedTuple):
    value: Any
    cause: Any  # an index into ROW_LIMITS

    def at_most(self, value: Any, cause: Any) -> "Force":
        # This arithmetic is several times faster than np.where.
        is_lower = np.less(value, self.value).view(np.int8)
        return Force(np.minimum(self.value, value), self.cause + is_lower * (cause - self.cause))


def row_forces(
    of_rows: Callable[[int, int], Force],
    levers: Sequence[Array],
    in_all: Force,
    bolts_of_a_row: Array,
    record: Callable[[str, Any], None] = lambda name, value: None,
) -> list[Force]:
    """The force of each row, from the top: the least of its own resistance and what is left in each group it ends.

    `of_rows(first, last)` is the resistance of the rows from `first` to `last`. `in_all` limits the sum of all rows.
    `record` gets each limit on a row, with the name of its output.
    """
    forces: list[Force] = []
    F_brittle = 0.95 * bolts_of_a_row  # 1.9 F_t for a row of two bolts
    record("F_brittle", F_brittle)
    slope: Any = np.inf  # of the triangular limit, once a row has set it
    for last, lever in enumerate(levers):
        force = of_rows(last, last)
        record(f"F_alone_row_{last + 1}", force.value)
        for first in range(last):
            group = of_rows(first, last)
            left = group.value - sum(above.value for above in forces[first:])
            record(f"F_left_rows_{first + 1}_{last + 1}", left)
            force = force.at_most(left, group.cause)
        triangular, left = slope * lever, in_all.value - sum(above.value for above in forces)
        record(f"F_triangular_row_{last + 1}", triangular)
        record(f"F_left_row_{last + 1}", left)
        force = force.at_most(triangular, TRIANGULAR).at_most(left, in_all.cause)
        forces.append(Force(np.maximum(force.value, 0), force.cause))
        # 6.2.7.2(9): a row with more than 1.9 F_t cannot elongate enough for the rows below it to yield.
        slope = np.where(np.isinf(slope) & (force.value > F_brittle), force.value / lever, slope)
    return forces


def governing_cause(forces: Sequence[Force], in_all: Force) -> Array:
    """The component that limits the sum of the rows, if that limit is reached. Otherwise, what limits the first row."""
    is_reached = sum(force.value for force in forces) >= in_all.value * (1 - 1e-12)
    return np.where(is_reached, in_all.cause, forces[0].cause)
