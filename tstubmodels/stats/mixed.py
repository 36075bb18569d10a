"""A straight line with a random intercept for each programme, by restricted maximum likelihood."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from tstubmodels.core.declare.fields import Array

_RATIOS = np.append(0, np.geomspace(1e-3, 1e3, 241))[:, None]  # of the variances between and within programmes


class MixedLine(NamedTuple):
    intercept: float
    slope: float
    slope_margin: float
    within: float  # standard deviations about the line
    between: float


def mixed_line(x: Array, y: Array, programmes: Array, confidence: float) -> MixedLine:
    """The slope has a Student's t interval, whose degrees of freedom (Satterthwaite) combine the differences within
    programmes and the differences between programmes. At least three programmes are needed."""
    _, index, sizes = np.unique(programmes, return_inverse=True, return_counts=True)
    x_means, y_means = np.bincount(index, x) / sizes, np.bincount(index, y) / sizes
    dx, dy = x - x_means[index], y - y_means[index]

    # A row for each ratio of the variances, and a column for each programme.
    weights = sizes / (1 + sizes * _RATIOS)
    total = weights.sum(axis=1)
    x_centre, y_centre = weights @ x_means / total, weights @ y_means / total
    Dx, Dy = x_means - x_centre[:, None], y_means - y_centre[:, None]
    xx = dx @ dx + (weights * Dx * Dx).sum(axis=1)
    xy = dx @ dy + (weights * Dx * Dy).sum(axis=1)
    yy = dy @ dy + (weights * Dy * Dy).sum(axis=1)
    variance = np.maximum(yy - xy**2 / xx, 1e-300) / (len(x) - 2)
    deviance = (len(x) - 2) * np.log(variance) + np.log(1 + sizes * _RATIOS).sum(axis=1) + np.log(total * xx)

    best = deviance.argmin()
    slope, share_within = xy[best] / xx[best], dx @ dx / xx[best]
    dof = 1 / (share_within**2 / max(len(x) - len(sizes) - 1, 1) + (1 - share_within) ** 2 / (len(sizes) - 2))
    margin = stdtrit(dof, (1 + confidence) / 2) * np.sqrt(variance[best] / xx[best])
    within = np.sqrt(variance[best])
    return MixedLine(y_centre[best] - slope * x_centre[best], slope, margin, within, within * np.sqrt(_RATIOS[best, 0]))
