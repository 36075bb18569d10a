"""The areas of a map's modes, with smooth boundaries."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from scipy import ndimage

from tstubmodels.core.declare.fields import Array

_SMOOTHING = 1.5  # cells
_FINE = 200  # the boundaries are traced on a grid with at least this many points along each axis
BOUNDARY: Any = {"color": "black", "linewidth": 0.4}


def mode_margins(codes: Array, exact_cells: bool) -> dict[int, Array]:
    """For each mode, a smooth field on a finer grid that is positive where the mode governs. Code -1 is no mode.

    With `exact_cells`, the centre of every cell keeps its mode. Otherwise only narrow strips are protected, which the
    smoothing would remove.
    """
    modes = np.unique(codes)
    is_mode = codes == modes[:, None, None]  # one layer for each mode
    scores = ndimage.gaussian_filter(is_mode.astype(float), (0, _SMOOTHING, _SMOOTHING), mode="nearest")
    wins_nearby = ndimage.maximum_filter(scores == scores.max(axis=0), (1, 5, 5))
    is_protected = is_mode if exact_cells else is_mode & ~wins_nearby
    winning_score = np.where(is_mode, 0, scores).max(axis=0) + 0.01  # just above that of the strongest other mode
    scores = np.where(is_protected, np.maximum(scores, winning_score), scores)
    # An even number of steps in each cell puts a point at its centre.
    steps = [2 * size * math.ceil(_FINE / (2 * size)) for size in codes.shape]
    along = [np.linspace(-0.5, size - 0.5, count + 1) for size, count in zip(codes.shape, steps, strict=True)]
    points = np.meshgrid(*along, indexing="ij")
    fine = np.array([ndimage.map_coordinates(score, points, order=1, mode="nearest") for score in scores])
    return {int(mode): fine[i] - np.delete(fine, i, axis=0).max(axis=0, initial=0) for i, mode in enumerate(modes)}


def _subdivided(edges: Array, count: int) -> Array:
    return np.interp(np.linspace(0, len(edges) - 1, count), range(len(edges)), edges)


def draw_smooth(axes: Axes, x: Array, y: Array, codes: Array, colours: Sequence[str], exact_cells: bool) -> None:
    """`x` and `y` are the edges of the cells. `codes` has the number of each cell's mode, or NaN if it is empty."""
    for mode, margin in mode_margins(np.nan_to_num(codes, nan=-1).astype(int), exact_cells).items():
        if mode >= 0:
            fine_x, fine_y = _subdivided(x, margin.shape[1]), _subdivided(y, margin.shape[0])
            area = axes.contourf(fine_x, fine_y, margin, levels=[0, 2], colors=[colours[mode]], antialiased=True)
            area.set(edgecolor=BOUNDARY["color"], linewidth=BOUNDARY["linewidth"])


def draw_cells(axes: Axes, x: Array, y: Array, codes: Array, colours: Sequence[str], outlined: bool) -> None:
    """Draw without smoothing. If an axis is a list, such as bolt sizes, no values lie between its cells."""
    shades = ListedColormap(list(colours))
    axes.pcolormesh(x, y, np.ma.masked_invalid(codes), cmap=shades, vmin=-0.5, vmax=len(colours) - 0.5, rasterized=True)
    if not outlined:
        return
    row, column = np.nonzero(np.abs(np.diff(codes, axis=1)) > 0)
    axes.vlines(x[column + 1], y[row], y[row + 1], capstyle="projecting", **BOUNDARY)
    row, column = np.nonzero(np.abs(np.diff(codes, axis=0)) > 0)
    axes.hlines(y[row + 1], x[column], x[column + 1], capstyle="projecting", **BOUNDARY)
