"""Half of a bolted flange with its web, as in a column or a T-stub. The web lies in the plane x = 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.bolted_plate import LEAST_CLEARANCE, Fineness, Holes, Lines, lines_between
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Gauge

_AT_45 = 1 - np.sqrt(0.5)  # the middle of a fillet, from the web and from the flange, over the radius
_HINGE = 0.65  # of the radius, from the web. The narrow elements start here.


@dataclass(frozen=True)
class Tee:
    t_f: float
    half_width: float
    t_w: float
    leg: float  # the root radius, or the leg of the welds
    is_welded: bool
    side: int  # of the plane z = 0, on which the flange lies

    @property
    def radius(self) -> float:
        """A very small radius counts as a sharp corner."""
        return 0.0 if self.is_welded or self.leg < 0.15 * self.t_f else self.leg

    @property
    def root(self) -> float:
        """Up to this x, the web stands on the flange. The outer half of a fillet belongs to the flange."""
        return self.t_w / 2 + (self.leg if self.is_welded else _AT_45 * self.radius)

    def depth(self, x: Array) -> Array:
        """The thickness of the flange."""
        r = self.radius
        from_toe = np.clip(self.t_w / 2 + r - x, 0, (1 - _AT_45) * r)
        return self.t_f + r - np.sqrt(r**2 - from_toe**2)

    def surface(self, x: Array) -> Array:
        return self.side * self.depth(x)

    def is_clear_of(self, holes: Holes) -> bool:
        return holes.x - self.root >= LEAST_CLEARANCE * holes.diameter

    def across(self, holes: Holes, fineness: Fineness) -> Lines:
        hinge = min(self.t_w / 2 + _HINGE * self.radius, holes.x - 0.7 * holes.diameter)
        rib = np.linspace(0, self.root, fineness.split + 1)
        if hinge > self.root + 0.1 * self.t_f:
            rib = np.r_[rib, np.linspace(self.root, hinge, fineness.split + 1)[1:]]
        return lines_between((0, self.half_width), [rib], [holes.x], holes, self.t_f, fineness)

    def outline(self, split: int) -> Array:
        """Rows of x and depth along the face of the web, from the flange to the end of the fillet or the weld."""
        if self.radius:
            angles = np.linspace(np.pi / 4, np.pi / 2, split + 1)
            return np.array([self.t_w / 2, self.t_f]) + self.radius * (1 - np.c_[np.sin(angles), np.cos(angles)])
        height = max(self.leg if self.is_welded else 0, self.t_w / 2)
        return np.linspace([self.root, self.t_f], [self.t_w / 2, self.t_f + height], split + 1)

    def add_web(self, mesh: Mesh, part: str, body: str, xs: Array, ys: Array, outline: Array) -> None:
        """`ys` has a row for each row of the outline, or one row for all."""
        shares = xs[xs < self.root + 1e-6] / self.root
        x, y, z = shares[:, None, None] * outline[:, 0], np.atleast_2d(ys).T[None], self.side * outline[:, 1]
        mesh.add_block(part, np.stack(np.broadcast_arrays(x, y, z), axis=-1), body)

    def stiffener(self, xs: Array, ys: Array, outline: Array) -> Array:
        """The points of a block from the flange along the web, as wide as the flange. `ys` is as for the web."""
        xs = xs[xs > self.root - 1e-6]
        x = np.array([np.interp(xs, xs[[0, -1]], [face, xs[-1]]) for face in outline[:, 0]]).T
        depth = np.tile(outline[:, 1], (len(xs), 1))
        depth[:, 0] = self.depth(xs)
        return np.stack(np.broadcast_arrays(x[:, None], np.atleast_2d(ys).T[None], self.side * depth[:, None]), axis=-1)


def hinge_gauge(
    mesh: Mesh, part: str, surface: Callable[[Array], Array], toes: Sequence[tuple[int, float, int]], length: float
) -> Gauge:
    """Across the hinges of a plate. Each toe has an axis, its place on that axis, and the sense away from the rib.

    A path starts at each node of a toe, and follows the edges of the elements as straight as it can.
    """
    nodes = mesh.nodes
    faces = mesh.corners(mesh.faces_where((part,), lambda x, y, z: np.abs(z - surface(x)) < 1e-6))
    edges = np.stack([faces, np.roll(faces, 1, axis=1)], axis=-1).reshape(-1, 2)
    edges = np.unique(np.concatenate([edges, edges[:, ::-1]]), axis=0)
    steps = nodes[edges[:, 1], :2] - nodes[edges[:, 0], :2]
    paths = []
    for axis, place, sense in toes:
        straightness = sense * steps[:, axis] / np.linalg.norm(steps, axis=1)
        ahead = {
            int(edges[i, 0]): int(edges[i, 1]) for i in straightness.argsort(kind="stable") if straightness[i] > 0.6
        }
        for start in (node for node in sorted(ahead) if abs(nodes[node, axis] - place) < 1e-6):
            path = [start]
            while path[-1] in ahead and abs(nodes[path[-1], axis] - place) < 1.5 * length:
                path.append(ahead[path[-1]])
            paths.append(np.array(path))
    # A short path would read the strain of one element.
    reach = [float(np.linalg.norm(nodes[path[-1]] - nodes[path[0]])) for path in paths]
    return Gauge([path for path, far in zip(paths, reach, strict=True) if far >= min(length, max(reach))], length)
