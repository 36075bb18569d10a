"""Reduce a measured force–displacement curve to four numbers. docs/statistics.md gives the method."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from tstubmodels.core.fields import Array

FAILURE_DROP = 0.8  # of the peak load


class Reduced(NamedTuple):
    stiffness: float
    plastic: float
    peak: float
    displacement: float


def _smooth(values: Array) -> Array:
    """A running median over 1 % of the record removes spikes; a running mean then removes noise."""
    width = len(values) // 200 * 2 + 1
    if len(values) >= 50:
        values = median_filter(values, max(width, 3), mode="nearest")
    return uniform_filter1d(values, width, mode="nearest")


def _line(x: Array, y: Array) -> tuple[float, float]:
    """The ratio of the two trends with the point's number. Least squares of y on a noisy x would be too flat."""
    order = np.arange(len(x)) - (len(x) - 1) / 2
    if not order @ x > 0:
        return np.nan, np.nan
    slope = (order @ y) / (order @ x)
    return slope, y.mean() - slope * x.mean()


def reduce_curve(displacement: Array, force: Array) -> Reduced:
    """A value that the record is too coarse to give is NaN."""
    smooth_displacement, smooth_force = _smooth(displacement), _smooth(force)
    top = int(smooth_force.argmax())
    # Smoothing rounds off a peak that ends in fracture, so a raw value counts if noise cannot explain it.
    noise = 1.05 * np.median(np.abs(np.diff(force - median_filter(force, 5, mode="nearest"))))
    despiked = median_filter(force, 3, mode="nearest") if len(force) >= 50 else force
    peak = max(smooth_force[top], despiked.max() - 3 * noise)

    held = top + np.flatnonzero(despiked[top:] >= FAILURE_DROP * peak)
    failure = displacement[held[-1] if len(held) else top]

    # The envelope leaves out unloading and reloading.
    envelope = (smooth_displacement >= np.maximum.accumulate(smooth_displacement)) & (np.arange(len(force)) <= top)
    travel = smooth_displacement - smooth_displacement[0]
    late = envelope & (np.abs(travel - 0.65 * travel[top]) <= 0.25 * travel[top])
    hardening, hardening_start = _line(displacement[late], force[late])

    stiffness = plastic = np.nan
    upper = 0.4 * peak
    for _ in range(2):  # again with a lower bound if the knee lies near the first one
        early = np.arange(len(force)) < np.argmax(smooth_force > upper)
        early &= smooth_force >= upper / 4
        stiffness, start = _line(displacement[early], force[early])
        if not stiffness > 0:
            return Reduced(np.nan, np.nan, peak, failure)
        knee = (
            start + stiffness * (hardening_start - start) / (stiffness - hardening)
            if hardening < stiffness / 2
            else np.nan
        )
        plastic = min(knee, peak) if knee > 0 else np.nan
        if not 2 / 3 * plastic < upper:
            break
        upper = 2 / 3 * plastic
    return Reduced(stiffness, plastic, peak, failure)
