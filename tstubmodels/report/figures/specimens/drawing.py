"""`kind: drawing`: specimens side by side, all to one scale."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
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
from tstubmodels.report.figures.paper.gallery import (
    ONE_AND_A_HALF,
    ONE_COLUMN,
    PAGE_HEIGHT,
    TITLE_LINE,
    TWO_COLUMNS,
    Gallery,
    lettered,
    wrapped,
)
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.report.figures.specimens.chosen import Chosen, OfSpecimens, Shown, chosen_specimens, without_gaps
from tstubmodels.report.figures.specimens.drawing_layout import (
    ASSUMED_COLOUR,
    FONT_SIZES,
    PENS,
    SUBSCRIPT_DROP,
    Lettering,
    Sheet,
    Stroke,
    on_paper,
    remarks_on,
    size_of,
    values_of,
)
from tstubmodels.report.titles import Titles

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
        sheets = [on_paper(drawing, 1 / reduction, lettering) for drawing in drawings]
        room = int((width - 2 * _MARGIN + _BETWEEN) // (max(sheet.corners[1, 0] for sheet in sheets) + _BETWEEN))
        if room >= least_columns:
            columns = min(layout.columns or math.ceil(count / math.ceil(count / room)), count)
            titles = [wrapped(lettered(i, count, name), 0.85 * width / columns) for i, name in enumerate(names)]
            yield _Grid(reduction, sheets, titles, columns)


def _first_that_fits(grids: Iterable[_Grid], layout: OfSpecimens) -> _Grid:
    """If none fits on a page, the figure is as high as it needs to be."""
    grid = None
    for grid in grids:
        if grid.height <= (layout.height or PAGE_HEIGHT):
            return grid
    if grid is None or layout.height:
        raise InputError("the drawings do not fit. Increase `width` or `height`, or use fewer `columns` or specimens.")
    return grid


def _arranged(titles: Titles, layout: OfSpecimens, shown: Sequence[Shown[Drawing]]) -> tuple[float, _Grid]:
    """The width of the figure in mm, and its drawings on paper. Raises InputError if they do not fit."""
    drawings, is_one_series = [entry.content for entry in shown], len({entry.series for entry in shown}) == 1
    names = [titles.specimen(entry.specimen, "" if is_one_series else entry.series) for entry in shown]
    of_one = ONE_AND_A_HALF if any(map(_is_wide, drawings)) else ONE_COLUMN
    width = layout.width or (of_one if len(shown) == 1 or layout.columns == 1 else TWO_COLUMNS)
    lettering = Lettering(titles.config.figures.units, tuple(mpl.rcParams["font.family"]))
    return width, _first_that_fits(_grids(drawings, names, layout, width, lettering), layout)


def draw_sheet(axes: Axes, sheet: Sheet) -> None:
    pens = [PENS[stroke.pen] for stroke in sheet.strokes]
    paths = [
        Path(points) if PENS[pen].fill == "none" else Path(np.vstack([points, points[:1]]), closed=True)
        for pen, points in sheet.strokes
    ]
    dashes = [(0, [length / pen.width for length in pen.dashes]) if pen.dashes else "solid" for pen in pens]
    collection = PathCollection(paths, linewidths=[pen.width for pen in pens], linestyles=dashes)
    collection.set(facecolor=[pen.fill for pen in pens], edgecolor=[pen.line for pen in pens], transform=axes.transData)
    axes.add_collection(collection, autolim=False)
    for runs, (x, y), is_vertical, is_assumed in sheet.labels:
        for run, along in zip(runs, itertools.accumulate((run.width for run in runs), initial=0.0), strict=False):
            drop = SUBSCRIPT_DROP if run.font == "subscript" else 0
            place = (x + drop, y + along) if is_vertical else (x + along, y - drop)
            text = axes.text(*place, plain(run.text), size=FONT_SIZES[run.font], rotation_mode="anchor")
            text.set(rotation=90 * is_vertical, style="italic" if run.font == "symbol" else "normal")
            text.set_color(ASSUMED_COLOUR if is_assumed else "black")


def _footer(gallery: Gallery, axes: Axes, reduction: float, has_assumed: bool) -> Sheet:
    """A scale bar, which stays true if the figure is resized."""
    unit, size = gallery.unit("length")
    length = max(n * 10**power for power in range(-1, 5) for n in (1, 2, 5) if n * 10**power * size <= 20 * reduction)
    end = 2 + length * size / reduction
    axes.text(end + 1.5, 4.6, f"{length:g} {unit}")
    axes.text(2, 1.2, f"Dimensions in {'inches' if unit == 'in' else unit}." + (" * Assumed." if has_assumed else ""))
    return Sheet([Stroke("dimension", np.array([(2, 6.2), (2, 4.8), (end, 4.8), (end, 6.2)]))])


def _dimensions_table(gallery: Gallery, shown: Sequence[Shown[Drawing]]) -> pd.DataFrame:
    unit, size = gallery.unit("length")
    rows = [
        (
            series,
            specimen,
            field,
            symbol,
            *((value, "") if isinstance(value, str) else (f"{value / size:.6g}", unit)),
            assumed,
        )
        for series, specimen, drawing in shown
        for field, symbol, value, assumed in values_of(drawing)
    ]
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
    return chosen, *_arranged(titles, layout, chosen.shown)


def draw(prepared: tuple[Chosen[Drawing], float, _Grid]) -> None:
    (gallery, name, layout, shown, gaps), width, grid = prepared
    titles, drawings = gallery.titles, [entry.content for entry in shown]
    series = list(dict.fromkeys(entry.series for entry in shown))
    height, data = layout.height or grid.height, _dimensions_table(gallery, shown)
    drafter = family_named(titles.config.series[series[0]].family).drafter
    assert drafter is not None
    sentences = [
        f"{titles.of_series(series)}{f', specimen {shown[0].specimen}' if len(shown) == 1 else ''}. {drafter.caption}.",
        f"The scale is 1:{grid.reduction:g} if the figure is printed {width:g} mm wide.",
        *remarks_on(drawings),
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
