"""Scores of ln γ, lower being better, and how an option is fitted to them."""

from collections.abc import Callable

import numpy as np

from tstubmodels.core.fields import Array
from tstubmodels.stats.bootstrap import Bootstrap


def error(log_gamma: Array, axis: int = -1) -> Array:
    """Root mean square: bias and scatter together."""
    return np.sqrt((log_gamma**2).mean(axis=axis))


def scatter(log_gamma: Array, axis: int = -1) -> Array:
    """Standard deviation, for models that are meant to lie below the tests."""
    return log_gamma.std(axis=axis, ddof=1)


def paired_difference(score: Callable[..., Array], a: Array, b: Array, bootstrap: Bootstrap) -> dict[str, float]:
    """score(a) − score(b), with an interval from resampling the specimens that the two share."""
    low, high = bootstrap.interval(lambda a, b, axis: score(a, axis) - score(b, axis), a, b)
    return {
        "difference": float(score(a) - score(b)),
        "difference_low": float(low),
        "difference_high": float(high),
        "distinguishable": bool(low > 1e-9 or high < -1e-9),
    }


def held_out_error(residuals: Array, groups: Array) -> float:
    """The error of each group under the value that fits the other groups best. NaN for a single group.

    `residuals` has one row per trial value of the option and one column per specimen.
    """
    names, group = np.unique(groups, return_inverse=True)
    if len(names) < 2:
        return np.nan
    squares = np.array([np.bincount(group, row**2) for row in residuals])
    best = (squares.sum(axis=1, keepdims=True) - squares).argmin(axis=0)
    return float(error(residuals[best[group], np.arange(len(group))]))
