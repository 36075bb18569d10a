"""The areas of a map's modes, with smooth boundaries, and named so that the map can be read in greyscale."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy import ndimage

from tstubmodels.core.declare.family import Chart
from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.paper.gallery import lay_out
from tstubmodels.report.figures.paper.styles import area_colours, plain
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Map
from tstubmodels.sweep.execute.cases import evaluate_cases
from tstubmodels.sweep.execute.sampling import at_probabilities

_BOUNDARY: Any = {"color": "black", "linewidth": 0.4}
_CHECKED_CASES = 2**15
_SMOOTHING = 1.5  # cells
_FINE = 200  # the boundaries are traced on a grid with at least this many points along each axis
_LEAST_TO_SMOOTH = 8  # cells along an axis
_RASTER = 120  # points along each axis
_MARKER = 6  # points of type that are kept free around a marker


class ExactChart(NamedTuple):
    """Boundaries that the family knows in closed form, such as those of the β–λ chart."""

    chart: Chart
    modes: list[int]  # of each region, from the lowest; −1 if the sweep has no case in it
    is_turned: bool  # the chart's x is on the map's vertical axis

    def regions(self, x: Array, y: Array) -> Array:
        """The number of the region of each point of the map."""
        x, y = (y, x) if self.is_turned else (x, y)
        return np.sum([y > boundary(x) for boundary in self.chart.boundaries.values()], axis=0)

    def draw(self, axes: Axes, x: Array, y: Array, colours: Sequence[str]) -> None:
        """`x` and `y` are the least and greatest values to fill."""
        along, (low, high) = (y, x) if self.is_turned else (x, y)
        along = np.linspace(along[0], along[1], 200)
        boundaries = [np.broadcast_to(boundary(along), along.shape) for boundary in self.chart.boundaries.values()]
        limits = [low, *(np.clip(boundary, low, high) for boundary in boundaries), high]
        fill = axes.fill_betweenx if self.is_turned else axes.fill_between
        for mode, lower, upper in zip(self.modes, limits, limits[1:], strict=False):
            if mode >= 0:
                fill(along, lower, upper, facecolor=colours[mode], linewidth=0)
        for boundary in boundaries:
            axes.plot(*((boundary, along) if self.is_turned else (along, boundary)), **_BOUNDARY)


def _exact_chart(design: Design, plot: Map) -> ExactChart | None:
    """The family's chart with this map's axes, if a sample of the sweep's cases shows that the model obeys it.

    EN 1993-1-8 does not obey the β–λ chart with method 2, without prying, or with two different effective lengths.
    """
    model, _, output = plot.show.sources[0].rpartition(":")
    columns = (plot.x.column, plot.y.column)
    for chart in design.family.charts if output == "mode" else ():
        wanted = [(f"{model}:{chart.x}",), (f"{model}:{chart.y}",)]
        if sorted(column.sources for column in columns) != sorted(wanted):
            continue
        probabilities = np.random.default_rng(0).random((len(design.varying), _CHECKED_CASES))
        block = evaluate_cases(design, _CHECKED_CASES, at_probabilities(design, probabilities))
        exact = ExactChart(chart, [], is_turned=columns[0].sources != wanted[0])
        regions, modes = exact.regions(*map(block.column, columns)), block.column(plot.show)
        found = [np.unique(modes[regions == region]) for region in range(len(chart.boundaries) + 1)]
        if len(block) and all(len(of_region) <= 1 for of_region in found) and sum(map(len, found)) == len(set(modes)):
            return exact._replace(modes=[int(of_region[0]) if len(of_region) else -1 for of_region in found])
    return None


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


def _draw_smooth(axes: Axes, x: Array, y: Array, codes: Array, colours: Sequence[str], exact_cells: bool) -> None:
    """`x` and `y` are the edges of the cells. `codes` has the number of each cell's mode, or NaN if it is empty."""
    for mode, margin in mode_margins(np.nan_to_num(codes, nan=-1).astype(int), exact_cells).items():
        if mode >= 0:
            fine_x, fine_y = _subdivided(x, margin.shape[1]), _subdivided(y, margin.shape[0])
            area = axes.contourf(fine_x, fine_y, margin, levels=[0, 2], colors=[colours[mode]], antialiased=True)
            area.set(edgecolor=_BOUNDARY["color"], linewidth=_BOUNDARY["linewidth"])


def _draw_cells(axes: Axes, x: Array, y: Array, codes: Array, colours: Sequence[str], outlined: bool) -> None:
    """Draw without smoothing. If an axis is a list, such as bolt sizes, no values lie between its cells."""
    shades = ListedColormap(list(colours))
    axes.pcolormesh(x, y, np.ma.masked_invalid(codes), cmap=shades, vmin=-0.5, vmax=len(colours) - 0.5, rasterized=True)
    if not outlined:
        return
    row, column = np.nonzero(np.abs(np.diff(codes, axis=1)) > 0)
    axes.vlines(x[column + 1], y[row], y[row + 1], capstyle="projecting", **_BOUNDARY)
    row, column = np.nonzero(np.abs(np.diff(codes, axis=0)) > 0)
    axes.hlines(y[row + 1], x[column], x[column + 1], capstyle="projecting", **_BOUNDARY)


def _cells(axes: Axes, pixels: Array) -> list[int]:
    """The rows and columns of the raster that a width and a height cover."""
    return (np.ceil(pixels / axes.bbox.size * _RASTER)[::-1].astype(int) | 1).tolist()


class ModeAreas:
    """The modes of one map. `codes` has the number of each cell's mode in a panel, or NaN if the cell is empty."""

    def __init__(self, titles: Titles, design: Design, plot: Map, edges: list[Array]) -> None:
        self.plot, self.edges, self.chart = plot, edges, _exact_chart(design, plot)
        model, is_mode = plot.show.name.partition(":")[0], plot.show.name.endswith(":mode")
        self.titles = [titles.mode(label, model) if is_mode else label for label in plot.show.labels]
        self.colours = area_colours(plot.show.labels, design.models.get(plot.show.name.removesuffix(":mode")))

    def keys(self, cells: pd.DataFrame) -> list[Patch]:
        drawn = (i for i, label in enumerate(self.plot.show.labels) if (cells["commonest"] == label).any())
        return [Patch(facecolor=self.colours[i], edgecolor="black", label=plain(self.titles[i])) for i in drawn]

    def _filled_extent(self, codes: Array) -> tuple[Array, Array]:
        """The least and the greatest x and y of the cells that have cases."""
        (x, y), (rows, columns) = self.edges, np.nonzero(np.isfinite(codes))
        return x[[columns.min(), columns.max() + 1]], y[[rows.min(), rows.max() + 1]]

    def draw(self, axes: Axes, codes: Array) -> None:
        plot, (x, y) = self.plot, self.edges
        is_continuous = all(bins.order is None and len(bins) >= _LEAST_TO_SMOOTH for bins in (plot.x, plot.y))
        # With an output on an axis, the cases may lie along lines. Outlines would then hide the colours of the cells.
        is_filled = np.isfinite(codes)
        are_areas = ndimage.binary_erosion(is_filled, border_value=1).sum() > 0.5 * is_filled.sum()
        if self.chart and is_filled.any():
            self.chart.draw(axes, *self._filled_extent(codes), self.colours)
        elif is_continuous and are_areas:
            # In a random sample, the mode of one cell at a boundary is uncertain. In a full grid it is exact.
            _draw_smooth(axes, x, y, codes, self.colours, exact_cells=bool(plot.x.labels and plot.y.labels))
        else:
            _draw_cells(axes, x, y, codes, self.colours, outlined=are_areas or not is_continuous)

    def _on_raster(self, axes: Axes, codes: Array) -> Array:
        """The mode that is drawn at each point of a regular grid over the axes, or −1."""
        shares = (np.arange(_RASTER) + 0.5) / _RASTER
        x, y = np.meshgrid(*(low + shares * (high - low) for low, high in (axes.get_xlim(), axes.get_ylim())))
        if self.chart and np.isfinite(codes).any():
            (left, right), (bottom, top) = self._filled_extent(codes)
            is_filled = (left < x) & (x < right) & (bottom < y) & (y < top)
            return np.where(is_filled, np.take(self.chart.modes, self.chart.regions(x, y)), -1)
        rows, columns = np.searchsorted(self.edges[1], y) - 1, np.searchsorted(self.edges[0], x) - 1
        return np.nan_to_num(codes, nan=-1)[rows, columns]

    def label(self, figure: Figure, grid: Sequence[Axes], codes_by_panel: Array, markers: Sequence[Array]) -> None:
        """Name each region. A region that is too small for its name gets none."""
        lay_out(figure)  # the axes must have their final size
        for axes, codes, of_panel in zip(grid, codes_by_panel, markers, strict=True):
            self._label_panel(axes, self._on_raster(axes, codes), of_panel)

    def _label_panel(self, axes: Axes, modes: Array, markers: Array) -> None:
        places = np.clip(axes.transLimits.transform(markers) * _RASTER, 0, _RASTER - 1).astype(int)
        is_covered = np.zeros(modes.shape, dtype=bool)
        is_covered[places[:, 1], places[:, 0]] = True
        is_covered = ndimage.maximum_filter(is_covered, _cells(axes, np.full(2, _MARKER * axes.figure.dpi / 72)))
        for code in np.unique(modes[modes >= 0]).astype(int):
            is_dark = np.dot(to_rgb(self.colours[code]), (0.3, 0.59, 0.11)) < 0.5
            text = axes.text(0, 0, "", color="white" if is_dark else "black", ha="center", va="center", in_layout=False)
            for width, rotation in ((40, 0), (14, 0), (8, 0), (40, 90), (14, 90)):
                lines = textwrap.fill(self.titles[code], width, break_long_words=False)
                text.set(text=plain(lines), rotation=rotation, transform=axes.transAxes)
                size = _cells(axes, 1.1 * np.array(text.get_window_extent().size))
                fits = ndimage.minimum_filter((modes == code) & ~is_covered, size, mode="constant")
                if fits.any():
                    depth = ndimage.distance_transform_edt(fits)
                    deepest = np.argwhere(depth == depth.max())
                    text.set_position(tuple((deepest[len(deepest) // 2, ::-1] + 0.5) / _RASTER))
                    break
            else:
                text.remove()
