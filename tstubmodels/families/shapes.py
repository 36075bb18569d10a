"""The shapes that the drawings of all families are made of."""

import math
from collections.abc import Iterable

from tstubmodels.core.describe.drawing import Point, Role, Shape


def rectangle(role: Role, x: tuple[float, float], y: tuple[float, float]) -> Shape:
    return Shape(role, [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])])


def arc(centre: Point, radius: float, start: float, end: float) -> list[Point]:
    """The angles are in degrees."""
    steps = math.ceil(abs(end - start) / 15)
    angles = (math.radians(start + (end - start) * step / steps) for step in range(steps + 1))
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]


def hole(centre: Point, diameter: float, slot: float = 0.0) -> list[Shape]:
    """A hole with its centre mark. A slot has that whole length, and runs to the right from the bolt."""
    (x, y), radius = centre, diameter / 2
    outline = arc(centre, radius, 90, 270) + arc((x + max(slot - diameter, 0), y), radius, -90, 90)
    reach = 1.5 * radius or 6.0
    marks = [Shape("centre", [(x - reach, y), (x + reach, y)]), Shape("centre", [(x, y - reach), (x, y + reach)])]
    return [Shape("hole", outline), *marks] if diameter else marks


def broken(start: Point, end: Point, size: float) -> list[Point]:
    """An edge with a zigzag of this size in its middle. It shows that the part continues."""
    length = math.dist(start, end)
    size = min(size, length / 3)
    dx, dy = (size * (b - a) / length for a, b in zip(start, end, strict=True))
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    zigzag = [(-1, 0), (-0.5, 1), (0.5, -1), (1, 0)]
    return [start, *((x + along * dx - across * dy, y + along * dy + across * dx) for along, across in zigzag), end]


def bolt(x: float, bottom: float, top: float, d_b: float, d_w: float = 0.0, t_washer: float = 0.0) -> list[Shape]:
    """A vertical bolt through the plates between `bottom` and `top`. Its head and nut have the usual proportions."""

    def block(width: float, low: float, high: float) -> Shape:
        return rectangle("bolt", (x - width / 2, x + width / 2), (low, high))

    low, high = bottom - t_washer, top + t_washer
    shapes = [block(d_b, low - 1.1 * d_b, high), block(1.6 * d_b, high, high + 0.63 * d_b)]
    shapes.append(block(1.6 * d_b, low - 0.85 * d_b, low))
    if d_w and t_washer:
        shapes += [block(d_w, low, bottom), block(d_w, top, high)]
    centre = Shape("centre", [(x, low - 1.3 * d_b - 2), (x, high + 0.85 * d_b + 2)])
    return [*shapes, centre] if d_b else [centre]


def i_section(role: Role, h: float, b: float, t_f: float, t_w: float, r: float = 0.0) -> Shape:
    """Its top is at y = 0, and its web at x = 0."""
    quarter = [(b / 2, 0.0), (b / 2, -t_f), *arc((t_w / 2 + r, -t_f - r), r, 90, 180)]
    half = quarter + [(x, -h - y) for x, y in reversed(quarter)]
    return Shape(role, half + [(-x, y) for x, y in reversed(half)])


def mirrored(shapes: Iterable[Shape], about_x: float) -> list[Shape]:
    return [Shape(role, [(2 * about_x - x, y) for x, y in points]) for role, points in shapes]


def transposed(shapes: Iterable[Shape]) -> list[Shape]:
    return [Shape(role, [(y, x) for x, y in points]) for role, points in shapes]
