"""A fine histogram with fixed bins, so that those of any two sets of cases add up."""

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array

kernel = compiler()
# Quantiles come from a histogram whose bins are the leading bits of a float: 256 for each doubling,
# so at most 0.4 % wide, for magnitudes from 2^-20 to 2^40. Negative values mirror the positive ones.
SHIFT = 44
_SMALLEST, _LARGEST = 2.0**-20, 2.0**40
FIRST_KEY = int(np.float64(_SMALLEST).view(np.int64)) >> SHIFT
HALF = (int(np.float64(_LARGEST).view(np.int64)) >> SHIFT) - FIRST_KEY + 1
_MAGNITUDE = 2**63 - 1  # the bits of a float without its sign


@kernel
def of_finite(values: Array, counts: Array) -> tuple[int, float, float, float, int, float, int]:
    """The count, sum and sum of squares of the finite values, then the least and the greatest with their indices.

    The values are also added to `counts`, the fine histogram. Compiled code releases the GIL for other threads.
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


def cumulative(counts: Array, low: float, high: float) -> tuple[Array, Array]:
    """Values, and the share of the cases below each, to interpolate between."""
    positive = (np.arange(FIRST_KEY + 1, FIRST_KEY + HALF + 1) << SHIFT).view(np.float64)
    edges = np.concatenate([-positive[::-1], [0.0], positive])
    used = np.flatnonzero(counts)
    below = np.cumsum(counts)[used]
    values = np.column_stack([edges[used], edges[used + 1]]).ravel().clip(low, high)
    values[[0, -1]] = low, high
    return values, np.column_stack([below - counts[used], below]).ravel() / below[-1]
