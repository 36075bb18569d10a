"""`kind: distribution`: a box of γ for each model."""

from tstubmodels.compare.origins import WORDS
from tstubmodels.report.figures.gamma.composition import Composition, Points, label_edges, statistics
from tstubmodels.report.figures.gamma.gamma_plots import (
    draw_distribution,
    with_heights,
)
from tstubmodels.report.figures.paper.gallery import ONE_AND_A_HALF, TWO_COLUMNS, set_ranges
from tstubmodels.report.figures.source import Kind, Source


class Distribution(Points):
    ignores = ("y_range",)
    usual_panels, label_width, has_y_axis = "level", 45, False


def prepare(source: Source, layout: Distribution) -> Composition:
    plot = Composition.of(source, layout)
    if plot.rows["origin"].nunique() > 1:  # a box must not mix tests and simulations
        plot.panel_titles = {
            f"{panel}: {origin}": f"{title}, {words.many}".removeprefix(", ")
            for panel, title in plot.panel_titles.items()
            for origin, words in WORDS.items()
        }
        plot.rows["panel"] += ": " + plot.rows["origin"]
    return plot


def draw(plot: Composition) -> None:
    layout, boxes = plot.layout, [rows["model"].nunique() for rows in plot.panel_rows]
    columns = min(layout.columns or 1, len(boxes))
    boxes_per_line = [max(boxes[start : start + columns]) for start in range(0, len(boxes), columns)]
    width = layout.width or (ONE_AND_A_HALF if columns == 1 else TWO_COLUMNS)
    height = 12 + 10 * sum(boxes_per_line) + 8 * len(boxes_per_line)
    explanation = "Boxes show the quartiles and the median."
    if (plot.rows["level"] == "allowable").any():
        explanation += " For a model of the allowable load, γ is a factor of safety."
    caption = plot.caption(f"Distribution of γ of the {plot.titles.quantity(plot.quantity)}", explanation)
    with plot.figure(caption, columns, width, height, sharex=True, height_ratios=boxes_per_line) as grid:
        for axes, rows in grid:
            labels = [plot.titles.model(name) for name in rows["model"].unique()]
            plot.arrow_keys = draw_distribution(axes, rows, labels) or plot.arrow_keys
            if layout.statistics:
                texts = [statistics(of_model, ", ") for _, of_model in rows.groupby("model", sort=False)]
                right_axis = axes.secondary_yaxis("right")
                right_axis.set_yticks(range(len(texts)), texts)
                right_axis.tick_params(length=0)
        for axes, rows in grid:
            set_ranges(axes, "none" if layout.log == "none" else "x", layout.x_range)
            plot.name_outliers(axes, with_heights(rows), "gamma", "height")
        label_edges(grid, columns, plot.gamma_label)


KIND = Kind(Distribution, prepare, draw)
