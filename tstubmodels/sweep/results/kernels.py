"""Compiled passes over a sweep's cases. They release the GIL, so that the threads can work at the same time."""

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.results import histogram
from tstubmodels.sweep.results.histogram import FIRST_KEY, HALF, SHIFT

kernel = compiler(histogram.__file__)
_MAGNITUDE = 2**63 - 1  # the bits of a float without its sign


@kernel
def grid_levels(levels: Array, repeats: int, start: int, size: int) -> Array:
    """Cases `start` onwards of an axis that goes round its levels, and stays for `repeats` cases at each.

    With numpy's integer division in its place, a grid sweep of EN 1993 takes 33 % longer.
    """
    values = np.empty(size)
    level, left = start // repeats % len(levels), repeats - start % repeats
    for i in range(size):
        values[i] = levels[level]
        left -= 1
        if not left:
            level, left = (level + 1 if level + 1 < len(levels) else 0), repeats
    return values


@kernel
def of_finite(values: Array, counts: Array) -> tuple[int, float, float, float, int, float, int]:
    """The count, sum and sum of squares of the finite values, then the least and the greatest with their indices.

    The values are also added to `counts`, the fine histogram.
    """
    bits = values.view(np.int64)
    count, total, squares, least, low, greatest, high = 0, 0.0, 0.0, np.inf, 0, -np.inf, 0
    for i in range(len(values)):
        value = values[i]
        if not np.isfinite(value):
            continue
        count += 1
        total += value
        squares += value * value
        if value < least:
            least, low = value, i
        if value > greatest:
            greatest, high = value, i
        key = min(max(((bits[i] & _MAGNITUDE) >> SHIFT) - FIRST_KEY, 0), HALF - 1)
        counts[HALF - 1 - key if value < 0 else HALF + key] += 1
    return count, total, squares, least, low, greatest, high
