"""A mesh of eight-node bricks, built from structured blocks."""

from collections.abc import Callable, Hashable

import numpy as np

from tstubmodels.core.declare.fields import Array

# The corners of each face of a brick, in the order of Abaqus and CalculiX (S1 to S6).
FACES = np.array([[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]])
_CORNERS = [(a, b, c) for c in (0, 1) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
Test = Callable[[Array, Array, Array], Array]  # of x, y and z


def graded(start: float, end: float, first: float, growth: float) -> Array:
    """Points from `start` to `end`. The first step is about `first`, and each step is `growth` times the last."""
    length = abs(end - start)
    count = max(round(float(np.log1p(length / first * (growth - 1)) / np.log(growth))), 1)
    steps = np.cumsum(growth ** np.arange(count))
    return start + (end - start) * np.r_[0, steps / steps[-1]]


def _keys(bodies: Array, points: Array) -> list[Hashable]:
    # The odd shift keeps round coordinates away from the limits of the rounding.
    return list(zip(bodies.tolist(), *np.floor(points * 1e4 + 0.4142).T.tolist(), strict=True))


class Mesh:
    """Blocks of the same body share the nodes that are in the same place. Different bodies never do."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._points: list[tuple[float, ...]] = []
        self._bricks: list[list[int]] = []
        self._parts: list[str] = []

    @property
    def nodes(self) -> Array:
        return np.array(self._points)

    @property
    def bricks(self) -> Array:
        return np.array(self._bricks)

    @property
    def parts(self) -> Array:
        """The name of each brick's part."""
        return np.array(self._parts)

    def point(self, node: int) -> Array:
        return np.array(self._points[node])

    def _nodes(self, bodies: Array, points: Array) -> list[int]:
        numbers = []
        for key, point in zip(_keys(bodies, points), points.tolist(), strict=True):
            if key not in self._numbers:
                self._numbers[key] = len(self._points)
                self._points.append(tuple(point))
            numbers.append(self._numbers[key])
        return numbers

    def nodes_at(self, body: str, points: Array) -> Array:
        """`points` has the shape (n, 3), and the body must have a node at each."""
        return np.array([self._numbers[key] for key in _keys(np.full(len(points), body), points)])

    def add_node(self, point: Array) -> int:
        """A node of no brick, for springs and equations."""
        self._points.append(tuple(map(float, point)))
        return len(self._points) - 1

    def add_block(self, part: str, points: Array, bodies: str | Array) -> None:
        """`points` has the shape (i, j, k, 3). `bodies` is the body of all points, or of each."""
        shape, flat = points.shape[:3], points.reshape(-1, 3)
        numbers = np.array(self._nodes(np.broadcast_to(bodies, shape).ravel(), flat))
        i, j, k = (count - 1 for count in shape)
        places = np.arange(len(flat)).reshape(shape)
        bricks = np.column_stack([places[a : i + a, b : j + b, c : k + c].ravel() for a, b, c in _CORNERS])
        corners = flat[bricks]
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        is_right_handed = (normals * (corners[:, 4:] - corners[:, :4]).mean(axis=1)).sum(axis=1) > 0
        self._bricks += numbers[np.where(is_right_handed[:, None], bricks, np.roll(bricks, 4, axis=1))].tolist()
        self._parts += [part] * len(bricks)

    def add_prism(self, part: str, plan: Array, heights: Array, body: str) -> None:
        """A block with the same `plan` of shape (i, j, 2) at each height. The heights may differ over the plan."""
        z = np.broadcast_to(heights, (*plan.shape[:2], np.shape(heights)[-1]))
        xy = np.broadcast_to(plan[:, :, None], (*z.shape, 2))
        self.add_block(part, np.concatenate([xy, z[..., None]], axis=-1), body)

    def nodes_where(self, parts: tuple[str, ...], test: Test) -> Array:
        own = np.unique(self.bricks[np.isin(self.parts, parts)])
        return own[test(*self.nodes[own].T)]

    def outer_faces(self, parts: tuple[str, ...]) -> Array:
        """The faces of these parts that no other brick touches. Each row has a brick and the number of its face."""
        corners = np.sort(self.bricks[:, FACES], axis=2).reshape(-1, 4)
        _, which, counts = np.unique(corners, axis=0, return_inverse=True, return_counts=True)
        is_outer = (counts[which.ravel()] == 1).reshape(-1, len(FACES))
        return np.argwhere(is_outer & np.isin(self.parts, parts)[:, None])

    def corners(self, faces: Array) -> Array:
        return self.bricks[faces[:, :1], FACES[faces[:, 1]]]

    def faces_where(self, parts: tuple[str, ...], test: Test) -> Array:
        """The outer faces whose four corners all pass the test."""
        faces = self.outer_faces(parts)
        return faces[test(*np.moveaxis(self.nodes[self.corners(faces)], -1, 0)).all(axis=1)]
