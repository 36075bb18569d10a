"""The order in which to paint the faces of a mesh, so that each covers what lies behind it."""

import numpy as np
from scipy.spatial import KDTree

from tstubmodels.core.declare.fields import Array

_INSET = 0.8  # the corners are tried nearer to the centre, so that neighbours do not count as covering each other
_MOST_ROUNDS = 50  # a few faces may cover each other in a circle


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _covering_pairs(faces: Array) -> tuple[Array, Array]:
    """The faces that are behind, and those that are in front of them."""
    centres = faces.mean(axis=1, keepdims=True)
    tried = np.concatenate([centres, centres + _INSET * (faces - centres)], axis=1).reshape(-1, 3)
    reach = np.linalg.norm((faces - centres)[..., :2], axis=2).max(axis=1)
    near = KDTree(tried[:, :2]).query_ball_point(centres[:, 0, :2], reach)
    face, point = np.repeat(np.arange(len(faces)), list(map(len, near))), np.concatenate(list(near)).astype(int)
    corners, points = faces[face], tried[point]
    sides = _cross(np.roll(corners, -1, axis=1) - corners, points[:, None] - corners)
    is_inside = ((sides > 0).all(axis=1) | (sides < 0).all(axis=1)) & (point // 5 != face)
    normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    is_nearer = ((points - centres[face, 0]) * normal).sum(axis=1) * normal[:, 2] > 0
    behind, in_front = np.where(is_nearer, face, point // 5), np.where(is_nearer, point // 5, face)
    return behind[is_inside], in_front[is_inside]


def painting_order(faces: Array) -> Array:
    """Each face has four corners, with x and y on the paper and z towards the viewer.

    The depth of the centres is not enough: a long face of a flange would be painted over the bolt that stands on it.
    """
    rank = faces[..., 2].mean(axis=1).argsort(kind="stable").argsort().astype(float)
    behind, in_front = _covering_pairs(faces)
    for _ in range(_MOST_ROUNDS):
        if (rank[in_front] > rank[behind]).all():
            break
        np.maximum.at(rank, in_front, rank[behind] + 1 / (_MOST_ROUNDS + 1))
    return rank.argsort(kind="stable")
