"""Faults of a gauge of strain or displacement: spikes, slips, and a gauge that is removed before the test ends."""

import numpy as np

from tstubmodels.core.declare.fields import Array

_LEAST_POINTS = 50  # in a sparser record, a fault cannot be told from the shape of the curve
_NEIGHBOURS = 5


def noise_of(values: Array) -> float:
    """The standard deviation of white noise on a smooth signal."""
    bends = np.abs(np.diff(values[np.isfinite(values)], 2))
    return 1.48 / np.sqrt(6) * float(np.median(bends)) if len(bends) >= _LEAST_POINTS else 0.0


def _usual_steps(values: Array) -> Array:
    """For each step, the size of the steps around it: the larger of the medians before and after."""
    steps = np.pad(np.abs(np.diff(values)), _NEIGHBOURS, mode="symmetric")
    medians = np.median(np.lib.stride_tricks.sliding_window_view(steps, _NEIGHBOURS), axis=1)
    # A coarse gauge repeats its reading, and then moves by its resolution.
    resolution = np.min(steps[steps > 0], initial=np.inf) if np.mean(steps == 0) > 0.05 else 0.0
    return np.fmax(np.fmax(medians[: -_NEIGHBOURS - 1], medians[_NEIGHBOURS + 1 :]), resolution)


def spikes(values: Array, least: float) -> Array:
    """Which single points lie further than `least` beyond both of their neighbours."""
    if len(values) < _LEAST_POINTS:
        return np.zeros(len(values), dtype=bool)
    up, down, usual = values[1:-1] - values[:-2], values[1:-1] - values[2:], _usual_steps(values)[1:]
    is_spike = (up * down > 0) & (np.minimum(np.abs(up), np.abs(down)) > np.fmax(least, 8 * usual))
    return np.r_[False, is_spike & (np.abs(up - down) < np.minimum(np.abs(up), np.abs(down))), False]


def jumps(values: Array, least: float) -> Array:
    """The indices of the steps that are far larger than the steps around them."""
    if len(values) < _LEAST_POINTS:
        return np.array([], dtype=int)
    steps = np.diff(values)
    # A rising reading may be recorded more sparsely for a while, but it has no reason to go back.
    return np.flatnonzero(
        np.abs(steps) > np.fmax(least + 8 * noise_of(values), np.where(steps < 0, 2, 10) * _usual_steps(values))
    )


def working_points(reading: Array, load: Array) -> int:
    """The number of points before the gauge ends, or stands still while the load changes. Missing readings are NaN."""
    end = int(np.flatnonzero(np.isfinite(reading))[-1]) + 1
    known, band = reading[:end], max(8 * noise_of(reading), 1e-9 * np.nanmax(np.abs(reading)))
    moving = np.flatnonzero(np.abs(known - np.nanmedian(known[-3:])) > band)
    start = int(moving[-1]) + 1 if len(moving) else end
    # At fracture the load falls without any movement, so only a load that still rises shows a fault.
    has_risen = end - start >= 3 and load[start:end].max() - load[start] > 0.005 * load.max() + 8 * noise_of(load)
    return start if has_risen else end
