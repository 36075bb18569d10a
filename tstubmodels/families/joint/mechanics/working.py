"""The resistance and the stiffness coefficient of each component, as intermediate outputs.

Each value is a function, so that it is calculated only if the output is asked for.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Result
from tstubmodels.families.joint.family import MOST_ROWS
from tstubmodels.families.joint.mechanics import springs
from tstubmodels.families.joint.mechanics.components import Components
from tstubmodels.families.joint.mechanics.inputs import Geometry
from tstubmodels.families.joint.mechanics.rows import Force
from tstubmodels.families.joint.mechanics.yield_lines import Flanges

OfRows = Callable[[int, int], Any]  # the resistance of a component for the rows from the first to the last


def finite(value: Any) -> Array:
    """A component that sets no limit, or is rigid, has no value."""
    return np.where(np.isinf(value), np.nan, value)


def _alone(of_rows: OfRows, row: int) -> Array:
    return finite(of_rows(row, row))


def _in_groups(of_rows: OfRows, forces: Sequence[Force], row: int) -> Array:
    """6.2.7.2(8): the least that any group ending in this row leaves for it."""
    left = (of_rows(first, row) - sum(above.value for above in forces[first:row]) for first in range(row))
    return finite(reduce(np.minimum, left, np.inf))


def resistances(parts: Components, forces: Sequence[Force]) -> Result:
    of_rows: dict[str, OfRows] = {"end_plate": lambda *rows: parts.end_plate(*rows).value, "beam_web": parts.beam_web}
    if parts.joint.web:
        of_rows |= {"column_flange": lambda *rows: parts.column_flange(*rows).value, "column_web": parts.column_web}
    result: Result = {}
    # Other T-stub models, and rows of four, have rules of their own for the bolts.
    if "F_T3" in parts.tstub.all_outputs:
        result["F_bolts"] = lambda: np.where(parts.joint.n1 > 0, np.nan, parts.bolts_of_a_row())
    for name, resistance in of_rows.items():
        for row in range(len(forces)):
            result[f"F_{name}_row_{row + 1}"] = partial(_alone, resistance, row)
            result[f"F_{name}_group_row_{row + 1}"] = partial(_in_groups, resistance, forces, row)
    return result


def _k(flexibility: Callable[..., Any], *arguments: Any) -> Array:
    return finite(1 / flexibility(*arguments))


def stiffness_coefficients(joint: Geometry, flanges: Flanges) -> Result:
    @cache
    def equivalent() -> tuple[Array, Array]:
        of_rows = [springs.row_flexibility(joint, flanges, row) for row in range(len(joint.ys))]
        return springs.equivalent_row(joint.levers, of_rows)

    result: Result = {"z_eq": lambda: equivalent()[0], "k_eq": lambda: 1 / equivalent()[1]}
    if web := joint.web:
        result["k1"] = lambda: _k(springs.shear_flexibility, web, equivalent()[0])
        result["k2"] = partial(_k, springs.compression_flexibility, joint, web)
    for row, lever in enumerate(joint.levers):
        of_row = {
            "h": lever,
            "k5": partial(_k, springs.flange_flexibility, flanges.plate, row),
            "k10": partial(_k, springs.bolt_flexibility, joint, flanges, row),
            "k_eff": partial(_k, springs.row_flexibility, joint, flanges, row),
        }
        if flanges.column:
            of_row["k3"] = partial(_k, springs.web_flexibility, joint, flanges, row)
            of_row["k4"] = partial(_k, springs.flange_flexibility, flanges.column, row)
        result |= {f"{name}_row_{row + 1}": value for name, value in of_row.items()}
    return result


_working = partial(Output, working=True)
_ROWS = range(1, MOST_ROWS + 1)
_COMPONENTS = (
    ("end_plate", "the end plate with its bolts", "6.2.6.5"),
    ("column_flange", "the column flange with its bolts", "6.2.6.4"),
    ("beam_web", "the beam web in tension", "Eq. 6.22"),
    ("column_web", "the column web in tension", "Eq. 6.15"),
)
_SPRINGS = (
    ("k3", "stiffness coefficient of the column web in tension", "Table 6.11"),
    ("k4", "stiffness coefficient of the column flange", "Table 6.11"),
    ("k5", "stiffness coefficient of one end plate", "Table 6.11"),
    ("k10", "stiffness coefficient of the bolts", "Table 6.11"),
    ("k_eff", "stiffness coefficient of the whole row", "Eq. 6.30"),
)
RESISTANCES = (
    _working("F_bolts", "force", "a row of two bolts in tension; only with the T-stubs of EN 1993-1-8", "Table 3.4"),
    *(
        _working(f"F_{name}_row_{row}", "force", f"{words}, for the row alone", clause)
        for name, words, clause in _COMPONENTS
        for row in _ROWS
    ),
    *(
        _working(f"F_{name}_group_row_{row}", "force", f"{words}: what its groups leave for the row", "6.2.7.2(8)")
        for name, words, _ in _COMPONENTS
        for row in _ROWS
    ),
)
COEFFICIENTS = (
    _working("k1", "length", "stiffness coefficient of the web panel in shear; NaN if it is rigid", "Table 6.11"),
    _working("k2", "length", "stiffness coefficient of the column web in compression; NaN if rigid", "Table 6.11"),
    _working("k_eq", "length", "stiffness coefficient of all rows together", "Eq. 6.29"),
    _working("z_eq", "length", "lever arm of all rows together", "Eq. 6.31"),
    *(_working(f"{k}_row_{row}", "length", meaning, clause) for k, meaning, clause in _SPRINGS for row in _ROWS),
)
