"""The passes of a tally over its cases, compiled. numpy's `bincount` would hold the GIL."""

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.fields import Array
from tstubmodels.sweep import histogram
from tstubmodels.sweep.histogram import FIRST_KEY, HALF, SHIFT

kernel = compiler(histogram.__file__)
_MAGNITUDE = 2**63 - 1  # the bits of a float without its sign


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
