"""Scores of ln γ (lower is better), and intervals for their differences."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.stats.pivots import Intervals, Units, has_enough, units_of


def error(log_gamma: Array, axis: int = -1) -> Array:
    """Root mean square: bias and scatter together."""
    return np.sqrt((log_gamma**2).mean(axis=axis))


def scatter(log_gamma: Array, axis: int = -1) -> Array:
    """Standard deviation, for models that are meant to lie below the tests."""
    return log_gamma.std(axis=axis, ddof=1)


class _PairDraws(NamedTuple):
    """Draws of the covariance of a and b, as the variance of a + b and the regression of a − b on it.

    The variances of a and b are equal when that slope is 0, which is the exact test of Pitman and Morgan.
    """

    of_sum: Array
    slope: Array
    residual: Array

    def variances(self) -> Array:
        return np.array([self.of_sum * (1 + sign * self.slope) ** 2 + self.residual for sign in (1, -1)]) / 4


def _pair_draws(squares: Array, dof: float, residual_dof: float, random: np.random.Generator, size: int) -> _PairDraws:
    """`squares` holds the sums of squares and products of a and b about their means."""
    (aa, ab), (_, bb) = squares
    uu, vv, uv = max(aa + bb + 2 * ab, 1e-300), aa + bb - 2 * ab, aa - bb
    residual = max(vv - uv**2 / uu, 0) / random.chisquare(max(residual_dof, 1), size)
    slope = uv / uu + random.standard_normal(size) * np.sqrt(residual / uu)
    return _PairDraws(uu / random.chisquare(dof, size), slope, residual)


def _difference_draws(units: Units, with_bias: bool, intervals: Intervals) -> Array:
    random, size, count = intervals.random(), intervals.draws, len(units.means)
    # The regression costs one degree of freedom. Draws of the bias or of the scatter within programmes also widen the
    # interval. Simulation shows that subtracting less than one then gives the right confidence level.
    within = units.within_share * np.trace(units.within)
    share_between = 1 - within / (within + units.means.var(axis=0, ddof=1).sum() + 1e-300)
    residual_dof = units.means_dof - (0.5 if with_bias else share_between)
    between = _pair_draws(np.cov(units.means.T) * units.means_dof, units.means_dof, residual_dof, random, size)
    squares = between.variances()
    if with_bias:
        of_sum = random.standard_normal(size) * np.sqrt(between.of_sum / count)
        of_difference = between.slope * of_sum + random.standard_normal(size) * np.sqrt(between.residual / count)
        shifts = np.array([of_sum + of_difference, of_sum - of_difference]) / 2
        squares += (units.means.mean(axis=0)[:, None] + shifts) ** 2
    if units.within_share:
        within = _pair_draws(units.within * units.within_dof, units.within_dof, units.within_dof - 1, random, size)
        squares += units.within_share * within.variances()
    return np.sqrt(squares[0]) - np.sqrt(squares[1])


def paired_difference(
    score: Callable[..., Array], a: Array, b: Array, intervals: Intervals, programmes: Array | None = None
) -> dict[str, float]:
    """score(a) − score(b) on the same tests. With too few tests or programmes, there is no interval."""
    low = high = np.nan
    if has_enough(len(a), programmes):
        units = units_of(np.column_stack([a, b]), programmes)
        low, high = intervals.ends(_difference_draws(units, score is error, intervals))
    return {
        "difference": float(score(a) - score(b)),
        "difference_low": low,
        "difference_high": high,
        "distinguishable": bool(low > 1e-9 or high < -1e-9),
    }
