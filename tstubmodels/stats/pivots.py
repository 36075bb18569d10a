"""Confidence intervals by generalised pivots: random draws of the normal parameters that could have given the sample.

Unlike a bootstrap, these intervals keep their confidence level in samples as small as four. The tests of one programme
share a random effect. So with several programmes, the sample size for mean and scatter is the number of programmes.
"""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

LEAST_SAMPLE = 3
LEAST_PROGRAMMES = 4


class Intervals(NamedTuple):
    seed: int = 0
    draws: int = 2000
    confidence: float = 0.95

    def random(self) -> np.random.Generator:
        """Each interval starts from the seed, so it does not depend on what else is computed."""
        return np.random.default_rng(self.seed)

    def ends(self, draws: Array) -> tuple[float, float]:
        low, high = np.quantile(draws, [(1 - self.confidence) / 2, (1 + self.confidence) / 2])
        return float(low), float(high)

    def simultaneous(self, count: int) -> "Intervals":
        """For `count` intervals that must all hold at once (Bonferroni)."""
        return Intervals(self.seed, min(self.draws * count, 200_000), 1 - (1 - self.confidence) / count)


class Units(NamedTuple):
    """A sample as independent units: the programme means, or the single tests. Each variable has a column."""

    means: Array
    means_dof: float
    within: Array  # the covariance of tests about their programme's mean
    within_dof: float
    within_share: float  # the fraction of `within` that is missing from the scatter of the means


def units_of(values: Array, programmes: Array | None = None) -> Units:
    """Without `programmes`, each test is a unit. There must be two units or more."""
    values = values.reshape(len(values), -1)
    names, index = np.unique(np.arange(len(values)) if programmes is None else programmes, return_inverse=True)
    if len(names) == len(values):
        return Units(values, len(values) - 1, np.zeros((values.shape[1],) * 2), 0.0, 0.0)
    sizes = np.bincount(index)
    means = np.column_stack([np.bincount(index, column) / sizes for column in values.T])
    deviations = values - means[index]
    dof = len(values) - len(names)
    within = deviations.T @ deviations / dof

    # If the scatter differs between programmes, the tests say less about the scatter of a new programme.
    squares = np.bincount(index, (deviations**2).sum(axis=1))
    misfit = ((squares - (sizes - 1) * np.trace(within)) ** 2).sum()
    robust_dof = 2 * squares.sum() ** 2 / misfit if misfit > 0 else dof

    # The means of small programmes scatter more than the others, which costs degrees of freedom too.
    noise = np.trace(within) / sizes
    variances = max(means.var(axis=0, ddof=1).sum() - noise.mean(), 1e-300) + noise
    means_dof = (len(names) - 1) / ((variances / variances.mean()) ** 2).mean()
    return Units(means, means_dof, within, max(min(dof, robust_dof), 1.0), 1 - (1 / sizes).mean())


def has_enough(size: int, programmes: Array | None) -> bool:
    return size >= LEAST_SAMPLE if programmes is None else len(np.unique(programmes)) >= LEAST_PROGRAMMES


def normal_draws(units: Units, intervals: Intervals) -> tuple[Array, Array]:
    """Draws of the mean and the variance of one variable."""
    random, count = intervals.random(), len(units.means)
    of_means = units.means.var(ddof=1) * units.means_dof / random.chisquare(units.means_dof, intervals.draws)
    mean = units.means.mean() + random.standard_normal(intervals.draws) * np.sqrt(of_means / count)
    if not units.within_share:
        return mean, of_means
    within = units.within.item() * units.within_dof / random.chisquare(units.within_dof, intervals.draws)
    return mean, of_means + units.within_share * within


def effective_size(units: Units) -> float:
    """The number of independent tests that would estimate the variance equally well (Satterthwaite)."""
    of_means, within = units.means.var(ddof=1), units.within_share * units.within.item()
    if not within:
        return len(units.means)
    return 1 + (of_means + within) ** 2 / (of_means**2 / units.means_dof + within**2 / units.within_dof)
