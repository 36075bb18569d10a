"""A bolt through two plates: a shank of bricks, between a rigid head and a rigid nut that can tilt and lift off."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.bolt import BOLT_MODULUS, SHANK
from tstubmodels.fe.bolted_plate import Holes, Surface
from tstubmodels.fe.links import Links
from tstubmodels.fe.plate import unit_square
from tstubmodels.fe.solid import X, Y, Z

_AT_THE_KNEE = 0.96  # of f_ub. With a constant force, the solver could not decide where the shank stretches.


class Seat(NamedTuple):
    part: str
    surface: Surface


class Shank(NamedTuple):
    """Its nodes."""

    low_end: Array
    high_end: Array
    axis: Array


def rising_bolt_law(f_yb: float, f_ub: float, elongation: float) -> Array:
    """A slope of 0.1 E from f_yb to 0.96 f_ub. Then the force rises slowly, and reaches f_ub at the `elongation`."""
    knee = max(_AT_THE_KNEE * f_ub, (f_yb + f_ub) / 2)
    first = min(max(0.9 * (knee - f_yb) / (0.1 * BOLT_MODULUS), 1e-4), elongation / 2)
    strain = np.r_[first, np.linspace(first, elongation, 4)[1:], elongation + np.array([0.1, 0.3, 1.0, 3.0])]
    stress = np.interp(strain, [first, elongation, elongation + 3], [knee, f_ub, 1.6 * f_ub])
    return np.vstack([[f_yb, 0], np.column_stack([stress * (1 + strain + stress / BOLT_MODULUS), np.log1p(strain)])])


def _section(area: float, across: int) -> Array:
    """A square grid, rounded to a polygon with this area."""
    square = unit_square(across, across, False)
    points = square * np.sqrt(1 - square[..., ::-1] ** 2 / 2)
    a, b = points[1:, 1:] - points[:-1, :-1], points[:-1, 1:] - points[1:, :-1]
    return points * np.sqrt(area / (np.sum(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]) / 2))


def _add_head(links: Links, end: Array, centre: Array, holes: Holes, seat: Seat, side: int, nut: int | None) -> None:
    """The head is one node. Its motion along z is its lift, and its motions along x and y are its two tilts."""
    mesh, radius = links.mesh, holes.seat_radius
    nodes = mesh.nodes
    head = mesh.add_node(nodes[end].mean(axis=0))

    def plane(node: int) -> list[tuple[int, int, float]]:
        dx, dy = (nodes[node, :2] - centre) / radius
        return [(head, Z, 1.0), (head, X, dx), (head, Y, dy)]

    def within(reach: float) -> Array:
        return mesh.nodes_where(
            (seat.part,),
            lambda x, y, z: (np.abs(z - seat.surface(x)) < 1e-6) & (np.hypot(x - centre[0], y - centre[1]) < reach),
        )

    for node in end:
        links.tie(node, Z, plane(node) + ([] if nut is None else [(nut, Z, 1.0)]))
    pressed = within(1.04 * radius)
    area = np.pi * (radius**2 - holes.diameter**2 / 4) / len(pressed)
    for node in pressed:
        links.push(node, nodes[node], side, area, plane(node), is_closed=True)
    # The head does not slide: on average, the end of the shank follows the edge of the hole.
    edge = within(0.51 * holes.diameter)
    height = (nodes[end, Z].mean() - nodes[edge, Z].mean()) / radius
    middle = end[np.linalg.norm(nodes[end, :2] - centre, axis=1).argmin()]
    for axis in (X, Y):
        of_edge = [(node, axis, len(end) / len(edge)) for node in edge]
        of_end = [(node, axis, -1.0) for node in end if node != middle]
        links.tie(middle, axis, [*of_edge, *of_end, (head, axis, -height * len(end))])


def add_bolts(
    links: Links, holes: Holes, area: float, zs: Array, seats: Sequence[Seat], nut: int, across: int
) -> list[Shank]:
    """`zs` are the levels of the shank's nodes, in ascending order. The first seat is at its high end.

    Without a second seat, the caller must hold the low end. Moving the node `nut` along z tightens all bolts.
    """
    mesh, shanks = links.mesh, []
    for y in holes.ys:
        centre = np.array([holes.x, y])
        mesh.add_prism(SHANK, centre + _section(area, across), zs, f"bolt at {y}")
        own = mesh.nodes_where((SHANK,), lambda _, at, __, y=y: np.abs(at - y) < holes.diameter / 2)  # type: ignore[misc]
        points = mesh.nodes[own]
        low, high = (own[np.abs(points[:, Z] - z) < 1e-6] for z in (zs[0], zs[-1]))
        on_axis = np.flatnonzero(np.linalg.norm(points[:, :2] - centre, axis=1) < 1e-6)
        shanks.append(Shank(low, high, own[on_axis[points[on_axis, Z].argsort()]]))
        for end, seat, side, turned in zip((high, low), seats, (1, -1), (nut, None), strict=False):
            _add_head(links, end, centre, holes, seat, side, turned)
        # Nothing else keeps the bolt from spinning.
        left, *_, right = own[np.abs(points[:, Z] - zs[1]) + np.abs(points[:, Y] - y) < 1e-6]
        links.tie(left, Y, [(right, Y, 1.0)])
    return shanks
