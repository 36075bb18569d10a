"""A sweep's maps, with the tested specimens on them."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.run.specimens import with_programmes
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.fields import KINDS, in_table_units
from tstubmodels.report.figures.paper.gallery import Gallery, legend_below, lettered, panels, width_for, wrapped_label
from tstubmodels.report.figures.paper.styles import (
    Styles,
    draw_points,
    group_keys,
    mechanism_shape,
    plain,
    with_markers,
    with_programme_styles,
)
from tstubmodels.report.figures.sweeps.mode_areas import ExactChart, ModeAreas
from tstubmodels.report.figures.sweeps.overlays import Overlays, counted, specimen_values
from tstubmodels.report.figures.sweeps.sweep_labels import in_words, models_title, symbol
from tstubmodels.report.tables.formats import write_csv
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Bins, Map
from tstubmodels.sweep.results.summary_tables import with_named_columns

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
            label = gallery.label(symbol(gallery, design, bins.column), bins.column.kind)
            axis.set_label_text(wrapped_label(label, 40 if plot.panels else 55))
        if bins.order is not None:
            axis.set_ticks(range(len(bins)), bins.labels, rotation=90 if axis is axes.xaxis and len(bins) > 8 else 0)
    axes.tick_params(direction="out")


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
    meanings = {str(marker): titles.observed("" if marker == "X" else mode) for marker, mode in observed.items()}
    points, marker_keys = with_markers(points, meanings)
    count = len(plot.panels) if plot.panels else 1
    columns = min(count, 4)
    size = (width_for(1), 78) if count == 1 else (width_for(3), 8 + 52 * math.ceil(count / columns))
    edges = [bins.edges if bins.order is not None else _on_axis(gallery, bins, bins.edges) for bins in (plot.x, plot.y)]
    areas = ModeAreas(titles, design, plot, edges)
    values_by_panel = values.to_numpy().reshape(count, len(plot.y), len(plot.x))
    points_by_panel = [points[points["cell"] // (len(plot.y) * len(plot.x)) == i] for i in range(count)]
    caption = _caption(titles, design, plot, cells, tests, areas.chart)
    with gallery.figure(name, *size, caption, with_named_columns(cells, plot)) as figure:
        grid = panels(figure, count, columns, sharey=True)
        for i, (axes, panel) in enumerate(zip(grid, values_by_panel, strict=True)):
            if plot.show.labels:
                areas.draw(axes, panel)
            else:
                mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(panel), rasterized=True, norm=scale)
            draw_points(axes, points_by_panel[i], "x", "y", clip_on=False, **_OUTLINED)
            axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
            _label_axes(gallery, design, axes, plot, i % columns == 0)
            if plot.panels:
                by = plot.panels.column
                value = f"{plain(plot.panels.labels[i])} {KINDS[by.kind][1]}".strip()
                axes.set_title(lettered(i, count, f"{symbol(gallery, design, by)} = {value}"), loc="left")
        set_title = figure.suptitle if plot.panels else grid[0].set_title
        set_title(models_title(titles, plot.show, size[0] - 25))
        if not plot.show.labels:
            label = gallery.label(f"mean {symbol(gallery, design, plot.show)}", plot.show.kind)
            figure.colorbar(mesh, ax=grid, label=label)
        legend_below(figure, [*areas.keys(cells), *group_keys(styles), *marker_keys])
        if plot.show.labels:
            markers = [of_panel[["x", "y"]].to_numpy(float) for of_panel in points_by_panel]
            areas.label(figure, grid, values_by_panel, markers)
    if plot.tests:
        xy = {axis: in_table_units(tests[axis], bins.column.kind) for axis, bins in (("x", plot.x), ("y", plot.y))}
        placed = tests.assign(**xy).drop(columns=["cell", "programme"]).dropna()
        write_csv(with_named_columns(placed, plot), gallery.folder / f"{name}.tests.csv")
