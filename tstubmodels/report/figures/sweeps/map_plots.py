"""A sweep's maps, with the tested specimens on them."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from scipy import ndimage

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.run.specimens import with_programmes
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.fields import KINDS, Array, in_table_units
from tstubmodels.report.figures.paper.gallery import (
    ONE_COLUMN,
    TWO_COLUMNS,
    Gallery,
    lay_out,
    legend_below,
    lettered,
    panels,
    wrapped_label,
)
from tstubmodels.report.figures.paper.styles import (
    Styles,
    area_colours,
    draw_points,
    group_keys,
    mechanism_shape,
    plain,
    with_markers,
    with_programme_styles,
)
from tstubmodels.report.figures.sweeps.exact_charts import ExactChart, exact_chart
from tstubmodels.report.figures.sweeps.mode_areas import draw_cells, draw_smooth
from tstubmodels.report.figures.sweeps.overlays import Overlays, counted, specimen_values
from tstubmodels.report.figures.sweeps.region_labels import label_regions, raster
from tstubmodels.report.figures.sweeps.sweep_labels import column_symbol, in_words, models_title
from tstubmodels.report.tables.formats import write_csv
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Bins, Map
from tstubmodels.sweep.results.summary_tables import with_named_columns

_LEAST_TO_SMOOTH = 8  # cells along an axis
_OUTLINED: Any = {"path_effects": [withStroke(linewidth=2.2, foreground="w")], "markerfacecoloralt": "w"}


def locate_tests(design: Design, plot: Map, overlays: Overlays) -> pd.DataFrame:
    """The position of each specimen on the map, in N and mm, and its cell. The cell is -1 outside the map."""
    frames = []
    for name, (origin, specimens, _) in overlays.items():
        values = {bins.column: specimen_values(design, specimens, bins.column) for bins in plot.bins}
        cell = plot.cell(values.__getitem__)
        tests = pd.DataFrame({"series": name, "specimen": specimens["specimen"]})
        tests["observed"] = [design.family.observed_mechanism(mode) for mode in specimens["mode_test"]]
        tests["x"], tests["y"] = values[plot.x.column], values[plot.y.column]
        tests["origin"], tests["programme"] = origin, with_programmes(specimens, name)["programme"]
        frames.append(tests.assign(cell=np.where(cell < plot.size, cell, -1)))
    columns = ["series", "specimen", "observed", "x", "y", "origin", "programme", "cell"]
    return stack(frames, columns).astype({"cell": int, "x": float, "y": float})


def _on_axis(gallery: Gallery, bins: Bins, values: Any) -> Any:
    if bins.order is not None:
        return bins.cell(np.asarray(values))
    return gallery.on_axis(values, bins.column.kind)


def _label_axes(gallery: Gallery, design: Design, axes: Axes, plot: Map, first_in_row: bool) -> None:
    for axis, bins in ((axes.xaxis, plot.x), (axes.yaxis, plot.y)):
        if axis is axes.xaxis or first_in_row:
            label = gallery.label(column_symbol(gallery, design, bins.column), bins.column.kind)
            axis.set_label_text(wrapped_label(label, 40 if plot.panels else 55))
        if bins.order is not None:
            axis.set_ticks(range(len(bins)), bins.labels, rotation=90 if axis is axes.xaxis and len(bins) > 8 else 0)
    axes.tick_params(direction="out")


def _mode_titles(titles: Titles, plot: Map) -> list[str]:
    model, is_mode = plot.show.name.partition(":")[0], plot.show.name.endswith(":mode")
    return [titles.mode(label, model) if is_mode else label for label in plot.show.labels]


def _mode_keys(titles: Titles, plot: Map, cells: pd.DataFrame, colours: list[str]) -> list[Patch]:
    return [
        Patch(facecolor=colours[i], edgecolor="black", label=plain(_mode_titles(titles, plot)[i]))
        for i, label in enumerate(plot.show.labels)
        if (cells["commonest"] == label).any()
    ]


def _filled_extent(edges: list[Array], codes: Array) -> list[Array]:
    """The least and the greatest x and y of the cells that have cases."""
    rows, columns = np.nonzero(np.isfinite(codes))
    return [along[[filled.min(), filled.max() + 1]] for along, filled in zip(edges, (columns, rows), strict=True)]


def _modes_at(x: Array, y: Array, edges: list[Array], codes: Array, chart: ExactChart | None) -> Array:
    """The mode that is drawn at each of these points, or −1."""
    if chart and np.isfinite(codes).any():
        (left, right), (bottom, top) = _filled_extent(edges, codes)
        is_filled = (left < x) & (x < right) & (bottom < y) & (y < top)
        return np.where(is_filled, np.take(chart.modes, chart.regions(x, y)), -1)
    return np.nan_to_num(codes, nan=-1)[np.searchsorted(edges[1], y) - 1, np.searchsorted(edges[0], x) - 1]


def _draw_modes(
    axes: Axes, plot: Map, edges: list[Array], codes: Array, colours: list[str], chart: ExactChart | None
) -> None:
    is_continuous = all(bins.order is None and len(bins) >= _LEAST_TO_SMOOTH for bins in (plot.x, plot.y))
    # With an output on an axis, the cases may lie along lines. Outlines would then hide the colours of the cells.
    is_filled = np.isfinite(codes)
    are_areas = ndimage.binary_erosion(is_filled, border_value=1).sum() > 0.5 * is_filled.sum()
    if chart and is_filled.any():
        x, y = _filled_extent(edges, codes)
        chart.draw(axes, x, y, colours)
    elif is_continuous and are_areas:
        # In a random sample, the mode of one cell at a boundary is uncertain. In a full grid it is exact.
        draw_smooth(axes, edges[0], edges[1], codes, colours, exact_cells=bool(plot.x.labels and plot.y.labels))
    else:
        draw_cells(axes, edges[0], edges[1], codes, colours, outlined=are_areas or not is_continuous)


def _caption(
    titles: Titles, design: Design, plot: Map, cells: pd.DataFrame, tests: pd.DataFrame, chart: ExactChart | None
) -> str:
    statistic = "Most frequent" if plot.show.labels else "Mean"
    caption = f"{statistic} {in_words(titles, design, plot.show)} in each cell, from {cells['cases'].sum():,} cases."
    if chart:
        boundaries = " and ".join(chart.chart.boundaries)
        caption = f"Governing {in_words(titles, design, plot.show)}. The boundaries are {boundaries}."
    if design.settings.title:
        caption = f"{design.settings.title}. {caption}"
    is_drawn, is_placed = tests["cell"] >= 0, tests[["x", "y"]].notna().all(axis=1)
    if is_drawn.any():
        caption += f" The points show {counted(tests[is_drawn])}. {titles.sources(tests[is_drawn])}"
        if any(bins.column.measured_as(design.models) for bins in plot.bins):
            caption += " The points are placed by the model's prediction, not by their own results."
    if outside := counted(tests[is_placed & ~is_drawn]):
        caption += f" Outside the map: {outside}."
    if without_values := counted(tests[~is_placed]):
        caption += f" Not drawn, because an input is missing: {without_values}."
    if (tests["origin"] == TEST).any() and plot.size <= 400:  # on a finer map nearly every cell is untested
        untested = cells.loc[cells["tests"] == 0, "cases"].sum() / max(cells["cases"].sum(), 1)
        caption += f" {untested:.0%} of the cases are in cells without a test."
    return caption


def map_plot(
    gallery: Gallery, name: str, design: Design, plot: Map, cells: pd.DataFrame, tests: pd.DataFrame, styles: Styles
) -> None:
    """`cells` is the sweep's table of this map, with the number of tests in each cell."""
    titles = gallery.titles
    if plot.show.labels:
        values = cells["commonest"].map({label: i for i, label in enumerate(plot.show.labels)}).astype(float)
    else:
        values = cells["mean"] / gallery.unit(plot.show.kind)[1]
    scale = Normalize(values.min(), values.max()) if values.notna().any() else Normalize(0, 1)
    points, styles = with_programme_styles(tests[tests["cell"] >= 0], styles, titles)
    points = points.sort_values("style_number", ascending=False, kind="stable")  # the first series is drawn on top
    points = points.assign(x=_on_axis(gallery, plot.x, points["x"]), y=_on_axis(gallery, plot.y, points["y"]))
    points["marker"] = [mechanism_shape(design.family, observed) for observed in points["observed"]]
    observed = points.groupby("marker")["observed"].first()
    points, marker_keys = with_markers(
        points, {str(m): titles.observed("" if m == "X" else o) for m, o in observed.items()}
    )
    test_keys, chart = group_keys(styles) + marker_keys, exact_chart(design, plot)
    count = len(plot.panels) if plot.panels else 1
    columns = min(count, 4)
    size = (ONE_COLUMN, 78) if count == 1 else (TWO_COLUMNS, 8 + 52 * math.ceil(count / columns))
    edges = [bins.edges if bins.order is not None else _on_axis(gallery, bins, bins.edges) for bins in (plot.x, plot.y)]
    colours = area_colours(plot.show.labels, design.models.get(plot.show.name.removesuffix(":mode")))
    values_by_panel = values.to_numpy().reshape(count, len(plot.y), len(plot.x))
    caption = _caption(titles, design, plot, cells, tests, chart)
    with gallery.figure(name, *size, caption, with_named_columns(cells, plot)) as figure:
        grid = panels(figure, count, columns, sharey=True)
        for i, (axes, panel) in enumerate(zip(grid, values_by_panel, strict=True)):
            if plot.show.labels:
                _draw_modes(axes, plot, edges, panel, colours, chart)
            else:
                mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(panel), rasterized=True, norm=scale)
            draw_points(axes, points[points["cell"] // panel.size == i], "x", "y", clip_on=False, **_OUTLINED)
            axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
            _label_axes(gallery, design, axes, plot, i % columns == 0)
            if plot.panels:
                by = plot.panels.column
                value = f"{plain(plot.panels.labels[i])} {KINDS[by.kind][1]}".strip()
                axes.set_title(lettered(i, count, f"{column_symbol(gallery, design, by)} = {value}"), loc="left")
        set_title = figure.suptitle if plot.panels else grid[0].set_title
        set_title(models_title(titles, plot.show, size[0] - 25))
        if not plot.show.labels:
            label = gallery.label(f"mean {column_symbol(gallery, design, plot.show)}", plot.show.kind)
            figure.colorbar(mesh, ax=grid, label=label)
        legend_below(figure, [*_mode_keys(titles, plot, cells, colours), *test_keys])
        if plot.show.labels:
            lay_out(figure)
            for i, (axes, panel) in enumerate(zip(grid, values_by_panel, strict=True)):
                markers = points.loc[points["cell"] // panel.size == i, ["x", "y"]].to_numpy(float)
                modes = _modes_at(*raster(axes), edges, panel, chart)
                label_regions(axes, modes, _mode_titles(titles, plot), colours, markers)
    if plot.tests:
        xy = {axis: in_table_units(tests[axis], bins.column.kind) for axis, bins in (("x", plot.x), ("y", plot.y))}
        placed = tests.assign(**xy).drop(columns=["cell", "programme"]).dropna()
        write_csv(with_named_columns(placed, plot), gallery.folder / f"{name}.tests.csv")
