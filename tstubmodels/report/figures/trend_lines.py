"""The regression lines of a trend figure, and the sentences of its caption that explain them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tstubmodels.compare.analyse.groups import programmes_of
from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.core.fields import Array
from tstubmodels.report.figures.composition import Composition
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE
from tstubmodels.stats.trend import Trend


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


def lines_of(plot: Composition, panel: pd.DataFrame) -> list[TrendLine]:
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


def explanation_of(plot: Composition, of_panels: list[list[TrendLine]]) -> str:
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
