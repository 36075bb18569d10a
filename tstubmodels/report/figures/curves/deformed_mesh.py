"""The deformed mesh of a simulation, projected onto paper. The figures and the page both draw it."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.solid import Solid, X
from tstubmodels.report.figures.curves.occlusion import painting_order
from tstubmodels.simulate.outcome import Outcome
from tstubmodels.simulate.record import LENGTH_STEP, STRAIN_STEP

LEAST_SCALE = 0.01  # the strain at the top of the colour scale, so that tiny strains do not look severe
_POINTS_ON_A_PLANE = 300


class Picture(NamedTuple):
    """The faces that point to the viewer, from far to near."""

    solid: Solid
    corners: Array  # on paper, in mm
    unloaded: Array  # the same corners before the loading
    strain: Array


class Trace(NamedTuple):
    """Points along a plane. A point in a hole has NaN."""

    distance: Array  # from the start, before the loading
    strain: Array
    points: Array  # on paper


def _view(solid: Solid) -> Array:
    """Rows for the directions to the right, up, and towards the viewer."""
    turn, tilt = np.radians(solid.view)
    right = np.array([np.cos(turn), np.sin(turn), 0])
    towards = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    return np.array([right, np.cross(towards, right), towards]) @ np.array(solid.upright)


def picture_of(outcome: Outcome) -> Picture:
    """Both sides of any mirror plane x = 0 are shown."""
    assert outcome.request.case is not None and outcome.record is not None
    solid, stored = outcome.request.case.solid(is_elastic=False), outcome.record.picture
    faces = solid.outer_faces()
    corners, nodes, moved = solid.mesh.corners(faces), solid.mesh.nodes, solid.mesh.nodes
    is_mirrored = X in solid.mirrors
    is_on_the_plane = is_mirrored & (np.abs(nodes[corners, X]).max(axis=1) <= 1e-6)
    is_shown = ~np.isin(solid.mesh.parts[faces[:, 0]], solid.hidden) & ~is_on_the_plane
    moved[np.unique(corners)] += LENGTH_STEP * np.cumsum([stored[axis] for axis in "xyz"], axis=1).T
    both, strain = np.array([moved, nodes])[:, corners[is_shown]], np.array(stored["strain"])[faces[is_shown, 0]]
    if is_mirrored:
        both, strain = np.concatenate([both, both[:, :, ::-1] * [-1, 1, 1]], axis=1), np.tile(strain, 2)
    points, unloaded = both @ _view(solid).T
    inward = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    seen = np.flatnonzero(inward[:, 2] < -1e-3 * np.linalg.norm(inward, axis=1))
    far_first = seen[painting_order(points[seen])]
    return Picture(solid, points[far_first, :, :2], unloaded[far_first, :, :2], STRAIN_STEP * strain[far_first])


def trace_along(picture: Picture, ends: Array) -> Trace:
    start, end = (ends @ _view(picture.solid).T)[:, :2]
    shares = (np.arange(_POINTS_ON_A_PLANE) + 0.5) / _POINTS_ON_A_PLANE
    strain, moved = np.full(len(shares), np.nan), np.full((len(shares), 2), np.nan)
    sides = np.roll(picture.unloaded, -1, axis=1) - picture.unloaded
    for number, point in enumerate(start + shares[:, None] * (end - start)):
        offsets = point - picture.unloaded
        turns = sides[..., 0] * offsets[..., 1] - sides[..., 1] * offsets[..., 0]
        # The corners of a face that is seen run clockwise. The last face is the nearest.
        for face in np.flatnonzero((turns <= 1e-9).all(axis=1) & (turns.sum(axis=1) < -1e-6))[-1:]:
            linear = np.linalg.lstsq(np.column_stack([np.ones(4), -offsets[face]]), picture.corners[face])[0]
            strain[number], moved[number] = picture.strain[face], linear[0]
    return Trace(shares * np.linalg.norm(ends[1] - ends[0]), strain, moved)
