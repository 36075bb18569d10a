"""The deformed mesh of a simulation, projected onto paper. The figures and the page both draw it."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.solid import X
from tstubmodels.report.figures.curves.occlusion import painting_order
from tstubmodels.simulate.outcome import Outcome
from tstubmodels.simulate.record import LENGTH_STEP, STRAIN_STEP

LEAST_SCALE = 0.01  # the strain at the top of the colour scale, so that tiny strains do not look severe
_TURN, _TILT = np.radians([20, 24])  # of the view


def _deformed_faces(outcome: Outcome) -> tuple[Array, Array]:
    """The corners of each outer face, on both sides of any mirror plane x = 0, and the strain of each face."""
    assert outcome.request.case is not None and outcome.record is not None
    solid, picture = outcome.request.case.solid(is_elastic=False), outcome.record.picture
    faces = solid.outer_faces()
    corners, nodes = solid.mesh.corners(faces), solid.mesh.nodes
    is_mirrored = X in solid.mirrors
    is_on_the_plane = is_mirrored & (np.abs(nodes[corners, X]).max(axis=1) <= 1e-6)
    is_shown = ~np.isin(solid.mesh.parts[faces[:, 0]], solid.hidden) & ~is_on_the_plane
    nodes[np.unique(corners)] += LENGTH_STEP * np.cumsum([picture[axis] for axis in "xyz"], axis=1).T
    points, strain = nodes[corners[is_shown]], STRAIN_STEP * np.array(picture["strain"])[faces[is_shown, 0]]
    sides = [points, points[:, ::-1] * [-1, 1, 1]] if is_mirrored else [points]
    return np.concatenate(sides) @ np.transpose(solid.upright), np.tile(strain, len(sides))


def seen_faces(outcome: Outcome) -> tuple[Array, Array]:
    """The faces that point to the viewer, from far to near: their corners on paper in mm, and their plastic strain."""
    points, strain = _deformed_faces(outcome)
    right = np.array([np.cos(_TURN), np.sin(_TURN), 0])
    towards = np.array([np.sin(_TURN) * np.cos(_TILT), -np.cos(_TURN) * np.cos(_TILT), np.sin(_TILT)])
    inward = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    seen = np.flatnonzero(inward @ towards < 0)
    faces = points[seen] @ np.array([right, np.cross(towards, right), towards]).T
    far_first = painting_order(faces)
    return faces[far_first, :, :2], strain[seen[far_first]]
