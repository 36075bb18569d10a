"""The mesh of half the thickness of a beam end: one layer of bricks, with rings around each hole."""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.web.fe.specimen import Hole, Specimen
from tstubmodels.fe.mesh import Mesh, graded
from tstubmodels.fe.plate import across_square, boundary, grid, squares_around

WEB, FLANGES = "web", "flanges"
CROWN = np.pi / 4  # to each side of a hole's top. Every mesh has a node there.


class Density(NamedTuple):
    around_hole: int  # elements along each side of the cell around a hole; an even number
    rings: int  # between the hole and the edge of its cell
    size: float  # of the first elements beside a cell, over d_0
    growth: float  # from one element to the next


DENSITIES = {"default": Density(6, 4, 0.6, 1.6), "fine": Density(10, 6, 0.33, 1.25)}


class Cell(NamedTuple):
    """The lines of the grid that cross the rectangle around a hole."""

    hole: Hole
    xs: Array
    zs: Array

    def contains(self, x: float, z: float) -> bool:
        return bool(self.xs[0] < x < self.xs[-1] and self.zs[0] < z < self.zs[-1])


def _along_slot(s: Specimen, density: Density) -> Array:
    """The nodes of a straight side, from the bolt. Over the bolt, they are as close as on the round part."""
    crown, count = s.d_0 / 2 * np.sin(CROWN), density.around_hole // 2
    if s.travel < 1.5 * crown:
        return np.unique(np.linspace(0, s.travel, count + 1))
    return np.r_[np.linspace(0, crown, count + 1)[:-1], graded(crown, s.travel, 1.4 * crown / count, density.growth)]


def _filled(lines: Array, cells: list[tuple[float, float]], size: float) -> Array:
    """With further lines in each wide strip that no cell covers."""
    strips = [(a, b) for a, b in pairwise(lines) if not any(low < (a + b) / 2 < high for low, high in cells)]
    return np.sort(np.concatenate([lines, *(np.linspace(a, b, round((b - a) / size) + 1)[1:-1] for a, b in strips)]))


def _joined(lines: Array, further: Array, least: float) -> Array:
    """A further line is left out if it would make a sliver."""
    return np.sort(np.r_[lines, further[np.abs(further[:, None] - lines).min(axis=1) > least]])


def _xs(s: Specimen, density: Density) -> tuple[Array, list[tuple[float, float]]]:
    """The vertical lines of the grid, and the ends of the cells of each bolt line."""
    bolts, size, count = [line[0].x for line in s.bolt_lines], density.size * s.d_0, density.around_hole // 2 + 1
    cells = squares_around([x + s.travel / 2 for x in bolts], 0, s.length, s.d_0 + s.travel / 2)
    pieces = [np.zeros(1)]
    for x, (low, high) in zip(bolts, cells, strict=True):
        pieces += [np.linspace(low, x, count), x + _along_slot(s, density), np.linspace(x + s.travel, high, count)]
    xs = _filled(np.unique(np.concatenate(pieces).round(6)), cells, size)
    behind = graded(xs[-1], s.length, size, density.growth)[1:]
    if s.is_coped and s.cope_length > xs[-1] + 0.3 * size:  # otherwise, the cope ends at the nearest line
        length = s.cope_length - xs[-1]
        under_cope = graded(xs[-1], s.cope_length, size, 1 + (density.growth - 1) * min(4 * s.d_0 / length, 1))
        next_size = density.growth * (under_cope[-1] - under_cope[-2])
        behind = np.r_[under_cope[1:], graded(s.cope_length, s.length, next_size, density.growth)[1:]]
    return np.r_[xs, behind], cells


def _zs(s: Specimen, density: Density) -> tuple[Array, list[tuple[float, float]]]:
    """The horizontal lines of the grid, and the ends of each hole's cell. Two bolt lines may have different rows."""
    size, cells, zs = density.size * s.d_0, [], np.array([s.web_top])
    for line in s.bolt_lines:
        centres = [hole.z for hole in line[::-1]]
        squares = squares_around(centres, s.web_bottom, s.web_top, s.d_0)
        own = [
            across_square(low, z, high, density.around_hole) for z, (low, high) in zip(centres, squares, strict=True)
        ]
        zs = _joined(zs, np.unique(np.concatenate(own).round(6)), 0.1 * size)
        cells += squares[::-1]
    zs = _filled(zs, cells, 1.25 * size)
    below = graded(zs[0], s.web_bottom, size, density.growth)[1:] if zs[0] > s.web_bottom + 1e-3 else np.empty(0)
    zs = np.r_[-s.depth, below, zs, 0]
    if s.cope_depth > s.t_f_beam + 0.1 * size:
        zs = np.r_[zs, graded(s.web_top, -s.t_f_beam, 1.5 * size, density.growth)[1:]]
    return np.sort(zs), cells


def _between(lines: Array, low: float, high: float) -> Array:
    return lines[np.abs(lines - low).argmin() : np.abs(lines - high).argmin() + 1]


def _edge_of_hole(s: Specimen, cell: Cell, density: Density) -> Array:
    """A point for each point around the cell, in the same order."""

    def arc(degrees: Array, shift: float) -> Array:
        angles = np.radians(degrees[:-1])
        return s.d_0 / 2 * np.column_stack([np.cos(angles), np.sin(angles)]) + [shift, 0]

    eighth, even = np.linspace(0, 45, density.around_hole // 2 + 1), np.linspace(0, 1, len(cell.zs))
    side = 90 * (0.4 * even + 0.6 * even**2)  # its shortest elements are beside the crown, where the strain is greatest
    slot = _along_slot(s, density)
    top, bottom = (np.column_stack([slot, np.full(len(slot), sign * s.d_0 / 2)]) for sign in (1, -1))
    points = np.concatenate(
        [
            *(arc(45 - side[::-1], s.travel), arc(45 + eighth, s.travel), top[:0:-1], arc(90 + eighth, 0)),
            *(arc(135 + side, 0), arc(225 + eighth, 0), bottom[:-1], arc(270 + eighth, s.travel)),
        ]
    )
    return np.array(cell.hole) + np.vstack([points, points[0]])


class WebMesh(Mesh):
    """y = 0 is the middle of the web. A flange is as thin as the web, and its steel makes up for its width."""

    def __init__(self, s: Specimen, density: Density) -> None:
        super().__init__()
        (self.xs, x_cells), (self.zs, z_cells) = _xs(s, density), _zs(s, density)
        self.cope_end = self.xs[np.abs(self.xs - s.cope_length).argmin()] if s.is_coped else 0.0
        across = [ends for ends, line in zip(x_cells, s.bolt_lines, strict=True) for _ in line]
        cells = [
            Cell(hole, _between(self.xs, *x_ends), _between(self.zs, *z_ends))
            for hole, x_ends, z_ends in zip(s.holes, across, z_cells, strict=True)
        ]
        for xs in pairwise(self.xs):
            parts = [self._part_at(s, cells, sum(xs) / 2, sum(zs) / 2) for zs in pairwise(self.zs)]
            for part, run in groupby(range(len(parts)), parts.__getitem__):
                if part:
                    rows = list(run)
                    self._add(part, grid(np.array(xs), self.zs[rows[0] : rows[-1] + 2]), s.t_w)
        self.edges = []  # the nodes around each hole, anticlockwise
        shares = np.linspace(0, 1, density.rings + 1)[:, None, None] ** 1.6
        for cell in cells:
            edge = _edge_of_hole(s, cell, density)
            self._add(WEB, edge + shares * (boundary(grid(cell.xs, cell.zs), is_half=False) - edge), s.t_w)
            self.edges.append(self.at(edge[:-1]))

    def _part_at(self, s: Specimen, cells: list[Cell], x: float, z: float) -> str:
        """Empty in the cope, and in the cell of a hole."""
        if (x < self.cope_end and z > s.web_top) or any(cell.contains(x, z) for cell in cells):
            return ""
        return WEB if s.web_bottom < z < -s.t_f_beam else FLANGES

    def _add(self, part: str, plan: Array, t_w: float) -> None:
        layers = [np.insert(plan, 1, y, axis=-1) for y in (0, -t_w / 2)]
        self.add_block(part, np.stack(layers, axis=2), WEB)

    def at(self, points: Array, y: float = 0.0) -> Array:
        """The node at each pair of x and z."""
        return self.nodes_at(WEB, np.insert(np.reshape(points, (-1, 2)), 1, y, axis=1))
