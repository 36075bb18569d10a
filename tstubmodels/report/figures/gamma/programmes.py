"""`kind: programmes`: a forest plot, with a line for each test programme and a last one for all tests."""

from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST
from tstubmodels.config.sections.base import Place
from tstubmodels.config.selections import Scope
from tstubmodels.report.figures.gamma.composition import (
    Composition,
    Points,
    label_edges,
    statistics,
)
from tstubmodels.report.figures.gamma.gamma_plots import (
    DOTTED,
)
from tstubmodels.report.figures.paper.gallery import ONE_AND_A_HALF, TWO_COLUMNS, set_ranges, wrapped
from tstubmodels.report.figures.paper.styles import colour, legend_key
from tstubmodels.report.figures.source import Kind, Source


class Programmes(Points):
    ignores = ("colour", "shape", "outliers", "y_range")
    label_width, has_y_axis = 45, False
    shape: str = "none"

    def check_scope(self, at: Place, scope: Scope) -> None:
        super().check_scope(at, scope)
        if len({at.config.series[name].origin for name in scope.series}) > 1:
            at.error("`kind: programmes` pools its series, so give it either tests or simulations.")


def prepare(source: Source, layout: Programmes) -> Composition:
    return Composition.of(source, layout).with_one_model_in_a_panel()


def draw(plot: Composition) -> None:
    layout = plot.layout
    counts = plot.rows.drop_duplicates(["series", "specimen"])["programme"].value_counts().sort_index()
    origin, many = plot.rows["origin"].iloc[0], plot.words.many
    titles = (wrapped(plot.titles.programme(name, origin), 45).splitlines()[0] for name in counts.index)
    labels = [f"{title} ({n})" for title, n in zip(titles, counts, strict=True)]
    last = len(counts)
    columns, lines, _ = plot.grid_size()
    width = layout.width or (ONE_AND_A_HALF if columns <= 2 else TWO_COLUMNS)
    height = 10 + lines * (22 + (last + 1) * (5 if last < 20 else 3.6))
    explanation = f"Markers show the mean γ, and bars ± one standard deviation. The number of {many} is in brackets."
    caption = plot.caption(f"γ of the {plot.titles.quantity(plot.quantity)} in each programme", explanation)
    one, every = "sD" if origin == TEST else "+x"
    plot.legend_keys = [legend_key("one programme", one, color=colour(0)), legend_key(f"all {many}", every, color="k")]
    with plot.figure(caption, columns, width, height, sharex=True) as grid:
        for axes, rows in grid:
            gamma, each = rows["gamma"], rows.groupby("programme")["gamma"].agg(["mean", "std"])
            y = counts.index.get_indexer(each.index)
            axes.errorbar(each["mean"], y, xerr=each["std"], fmt=one, color=colour(0), markersize=3)
            axes.errorbar(gamma.mean(), last, xerr=gamma.std(), fmt=every, color="black", markersize=3.5)
            axes.axvline(1, **DOTTED)
            axes.hlines(range(last + 1), 0, 1, "0.93", transform=axes.get_yaxis_transform(), lw=0.4, zorder=0)
            plot.write_statistics(axes, rows, statistics(rows, ", "), (0.04, 0.005))
        for number, (axes, _) in enumerate(grid):
            tick_labels = [*labels, "All"] if number % columns == 0 else []
            axes.set_yticks(range(len(tick_labels)), tick_labels)
            axes.set_ylim(last + (3.2 if layout.statistics else 0.7), -0.7)
            axes.xaxis.set_major_locator(MaxNLocator(4))
            set_ranges(axes, "none" if layout.log == "none" else "x", layout.x_range)
        label_edges(grid, columns, plot.gamma_label)


KIND = Kind(Programmes, prepare, draw)
