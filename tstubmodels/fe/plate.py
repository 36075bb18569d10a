"""The plan of a plate with holes: a grid, with a square of rings around each hole."""

from itertools import pairwise

import numpy as np

from tstubmodels.core.declare.fields import Array


def grid(xs: Array, ys: Array) -> Array:
    return np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1)


def boundary(points: Array, is_half: bool) -> Array:
    """The points around a grid, anticlockwise. A half leaves out the side on the plane of symmetry."""
    sides = [points[-1, :-1], points[:0:-1, -1], points[0, ::-1]]
    return np.concatenate(sides if is_half else [*sides, points[1:, 0]])


def unit_square(across: int, along: int, is_half: bool) -> Array:
    return grid(np.linspace(-1, 1, across + 1), np.linspace(-1, 1, along + 1)[along // 2 if is_half else 0 :])


def unit_circle(square: Array, is_half: bool) -> Array:
    """A polygon with the area of the unit circle, and a corner for each point around the square."""
    around = boundary(square, is_half)
    angles = np.unwrap(np.arctan2(around[:, 1], around[:, 0]))
    area = np.sin(np.diff(angles)).sum() / 2 * (2 if is_half else 1)
    return around / np.hypot(*around.T)[:, None] * np.sqrt(np.pi / area)


def squares_around(centres: list[float], start: float, end: float, half_width: float) -> list[tuple[float, float]]:
    """The ends of the square around each hole, along one axis. A square takes up any narrow strip beside it."""
    limits = [start, *((a + b) / 2 for a, b in pairwise(centres)), end]
    reach = 1.35 * half_width
    return [
        (low if centre - low < reach else centre - half_width, high if high - centre < reach else centre + half_width)
        for centre, (low, high) in zip(centres, pairwise(limits), strict=True)
    ]


def across_square(low: float, centre: float, high: float, count: int) -> Array:
    return np.unique(np.r_[np.linspace(low, centre, count // 2 + 1), np.linspace(centre, high, count // 2 + 1)])


def rings(centre: tuple[float, float], diameter: float, square: Array, count: int, is_half: bool) -> Array:
    """From a hole out to the `square` around it, which is a grid with the same number of elements on each side."""
    sides = len(square) - 1
    hole = np.array(centre) + diameter / 2 * unit_circle(unit_square(sides, sides, is_half), is_half)
    return hole + np.linspace(0, 1, count + 1)[:, None, None] ** 1.15 * (boundary(square, is_half) - hole)
