"""Replace a curve by a few straight lines whose slope never rises."""

import numpy as np

from tstubmodels.core.declare.fields import Array

TOLERANCE = 0.015  # of the curve's value at each point
_SAME = 1e-4  # slopes or values that differ by less than this share count as equal


def _upper_hull(x: Array, y: Array) -> list[int]:
    """The corners of the lowest line above the curve that has a falling slope."""
    corners = [0]
    for new in range(1, len(x)):
        while len(corners) > 1:
            before, last = corners[-2:]
            if (y[last] - y[before]) * (x[new] - x[last]) > (1 + _SAME) * (y[new] - y[last]) * (x[last] - x[before]):
                break
            corners.pop()
        corners.append(new)
    return corners


def deviation(x: Array, y: Array, corner_x: Array, corner_y: Array) -> float:
    """The greatest difference between the lines and the curve, as a share of the curve's value at that point."""
    return float(np.max(np.abs(np.interp(x[y > 0], corner_x, corner_y) / y[y > 0] - 1)))


def backbone(x: Array, y: Array) -> tuple[Array, Array]:
    """The corners from the origin to the peak. The curve must start at the origin.

    The first line has the curve's initial slope. Each further line is as long as the `TOLERANCE` allows. Where the
    curve's own slope rises, the lines pass above the curve, and `deviation` can exceed the tolerance.
    """
    peak = np.argmax(y >= (1 - _SAME) * y.max())  # the start of a plateau
    rising = np.flatnonzero(np.diff(np.maximum.accumulate(x[: peak + 1]), prepend=-1) > 0)
    hull = rising[_upper_hull(x[rising], y[rising])]
    x, y = x[hull], y[hull]
    kept = [0, 1]
    for end in range(3, len(x)):
        between, ends = slice(kept[-1], end), [kept[-1], end]
        if deviation(x[between], y[between], x[ends], y[ends]) > TOLERANCE:
            kept.append(end - 1)
    kept = sorted({*kept, len(x) - 1})
    return x[kept], y[kept]
