"""The components of one specimen, as a model's outputs give them. A family reads them, and the report draws them."""

import math
from typing import NamedTuple


class Component(NamedTuple):
    """One component in one bolt row, in N and mm. A value that does not apply is NaN."""

    row: int  # from 1; row 0 has the springs that are common to all rows
    name: str
    resistance: float = math.nan  # if this row is the only one that is loaded
    available: float = math.nan  # what the rows above leave for this row
    governs: bool = False
    coefficient: str = ""  # the name of its stiffness coefficient, such as k5
    k: float = math.nan
    share: float = math.nan  # of the flexibility of the whole specimen


class BoltRow(NamedTuple):
    force: float
    lever: float
    limit: str  # the mode that limits the force


class Breakdown(NamedTuple):
    rows: list[BoltRow]  # empty if only the stiffness was calculated
    components: list[Component]
