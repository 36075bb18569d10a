"""A plate in the x–y plane with one line of bolt holes along y. Its elements are narrow where hinges form."""

from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.plate import across_square, boundary, grid, squares_around, unit_circle, unit_square

LEAST_CLEARANCE = 0.58  # from the centre of a hole to an edge or a weld, over the hole's diameter
Surface = Callable[[Array], Array]  # x → z of the face that is turned away from the other plate


class Fineness(NamedTuple):
    layers: int  # through a plate
    around_hole: int  # elements along each side of the square around a hole; an even number
    rings: int  # between the seat of a bolt and that square
    size: float  # scales the other elements
    split: int = 1  # divides the seats, the bolts, the welds and the fillets

    def for_mesh(self, mesh: str) -> "Fineness":
        """The fine mesh is finer in every direction."""
        finer = Fineness(self.layers + 2, self.around_hole + 2, self.rings + 1, 0.65 * self.size, 2 * self.split)
        return finer if mesh == "fine" else self


class Holes(NamedTuple):
    x: float
    ys: Sequence[float]
    diameter: float
    seat_radius: float  # of the area on which a head or a nut presses


class Lines(NamedTuple):
    """The grid along one axis."""

    at: Array
    squares: list[tuple[float, float]]  # the ends of the square around each hole


def _filled(start: float, end: float, sizes: Sequence[tuple[float, float]], growth: float) -> Array:
    """`sizes` has places and the element size there. Away from them, the size grows in proportion to the distance."""
    at = np.linspace(start, end, 201)
    middle = (at[1:] + at[:-1]) / 2
    size = np.min([first + growth * np.abs(middle - place) for place, first in sizes], axis=0)
    count = np.r_[0, np.cumsum(np.diff(at) / size)]
    return np.interp(np.linspace(0, count[-1], max(round(count[-1]), 1) + 1), count, at)


def lines_between(
    ends: tuple[float, float],
    ribs: Sequence[Array],
    centres: Sequence[float],
    holes: Holes,
    thickness: float,
    fineness: Fineness,
    further: Sequence[tuple[float, float]] = (),
) -> Lines:
    """`ribs` has the lines under each web, flange or stiffener, from toe to toe. `further` has places and sizes."""
    half_width, toes = 1.5 * holes.seat_radius, [float(toe) for rib in ribs for toe in (rib[0], rib[-1])]
    sizes, squares = [(place, fineness.size * size) for place, size in further], []
    for low, high in np.reshape([ends[0], *toes, ends[1]], (-1, 2)).tolist():
        if not (inside := [centre for centre in centres if low < centre < high]):
            continue
        limits = []
        for limit, centre in ((low, inside[0]), (high, inside[-1])):
            # A strip of narrow elements stays free for the hinge at a rib.
            strip = min(0.3 * thickness, 0.3 * (abs(centre - limit) - holes.diameter / 2)) if limit in toes else 0
            limits.append(limit + np.sign(centre - limit) * strip)
            if strip:
                sizes.append((limit, fineness.size * max(0.25 * thickness, 0.05 * abs(centre - limit))))
        squares += squares_around(inside, limits[0], limits[1], half_width)
    in_squares = [across_square(a, c, b, fineness.around_hole) for c, (a, b) in zip(centres, squares, strict=True)]
    sizes += [(side, fineness.size * 0.6 * half_width) for square in squares for side in square]
    blocks = sorted([np.array(ends[:1]), *ribs, *in_squares, np.array(ends[1:])], key=lambda at: (at[0], at[-1]))
    between = [_filled(a[-1], b[0], sizes, 0.5 * fineness.size) for a, b in pairwise(blocks) if b[0] > a[-1] + 1e-6]
    at = np.sort(np.concatenate([*blocks, *between]))
    return Lines(at[np.diff(at, prepend=-np.inf) > 1e-6], squares)


def under_rib(start: float, toe: float, thickness: float, split: int) -> Array:
    """The lines from inside a rib to its toe. The last element is narrow, because the hinge reaches under the weld."""
    narrow = np.sign(toe - start) * min(0.25 * thickness, abs(toe - start) / 2)
    return np.sort(np.interp(np.linspace(0, 2, 2 * split + 1), range(3), [start, toe - narrow, toe]))


def _rings(centre: tuple[float, float], holes: Holes, square: Array, fineness: Fineness) -> Array:
    """One ring of nodes lies at the edge of the seat, so that the mesh does not decide where the bolt presses."""
    circle = unit_circle(unit_square(len(square) - 1, len(square) - 1, False), False)
    hole, outer = np.array(centre) + holes.diameter / 2 * circle, boundary(square, False)
    share = np.minimum((holes.seat_radius - holes.diameter / 2) / np.linalg.norm(outer - hole, axis=1), 0.7)
    seat = hole + share[:, None] * (outer - hole)
    outside = np.linspace(0, 1, fineness.rings + 1)[:, None, None] ** 1.6  # the plate is sheared beside the seat
    return np.concatenate([np.linspace(hole, seat, fineness.split + 1)[:-1], seat + outside * (outer - seat)])


def add_plate(
    mesh: Mesh, part: str, across: Lines, along: Lines, holes: Holes, surface: Surface, fineness: Fineness
) -> None:
    """The plate lies between z = 0 and its `surface`. It starts a body with the name of the part."""
    ((x_low, x_high),), layers = across.squares, np.linspace(0, 1, fineness.layers + 1)
    plans = [
        grid(np.array(xs), np.array(ys))
        for xs, ys in product(pairwise(across.at), pairwise(along.at))
        if not (x_low < np.mean(xs) < x_high and any(low < np.mean(ys) < high for low, high in along.squares))
    ]
    xs = across_square(x_low, holes.x, x_high, fineness.around_hole)
    for y, (low, high) in zip(holes.ys, along.squares, strict=True):
        square = grid(xs, across_square(low, y, high, fineness.around_hole))
        plans.append(_rings((holes.x, y), holes, square, fineness))
    for plan in plans:
        mesh.add_prism(part, plan, surface(plan[..., 0])[..., None] * layers, part)


def seat_radius(d_b: float, d_0: float, d_w: float, t_washer: float) -> float:
    """A head is about 1.5 d_b wide. A washer spreads its pressure by half of the washer's thickness."""
    return max(min(0.75 * d_b + t_washer / 2, d_w / 2), 0.58 * d_0)
