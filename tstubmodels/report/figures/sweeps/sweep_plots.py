"""The figures and short tables of a finished sweep."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST
from tstubmodels.core.declare.fields import header
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.paper.gallery import Gallery, legend_below, panels, width_for
from tstubmodels.report.figures.paper.styles import Styles, colour
from tstubmodels.report.figures.sweeps.line_panels import LineSet
from tstubmodels.report.figures.sweeps.line_plots import line_plot
from tstubmodels.report.figures.sweeps.map_plots import locate_tests, map_plot
from tstubmodels.report.figures.sweeps.overlays import Overlays
from tstubmodels.report.figures.sweeps.sweep_labels import in_words, models_title, symbol
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.tables.of_sweep import read_sweep_table, short_tables
from tstubmodels.report.tables.writing import write_formats
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Map
from tstubmodels.sweep.results.summary_tables import map_cells, map_headings, with_named_columns


def _histograms(gallery: Gallery, design: Design, bins: pd.DataFrame, cases: int) -> None:
    numeric = [column for column in design.columns if (bins["column"] == column.name).any()]
    if not (numeric and gallery.wants("histograms")):
        return
    columns = min(len(numeric), 3)
    words = "; ".join(in_words(gallery.titles, design, column) for column in numeric)
    caption = f"Distributions over the {cases:,} cases, in 60 equal bins: {words}."
    width = width_for(columns)
    with gallery.figure("histograms", width, 56 * math.ceil(len(numeric) / columns), caption, bins) as figure:
        for axes, column in zip(panels(figure, len(numeric), columns), numeric, strict=True):
            rows = bins[bins["column"] == column.name]
            edges = np.append(rows["low"], rows["high"].iloc[-1]) / gallery.unit(column.kind)[1]
            axes.stairs(100 * rows["share"], edges, fill=True, facecolor="0.75", edgecolor="black", linewidth=0.6)
            axes.set(xlabel=gallery.label(symbol(gallery, design, column), column.kind), ylabel="cases [%]")
            axes.set_title(models_title(gallery.titles, column, width / columns - 14))
            axes.xaxis.set_major_locator(MaxNLocator(5))


def _sensitivity(gallery: Gallery, design: Design, indices: pd.DataFrame) -> None:
    words = " and of the ".join(in_words(gallery.titles, design, column) for column in design.sensitivity)
    caption = (
        f"Sobol indices of the {words}. They are the share of the variance that each input causes alone (first order), "
        "and together with other inputs (total). Error bars show two standard errors."
    )
    count, columns = len(design.sensitivity), min(len(design.sensitivity), 3)
    inputs, y = [symbol(gallery, design, varied) for varied in design.varying], np.arange(len(design.varying))
    width, height = width_for(columns), (20 + 6 * len(inputs)) * math.ceil(count / columns)
    orders = (("first_order", "first order", colour(0), -0.2), ("total_order", "total", "0.8", 0.2))
    with gallery.figure("sobol-indices", width, height, caption, indices) as figure:
        for axes, column in zip(panels(figure, count, columns, sharey=True), design.sensitivity, strict=True):
            rows = indices[indices["column"] == column.name]
            for order, _, shade, offset in orders:
                axes.barh(y + offset, rows[order], 0.4, xerr=2 * rows[f"{order}_error"], color=shade, edgecolor="black")
            axes.set_yticks(y, inputs, fontsize=10)
            axes.set(xlim=(0, 1), ylim=(len(inputs) - 0.5, -0.5))
            axes.set_xlabel(f"Sobol index of {symbol(gallery, design, column)}")
            axes.set_title(models_title(gallery.titles, column, width / columns - 14))
        legend_below(figure, [Patch(facecolor=shade, edgecolor="black", label=label) for _, label, shade, _ in orders])


def _cells(results: Path, number: int, plot: Map) -> pd.DataFrame:
    """A map's table, with the general headings of `map_cells`."""
    general = {name: heading for heading, name in map_headings(plot).items()}
    values = read_sweep_table(results, f"map-{number}", map_headings(plot)["commonest"]).rename(columns=general)
    return map_cells(plot).join(values.filter(["cases", "mean", "commonest", "share"]))


def _untested(name: str, titles: Titles, design: Design, plot: Map, cells: pd.DataFrame) -> Table:
    rows = cells[(cells["tests"] == 0) & (cells["cases"] > 0)].drop(columns="tests")
    rows = rows.sort_values("mean", ascending=False, kind="stable")
    caption = f"Map cells without a test: the ten with the highest mean {in_words(titles, design, plot.show)}."
    headings = map_headings(plot) | {"mean": header("mean", plot.show.kind)}
    shown = rows.head(10).rename(columns=headings)
    return Table(f"table-untested-{name}", caption, with_named_columns(rows, plot), shown)


def draw_sweep(gallery: Gallery, design: Design, results: Path, overlays: Overlays, styles: Styles) -> None:
    """`overlays` has every series that a map or a line plot names."""

    def named(tests: bool | list[str]) -> Overlays:
        return {name: overlays[name] for name in gallery.titles.config.overlaid(tests, design.family.name)}

    tables = short_tables(results, gallery.titles)
    for number, plot in enumerate(design.maps, start=1):
        cells, tests = _cells(results, number, plot), locate_tests(design, plot, named(plot.tests))
        if plot.tests:
            is_counted = (tests["cell"] >= 0) & (tests["origin"] == TEST)  # a simulation does not make a cell tested
            cells["tests"] = np.bincount(tests.loc[is_counted, "cell"], minlength=plot.size)
        if gallery.wants(f"map-{number}", in_overview=True):
            map_plot(gallery, f"map-{number}", design, plot, cells, tests, styles)
        if plot.tests and not plot.show.labels:
            tables.append(_untested(f"map-{number}", gallery.titles, design, plot, cells))
    for number, lines in enumerate(design.lines, start=1):
        if gallery.wants(f"lines-{number}", in_overview=True):
            try:
                line_plot(LineSet(gallery, design, lines, named(lines.settings.tests)), f"lines-{number}")
            except InputError as error:
                raise InputError(f"lines.{number - 1}: {error}") from None
    cases_evaluated = read_sweep_table(results, "counts")["count"][1]
    _histograms(gallery, design, read_sweep_table(results, "histograms"), cases_evaluated)
    if design.sensitivity and gallery.wants("sobol-indices", in_overview=True):
        _sensitivity(gallery, design, read_sweep_table(results, "sensitivity"))
    for table in tables:
        write_formats(table, gallery.folder, {})
