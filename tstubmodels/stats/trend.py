"""The least-squares line of γ on one input, with intervals that allow for programmes."""

import numpy as np
from scipy.special import stdtrit

from tstubmodels.core.declare.fields import Array
from tstubmodels.stats.describe import variance_components
from tstubmodels.stats.pivots import LEAST_SAMPLE, has_enough


class Trend:
    """Without `programmes`, the intervals are Student's t intervals. With `programmes`, they are cluster-robust (Bell
    and McCaffrey's CR2), with Imbens and Kolesár's degrees of freedom for a random effect of the programme."""

    def __init__(self, x: Array, gamma: Array, programmes: Array | None) -> None:
        self.programmes, self.centre, self.spread = programmes, x.mean(), np.sqrt(((x - x.mean()) ** 2).sum())
        # An orthonormal basis of the constant and x, so that the hat matrix is basis @ basis.T.
        self.basis = np.column_stack([np.full(len(x), len(x) ** -0.5), (x - self.centre) / self.spread])
        self.slope = self.basis[:, 1] @ gamma / self.spread
        self.intercept = gamma.mean() - self.slope * self.centre
        self.residuals = gamma - self.at(x)

    @staticmethod
    def can_fit(x: Array) -> bool:
        return len(x) >= LEAST_SAMPLE and np.ptp(x) > 1e-9 * np.abs(x).max()

    def at(self, x: Array) -> Array:
        return self.intercept + self.slope * x

    def slope_margin(self, confidence: float) -> float:
        """Half the width of the slope's interval; NaN with too few programmes."""
        return self._margin(self.basis[:, 1] / self.spread, confidence)

    def band(self, x: Array, confidence: float) -> Array:
        """Half the width of the confidence band of the line, at each x."""
        level, tilt = self.basis[:, 0] ** 2, self.basis[:, 1] / self.spread
        return np.array([self._margin(level + tilt * (value - self.centre), confidence) for value in x])

    def _margin(self, weights: Array, confidence: float) -> float:
        """Half the width of the interval of the estimate weights @ γ."""
        if not has_enough(len(weights), self.programmes):
            return np.nan
        if self.programmes is None:
            dof = float(len(weights) - 2)
            variance = (weights**2).sum() * (self.residuals**2).sum() / dof
        else:
            variance, dof = self._robust_variance(weights, self.programmes)
        return np.sqrt(variance) * stdtrit(dof, (1 + confidence) / 2)

    def _robust_variance(self, weights: Array, programmes: Array) -> tuple[float, float]:
        members = programmes[:, None] == np.unique(programmes)
        adjusted = np.zeros(members.shape)
        for column, rows in enumerate(members.T):
            # (I − H)^(−1/2) of this programme corrects its residuals, which the fit has made too small.
            directions, singular, _ = np.linalg.svd(self.basis[rows], full_matrices=False)
            if singular[0] > 1 - 1e-9:  # this programme alone fixes the line
                return np.nan, 1.0
            stretch = (1 - singular**2) ** -0.5 - 1
            adjusted[rows, column] = weights[rows] + directions @ (stretch * (directions.T @ weights[rows]))
        variance = ((self.residuals @ adjusted) ** 2).sum()

        within, between = variance_components(self.residuals, programmes)
        if not within > 0:
            within, between = 1.0, 0.0
        loadings = adjusted - self.basis @ (self.basis.T @ adjusted)
        totals = members.T @ loadings
        covariance = within**2 * loadings.T @ loadings + between**2 * totals.T @ totals
        return variance, np.trace(covariance) ** 2 / (covariance**2).sum()
