"""The parts that all γ figures share (arrows, boxes, notes), and the γ plot of a single model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import WORDS, words_for
from tstubmodels.compare.run.predictions import HELD_OUT, quantity_of
from tstubmodels.report.caveats import comparison_notes, limit_notes, memory_notes
from tstubmodels.report.figures.paper.gallery import ONE_COLUMN, Gallery, axis_unit, legend_below, wrapped
from tstubmodels.report.figures.paper.styles import (
    Styles,
    draw_points,
    group_keys,
    legend_key,
    mode_shapes,
    with_markers,
    with_programme_styles,
)
from tstubmodels.report.titles import Titles, with_unit

SOLID: Any = {"color": "black", "linewidth": 0.7, "zorder": 1}
DASHED: Any = {"color": "0.55", "linestyle": (0, (4, 3)), "linewidth": 0.5, "zorder": 1}
DOTTED: Any = {"color": "black", "linestyle": ":", "linewidth": 0.6}
_GAMMA_LINES = (0.25, 0.5, 0.8, 1, 1.25, 1.5, 2, 3, 4, 6)
_CSV = ["series", "specimen", "unit", "test", "predicted", "gamma", "mode", "stopped", "as_printed", "lower_bound"]


def in_axis_units(rows: pd.DataFrame, units: str) -> pd.DataFrame:
    unit, size = axis_unit(quantity_of(rows).kind, units)
    return rows.assign(test=rows["test"] / size, predicted=rows["predicted"] / size, unit=unit)


def draw_arrows(axes: Axes, rows: pd.DataFrame, x: str, y: str, up: bool = True, short: bool = False) -> list[Line2D]:
    """Draw an arrow at each lower bound. Returns the legend key, if there is any arrow."""
    bounds = rows[rows["lower_bound"]]
    if bounds.empty:
        return []
    size: Any = {"scale": 12, "width": 0.004} if short or len(rows) > 60 else {"scale": 7, "width": 0.007}
    shape: Any = {"scale_units": "inches", "units": "inches", "headwidth": 6, "headlength": 7, "headaxislength": 6}
    axes.quiver(bounds[x], bounds[y], float(not up), float(up), color="0.2", zorder=2, **size, **shape)
    return [legend_key("lower bound", r"$\uparrow$" if up else r"$\rightarrow$", markeredgewidth=0.2, markersize=7)]


def with_heights(rows: pd.DataFrame) -> pd.DataFrame:
    """Add each point's `height` in a distribution plot: each model has a box, and each style a lane in that box."""
    lanes, lane = np.unique(rows["style_number"], return_inverse=True)
    box, models = pd.factorize(rows["model"])
    # Crowded points are spread over their lane. Steps of the golden ratio look random, but are the same in every run.
    jitter = np.arange(len(rows)) * 0.618 % 1 - 0.5 if len(rows) > 30 * len(models) else 0
    return rows.assign(height=box + (lane + jitter - (len(lanes) - 1) / 2) * 0.66 / len(lanes))


def draw_distribution(axes: Axes, rows: pd.DataFrame, labels: Sequence[str]) -> list[Line2D]:
    """Draw a box and the points of each model, in the order of `labels`. Returns the legend key of any arrows."""
    points, count = with_heights(rows), len(labels)
    axes.boxplot(
        [gamma for _, gamma in rows.groupby("model", sort=False)["gamma"]], positions=range(count),
        orientation="horizontal", widths=0.76, whis=0, showfliers=False, showcaps=False, patch_artist=True,
        boxprops={"facecolor": "0.9", "edgecolor": "0.6"}, medianprops={"color": "black", "zorder": 4},
        tick_labels=[wrapped(label, 48) for label in labels],
    )  # fmt: skip
    draw_points(axes, points, "gamma", "height", crowding=2 / count)
    axes.axvline(1, **DOTTED)
    axes.set_ylim(count - 0.5, -0.5)
    return draw_arrows(axes, points, "gamma", "height", up=False)


def _counted_cases(rows: pd.DataFrame, model_count: int) -> Iterator[str]:
    """How many specimens need a remark. Each text continues a sentence that starts with "Tests"."""
    computed, whose = rows[~rows["as_printed"]], "the model" if model_count == 1 else "at least one model"
    groups = {
        "that are lower bounds (stopped, or failed in another mode)": computed[computed["lower_bound"]],
        f"outside the range of {whose}": computed[computed["outside_range"] != ""],
        "with assumed inputs": computed[computed["rests_on"].str.contains("assumed")],
        "with inputs from a secondary source": computed[computed["rests_on"].str.contains("secondary")],
        "drawn with the prediction printed in the publication (not in the statistics)": rows[rows["as_printed"]],
    }
    for text, group in groups.items():
        if count := len(group.drop_duplicates(["series", "specimen"])):
            yield f"{text}: {count}"


def caption_notes(titles: Titles, rows: pd.DataFrame) -> str:
    """The statistics and warnings that end a caption. A test is counted once, even if several models predict it."""
    models = [titles.models[name] for name in rows["model"].unique()]
    computed = rows[~rows["as_printed"]]
    origins, sentences = rows["origin"].unique(), []
    for origin in origins:
        many, of_origin = WORDS[origin].many.capitalize(), rows[rows["origin"] == origin]
        counted = computed[computed["origin"] == origin]
        if len(counted) and len(models) == 1:
            gamma, relation = counted["gamma"], "≥" if counted["lower_bound"].any() else "="
            scatter = f", CoV {gamma.std() / gamma.mean():.1%}" if len(gamma) > 1 else ""
            whose = f"{many}: " if len(origins) > 1 else ""
            sentences.append(f"{whose}n = {len(gamma)}, mean γ {relation} {gamma.mean():.2f}{scatter}.")
        sentences += [f"{many} {text}." for text in _counted_cases(of_origin, len(models))]
    sentences += limit_notes(computed, models) + memory_notes(titles, models) + comparison_notes(models)
    if any(model.fit and not model.is_simulation for model in models):
        sentences.append(f"For fitted models, {HELD_OUT}.")
    return " ".join(sentences)


def _draw_gamma_lines(axes: Axes, gamma: pd.Series, low: float, high: float) -> None:
    """Labelled lines of constant γ: from 0.8 to 1.25, and further out until they enclose all points."""
    first = max((line for line in _GAMMA_LINES if line <= min(gamma.min(), 0.8)), default=_GAMMA_LINES[0])
    last = min((line for line in _GAMMA_LINES if line >= max(gamma.max(), 1.25)), default=_GAMMA_LINES[-1])
    for line in _GAMMA_LINES:
        x, y = min(high, high / line), min(high, high * line)  # where the line leaves the axes
        if first <= line <= last and min(x, y) > low + 0.05 * (high - low):
            axes.plot([0, x], [0, y], **(SOLID if line == 1 else DASHED))
            offset, ha, va = ((0, 2), "center", "bottom") if line >= 1 else ((2, 0), "left", "center")
            text = r"$\gamma$ = 1" if line == 1 else f"{line:g}"
            axes.annotate(text, (x, y), offset, textcoords="offset points", ha=ha, va=va, annotation_clip=False)


def draw_ratios(
    axes: Axes, rows: pd.DataFrame, shapes: Mapping[str, str], styles: Styles, titles: Titles
) -> list[Line2D]:
    """Draw test against prediction for one model. `shapes` has the marker of each mode. Returns the legend keys."""
    model, symbol, unit = rows["model"].iloc[0], quantity_of(rows).symbol, rows["unit"].iloc[0]
    values = rows[["test", "predicted"]].to_numpy(float)
    high = 1.12 * values.max()
    low = 0.8 * values.min() if values.min() > 0.5 * values.max() else 0.0
    _draw_gamma_lines(axes, rows["gamma"], low, high)
    for name, printed in rows[rows["as_printed"]].groupby("series"):
        suffix = " (as printed)" if len(printed) == (rows["series"] == name).sum() else " (some as printed)"
        styles = {**styles, str(name): styles[str(name)]._replace(title=styles[str(name)].title + suffix)}
    has_modes, present = (rows["mode"] != "").any(), set(rows["mode"])
    shapes = shapes if has_modes else {"": "o"}  # the marker of the series' keys
    labels = {
        shapes[m]: (titles.mode(m, model) or "mode not known") if has_modes else "" for m in shapes if m in present
    }
    rows, keys = with_markers(rows.assign(marker=rows["mode"].map(shapes)), labels, has_series_keys=True)
    rows, styles = with_programme_styles(rows, styles, titles)
    draw_points(axes, rows, "predicted", "test")

    subscript = words_for(rows["origin"]).subscript
    axes.set(xlim=(low, high), ylim=(low, high), ylabel=with_unit(rf"${symbol}_\mathrm{{{subscript}}}$", unit))
    title = wrapped(titles.model(model), ONE_COLUMN - 15)
    axes.set_xlabel(with_unit(rf"${symbol}_\mathrm{{pred}}$", unit) + (", " if len(title) <= 32 else ",\n") + title)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))

    return keys + group_keys(styles) + draw_arrows(axes, rows, "predicted", "test")


def gamma_plots(gallery: Gallery, predictions: pd.DataFrame, styles: Styles) -> None:
    """Draw `gamma-MODEL-QUANTITY` for each model and quantity."""
    titles = gallery.titles
    for _, rows in predictions.groupby(["model", "quantity"], sort=False):
        model, quantity = titles.models[rows["model"].iloc[0]], quantity_of(rows)
        name = f"gamma-{model.name}-{quantity.name}"
        if not gallery.wants(name):
            continue
        rows, words = in_axis_units(rows, gallery.units), words_for(rows["origin"])
        caption = (
            f"{words.adjective.capitalize()} against predicted {titles.quantity(quantity)}. "
            f"Model: {titles.model(model.name)} ({quantity.level or model.level} level). {titles.sources(rows)} "
            f"Each line has a constant {words.gamma}. Marker shapes show the predicted mode. "
            f"{caption_notes(titles, rows)}"
        )
        with gallery.figure(name, ONE_COLUMN, 86, caption, rows[[*_CSV, "origin"]]) as figure:
            legend_below(figure, draw_ratios(figure.subplots(), rows, mode_shapes(model), styles, titles))
