"""Importance sampling around a design point. Unlike FORM, it sees every mode, and the curvature of the limit state."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from tstubmodels.core.declare.fields import Array
from tstubmodels.reliability.form import Margin

MOST_UNDEFINED = 0.01  # the share of draws for which the model may give no resistance
_LEAST_EFFECTIVE = 20  # if fewer draws carry the estimate, not even its standard error can be trusted


class Estimate(NamedTuple):
    beta: float
    standard_error: float
    undefined: float  # the share of the draws that have no margin, and are left out


class Sampler:
    """All problems share one set of draws, so that a result does not depend on the other problems."""

    def __init__(self, margin: Margin, spreads: Array, samples: int, seed: int) -> None:
        """`spreads` has a standard deviation for each variable. Above 1, the draws reach modes that FORM missed."""
        normal = np.random.default_rng(seed).standard_normal((len(spreads), samples))
        self._margin, self._offsets = margin, spreads[:, None] * normal
        self._log_density = -0.5 * (normal**2).sum(axis=0) - np.log(spreads).sum()

    def _draw(self, centre: Array, problem: int) -> tuple[Array, Array, float]:
        """The margins and the weights of the draws that have a margin, and the share of the others."""
        u = centre[:, None] + self._offsets
        margins = self._margin(u, np.full(u.shape[1], problem))
        weights = np.exp(-0.5 * (u**2).sum(axis=0) - self._log_density)
        is_defined = ~np.isnan(margins)
        return margins[is_defined], weights[is_defined], float(1 - is_defined.mean())

    def beta(self, centre: Array, problem: int) -> Estimate:
        margins, weights, undefined = self._draw(centre, problem)
        # The draws suit the side of the limit state that is away from the origin. For β < 0, that is the safe side.
        sign = -1 if self._margin(np.zeros((len(centre), 1)), np.array([problem]))[0] < 0 else 1
        terms = weights * (sign * margins < 0)
        if undefined > MOST_UNDEFINED or not terms.any():
            return Estimate(np.nan, np.nan, undefined)
        relative = terms / terms.max()  # the squares of the terms themselves may underflow
        if relative.sum() ** 2 < _LEAST_EFFECTIVE * (relative**2).sum():
            return Estimate(np.nan, np.nan, undefined)
        beta = -ndtri(terms.mean())
        error_of_probability = terms.max() * relative.std(ddof=1) / np.sqrt(len(terms))
        density = np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi)
        return Estimate(sign * beta, error_of_probability / density, undefined)

    def margin_at(self, target: float, centre: Array, problem: int) -> float:
        """The value below which the margin falls with the probability Φ(−target)."""
        margins, weights, undefined = self._draw(centre, problem)
        if undefined > MOST_UNDEFINED:
            return np.nan
        order = np.argsort(margins)
        probabilities = np.cumsum(weights[order]) / len(weights)
        return float(np.interp(ndtr(-target), probabilities, margins[order], left=np.nan, right=np.nan))
