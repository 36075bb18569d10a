"""The curve of two different flanges on the same bolts, from the curves of two pairs of identical flanges.

We take the load and the bolt elongation of the weaker pair, and replace one of its flanges by the stronger flange. A
model supports this by returning `spring`: a function that takes a number of points and returns a `Spring`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.family import PieceResult
from tstubmodels.core.declare.fields import Array


def interpolate(x: Any, along: Array, values: Array) -> Array:
    """`np.interp` for each row of the arrays. The values of `along` must rise from 0."""
    cases = max(len(x), len(along), len(values))
    along = np.maximum.accumulate(along, axis=1)
    end = along[:, -1:]
    # The rows are placed side by side on one axis, so one call is enough. A row of NaN must not affect the others.
    starts = 2.0 * np.arange(cases)[:, None]
    places, known = (starts + np.nan_to_num(np.clip(a / end, 0, 1)) for a in (x, along))
    found = np.interp(places, known.ravel(), np.broadcast_to(values, known.shape).ravel())
    return np.where(np.isnan(x + end), np.nan, found)


def per_case(values: Any) -> Array:
    """Reshape one value for each case into a column, so that it applies to every point of that case's curve."""
    return np.reshape(values, (-1, 1))


class Spring(NamedTuple):
    """The curve of two identical T-stubs, with a row for each case. The displacement is 2 `flange` + `bolts`."""

    force: Array
    flange: Array
    bolts: Array

    def flange_at(self, force: Array) -> Array:
        return interpolate(force, self.force, self.flange)


def has_spring(result: PieceResult) -> bool:
    return "spring" in result.result


class InSeries:
    def __init__(self, results: Sequence[PieceResult], points: int) -> None:
        first, second = results
        self.second_is_weaker = per_case(second["resistance"] < first["resistance"])
        a = first.result["spring"](points)
        b = a if second is first else second.result["spring"](points)
        self.weaker = Spring(*map(self.of_weaker, a, b))
        self.stronger = Spring(*map(self.of_weaker, b, a))

    def of_weaker(self, first: Array, second: Array) -> Array:
        return np.where(self.second_is_weaker, second, first)

    def displacement(self, of_weaker_pair: Array, force: Array) -> Array:
        return of_weaker_pair - self.weaker.flange_at(force) + self.stronger.flange_at(force)
