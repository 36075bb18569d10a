"""`kind: trend`: γ against inputs, with regression lines."""

from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from pydantic import BeforeValidator

from tstubmodels.compare.analyse.groups import programmes_of
from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.config.sections.base import as_list, key
from tstubmodels.config.selections import TEXT_COLUMNS
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.gamma.composition import PREDICTED, Composition, Points, label_edges, statistics
from tstubmodels.report.figures.gamma.gamma_plots import (
    DOTTED,
)
from tstubmodels.report.figures.paper.gallery import set_ranges
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE
from tstubmodels.stats.trend import Trend


class Trends(Points):
    x: Annotated[list[str], BeforeValidator(as_list)] = key(
        ...,
        "A field, a ratio such as `t_f/d_b`, an output such as `en1993-method1:beta`, `predicted`, or a list of these.",
        min_length=1,
    )

    @property
    def terms(self) -> list[str]:
        return [term for term in self.x if term != PREDICTED]


def prepare(source: Source, layout: Trends) -> Composition:
    for term in (term for term in layout.x if term in source.terms(layout).labels or term in TEXT_COLUMNS):
        raise InputError(f"x: {term} is not a number. Use it as `colour` or `panels`.")
    return Composition.of(source, layout).against(list(dict.fromkeys(layout.x)))


class TrendLine(NamedTuple):
    origin: str
    x: Array
    gamma: Array
    half_width: Array  # of the confidence band; NaN if there are too few programmes

    def draw(self, axes: Axes) -> None:
        axes.fill_between(self.x, self.gamma - self.half_width, self.gamma + self.half_width, color="0.88", linewidth=0)
        axes.plot(self.x, self.gamma, color="0.3", linestyle="-" if self.origin == TEST else "--")


def _is_for_a_line(plot: Composition, panel: pd.DataFrame) -> bool:
    return panel["model"].nunique() == 1 and not plot.choices_of(panel["term"].iloc[0])


def _lines_of(plot: Composition, panel: pd.DataFrame) -> list[TrendLine]:
    """The least-squares lines of γ on x, or on ln x. Tests and simulations have one each."""
    if not _is_for_a_line(plot, panel):
        return []
    lines, is_log = [], plot.is_logarithmic(panel["term"].iloc[0])
    for origin, failed in panel[~panel["lower_bound"]].groupby("origin"):
        x = np.log(failed["x"].to_numpy()) if is_log else failed["x"].to_numpy()
        if Trend.can_fit(x):
            trend = Trend(x, failed["gamma"].to_numpy(float), programmes_of(failed))
            x = np.linspace(x.min(), x.max(), 15)
            half_width = trend.band(x, plot.titles.config.statistics.confidence)
            lines.append(TrendLine(str(origin), np.exp(x) if is_log else x, trend.at(x), half_width))
    return lines


def _explanation(plot: Composition, of_panels: list[list[TrendLine]]) -> str:
    """Describes only what is drawn. `of_panels` has the lines of each panel."""
    lines = [line for of_panel in of_panels for line in of_panel]
    sentences = [
        f"{'Solid' if origin == TEST else 'Dashed'} lines are least-squares fits to the {words.many} that reached "
        "failure."
        for origin, words in WORDS.items()
        if any(line.origin == origin for line in lines)
    ]
    has_band = [np.isfinite(line.half_width).any() for line in lines]
    if any(has_band):
        sentences.append(f"Grey areas are {plot.titles.config.statistics.confidence:.0%} confidence bands.")
    if not all(has_band):
        sentences.append(f"A confidence band needs either one programme, or at least {LEAST_PROGRAMMES}.")
    panels = zip(plot.panel_rows, of_panels, strict=True)
    if any(_is_for_a_line(plot, panel) and not of_panel for panel, of_panel in panels):
        sentences.append(f"A fit needs {LEAST_SAMPLE} {plot.words.many} that reached failure, and two values of x.")
    return " ".join([*sentences, "The dotted line is γ = 1."])


def _set_trend_axes(plot: Composition, axes: Axes, term: str, y_range: tuple[float, float]) -> None:
    layout = plot.layout
    if choices := plot.choices_of(term):
        axes.set_xticks(range(len(choices)), map(plain, choices.values()), rotation=90 if len(choices) > 4 else 0)
        set_ranges(axes, "y" if layout.log in ("y", "both") else "none", (-0.6, len(choices) - 0.4), y_range)
    else:
        axes.margins(x=0.1)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        set_ranges(axes, layout.log, layout.x_range, y_range)


def draw(plot: Composition) -> None:
    terms = plot.terms
    layout, gamma = plot.layout, plot.rows["gamma"]
    fits = [_lines_of(plot, rows) for rows in plot.panel_rows]
    subject = f"γ of the {plot.titles.quantity(plot.quantity)} against: {'; '.join(map(plot.term_in_words, terms))}"
    caption = plot.caption(subject, _explanation(plot, fits))
    spread = max(gamma.max() / gamma.min(), 1.1)
    y_range = layout.y_range or (min(gamma.min(), 1) / spread**0.1, max(gamma.max(), 1) * spread**0.25)
    columns, lines, width = plot.grid_size(3 if layout.statistics else 5)
    with plot.figure(caption, columns, width, 10 + 52 * lines, sharex=len(terms) == 1, sharey=True) as grid:
        for (axes, rows), of_panel in zip(grid, fits, strict=True):
            for line in of_panel:
                line.draw(axes)
            axes.axhline(1, **DOTTED)
            plot.draw_tests(axes, rows, "x", "gamma")
        for axes, rows in grid:  # shared axis limits are known only after all panels are drawn
            _set_trend_axes(plot, axes, rows["term"].iloc[0], y_range)
            plot.write_statistics(axes, rows, statistics(rows, ", ", ", "), (0.04, 0.96))
            plot.name_outliers(axes, rows, "x", "gamma")
        label_edges(grid, columns, plot.rows["x_label"].iloc[0], plot.gamma_label)
        if len(terms) > 1:
            for axes, rows in grid:
                axes.set_xlabel(rows["x_label"].iloc[0])


KIND = Kind(Trends, prepare, draw)
