"""The mesh of a quarter of one T-stub and its bolts. x runs across the stem, y along it, and z through the flange."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.tstub.fe.specimen import Specimen
from tstubmodels.fe.bolt import Bolt, add_bolt
from tstubmodels.fe.mesh import Mesh, graded
from tstubmodels.fe.plate import across_square, grid, rings, squares_around

FLANGE, STEM, BASE = "flange", "stem", "base"


class Density(NamedTuple):
    layers: int  # through the flange
    around_hole: int  # elements along each side of the square around a hole; an even number
    around_bolt: int  # the same for the square core of a bolt, across the stem; along the stem there are two fewer
    rings: int  # between the hole and that square
    fillet: int  # columns of elements in the outer half of the fillet
    along_shank: int
    size: float  # scales the other elements
    growth: float  # from one element to the next


DENSITIES = {"default": Density(3, 6, 4, 2, 2, 4, 0.8, 1.5), "fine": Density(5, 8, 6, 3, 4, 7, 0.55, 1.3)}


def _stem_outline(s: Specimen, density: Density) -> tuple[Array, Array, Array]:
    """x and z of the flange's top from the axis to the toe; and x and z up the side of the stem, as two rows."""
    face, top = s.t_w / 2, s.t_f + s.leg + s.t_w / 2
    if s.is_welded or s.leg < 0.15 * s.t_f:  # a very small radius counts as a sharp corner
        leg = s.leg if s.is_welded else 0.0
        xs = np.unique(np.r_[0, np.linspace(face, face + leg, density.fillet + 1)])
        side = np.array([[face + leg, face + leg / 2, face, face], [s.t_f, s.t_f + leg / 2, s.t_f + leg, top]])
        return xs, np.full(len(xs), s.t_f), side if leg else side[:, 2:]
    # The outer half of the fillet belongs to the flange, because the plastic hinge reaches into it.
    outer, inner = np.radians(np.linspace(45, 0, density.fillet + 2)), np.radians([45, 68, 90])
    xs, zs = face + s.leg * (1 - np.sin(outer)), s.t_f + s.leg * (1 - np.cos(outer))
    side = np.array([np.r_[face + s.leg * (1 - np.sin(inner)), face], np.r_[s.t_f + s.leg * (1 - np.cos(inner)), top]])
    return np.r_[0, xs[0] / 2, xs], np.r_[zs[0], zs[0], zs], side


def _add_stem(mesh: Mesh, s: Specimen, xs: Array, ys: Array, side: Array) -> None:
    shares = xs[xs <= side[0, 0] + 1e-9] / side[0, 0]
    x, y, z = np.broadcast_arrays(shares[:, None, None] * side[0], ys[None, :, None], side[1])
    # Fillet welds leave the edge of the stem itself unjoined to the flange.
    is_loose = s.is_welded & (x < s.t_w / 2 - 1e-6) & (z == s.t_f)
    mesh.add_block(STEM, np.stack([x, y, z], axis=-1), np.where(is_loose, STEM, FLANGE))


def _add_flange(mesh: Mesh, s: Specimen, density: Density) -> None:
    inner_xs, inner_zs, side = _stem_outline(s, density)
    toe, size = inner_xs[-1], density.size * s.d_b
    # The square leaves room for the hinge at the toe.
    half_width = 1.1 * max(s.d_w, s.d_0 / 0.6) / 2
    hinge_end = toe + min(0.5 * s.t_f, 0.5 * (s.bolt_xs[0] - s.d_0 / 2 - toe))
    x_squares = squares_around(s.bolt_xs, hinge_end, s.half_length, half_width)
    ((y_low, y_high),) = squares_around([s.bolt_y], 0, s.b / 2, half_width)

    pieces = [inner_xs, graded(toe, x_squares[0][0], density.size * min(0.35 * s.t_f, 0.3 * s.d_b), density.growth)]
    ends = [low for low, _ in x_squares[1:]] + [s.half_length]
    for centre, (low, high), end in zip(s.bolt_xs, x_squares, ends, strict=True):
        pieces += [
            across_square(low, centre, high, density.around_hole),
            graded(high, end, 0.7 * size, density.growth),
        ]
    xs = np.unique(np.concatenate(pieces).round(9))
    in_square = across_square(y_low, s.bolt_y, y_high, density.around_hole)
    beside = [graded(start, end, 0.8 * size, density.growth) for start, end in ((y_low, 0), (y_high, s.b / 2))]
    ys = np.unique(np.concatenate([in_square, *beside]).round(9))

    layers = np.linspace(0, 1, density.layers + 1)
    for (i, (x0, x1)), (j, (y0, y1)) in product(enumerate(pairwise(xs)), enumerate(pairwise(ys))):
        if not (y_low < (y0 + y1) / 2 < y_high and any(low < (x0 + x1) / 2 < high for low, high in x_squares)):
            tops = np.interp(xs[i : i + 2], inner_xs, inner_zs)
            mesh.add_prism(FLANGE, grid(xs[i : i + 2], ys[j : j + 2]), tops[:, None, None] * layers, FLANGE)
    for centre, (low, high) in zip(s.bolt_xs, x_squares, strict=True):
        square = grid(across_square(low, centre, high, density.around_hole), in_square)
        plan = rings((centre, s.bolt_y), s.d_0, square, density.rings, s.has_half_bolts)
        mesh.add_prism(FLANGE, plan, s.t_f * layers, FLANGE)
    _add_stem(mesh, s, inner_xs, ys, side)


def tstub_mesh(s: Specimen, density: Density) -> Mesh:
    mesh, margin = Mesh(), 2 * s.d_b
    _add_flange(mesh, s, density)
    bolt = Bolt(s.shank_radius, s.d_0 / 2, s.head_radius, s.washer_radius, s.anchor_z, s.t_f, s.head_z, s.head_height)
    for x in s.bolt_xs:
        add_bolt(mesh, bolt, (x, s.bolt_y), s.has_half_bolts, density.around_bolt, density.along_shank)
    plane = grid(np.array([-margin, s.half_length + margin]), np.array([-margin, s.b / 2 + margin]))
    mesh.add_prism(BASE, plane, np.array([-s.t_f, 0]), BASE)
    return mesh
