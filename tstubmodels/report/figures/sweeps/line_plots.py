"""A sweep's line plots: outputs against an input, or a family of curves."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.curves.curve_pages import record_style
from tstubmodels.report.figures.gamma.gamma_plots import draw_arrows
from tstubmodels.report.figures.paper.gallery import TITLE_LINE, legend_below, panels, set_ranges, width_for, wrapped
from tstubmodels.report.figures.paper.styles import legend_key, series_marker
from tstubmodels.report.figures.sweeps.line_labels import LabelledLine, label_lines
from tstubmodels.report.figures.sweeps.line_panels import SHAPES, LineSet, Panel
from tstubmodels.report.figures.sweeps.line_texts import (
    as_table,
    line_caption,
    line_data,
    panel_title,
    x_label,
    y_label,
)
from tstubmodels.report.figures.sweeps.sweep_labels import input_in_words, models_of
from tstubmodels.report.tables.formats import write_csv

_MARKER: Any = {"linestyle": "none", "markerfacecolor": "white", "markersize": 3.6, "zorder": 2.5}
_OUTSIDE: Any = {"linestyle": (0, (3, 1.8))}
_NO_LINE = "0.45"  # the colour of a specimen that belongs to no line


def _draw_line(axes: Axes, x: Array, y: Array, is_outside: Array, **style: Any) -> None:
    """A segment is dashed if one of its ends is outside the model's range."""
    if len(x) < 2:
        return
    is_dashed = is_outside[:-1] | is_outside[1:]
    starts = [0, *(1 + np.flatnonzero(np.diff(is_dashed)))]
    for start, end in zip(starts, [*starts[1:], len(x) - 1], strict=True):
        axes.plot(x[start : end + 1], y[start : end + 1], **style, **(_OUTSIDE if is_dashed[start] else {}))


def _draw_lines(lines: LineSet, axes: Axes, panel: Panel) -> list[LabelledLine]:
    labelled, is_discrete = [], lines.plot.x and lines.plot.x.is_discrete
    for number, rows in panel.rows.groupby("number"):
        line, colour = rows[rows["kind"] == "curve"], lines.colours[int(str(number))]
        x, y, is_outside = line["x"].to_numpy(), line["y"].to_numpy(), (line["outside_range"] != "").to_numpy()
        _draw_line(axes, x, y, is_outside, color=colour, **({"marker": ".", "markersize": 3} if is_discrete else {}))
        for kind, points in rows[rows["kind"] != "curve"].groupby("kind"):
            axes.plot(points["x"], points["y"], marker=lines.shapes[str(kind)], color=colour, **_MARKER)
        labelled.append(LabelledLine(lines.names[int(str(number))][0], np.column_stack([x, y])))
    return labelled


def _draw_tests(lines: LineSet, axes: Axes, panel: Panel) -> list[Line2D]:
    keys, places = [], {TEST: 0}
    for name, series in lines.overlays.items():
        marker = series_marker(series.origin, places.setdefault(series.origin, 0))
        places[series.origin] += 1
        of_series = panel.tests[panel.tests["series"] == name]
        for _, curve in of_series[of_series["kind"] == "curve"].groupby("specimen"):
            style, label = record_style(series.origin)
            axes.plot(curve["x"], curve["y"], **style)
            keys.append(Line2D([], [], label=label, **style))
        for number, points in of_series[of_series["kind"] != "curve"].groupby("number", dropna=False):
            colour = _NO_LINE if pd.isna(number) else lines.colours[int(float(str(number)))]
            axes.plot(points["x"], points["y"], color=colour, zorder=3 if series.origin == TEST else 3.1, **marker)
            keys.append(legend_key(lines.titles.series(name), color=_NO_LINE, **marker))
    return keys + draw_arrows(axes, panel.tests[panel.tests["kind"] != "curve"], "x", "y", short=True)


def _set_axes(lines: LineSet, axes: Axes, panel: Panel) -> None:
    x, settings = lines.plot.x, lines.plot.settings
    axes.set_ylabel(y_label(lines, panel))
    axes.margins(x=0.0 if x and not x.is_discrete and panel.tests.empty else 0.04, y=0.06)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=bool(x and x.is_discrete)))
    if x and x.field.choices:
        labels = x.in_table(x.distinct_levels)
        axes.set_xticks(range(len(labels)), labels, rotation=90 if len("".join(labels)) > 24 else 0)
        axes.set_xlim(-0.3, len(labels) - 0.7)
    alike = [other for other in lines.panels if y_label(lines, other) == y_label(lines, panel)]
    y = stack(part for other in alike for part in (other.rows, other.tests))["y"]
    if y.notna().any() and y.max() > y.min():  # panels of the same output get the same scale
        margin = 0.06 * (y.max() - y.min())
        axes.set_ylim(0 if 0 <= y.min() < 0.5 * y.max() else y.min() - margin, y.max() + margin)
    if not x:
        ends = (part["x"].max() for other in lines.panels for part in (other.rows, other.tests) if len(part))
        axes.set_xlim(0, 1.04 * max(ends))
    set_ranges(axes, "x" if x and x.log else "none", settings.x_range, settings.y_range)


def _legend_keys(lines: LineSet) -> list[Line2D]:
    drawn = set(lines.rows.dropna(subset="y")["kind"])
    numbers = {number for panel in lines.panels for number in panel.rows.dropna(subset="y")["number"]}
    keys = [legend_key(lines.names[i][1], "", linestyle="-", color=lines.colours[i]) for i in sorted(numbers)]
    keys = keys if lines.plot.by or len(lines.names) > 1 else []
    if (lines.rows["outside_range"] != "").any():
        keys.append(legend_key("outside the model's range", "", **_OUTSIDE))
    if lines.plot.x and lines.plot.x.is_discrete:
        keys.append(legend_key("calculated case", ".", markersize=3))
    labels = {shape: kind for kind, shape in lines.shapes.items() if kind in drawn}
    if len(lines.shapes) > len(SHAPES):
        labels[SHAPES[-1]] = "other changes of mode"
    return keys + [legend_key(label, shape, **_MARKER) for shape, label in labels.items()]


def line_plot(lines: LineSet, name: str) -> None:
    count = len(lines.panels)
    columns = math.ceil(count / math.ceil(count / 3))
    width, models = width_for(columns), {models_of(lines.titles, column) for column in lines.plot.show}
    heading = wrapped(models.pop(), width - 6) if len(models) == 1 else ""
    titles = [panel_title(lines, number, width / columns - 12) for number in range(count)]
    size: Any = {"size": 10} if lines.plot.others else {}  # a subscript must not be smaller than 7 pt
    below = x_label(lines, width / columns - 16)
    panel_height = (60 if count == 1 else 48) + TITLE_LINE * max(len(title.splitlines()) for title in titles)
    text_lines = len(heading.splitlines()) + len(below.splitlines())
    height = panel_height * math.ceil(count / columns) + TITLE_LINE * text_lines
    with lines.gallery.figure(name, width, height, line_caption(lines), line_data(lines)) as figure:
        grid = panels(figure, count, columns)
        test_keys: dict[object, Line2D] = {}
        for number, (axes, panel) in enumerate(zip(grid, lines.panels, strict=True)):
            labelled = _draw_lines(lines, axes, panel)
            test_keys |= {key.get_label(): key for key in _draw_tests(lines, axes, panel)}
            _set_axes(lines, axes, panel)
            axes.set_title(titles[number], loc="left", **size)
            if len(labelled) > 1:
                markers = pd.concat([panel.rows, panel.tests]).query("kind != 'curve'")
                label_lines(axes, labelled, markers[["x", "y"]].to_numpy(float))
        for axes in grid[-columns:]:
            axes.set_xlabel(below)
        if heading:
            figure.suptitle(heading)
        title = f"Lines: {input_in_words(lines.gallery, lines.plot.by)}" if lines.plot.by else ""
        legend_below(figure, [*_legend_keys(lines), *test_keys.values()], title)
    if lines.overlays:
        names = ["series", "specimen", "origin", "measured", "kind", "x", "y", "lower_bound"]
        tests = stack(as_table(lines, panel.tests[names], panel.columns[0]) for panel in lines.panels)
        write_csv(tests.drop_duplicates(), lines.gallery.folder / f"{name}.tests.csv")
