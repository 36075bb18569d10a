"""Figures of γ: test against prediction, its trend with each input, and its distribution."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.groups import programmes_of
from tstubmodels.compare.predictions import FROM_MEMORY, quantity_of
from tstubmodels.core.family import Quantity
from tstubmodels.core.fields import in_table_units
from tstubmodels.core.model import LEVELS, Model
from tstubmodels.report.gallery import (
    MANY_POINTS,
    ONE_AND_A_HALF,
    ONE_COLUMN,
    Gallery,
    legend_below,
    panels,
    width_for,
)
from tstubmodels.report.looks import Look, legend_key, mode_name, mode_shape, plain, series_style
from tstubmodels.stats.pivots import LEAST_PROGRAMMES
from tstubmodels.stats.trend import Trend

_RAYS = (0.25, 0.5, 0.8, 1, 1.25, 1.5, 2, 3, 4, 6)


def _gamma_label(quantity: Quantity) -> str:
    symbol = quantity.symbol
    return rf"$\gamma = {symbol}_\mathrm{{test}}$ / ${symbol}_\mathrm{{pred}}$"


def series_keys(rows: pd.DataFrame, looks: Mapping[str, Look]) -> list[Line2D]:
    return [legend_key(looks[name].title, **series_style(looks[name].place)) for name in rows["series"].unique()]


def _draw_points(axes: Axes, rows: pd.DataFrame, x: str, y: str, looks: Mapping[str, Look], shape: str = "o") -> None:
    for name, points in rows.groupby("series", sort=False):
        style = series_style(looks[str(name)].place)
        axes.plot(points[x], points[y], marker=shape, rasterized=len(rows) > MANY_POINTS, zorder=3, **style)


def _draw_arrows(axes: Axes, rows: pd.DataFrame, x: str, y: str, up: bool = True) -> list[Line2D]:
    """An arrow from each lower bound, and the key to it."""
    stopped = rows[rows["lower_bound"]]
    if stopped.empty:
        return []
    arrow = {
        "scale_units": "inches",
        "scale": 7,
        "units": "inches",
        "width": 0.007,
        "headwidth": 6,
        "headlength": 7,
        "headaxislength": 6,
    }
    axes.quiver(stopped[x], stopped[y], float(not up), float(up), color="0.2", zorder=2, **arrow)  # type: ignore[arg-type]
    return [
        legend_key(
            "lower bound",
            r"$\uparrow$" if up else r"$\rightarrow$",
            markeredgewidth=0.2,
            markersize=7,
        )
    ]


def _draw_rays(axes: Axes, gamma: pd.Series, low: float, high: float) -> None:
    first = max((ray for ray in _RAYS if ray <= gamma.min()), default=_RAYS[0])
    last = min((ray for ray in _RAYS if ray >= gamma.max()), default=_RAYS[-1])
    for ray in (ray for ray in _RAYS if min(first, 0.8) <= ray <= max(last, 1.25)):
        x, y = min(high, high / ray), min(high, high * ray)
        if min(x, y) <= low + 0.05 * (high - low):
            continue
        style = ("-", "black", 0.8) if ray == 1 else ((0, (4, 3)), "0.55", 0.5)
        axes.plot([0, x], [0, y], linestyle=style[0], color=style[1], linewidth=style[2], zorder=1)
        offset, across, along = ((0, 2), "center", "bottom") if ray >= 1 else ((2, 0), "left", "center")
        text = r"$\gamma$ = 1" if ray == 1 else f"{ray:g}"
        axes.annotate(text, (x, y), offset, textcoords="offset points", ha=across, va=along, annotation_clip=False)


def _figures_in_words(rows: pd.DataFrame, model: Model) -> str:
    counted = rows[~rows["as_printed"]]
    gamma, sentences = counted["gamma"], []
    if len(counted):
        spread = f", CoV {gamma.std() / gamma.mean():.1%}" if len(counted) > 1 else ""
        sentences.append(f"n = {len(counted)}, mean γ = {gamma.mean():.2f}{spread}.")
    counts = {
        "Lower bounds, stopped or failed in another way (arrows)": counted["lower_bound"].sum(),
        "Outside the model's range": (counted["outside_range"] != "").sum(),
        "With assumed inputs": counted["rests_on"].str.contains("assumed").sum(),
        "With second-hand inputs": counted["rests_on"].str.contains("secondary").sum(),
        "Drawn with the publication's printed prediction, and in no statistic": rows["as_printed"].sum(),
    }
    sentences += [f"{text}: {count}." for text, count in counts.items() if count]
    if model.from_memory:
        sentences.append(f"From memory: {model.from_memory}.")
    return " ".join(sentences)


def draw_ratios(
    axes: Axes, rows: pd.DataFrame, shapes: Mapping[str, str], looks: Mapping[str, Look], symbol: str, unit: str
) -> list[Line2D]:
    """Test against prediction for one model and quantity. `shapes` has each mode's marker. Gives the legend's keys."""
    values = rows[["test", "predicted"]].to_numpy(float)
    high = 1.12 * values.max()
    low = 0.8 * values.min() if values.min() > 0.5 * values.max() else 0.0
    _draw_rays(axes, rows["gamma"], low, high)
    keys = []
    for mode, shape in shapes.items():
        if (rows["mode"] == mode).any():
            _draw_points(axes, rows[rows["mode"] == mode], "predicted", "test", looks, shape)
            if (rows["mode"] != "").any():
                keys.append(legend_key(mode_name(mode) or "mode not known", shape, markerfacecolor="0.8"))
    looks = dict(looks)
    for name, printed in rows.groupby("series", sort=False)["as_printed"]:
        if printed.any():
            suffix = " (as printed)" if printed.all() else " (some as printed)"
            looks[str(name)] = looks[str(name)]._replace(title=looks[str(name)].title + suffix)
    keys += series_keys(rows, looks) + _draw_arrows(axes, rows, "predicted", "test")
    in_unit = f" [{unit}]" if unit else ""
    axes.set(xlim=(low, high), ylim=(low, high), ylabel=rf"${symbol}_\mathrm{{test}}${in_unit}")
    axes.set_xlabel(rf"${symbol}_\mathrm{{pred}}${in_unit}, {plain(rows['model'].iloc[0])}")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    return keys


def mode_shapes(model: Model) -> dict[str, str]:
    return {mode: mode_shape(model, mode) for mode in (*model.all_outputs["mode"].labels, "")}


def gamma_plot(gallery: Gallery, rows: pd.DataFrame, model: Model, looks: Mapping[str, Look]) -> None:
    quantity = quantity_of(rows)
    unit, size = gallery.unit(quantity.kind)
    rows = rows.assign(test=rows["test"] / size, predicted=rows["predicted"] / size, unit=unit)
    titles = "; ".join(looks[name].title for name in rows["series"].unique())
    caption = (
        f"Measured against predicted {quantity.words}: {model.name} ({model.level} level) on {titles}. "
        f"Rays are lines of constant γ = test / predicted, and shapes show the predicted mode. "
        f"{_figures_in_words(rows, model)}"
    )
    data = rows[
        ["series", "specimen", "unit", "test", "predicted", "gamma", "mode", "stopped", "as_printed", "lower_bound"]
    ]
    with gallery.figure(f"gamma-{model.name}-{quantity.name}", ONE_COLUMN, 86, caption, data) as figure:
        legend_below(figure, draw_ratios(figure.subplots(), rows, mode_shapes(model), looks, quantity.symbol, unit))


def trend_plot(
    gallery: Gallery,
    rows: pd.DataFrame,
    model: Model,
    looks: Mapping[str, Look],
    names: list[str],
    confidence: float,
) -> None:
    """`rows` has a column for each of the named inputs, in the library's units."""
    quantity = quantity_of(rows)
    fields = [model.all_fields[name] for name in names if name in model.all_fields and rows[name].nunique() > 1]
    if not fields:
        return
    scaled = {
        gallery.label(f.name, f.kind): in_table_units(rows[f.name], f.kind) / gallery.unit(f.kind)[1] for f in fields
    }
    data = rows[["series", "specimen", "gamma", "stopped"]].assign(**scaled)
    data = data.join(rows[["lower_bound", "programme"]])
    caption = (
        f"γ of the {quantity.words} by {model.name} against the main inputs. Lines are least-squares fits "
        f"to the tests that failed. Their {confidence:.0%} bands are drawn for one programme, or for "
        f"{LEAST_PROGRAMMES} and more. {_figures_in_words(rows, model)}"
    )
    columns = min(len(fields), 5)
    width = width_for(columns)
    with gallery.figure(
        f"trend-{model.name}-{quantity.name}", width, 8 + 48 * -(-len(fields) // columns), caption, data
    ) as figure:
        arrows: list[Line2D] = []
        for axes, field, column in zip(panels(figure, len(fields), columns, sharey=True), fields, scaled, strict=True):
            known = data.dropna(subset=column)
            failed = known[~known["lower_bound"]]
            x = failed[column].to_numpy(float)
            if Trend.can_fit(x):
                line = Trend(x, failed["gamma"].to_numpy(float), programmes_of(failed))
                at = np.linspace(x.min(), x.max(), 15)
                fit, half = line.at(at), line.band(at, confidence)
                axes.fill_between(at, fit - half, fit + half, color="0.88", linewidth=0)
                axes.plot(at, fit, color="0.3")
            axes.axhline(1, color="black", linewidth=0.6, linestyle=":")
            _draw_points(axes, known, column, "gamma", looks)
            arrows = _draw_arrows(axes, known, column, "gamma") or arrows
            axes.set_xlabel(gallery.label(f"${field.symbol}$" if field.symbol else plain(field.name), field.kind))
            axes.margins(0.1, 0.14)
            axes.xaxis.set_major_locator(MaxNLocator(4))
        figure.axes[0].set_ylabel(_gamma_label(quantity))
        figure.suptitle(plain(model.name))
        legend_below(figure, series_keys(rows, looks) + arrows)


def draw_distribution(axes: Axes, rows: pd.DataFrame, series: Sequence[str], looks: Mapping[str, Look]) -> list[Line2D]:
    """A box for each model, with a lane of points for each of the `series`. Gives the key to any arrows."""
    models = {name: i for i, name in enumerate(rows["model"].unique())}
    lane = rows["series"].map({name: i for i, name in enumerate(series)})
    offset = (lane - (len(series) - 1) / 2) * 0.66 / len(series)
    points = rows.assign(height=rows["model"].map(models) + offset)
    axes.boxplot(
        [rows.loc[rows["model"] == name, "gamma"] for name in models], positions=range(len(models)),
        orientation="horizontal", widths=0.76, whis=0, showfliers=False, showcaps=False, patch_artist=True,
        boxprops={"facecolor": "0.9", "edgecolor": "0.6"}, medianprops={"color": "black"},
        tick_labels=[plain(name) for name in models],
    )  # fmt: skip
    _draw_points(axes, points, "gamma", "height", looks)
    arrows = _draw_arrows(axes, points, "gamma", "height", up=False)
    axes.axvline(1, color="black", linewidth=0.6, linestyle=":")
    axes.set_ylim(len(models) - 0.5, -0.5)
    return arrows


def distribution_plot(gallery: Gallery, rows: pd.DataFrame, looks: Mapping[str, Look]) -> None:
    quantity = quantity_of(rows)
    levels = [level for level in LEVELS if (rows["level"] == level).any()]
    counts = [rows.loc[rows["level"] == level, "model"].nunique() for level in levels]
    caption = (
        f"Distribution of γ of the {quantity.words} for each model, by the level that it predicts. "
        "Boxes show the quartiles and the median of all tests. Against an allowable model, γ is a factor of safety."
    )
    if recalled := ", ".join(rows.loc[rows["rests_on"].str.contains(FROM_MEMORY), "model"].unique()):
        caption += f" These rest on values from memory: {recalled}."
    data = rows[["series", "specimen", "model", "level", "gamma", "stopped", "lower_bound"]]
    series = list(rows["series"].unique())
    with gallery.figure(
        f"distribution-{quantity.name}", ONE_AND_A_HALF, 14 + 9 * sum(counts) + 7 * len(levels), caption, data
    ) as figure:
        arrows: list[Line2D] = []
        for axes, level in zip(panels(figure, len(levels), 1, height_ratios=counts, sharex=True), levels, strict=True):
            arrows = draw_distribution(axes, rows[rows["level"] == level], series, looks) or arrows
            axes.set_title(f"{level} level", loc="left")
        figure.axes[-1].set_xlabel(_gamma_label(quantity))
        legend_below(figure, series_keys(rows, looks) + arrows)
