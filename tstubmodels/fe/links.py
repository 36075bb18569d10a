"""Contact along z, as springs that only push. It takes less than half the time of the solver's own contact."""

from collections.abc import Iterable

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.bolted_plate import Holes
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Equation, Gap, X, Y, Z

PENALTY = 1e5  # N/mm³
_REACH = 5000.0  # each spring is this long, so that it stays parallel to z when the faces slide
_TRIANGLES = [[0, 1, 2], [0, 2, 3]]
Terms = Iterable[tuple[int, int, float]]  # node, axis and weight


class Links:
    """Collects the gaps and equations of a mesh. Each gap ends at an anchor, which follows the opposite face."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.gaps: list[Gap] = []
        self.equations: list[Equation] = []
        self.anchors: list[int] = []  # they must be fixed along x and y
        self.grounded: list[int] = []  # the anchors of a rigid plane, which must be fixed altogether

    def tie(self, node: int, axis: int, terms: Terms) -> None:
        """The node moves by the weighted sum of the terms."""
        others = ((int(other), along, -round(float(weight), 7)) for other, along, weight in terms if abs(weight) > 1e-6)
        self.equations.append(((int(node), axis, 1.0), *others))

    def push(self, node: int, point: Array, side: int, area: float, follows: Terms | None, is_closed: bool) -> None:
        """The opposite face lies on this `side` of the node, and moves as `follows` says. None is a rigid plane.

        `is_closed` is only the solver's first guess.
        """
        anchor = self.mesh.add_node(point + np.array([0, 0, side * _REACH]))
        stiffness = PENALTY * 2.0 ** round(np.log2(area))  # a few laws serve all gaps
        law = ((-1e3 * stiffness, -1e3), (0.0, 1e-7 if is_closed else -1e-6), (1.0, 1e3))
        self.gaps.append(Gap(int(node), anchor, law))
        (self.grounded if follows is None else self.anchors).append(anchor)
        if follows is not None:
            self.tie(anchor, Z, follows)

    def _press(self, pressing: Array, faces: Array, against: Array | None, side: int, holes: Holes) -> list[int]:
        """Gaps for some nodes of the `faces`. Returns their anchors."""
        nodes, first = self.mesh.nodes, len(self.gaps)
        a, b = (nodes[faces[:, i + 2]] - nodes[faces[:, i]] for i in (0, 1))
        areas = np.bincount(faces.ravel(), np.repeat(np.abs(np.cross(a, b)[:, Z]) / 8, 4))
        for node in pressing.tolist():
            follows = None if against is None else _under(nodes[node], nodes, against)
            to_bolt = np.hypot(nodes[node, X] - holes.x, nodes[node, Y] - np.array(holes.ys)).min()
            if follows is None or follows:
                self.push(node, nodes[node], side, areas[node], follows, to_bolt < 2 * holes.seat_radius)
        return [gap.other for gap in self.gaps[first:]]

    def clamp(self, upper: str, lower: str | None, holes: Holes) -> tuple[list[int], list[int]]:
        """Two parts touch in the plane z = 0. None is a rigid plane. Returns the anchors below and above the plane."""

        def faces_of(part: str) -> Array:
            return self.mesh.corners(self.mesh.faces_where((part,), lambda x, y, z: np.abs(z) < 1e-6))

        above, below = faces_of(upper), faces_of(lower) if lower else None
        anchors = self._press(np.unique(above), above, below, -1, holes)
        if below is None:
            return anchors, []
        # Where the lower part is the smaller one, its edge pries on the upper part.
        nodes = np.unique(below)
        (x, y), outline = self.mesh.nodes[nodes, :2].T, self.mesh.nodes[np.unique(above)]
        is_edge = (x > x.max() - 1e-6) & (x < outline[:, X].max() - 1e-6)
        for end in (y.min(), y.max()):
            is_edge |= (np.abs(y - end) < 1e-6) & (outline[:, Y].min() + 1e-6 < end < outline[:, Y].max() - 1e-6)
        return anchors, self._press(nodes[is_edge], below, above, 1, holes)


def _under(point: Array, nodes: Array, faces: Array) -> list[tuple[int, int, float]]:
    """The weights with which the faces' corners give their motion at the point. Empty if no face lies there."""
    triangles = faces[:, _TRIANGLES].reshape(-1, 3)
    x, y = np.moveaxis(nodes[triangles, :2] - point[:2], -1, 0)
    weights = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(y, -1, 1) * np.roll(x, -2, 1)
    weights /= weights.sum(axis=1, keepdims=True)
    best = weights.min(axis=1).round(9).argmax()
    if weights[best].min() < -1e-3:
        return []
    return [(node, Z, weight) for node, weight in zip(triangles[best], weights[best], strict=True)]
