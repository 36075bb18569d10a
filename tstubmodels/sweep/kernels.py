"""The passes of a sweep over its cases that numpy and scipy would make while holding the GIL."""

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.fields import Array
from tstubmodels.sweep import histogram
from tstubmodels.sweep.histogram import FIRST_KEY, HALF, SHIFT

kernel = compiler(histogram.__file__)
SOBOL_BITS = 30
_MAGNITUDE = 2**63 - 1  # the bits of a float without its sign


@kernel
def grid_levels(levels: Array, repeats: int, start: int, size: int) -> Array:
    """Cases `start` onwards of an axis that goes round its levels, and stays for `repeats` cases at each."""
    values = np.empty(size)
    level, left = start // repeats % len(levels), repeats - start % repeats
    for i in range(size):
        values[i] = levels[level]
        left -= 1
        if not left:
            level, left = (level + 1 if level + 1 < len(levels) else 0), repeats
    return values


@kernel
def sobol_points(first: Array, directions: Array, start: int, size: int) -> Array:
    """Points `start` onwards, with a row for each dimension. The arguments are fractions of 2**SOBOL_BITS.

    Point i is the first, with the direction of each bit in the Gray code of i added without carry.
    """
    points = np.empty((len(first), size))
    for dimension in range(len(first)):
        point, steps = first[dimension], directions[dimension]
        for bit in range(len(steps)):
            if (start ^ start >> 1) >> bit & 1:
                point ^= steps[bit]
        points[dimension, 0] = point / 2**SOBOL_BITS
        for i in range(1, size):
            bit = 0
            while not (start + i) >> bit & 1:  # the one bit in which the code differs from the last
                bit += 1
            point ^= steps[bit]
            points[dimension, i] = point / 2**SOBOL_BITS
    return points


@kernel
def of_finite(values: Array) -> tuple[float, float, int, int, Array]:
    """Their sum, that of their squares, the places of the least and the greatest, and the fine histogram."""
    counts, bits = np.zeros(2 * HALF, dtype=np.int64), values.view(np.int64)
    total, squares, least, greatest, low, high = 0.0, 0.0, np.inf, -np.inf, 0, 0
    for i in range(len(values)):
        value = values[i]
        if not np.isfinite(value):
            continue
        total += value
        squares += value * value
        if value < least:
            least, low = value, i
        if value > greatest:
            greatest, high = value, i
        key = min(max(((bits[i] & _MAGNITUDE) >> SHIFT) - FIRST_KEY, 0), HALF - 1)
        counts[HALF - 1 - key if value < 0 else HALF + key] += 1
    return total, squares, low, high, counts


@kernel
def in_cells(cell: Array, values: Array, cells: int, labels: int) -> Array:
    """A row for each cell: the count of each label; or without labels, the count and total of a number."""
    sums = np.zeros((cells, labels or 2))
    for i in range(len(cell)):
        if cell[i] < cells and np.isfinite(values[i]):
            if labels:
                sums[cell[i], int(values[i])] += 1
            else:
                sums[cell[i], 0] += 1
                sums[cell[i], 1] += values[i]
    return sums
