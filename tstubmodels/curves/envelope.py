"""From a raw record to its envelope: order, sign, noise and cycles. x is the deformation and y the load.

The curve is the line through the points. Solvers and testing machines space their points very unevenly, so no step
here may move a point further than noise explains, however close or far apart its neighbours are.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from tstubmodels.core.declare.fields import Array

DENSE = 50  # a record with this many points comes from a machine, and may have noise
_MOST_DIGITISED_POINTS = 1000
_MOST_POINTS = 20_000  # a longer record is replaced by the medians of groups of points

SORTED = "the points were out of order, and are now sorted by deformation"
ONE_SIGN = "load and deformation have opposite signs throughout; both are taken as positive"
CYCLIC = "the load is reversed; the envelope of the {side} side is used"


class Record(NamedTuple):
    """On the side that is reduced, both values are positive."""

    x: Array
    y: Array
    smooth_x: Array
    smooth_y: Array
    on_envelope: Array
    noise_x: float
    noise_y: float
    notes: list[str]
    points: Array  # for drawing; x and y have only the points where the curve changes direction


def _shortened(x: Array, y: Array) -> tuple[Array, Array]:
    """Replace each group of points by its median. A group that covers an unusually long part of the curve stays."""
    width = math.ceil(len(x) / _MOST_POINTS)
    if width == 1:
        return x, y
    points = np.array([x, y])
    end = 1 + (len(x) - 2) // width * width
    groups = points[:, 1:end].reshape(2, -1, width)
    travel = np.abs(groups[..., -1] - groups[..., 0])
    most_travel = np.maximum(10 * np.median(travel, axis=1), 0.01 * np.ptp(points, axis=1))
    is_short = (travel <= most_travel[:, None]).all(axis=0)
    groups[:, is_short, 0] = np.median(groups, axis=2)[:, is_short]
    stays = np.ones(groups.shape[1:], dtype=bool)
    stays[is_short, 1:] = False
    x, y = np.concatenate([points[:, :1], groups[:, stays], points[:, end:]], axis=1)
    return x, y


def _steps(x: Array, y: Array) -> Array:
    """From each point to the next, as complex numbers, with both axes scaled to a range of 1."""
    return np.diff(x) / (np.ptp(x) or 1) + 1j * np.diff(y) / (np.ptp(y) or 1)


def _corners(x: Array, y: Array) -> tuple[Array, Array]:
    """Without repeated points, and without points on the straight line between their neighbours."""
    has_moved = np.append(True, np.abs(_steps(x, y)) > 1e-12)
    x, y = x[has_moved], y[has_moved]
    steps = _steps(x, y)
    is_corner = np.ones(len(x), dtype=bool)
    is_corner[1:-1] = np.abs(np.angle(steps[1:] / steps[:-1])) > 1e-9
    return x[is_corner], y[is_corner]


def _in_order(x: Array, y: Array) -> Array | None:
    """The order that sorts digitised points. None if they are in order, or the test really went back and forth."""
    steps, size = np.diff(x), np.abs(y).max()
    if (steps >= 0).all() or (steps <= 0).all():
        from_the_end = abs(y[0]) > 0.5 * size and abs(y[-1]) < 0.3 * size and abs(x[-1]) < abs(x[0])
        return np.arange(len(x))[::-1] if from_the_end else None
    forwards = 1 if x.max() >= -x.min() else -1
    order = np.argsort(forwards * x, kind="stable")
    moved = np.abs(order - np.arange(len(x))).max()
    if len(x) > _MOST_DIGITISED_POINTS or (len(x) >= DENSE and moved < 0.05 * len(x)):  # only noise moves the points
        return None
    moves = _steps(forwards * x, np.abs(y))
    is_unloading = (moves.imag < 3 * moves.real) & (np.abs(x - x[0])[:-1] > 0.2 * np.ptp(x))
    if is_unloading[moves.real < 0].all():  # every step back is a steep fall of the load, after the elastic range
        return None
    # After sorting, a digitised curve rises once and falls once. A record with unloading would zigzag.
    load = y[order]
    rise_and_fall = 2 * size - abs(load[0]) - abs(load[-1])
    return order if np.abs(np.diff(load)).sum() < rise_and_fall + 0.25 * size else None


def _is_one_sided(values: Array) -> bool:
    return min(values.max(), -values.min()) < 0.1 * np.abs(values).max()


def _main_sign(values: Array, bias: float = 1.0) -> int:
    return 1 if bias * values.max() >= -values.min() else -1


def _signs(x: Array, y: Array, side: int | None) -> tuple[int, int, list[str]]:
    """The signs that x and y are multiplied by, and notes. Raises ValueError if the signs are not clear."""
    travel = x - x[0]
    if _is_one_sided(y):
        # The deformation counts in the direction in which it went while the load rose.
        sign_x, sign_y = 1 if travel[np.abs(y).argmax()] >= 0 else -1, _main_sign(y)
        return sign_x, sign_y, [] if sign_x == sign_y else [ONE_SIGN]
    if np.trapezoid(y, x) < 0:  # the specimen would give back more work than it took
        raise ValueError(
            "the load is reversed and opposes the deformation, so the side that was tested is not clear. "
            "Change the sign of one of the two columns"
        )
    # In compression the parts may bear on each other with a greater load, but they then move little.
    side = side or _main_sign(travel, bias=1.5)
    return side, side, [CYCLIC.format(side="positive" if side > 0 else "negative")]


def _noise(x: Array, y: Array) -> tuple[float, float]:
    """The standard deviations of the noise in x and y, from the distance of each point from its neighbours' line."""
    dx, dy = np.diff(x), np.diff(y)
    turns = dx[:-1] * dy[1:] - dy[:-1] * dx[1:]
    # Noise turns left and right at random. A smooth curve keeps its direction of turning.
    if len(x) < DENSE or np.mean(turns[:-1] * turns[1:] < 0) < 0.25:
        return 0.0, 0.0

    def of_axis(own: Array, other: Array) -> float:
        # Both are upper bounds. The first includes uneven steps, and the second the noise of the other axis.
        second_difference = np.abs(np.diff(own))
        off_the_line = 2 * np.abs(turns) / np.maximum(np.abs(other[:-1] + other[1:]), 1e-12 * np.abs(other).max())
        return float(min(np.median(second_difference), np.median(off_the_line)) / 1.65)

    return of_axis(dx, dy), of_axis(dy, dx)


def _despiked(values: Array, other: Array, noise: float, width: int) -> Array:
    """Remove up to `width` points that jump away and back. At a peak or the tip of a cycle, the neighbours move too."""

    def across(series: Array) -> Array:
        padded = np.pad(series, width, mode="edge")
        return np.abs(padded[2 * width :] - padded[: -2 * width])

    middle, other = (median_filter(series, 2 * width + 1, mode="nearest") for series in (values, other))
    steps = np.abs(np.diff(np.pad(middle, width + 1, mode="edge")))
    step_beside = np.maximum(steps[: len(values)], steps[-len(values) :])
    jump = np.abs(values - middle)
    is_sudden = jump > 4 * noise + 3 * step_beside + 0.002 * np.ptp(middle)
    comes_back = jump > across(values)
    is_narrow = jump * np.ptp(other) > across(other) * np.ptp(middle)
    return np.where(is_sudden & comes_back & is_narrow, middle, values)


def _without_spikes(x: Array, y: Array) -> tuple[Array, Array]:
    noise_x, noise_y = _noise(*_corners(x, y))
    clean_x, clean_y = x, y
    for width in (1, 3) if noise_y else (1,):
        clean_x, clean_y = _despiked(clean_x, clean_y, noise_x, width), _despiked(clean_y, clean_x, noise_y, width)
    is_unloading = (np.abs(x - x[0]) < np.abs(clean_x - x[0])) & (np.abs(y) < np.abs(clean_y))  # in a single step
    return np.where(is_unloading, x, clean_x), np.where(is_unloading, y, clean_y)


def _smooth(values: Array, width: int, noise: float) -> Array:
    """The limit of three times the noise protects long steps, and a sharp peak that ends in fracture."""
    smooth = uniform_filter1d(median_filter(values, width, mode="nearest"), width, mode="nearest")
    return np.clip(smooth, values - 3 * noise, values + 3 * noise)


def _envelope(x: Array, y: Array) -> Array:
    """The points with a larger deformation than all earlier points, except points of reloading."""
    is_new = x >= np.maximum.accumulate(x)
    new = np.flatnonzero(is_new)
    gaps = np.flatnonzero(np.diff(new) > 1)
    for gap, next_gap in zip(gaps, [*gaps[1:], len(new) - 1], strict=False):
        left, back = new[gap], new[gap + 1]
        if y[left:back].min() < 0.7 * y[left]:
            excursion = new[gap + 1 : next_gap + 1]
            regained = y[excursion] >= min(y[left], y[excursion].max())
            is_new[excursion[: regained.argmax()]] = False
    return is_new


def prepare(x: Array, y: Array, side: int | None = None) -> Record:
    """`side` is 1 or −1 to choose the side of a reversed record."""
    notes = []
    x, y = _shortened(x, y)
    if (order := _in_order(x, y)) is not None:
        x, y, notes = x[order], y[order], [SORTED]
    if len(x) >= DENSE:
        x, y = _without_spikes(x, y)
    sign_x, sign_y, sign_notes = _signs(x, y, side)
    points = np.array([sign_x * x, sign_y * y])
    x, y = _corners(*points)

    # Smoothing covers 1 % of the points, less in a record of many cycles, and only where there is noise.
    passes = max(np.abs(np.diff(y[:: max(len(y) // 500, 1)])).sum() / (4 * np.ptp(y) or 1), 1)
    width = int(len(x) / passes) // 200 * 2 + 1
    noise_x, noise_y = _noise(x, y)
    smooth_x, smooth_y = _smooth(x, width, noise_x), _smooth(y, width, noise_y)
    on_envelope = _envelope(smooth_x, smooth_y)
    return Record(x, y, smooth_x, smooth_y, on_envelope, noise_x, noise_y, notes + sign_notes, points)
