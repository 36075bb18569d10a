"""One function for each `kind` of γ figure. The custom figures and the automatic ones both use them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.composition import Composition
from tstubmodels.report.figures.gallery import ONE_AND_A_HALF, TWO_COLUMNS, set_ranges, wrapped
from tstubmodels.report.figures.gamma_plots import DASHED, DOTTED, SOLID, draw_arrows, draw_distribution, with_heights
from tstubmodels.report.figures.styles import colour, draw_points, legend_key, plain
from tstubmodels.report.figures.trend_lines import explanation_of, lines_of
from tstubmodels.stats.reliability import annex_d


def _statistics(rows: pd.DataFrame, before_mean: str = "\n", before_cov: str = "\n") -> str:
    """If there are both tests and simulations, each kind has its own statistics."""
    texts = {}
    for origin, of_origin in rows.groupby("origin", sort=False):
        gamma, bound = of_origin["gamma"], "≥ " if of_origin["lower_bound"].any() else ""
        cov = f"{before_cov}CoV {gamma.std() / gamma.mean():.0%}" if len(gamma) > 1 else ""
        texts[WORDS[str(origin)].many] = f"$n$ = {len(gamma)}{before_mean}mean {bound}{gamma.mean():.2f}{cov}"
    return "\n".join(f"{many}:\n{text}" if len(texts) > 1 else text for many, text in texts.items())


def _label_edges(grid: list[tuple[Axes, pd.DataFrame]], columns: int, x: str, y: str = "") -> None:
    for axes, _ in grid[-columns:]:
        axes.set_xlabel(x)
    for axes, _ in grid[::columns]:
        axes.set_ylabel(y)


def _draw_tests(plot: Composition, axes: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    count = len(plot.panel_rows)
    draw_points(axes, rows, x, y, crowding=min(count, 3))
    plot.arrow_keys = draw_arrows(axes, rows, x, y, short=count > 1) or plot.arrow_keys


def _leave_out_other_failures(plot: Composition) -> str:
    """For a model of one limit state, keep the tests that reliability.csv uses. Returns a sentence for the caption."""
    rows = plot.rows
    is_left_out = rows["lower_bound"] & rows["model"].map(lambda name: bool(plot.titles.models[name].limit_state))
    if is_left_out.all():
        raise InputError("every test is a lower bound for these models, so Annex D has no test. Use `kind: ratio`.")
    plot.keep(~is_left_out)
    count = len(rows[is_left_out].drop_duplicates(["series", "specimen"]))
    note = f" Left out for a model of one limit state, because they did not fail in it: {plot.words.counted(count)}."
    return note if count else ""


def ratio_figure(plot: Composition) -> None:
    """Test against prediction: the kinds `ratio` and `annex-d`."""
    layout, quantity, is_annex_d = plot.layout, plot.quantity, plot.layout.kind == "annex-d"
    left_out = _leave_out_other_failures(plot) if is_annex_d else ""
    values = plot.rows[["test", "predicted"]].to_numpy(float)
    low, high = 0.8 * values.min(), 1.1 * values.max()
    starts_at_zero = layout.log == "none" and low <= 0.4 * high
    limits = layout.x_range or layout.y_range or (0.0 if starts_at_zero else low, high)
    x = np.linspace(limits[0], limits[1], 100)  # a straight line is curved if only one axis is logarithmic
    if is_annex_d:
        explanation = "The solid line is r_e = r_t. The dashed line is r_e = b r_t of EN 1990 Annex D." + left_out
        caption = plot.caption(f"Experimental against theoretical {plot.titles.quantity(quantity)}", explanation)
        symbols = ("r_t", "r_e")
    else:
        words = plot.words
        explanation = f"The solid line is {words.gamma} = 1. The dashed lines are γ = 0.8 and 1.25."
        subject = f"{words.adjective.capitalize()} against predicted {plot.titles.quantity(quantity)}"
        caption = plot.caption(subject, explanation)
        symbols = (rf"{quantity.symbol}_\mathrm{{pred}}", rf"{quantity.symbol}_\mathrm{{{words.subscript}}}")
    empty_corner = (0.97, 0.04) if plot.rows["gamma"].median() > 0.8 else (0.04, 0.96)
    columns, lines, width = plot.grid_size()
    height = lines * ((width - 14) / columns + 5) + 8
    with plot.figure(caption, plot.data, columns, width, height, sharex=True, sharey=True) as grid:
        for axes, rows in grid:
            text, slopes = _statistics(rows), [0.8, 1.25]
            if is_annex_d:
                fit = annex_d(rows["test"].to_numpy(), rows["predicted"].to_numpy(), V_rt=0)
                # δ as a subscript would be too small for print.
                text = f"{_statistics(rows)}\n$b$ = {fit['b']:.2f}\n$V$δ = {fit['V_delta']:.3f}"
                slopes = [fit["b"]]
            axes.plot(x, x, **SOLID)
            for slope in slopes:
                axes.plot(x, slope * x, **DASHED)
            _draw_tests(plot, axes, rows, "predicted", "test")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
            set_ranges(axes, layout.log, limits, layout.y_range or limits)
            plot.write_statistics(axes, rows, text, empty_corner)
            plot.name_outliers(axes, rows, "predicted", "test")
        _label_edges(grid, columns, *(plot.gallery.label(f"${symbol}$", quantity.kind) for symbol in symbols))


def _set_trend_axes(plot: Composition, axes: Axes, term: str, y_range: tuple[float, float]) -> None:
    layout = plot.layout
    if choices := plot.choices_of(term):
        axes.set_xticks(range(len(choices)), map(plain, choices.values()), rotation=90 if len(choices) > 4 else 0)
        set_ranges(axes, "y" if layout.log in ("y", "both") else "none", (-0.6, len(choices) - 0.4), y_range)
    else:
        axes.margins(x=0.1)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        set_ranges(axes, layout.log, layout.x_range, y_range)


def trend_figure(plot: Composition, terms: Sequence[str], data: pd.DataFrame | None = None) -> None:
    """γ against each of the terms. `data` replaces the usual content of the CSV file."""
    if data is None and len(terms) > 1:  # one row for each prediction, so before the rows are repeated for each term
        data = plot.data.assign(**plot.term_columns(terms))
    plot.plot_against(terms)
    if data is None:  # only the points that are drawn
        data = plot.data.assign(**plot.term_columns(terms))
    layout, gamma = plot.layout, plot.rows["gamma"]
    fits = [lines_of(plot, rows) for rows in plot.panel_rows]
    subject = f"γ of the {plot.titles.quantity(plot.quantity)} against: {'; '.join(map(plot.term_in_words, terms))}"
    caption = plot.caption(subject, explanation_of(plot, fits))
    spread = max(gamma.max() / gamma.min(), 1.1)
    y_range = layout.y_range or (min(gamma.min(), 1) / spread**0.1, max(gamma.max(), 1) * spread**0.25)
    columns, lines, width = plot.grid_size(3 if layout.statistics else 5)
    with plot.figure(caption, data, columns, width, 10 + 52 * lines, sharex=len(terms) == 1, sharey=True) as grid:
        for (axes, rows), of_panel in zip(grid, fits, strict=True):
            for line in of_panel:
                line.draw(axes)
            axes.axhline(1, **DOTTED)
            _draw_tests(plot, axes, rows, "x", "gamma")
        for axes, rows in grid:  # shared axis limits are known only after all panels are drawn
            _set_trend_axes(plot, axes, rows["term"].iloc[0], y_range)
            plot.write_statistics(axes, rows, _statistics(rows, ", ", ", "), (0.04, 0.96))
            plot.name_outliers(axes, rows, "x", "gamma")
        _label_edges(grid, columns, plot.rows["x_label"].iloc[0], plot.gamma_label)
        if len(terms) > 1:
            for axes, rows in grid:
                axes.set_xlabel(rows["x_label"].iloc[0])


def distribution_figure(plot: Composition, data: pd.DataFrame) -> None:
    layout, boxes = plot.layout, [rows["model"].nunique() for rows in plot.panel_rows]
    columns = min(layout.columns or 1, len(boxes))
    boxes_per_line = [max(boxes[start : start + columns]) for start in range(0, len(boxes), columns)]
    width = layout.width or (ONE_AND_A_HALF if columns == 1 else TWO_COLUMNS)
    height = 12 + 10 * sum(boxes_per_line) + 8 * len(boxes_per_line)
    explanation = "Boxes show the quartiles and the median."
    if (plot.rows["level"] == "allowable").any():
        explanation += " For a model of the allowable load, γ is a factor of safety."
    caption = plot.caption(f"Distribution of γ of the {plot.titles.quantity(plot.quantity)}", explanation)
    with plot.figure(caption, data, columns, width, height, sharex=True, height_ratios=boxes_per_line) as grid:
        for axes, rows in grid:
            labels = [plot.titles.model(name) for name in rows["model"].unique()]
            plot.arrow_keys = draw_distribution(axes, rows, labels) or plot.arrow_keys
            if layout.statistics:
                texts = [_statistics(of_model, ", ") for _, of_model in rows.groupby("model", sort=False)]
                right_axis = axes.secondary_yaxis("right")
                right_axis.set_yticks(range(len(texts)), texts)
                right_axis.tick_params(length=0)
        for axes, rows in grid:
            set_ranges(axes, "none" if layout.log == "none" else "x", layout.x_range)
            plot.name_outliers(axes, with_heights(rows), "gamma", "height")
        _label_edges(grid, columns, plot.gamma_label)


def programmes_figure(plot: Composition) -> None:
    """A forest plot: one line for each test programme, and a last one for all tests."""
    plot.layout = layout = plot.layout.model_copy(update={"shape": "none"})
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
    with plot.figure(caption, plot.data, columns, width, height, sharex=True) as grid:
        for axes, rows in grid:
            gamma, each = rows["gamma"], rows.groupby("programme")["gamma"].agg(["mean", "std"])
            y = counts.index.get_indexer(each.index)
            axes.errorbar(each["mean"], y, xerr=each["std"], fmt=one, color=colour(0), markersize=3)
            axes.errorbar(gamma.mean(), last, xerr=gamma.std(), fmt=every, color="black", markersize=3.5)
            axes.axvline(1, **DOTTED)
            axes.hlines(range(last + 1), 0, 1, "0.93", transform=axes.get_yaxis_transform(), lw=0.4, zorder=0)
            plot.write_statistics(axes, rows, _statistics(rows, ", "), (0.04, 0.005))
        for number, (axes, _) in enumerate(grid):
            tick_labels = [*labels, "All"] if number % columns == 0 else []
            axes.set_yticks(range(len(tick_labels)), tick_labels)
            axes.set_ylim(last + (3.2 if layout.statistics else 0.7), -0.7)
            axes.xaxis.set_major_locator(MaxNLocator(4))
            set_ranges(axes, "none" if layout.log == "none" else "x", layout.x_range)
        _label_edges(grid, columns, plot.gamma_label)


def _check_panels(plot: Composition) -> None:
    kind = plot.layout.kind
    if kind in ("annex-d", "programmes") and any(rows["model"].nunique() > 1 for rows in plot.panel_rows):
        raise InputError(f"`kind: {kind}` can show only one model in a panel. Name one model, or set `panels: model`.")


def check_kind(plot: Composition) -> None:
    """Raise any InputError that `draw_kind` would raise. This changes `plot`, so do not draw it afterwards."""
    _check_panels(plot)
    if plot.layout.kind == "trend":
        plot.plot_against(plot.layout.x_terms)
    elif plot.layout.kind == "annex-d":
        _leave_out_other_failures(plot)


def draw_kind(plot: Composition) -> None:
    _check_panels(plot)
    kind = plot.layout.kind
    if kind == "trend":
        trend_figure(plot, plot.layout.x_terms)
    elif kind == "distribution":
        distribution_figure(plot, plot.data)
    elif kind == "programmes":
        programmes_figure(plot)
    else:
        ratio_figure(plot)
