"""The block that tears out of a beam web. All web models use it.

The shear plane follows the bolt line farthest from the beam end, from the top edge to the bottom bolt. The tension
plane runs from that bolt to the beam end. A slot runs from the bolt away from the beam end.
"""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit
from tstubmodels.families.common import CARBON_STEEL


class Block(NamedTuple):
    A_gv: Array
    A_nv: Array
    A_nt: Array


def block_areas(
    t_w: Array, e_top: Array, e_end: Array, span: Array, rows: Array, rows_inner: Array, lines: Array,
    gauge: Array | None, d_0: Array, slot: Array, hole_allowance: Array,
) -> Block:  # fmt: skip
    hole = d_0 + hole_allowance
    between_lines = 0.0 if gauge is None else (lines - 1) * (gauge - np.maximum(d_0, slot) - hole_allowance)
    holes_in_shear = np.where(lines > 1, rows_inner, rows) - 0.5
    return Block(
        A_gv=(e_top + span) * t_w,
        A_nv=(e_top + span - holes_in_shear * hole) * t_w,
        A_nt=(e_end - hole / 2 + between_lines) * t_w,
    )


def bolt_count(rows: Array, rows_inner: Array, lines: Array) -> Array:
    return rows + (lines - 1) * rows_inner


def fullest_line(rows: Array, rows_inner: Array, lines: Array) -> Array:
    """The largest number of bolts in any line."""
    return np.where(lines > 1, np.maximum(rows, rows_inner), rows)


def spacing(span: Array, rows: Array) -> Array:
    """The mean distance between the bolts of a line. A single bolt gets a large value, which never governs."""
    return np.where(rows > 1, span / np.maximum(rows - 1, 1), 1e6)


def row_depths(span: float, count: int) -> list[float]:
    """Below the top bolt. The bolts of a line are evenly spaced, and a single bolt is in the middle of the span."""
    return np.linspace(0, span, count).tolist() if count > 1 else [span / 2]


AREAS = (
    Output("A_gv", "area", "gross shear area of the block", working=True),
    Output("A_nv", "area", "net shear area of the block", working=True),
    Output("A_nt", "area", "net tension area of the block", working=True),
)
COPED = Limit("coped beam", lambda cope_depth: cope_depth > 0, is_scope=True)
VERTICAL_LOAD = Limit("vertical load", lambda angle: angle == 0)
LIMITS = (Limit("one or two bolt lines", lambda lines: lines <= 2), VERTICAL_LOAD, CARBON_STEEL)
