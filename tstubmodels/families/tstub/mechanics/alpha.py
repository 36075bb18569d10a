"""α of EN 1993-1-8:2005 Figure 6.11, for a row of bolts beside a stiffener or a beam's flange."""

from functools import cache

import numpy as np

from tstubmodels.core.declare.fields import Array

ALPHA_MIN, ALPHA_MAX = 4.45, 8.0
_MOST_STEPS = 30
_CELLS = 100  # cells of the table per unit of λ1 and λ2
_FAR = 2  # beyond this λ2, every curve of the chart is vertical


def chart_lambda_1(alpha: Array, lambda_2: Array) -> Array:
    """One curve of Figure 6.11, by SCI P398 Appendix G (from a secondary source)."""
    lambda_1_lim = 1.25 / (alpha - 2.75)
    lambda_2_lim = alpha * lambda_1_lim / 2
    below = np.maximum(lambda_2_lim - lambda_2, 0) / lambda_2_lim
    return lambda_1_lim + (1 - lambda_1_lim) * below ** (0.185 * alpha**1.785)


def alpha_chart(m: Array, e: Array, m_2: Array) -> Array:
    """α of the curve through (λ1, λ2). A point outside the chart takes the α of the nearest curve."""
    lambda_1, lambda_2 = m / (m + e), m_2 / (m + e)
    return _solve(lambda_1, lambda_2, _from_table(lambda_1, lambda_2), ALPHA_MIN, ALPHA_MAX).round(10)


def alpha_draft(m: Array, e: Array, m_2: Array) -> Array:
    """The 2019 draft of the standard's second edition (from a secondary source)."""
    return np.minimum(np.maximum(4 + 1.67 * e / m * (m / m_2) ** 0.67, 4 + 1.25 * e / m), ALPHA_MAX)


def _solve(lambda_1: Array, lambda_2: Array, start: Array, low: float, high: float) -> Array:
    """Find the α whose curve passes through (λ1, λ2), by the secant method."""
    alpha = np.clip(start, low, high)
    before = alpha + 1e-3
    misfit_before = chart_lambda_1(before, lambda_2) - lambda_1
    for _ in range(_MOST_STEPS):
        misfit = chart_lambda_1(alpha, lambda_2) - lambda_1
        change = np.where(misfit == misfit_before, np.inf, misfit - misfit_before)  # a converged case does not move
        step = misfit * (before - alpha) / change
        before, misfit_before = alpha, misfit
        alpha = np.clip(alpha + step, low, high)
        if not np.any(np.abs(alpha - before) > 1e-6):  # the error is then far smaller
            break
    return alpha


@cache
def _table() -> Array:
    """α on a grid of λ1 and λ2. The grid goes past the chart's limits on α, so that interpolation meets no kink."""
    lambda_1, lambda_2 = np.mgrid[: _CELLS + 2, : _FAR * _CELLS + 2].clip(1e-3) / _CELLS
    return _solve(lambda_1, lambda_2, 2.75 + 1.25 / lambda_1, ALPHA_MIN - 0.3, ALPHA_MAX + 1)


def _cell(value: Array, most: float) -> tuple[Array, Array]:
    """The table's cell along one axis, and the position within that cell (0 to 1). NaN takes the first cell."""
    place = np.fmin(np.fmax(value, 0), most) * _CELLS
    cell = place.astype(np.intp)
    return cell, place - cell


def _from_table(lambda_1: Array, lambda_2: Array) -> Array:
    """A first estimate of α by linear interpolation. It halves the number of secant steps."""
    table = _table()
    row, across_rows = _cell(lambda_1, 1)
    column, across_columns = _cell(lambda_2, _FAR)
    this_row = table[row, column] + across_columns * (table[row, column + 1] - table[row, column])
    next_row = table[row + 1, column] + across_columns * (table[row + 1, column + 1] - table[row + 1, column])
    return this_row + across_rows * (next_row - this_row)
