"""`kind: drawing`: specimens side by side, all to one scale."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path

from tstubmodels.compare.run.drawings import drawings_of
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.describe.drawing import Drawing
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.paper.gallery import PAGE_HEIGHT, TITLE_LINE, Gallery, lettered, width_for, wrapped
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.report.figures.specimens import drawing_layout
from tstubmodels.report.figures.specimens.chosen import Chosen, OfSpecimens, Shown, chosen_specimens, without_gaps
from tstubmodels.report.figures.specimens.drawing_layout import FONT_SIZES, PENS, Lettering, Sheet, Stroke, size_of

MOST_DRAWINGS = 48
_SCALES = (1, 1.5, 2, 2.5, *range(3, 11), 12, 15, 18, 20, 25, 30, 40, 50, 75, 100, 150, 200, 500, 1000)  # 1 to this
_LARGEST_VIEW, _LEAST_FOR_SYMBOLS, _SMALLEST_VIEW = 70, 38, 18  # mm of paper
_MARGIN, _BETWEEN, _FOOTER = 1.0, 3.0, 9.0


class Drawings(OfSpecimens):
    ignores = ("x_range", "y_range", "log", "quantity", "only", "models")


class _Grid(NamedTuple):
    reduction: float
    sheets: list[Sheet]
    titles: list[str]
    columns: int

    def lines(self) -> Iterator[tuple[range, float, float]]:
        """For each line of specimens: their numbers, the height of their titles, and the whole height."""
        for start in range(0, len(self.sheets), self.columns):
            numbers = range(start, min(start + self.columns, len(self.sheets)))
            title = TITLE_LINE * max(1 + self.titles[i].count("\n") for i in numbers)
            yield numbers, title, title - min(self.sheets[i].corners[0, 1] for i in numbers) + _BETWEEN

    @property
    def height(self) -> float:
        return _MARGIN + sum(height for _, _, height in self.lines()) + _FOOTER


def _is_wide(drawing: Drawing) -> bool:
    """Whether its views, side by side, are much wider than they are high."""
    widths = [np.ptp([x for _, points in view.shapes for x, _ in points]) for view in drawing.views]
    return not drawing.is_stacked and sum(widths) > 1.2 * size_of(drawing)


def _grids(
    drawings: Sequence[Drawing], names: Sequence[str], layout: OfSpecimens, width: float, lettering: Lettering
) -> Iterator[_Grid]:
    """The arrangements that fit the width, from the largest scale to the smallest."""
    size, count = max(map(size_of, drawings)), len(drawings)
    least_columns = min(layout.columns or max(int(width // (60 if drawings[0].is_stacked else 90)), 1), count)
    for reduction in (scale for scale in _SCALES if _SMALLEST_VIEW <= size / scale <= _LARGEST_VIEW):
        lettering = lettering._replace(has_symbols=size / reduction >= _LEAST_FOR_SYMBOLS)
        sheets = [drawing_layout.on_paper(drawing, 1 / reduction, lettering) for drawing in drawings]
        room = int((width - 2 * _MARGIN + _BETWEEN) // (max(sheet.corners[1, 0] for sheet in sheets) + _BETWEEN))
        if room >= least_columns:
            columns = min(layout.columns or math.ceil(count / math.ceil(count / room)), count)
            titles = [wrapped(lettered(i, count, name), 0.85 * width / columns) for i, name in enumerate(names)]
            yield _Grid(reduction, sheets, titles, columns)


def _arranged(chosen: Chosen[Drawing]) -> tuple[float, _Grid]:
    """The width of the figure in mm, and its drawings on paper. Raises InputError if they do not fit."""
    gallery, _, layout, shown, _ = chosen
    drawings, names = [entry.content for entry in shown], list(map(chosen.title_of, shown))
    of_one = width_for(2 if any(map(_is_wide, drawings)) else 1)
    width = layout.width or (of_one if len(shown) == 1 or layout.columns == 1 else width_for(3))
    lettering = Lettering(gallery.titles.config.figures.units, tuple(mpl.rcParams["font.family"]))
    grid = None
    for grid in _grids(drawings, names, layout, width, lettering):
        if grid.height <= (layout.height or PAGE_HEIGHT):
            return width, grid
    if grid is None or layout.height:
        raise InputError("the drawings do not fit. Increase `width` or `height`, or use fewer `columns` or specimens.")
    return width, grid  # if none fits on a page, the figure is as high as it needs to be


def draw_sheet(axes: Axes, sheet: Sheet) -> None:
    pens = [stroke.pen for stroke in sheet.strokes]
    paths = [
        Path(points) if pen.fill == "none" else Path(np.vstack([points, points[:1]]), closed=True)
        for pen, points in sheet.strokes
    ]
    dashes = [(0, [length / pen.width for length in pen.dashes]) if pen.dashes else "solid" for pen in pens]
    collection = PathCollection(paths, linewidths=[pen.width for pen in pens], linestyles=dashes)
    collection.set(facecolor=[pen.fill for pen in pens], edgecolor=[pen.line for pen in pens], transform=axes.transData)
    axes.add_collection(collection, autolim=False)
    for runs, (x, y), is_vertical, colour in sheet.labels:
        for run, along in zip(runs, itertools.accumulate((run.width for run in runs), initial=0.0), strict=False):
            place = (x + run.drop, y + along) if is_vertical else (x + along, y - run.drop)
            text = axes.text(*place, plain(run.text), size=FONT_SIZES[run.font], rotation_mode="anchor")
            text.set(rotation=90 * is_vertical, style="italic" if run.font == "symbol" else "normal")
            text.set_color(colour or "black")


def _footer(gallery: Gallery, axes: Axes, reduction: float, has_assumed: bool) -> Sheet:
    """A scale bar, which stays true if the figure is resized."""
    unit, size = gallery.unit("length")
    length = max(n * 10**power for power in range(-1, 5) for n in (1, 2, 5) if n * 10**power * size <= 20 * reduction)
    end = 2 + length * size / reduction
    axes.text(end + 1.5, 4.6, f"{length:g} {unit}")
    axes.text(2, 1.2, f"Dimensions in {'inches' if unit == 'in' else unit}." + (" * Assumed." if has_assumed else ""))
    return Sheet([Stroke(PENS["dimension"], np.array([(2, 6.2), (2, 4.8), (end, 4.8), (end, 6.2)]))])


def _dimensions_table(gallery: Gallery, shown: Sequence[Shown[Drawing]]) -> pd.DataFrame:
    unit, size = gallery.unit("length")
    rows = []
    for series, specimen, drawing in shown:
        for field, symbol, value, assumed in drawing_layout.values_of(drawing):
            with_unit = (value, "") if isinstance(value, str) else (f"{value / size:.6g}", unit)
            rows.append((series, specimen, field, symbol, *with_unit, assumed))
    return pd.DataFrame(rows, columns=["series", "specimen", "field", "symbol", "value", "unit", "assumed"])


def prepare(source: Source, layout: Drawings) -> tuple[Chosen[Drawing], float, _Grid]:
    titles, family = source.gallery.titles, source.scope(layout).family
    if not family.drafter:
        raise InputError(f"the {family.name} family has no drawings. Choose another kind.")
    tables = chosen_specimens(source, layout)
    if (count := sum(map(len, tables.values()))) > MOST_DRAWINGS:
        raise InputError(f"{count} specimens do not fit in one figure. Select at most {MOST_DRAWINGS} with `where`.")
    found = [
        Shown(name, specimen, drawing)
        for name, table in tables.items()
        for specimen, drawing in zip(table["specimen"], drawings_of(titles.config.series[name], table), strict=True)
    ]
    chosen = without_gaps(source, layout, found)
    return chosen, *_arranged(chosen)


def draw(prepared: tuple[Chosen[Drawing], float, _Grid]) -> None:
    (gallery, name, layout, shown, gaps), width, grid = prepared
    titles, series = gallery.titles, prepared[0].series
    height, data = layout.height or grid.height, _dimensions_table(gallery, shown)
    drafter = family_named(titles.config.series[series[0]].family).drafter
    assert drafter is not None
    sentences = [
        f"{titles.of_series(series)}{f', specimen {shown[0].specimen}' if len(shown) == 1 else ''}. {drafter.caption}.",
        f"The scale is 1:{grid.reduction:g} if the figure is printed {width:g} mm wide.",
        *drawing_layout.remarks_on([entry.content for entry in shown]),
        *gaps,
    ]
    with gallery.figure(name, width, height, layout.caption or " ".join(sentences), data) as figure:
        axes = figure.subplots()
        axes.set(position=(0, 0, 1, 1), xlim=(0, width), ylim=(0, height))  # one unit is 1 mm of paper
        axes.set_axis_off()
        whole, top = _footer(gallery, axes, grid.reduction, data["assumed"].any()), height - _MARGIN
        step = (width - 2 * _MARGIN + _BETWEEN) / grid.columns
        spare = step - _BETWEEN - max(sheet.corners[1, 0] for sheet in grid.sheets)
        for numbers, title_height, line_height in grid.lines():
            for column, number in enumerate(numbers):
                left = _MARGIN + column * step
                axes.text(left, top, grid.titles[number], va="top", size=mpl.rcParams["axes.titlesize"])
                whole.add(grid.sheets[number], left + spare / 2, top - title_height)
            top -= line_height
        draw_sheet(axes, whole)


KIND = Kind(Drawings, prepare, draw)
