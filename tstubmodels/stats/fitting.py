"""Least squares of several constants at once, and the same without each programme in turn."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tstubmodels.core.fields import Array

CORRELATION = 0.5  # of two residuals of one programme, so that a large programme does not decide the fit
_STARTS_PER_CONSTANT = 16
_PULL = 1e-3  # towards the published value, where a constant stays if the tests say nothing of it
_LEAST_GAIN = 0.99  # a further constant must lower the error by 1 %


def decorrelated(residuals: Array, clusters: Array) -> Array:
    """Residuals whose plain sum of squares is the generalised one of a random effect. They may have columns."""
    members = clusters[:, None] == np.unique(clusters)
    sizes = members.sum(axis=0)
    shares = 1 - np.sqrt((1 - CORRELATION) / (1 - CORRELATION + sizes * CORRELATION))
    return residuals - (members * (shares / sizes)) @ (members.T @ residuals)


@dataclass
class Problem:
    """`residuals` has one entry for each measurement, and is finite. Those of one cluster share a random effect."""

    residuals: Callable[[Array], Array]
    published: Array
    low: Array
    high: Array
    programmes: Array
    clusters: Array
    selects: bool = False  # keep only the constants that help to predict a programme that was left out

    def __post_init__(self) -> None:
        # All fits try the same starts.
        self._at = lru_cache(maxsize=4096)(lambda values: self.residuals(np.array(values)))

    def _solve(self, tests: Array, free: Array) -> Array:
        from scipy.optimize import least_squares  # imported late: most studies fit nothing
        from scipy.stats import qmc

        if not (tests.any() and free.any()):
            return self.published
        low, span = self.low[free], (self.high - self.low)[free]
        published = (self.published[free] - low) / span

        def values(u: Array) -> Array:
            found = self.published.copy()
            found[free] = low + span * u
            return found

        def misfit(u: Array) -> Array:
            residuals = decorrelated(self._at(tuple(values(u)))[tests], self.clusters[tests])
            return np.append(residuals, _PULL * (u - published))

        # Far from the best values a least of several limit states is flat, so the start is sought first.
        starts = qmc.Halton(len(low), rng=0).random(_STARTS_PER_CONSTANT * len(low))
        start = min(starts, key=lambda u: (misfit(u) ** 2).sum())
        # The solver's steps are in proportion to its variables, so those run from 1 to 2.
        best = least_squares(lambda v: misfit(v - 1), 1 + start, bounds=(1, 2), diff_step=1e-4, ftol=1e-5, xtol=1e-5)
        return values(best.x - 1)

    def _selected(self, tests: Array, fitted: Array) -> Array:
        """Forward selection by leaving out each of these programmes, with the residuals taken as linear."""
        base, count = self._at(tuple(self.published))[tests], len(fitted)
        one_moved = (np.where(np.arange(count) == i, fitted, self.published) for i in range(count))
        effects = np.column_stack([self._at(tuple(values))[tests] - base for values in one_moved])
        programmes, clusters = self.programmes[tests], self.clusters[tests]

        def held_out_squares(free: Array) -> float:
            total = 0.0
            for programme in np.unique(programmes):
                others = programmes != programme
                system = decorrelated(np.column_stack([base, effects[:, free]])[others], clusters[others])
                steps = np.linalg.lstsq(system[:, 1:], -system[:, 0])[0]
                total += ((base + effects[:, free] @ steps)[~others] ** 2).sum()
            return total

        free = np.zeros(count, dtype=bool)
        while not free.all() and len(np.unique(programmes)) > 1:
            best = min((free | (np.arange(count) == i) for i in np.flatnonzero(~free)), key=held_out_squares)
            if held_out_squares(best) >= _LEAST_GAIN**2 * held_out_squares(free):
                break
            free = best
        return free

    def fit(self, without: str | None = None) -> Array:
        """With no other programme to fit to, the published values."""
        tests = self.programmes != without
        fitted = self._solve(tests, np.ones(len(self.published), dtype=bool))
        return self._solve(tests, self._selected(tests, fitted)) if self.selects and tests.any() else fitted
