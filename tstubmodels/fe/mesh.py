"""A mesh of eight-node bricks, built from structured blocks."""

from collections.abc import Callable, Hashable

import numpy as np

from tstubmodels.core.declare.fields import Array

# The corners of each face of a brick, in the order of Abaqus and CalculiX (S1 to S6).
FACES = np.array([[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]])
Test = Callable[[Array, Array, Array], Array]  # of x, y and z


def graded(start: float, end: float, first: float, growth: float) -> Array:
    """Points from `start` to `end`. The first step is about `first`, and each step is `growth` times the last."""
    length = abs(end - start)
    count = max(round(float(np.log1p(length / first * (growth - 1)) / np.log(growth))), 1)
    steps = np.cumsum(growth ** np.arange(count))
    return start + (end - start) * np.r_[0, steps / steps[-1]]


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

    def _node(self, body: str, point: Array) -> int:
        # The odd shift keeps round coordinates away from the limits of the rounding.
        key = (body, *np.floor(point * 1e4 + 0.4142).tolist())
        if key not in self._numbers:
            self._numbers[key] = len(self._points)
            self._points.append(tuple(point.tolist()))
        return self._numbers[key]

    def add_node(self, point: Array) -> int:
        """A node of no brick, for springs and equations."""
        self._points.append(tuple(map(float, point)))
        return len(self._points) - 1

    def add_block(self, part: str, points: Array, bodies: str | Array) -> None:
        """`points` has the shape (i, j, k, 3). `bodies` is the body of all points, or of each."""
        names = np.broadcast_to(bodies, points.shape[:3])
        numbers = np.array([self._node(str(names[at]), points[at]) for at in np.ndindex(names.shape)]).reshape(
            names.shape
        )
        for i, j, k in np.ndindex(numbers[1:, 1:, 1:].shape):
            lower, upper = ([numbers[i + a, j + b, z] for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))] for z in (k, k + 1))
            corners = np.array([self._points[node] for node in (*lower, *upper)])
            normal = np.cross(corners[2] - corners[0], corners[3] - corners[1])
            is_right_handed = normal @ (corners[4:].mean(axis=0) - corners[:4].mean(axis=0)) > 0
            self._bricks.append([*lower, *upper] if is_right_handed else [*upper, *lower])
            self._parts.append(part)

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
