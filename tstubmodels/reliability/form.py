"""The first-order reliability method (FORM), for many problems at once.

A point `u` has a row for each independent standard normal variable, and a column for each problem.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

# Of points, and of the number of each point's problem. It is negative where the structure fails.
Margin = Callable[[Array, Array], Array]

_DIFFERENCE = 1e-5
_TOLERANCE = 2e-3  # of the point. The error of β is of the order of its square.
_MOST_STEPS, _LEAST_DAMPING = 100, 0.01
_LARGEST_BETA = 30  # beyond it, probabilities underflow


class DesignPoints(NamedTuple):
    """Where the iteration has not converged, `beta` and `margin` are NaN, and `u` is its last point."""

    u: Array
    beta: Array
    margin: Array  # at u


def _linearised(margin: Margin, u: Array, problems: Array) -> tuple[Array, Array]:
    """The margin and its gradient, by forward differences in one call."""
    size = len(u)
    points = u[:, None, :] + _DIFFERENCE * np.eye(size, size + 1, k=1)[:, :, None]
    values = margin(points.reshape(size, -1), np.tile(problems, size + 1)).reshape(size + 1, -1)
    return values[0], (values[1:] - values[0]) / _DIFFERENCE


def design_points(margin: Margin, variables: int, count: int, target: float | None = None) -> DesignPoints:
    """The nearest point of failure of each problem, by the iteration of Hasofer, Lind, Rackwitz and Fiessler.

    With a `target`, it is the point of the least margin at that distance. If the margin is lowered by its value
    there, β equals the target. The search is local: it follows the mode that governs on its way from the origin.
    """
    found = DesignPoints(np.zeros((variables, count)), np.full(count, np.nan), np.full(count, np.nan))
    active, damping, last_length = np.arange(count), np.ones(count), np.full(count, np.inf)
    for _ in range(_MOST_STEPS):
        u = found.u[:, active]
        with np.errstate(all="ignore"):  # a problem without a gradient drops out below
            value, gradient = _linearised(margin, u, active)
            slope = np.linalg.norm(gradient, axis=0)
            at_origin = value - (gradient * u).sum(axis=0)
            beta = at_origin / slope if target is None else np.full(len(active), target)
            at_point = at_origin - beta * slope
            step = -np.clip(beta, -_LARGEST_BETA, _LARGEST_BETA) * gradient / slope - u
        length = np.linalg.norm(step, axis=0)
        is_done = (length < _TOLERANCE) & (np.abs(beta) < _LARGEST_BETA)
        found.beta[active[is_done]] = beta[is_done]
        found.margin[active[is_done]] = at_point[is_done]

        # Full steps can go back and forth between two modes for ever.
        damping[active] *= np.where(length > 0.9 * last_length[active], 0.7, 1)
        last_length[active] = length
        found.u[:, active] = u + np.nan_to_num(step) * damping[active]
        active = active[(length >= _TOLERANCE) & (damping[active] > _LEAST_DAMPING)]
        if not len(active):
            break
    return found
