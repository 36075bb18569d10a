"""Fit several constants at once by least squares, to all measurements or to some of them."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tstubmodels.core.declare.fields import Array

_STARTS_PER_CONSTANT = 16
_PULL = 1e-3  # a weak pull keeps a constant at its published value if the tests do not determine it
_LEAST_GAIN = 0.99  # a further constant must lower the error by 1 %


@dataclass
class Problem:
    """Minimise the sum of squares of `residuals`, which gives a finite number for each measurement."""

    residuals: Callable[[Array], Array]
    published: Array
    low: Array
    high: Array
    programmes: Array
    selects: bool = False  # keep only the constants that help to predict a programme that was left out

    def __post_init__(self) -> None:
        # All fits try the same starting values, so the residuals are cached.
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
            return np.append(self._at(tuple(values(u)))[tests], _PULL * (u - published))

        # Several starting values are tried: a constant has no effect while its limit state does not govern.
        # The published values are among them, so the fit is never worse than the published model.
        starts = [published.clip(0, 1), *qmc.Halton(len(low), rng=0).random(_STARTS_PER_CONSTANT * len(low))]
        start = min(starts, key=lambda u: (misfit(u) ** 2).sum())
        # The solver's steps are proportional to its variables, so the variables run from 1 to 2, away from 0.
        best = least_squares(lambda v: misfit(v - 1), 1 + start, bounds=(1, 2), diff_step=1e-4, ftol=1e-6, xtol=1e-6)
        return values(best.x - 1)

    def _selected(self, tests: Array, fitted: Array) -> Array:
        """Forward selection by cross-validation, with the residuals taken as linear in the constants."""
        base, count = self._at(tuple(self.published))[tests], len(fitted)
        one_moved = (np.where(np.arange(count) == i, fitted, self.published) for i in range(count))
        effects = np.column_stack([self._at(tuple(values))[tests] - base for values in one_moved])
        programmes = self.programmes[tests]
        folds = programmes if len(set(programmes)) > 1 else np.arange(len(programmes))

        def held_out_squares(free: Array) -> float:
            total = 0.0
            for fold in np.unique(folds):
                others = folds != fold
                steps = np.linalg.lstsq(effects[others][:, free], -base[others])[0]
                total += ((base + effects[:, free] @ steps)[~others] ** 2).sum()
            return total

        free = np.zeros(count, dtype=bool)
        while not free.all():
            best = min((free | (np.arange(count) == i) for i in np.flatnonzero(~free)), key=held_out_squares)
            if held_out_squares(best) >= _LEAST_GAIN**2 * held_out_squares(free):
                break
            free = best
        return free

    def held_out(self, groups: Iterable[Hashable]) -> Array:
        """The residual of each measurement in a fit without its group."""
        labels, found = np.array(list(groups)), np.empty(len(self.programmes))
        for group in np.unique(labels):
            found[labels == group] = self.residuals(self.fit(labels == group))[labels == group]
        return found

    def fit(self, left_out: Array | None = None) -> Array:
        """`left_out` marks the measurements to ignore. If none remains, the result is the published values."""
        tests = np.ones(len(self.programmes), dtype=bool) if left_out is None else ~left_out
        fitted = self._solve(tests, np.ones(len(self.published), dtype=bool))
        return self._solve(tests, self._selected(tests, fitted)) if self.selects and tests.any() else fitted
