"""`kind: ratio`: test against prediction."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from tstubmodels.report.figures.gamma.composition import Composition, Points, label_edges, statistics
from tstubmodels.report.figures.gamma.gamma_plots import (
    DASHED,
    SOLID,
)
from tstubmodels.report.figures.paper.gallery import set_ranges
from tstubmodels.report.figures.source import Kind


def draw_against(
    plot: Composition, caption: str, symbols: Sequence[str], marks: Callable[[pd.DataFrame], tuple[str, list[float]]]
) -> None:
    """`marks` gives the text of a panel, and the slopes of its dashed lines."""
    layout, values = plot.layout, plot.rows[["test", "predicted"]].to_numpy(float)
    low, high = 0.8 * values.min(), 1.1 * values.max()
    starts_at_zero = layout.log == "none" and low <= 0.4 * high
    limits = layout.x_range or layout.y_range or (0.0 if starts_at_zero else low, high)
    x = np.linspace(limits[0], limits[1], 100)  # a straight line is curved if only one axis is logarithmic
    empty_corner = (0.97, 0.04) if plot.rows["gamma"].median() > 0.8 else (0.04, 0.96)
    columns, lines, width = plot.grid_size()
    height = lines * ((width - 14) / columns + 5) + 8
    with plot.figure(caption, columns, width, height, sharex=True, sharey=True) as grid:
        for axes, rows in grid:
            text, slopes = marks(rows)
            axes.plot(x, x, **SOLID)
            for slope in slopes:
                axes.plot(x, slope * x, **DASHED)
            plot.draw_tests(axes, rows, "predicted", "test")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
            set_ranges(axes, layout.log, limits, layout.y_range or limits)
            plot.write_statistics(axes, rows, text, empty_corner)
            plot.name_outliers(axes, rows, "predicted", "test")
        label_edges(grid, columns, *(plot.gallery.label(f"${symbol}$", plot.quantity.kind) for symbol in symbols))


def draw(plot: Composition) -> None:
    words, symbol = plot.words, plot.quantity.symbol
    subject = f"{words.adjective.capitalize()} against predicted {plot.titles.quantity(plot.quantity)}"
    caption = plot.caption(subject, f"The solid line is {words.gamma} = 1. The dashed lines are γ = 0.8 and 1.25.")
    symbols = (rf"{symbol}_\mathrm{{pred}}", rf"{symbol}_\mathrm{{{words.subscript}}}")
    draw_against(plot, caption, symbols, lambda rows: (statistics(rows), [0.8, 1.25]))


KIND = Kind(Points, Composition.of, draw)
