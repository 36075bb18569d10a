"""Figures with a panel of curves for each specimen or group, and how each curve looks in them."""

import itertools
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.core.declare.family import Channel
from tstubmodels.core.declare.model import Model
from tstubmodels.report.figures.paper.gallery import (
    Gallery,
    legend_below,
    lettered,
    panels,
    set_ranges,
    width_for,
    wrapped,
)
from tstubmodels.report.figures.paper.styles import colour, mechanism_shape, model_style, plain, size_for
from tstubmodels.report.figures.source import Layout
from tstubmodels.report.titles import Titles

PANELS = 12  # in one figure
MOST_SPECIMENS = 48
AT_RESISTANCE = "at the resistance"  # the `kind` of the only point of a model that has no curve
_NAMING = ("series", "specimen", "source", "kind")  # the columns that say whose curve a point belongs to
_MARKERS = tuple((marker, fill) for fill in ("full", "none", "left", "bottom") for marker in "os^Dv<>pPXhd")
# A model's curve that is more than twice as long as the records is cut, so that they keep most of the panel.
_TOO_LONG, _CUT_AT = 2.0, 1.5

Style = dict[str, Any]


class Page(NamedTuple):
    """One figure. `curves` is in N, mm and rad. It may have the columns `panel`, `label` and `colour_group`."""

    gallery: Gallery
    name: str
    layout: Layout
    axes: tuple[Channel, Channel]
    curves: pd.DataFrame

    def panels(self) -> list[tuple[Any, pd.DataFrame]]:
        by = next(column for column in ("panel", "label", "specimen") if column in self.curves)
        return list(self.curves.groupby(by, sort=False))


def pages(name: str, curves: pd.DataFrame, most: int | None) -> Iterator[tuple[str, pd.DataFrame]]:
    specimens = list(dict.fromkeys(curves["specimen"].tolist()))[:most]
    for page, start in enumerate(range(0, len(specimens), PANELS), start=1):
        yield f"{name}-{page}", curves[curves["specimen"].isin(specimens[start : start + PANELS])]


def with_subscripts(label: str) -> str:
    """Typeset the symbols in a label such as "t_f = 12 mm"."""
    return re.sub(r"(?<![^\s(])([A-Za-z])_([A-Za-z0-9,]+)(?= =)", r"$\1_\\mathrm{\2}$", label)


def draw_page(page: Page, draw_panel: Callable[[Axes, pd.DataFrame], dict[str, Line2D]]) -> None:
    """`draw_panel` gets the points with the columns `x` and `y` in the units of the axes. It returns legend keys."""
    gallery, name, layout, (x, y), curves = page
    groups = page.panels()
    data = gallery.channels_on_axes(curves[[c for c in curves if c in (*_NAMING, x.name, y.name)]], (x, y))
    columns = min(len(groups), layout.columns or 4)
    width = layout.width or width_for(columns)
    height = layout.height or 14 + (61 if "panel" in curves else 42) * math.ceil(len(groups) / columns)
    with gallery.figure(name, width, height, layout.caption, data) as figure:
        keys: dict[str, Line2D] = {}
        grid = panels(figure, len(groups), columns)
        for number, (axes, (title, points)) in enumerate(zip(grid, groups, strict=True)):
            on_axes = {name: gallery.on_axis(points[c.name], c.kind) for name, c in (("x", x), ("y", y))}
            keys |= draw_panel(axes, points.assign(**on_axes))
            heading = with_subscripts(wrapped(lettered(number, len(grid), str(title)), width / columns - 5))
            axes.set_title(heading, loc="left", **size_for(heading))
            axes.margins(0.08)
            axes.set(xlim=(0, None), ylim=(0, None))
            axes.xaxis.set_major_locator(MaxNLocator(4))
            axes.yaxis.set_major_locator(MaxNLocator(5))
            set_ranges(axes, layout.log, layout.x_range, layout.y_range)
        figure.supylabel(gallery.label(f"${y.symbol}$", y.kind))
        for axes in figure.axes[-columns:]:
            axes.set_xlabel(gallery.label(f"${x.symbol}$", x.kind))
        legend_below(figure, sorted(keys.values(), key=lambda key: key.get_linestyle() == "None"))


def record_style(origin: str) -> tuple[Style, str]:
    """The style and legend label of a measured or simulated curve."""
    style = {"color": "0.65", "linewidth": 1.4, "zorder": 1, "linestyle": "-" if origin == TEST else (0, (1, 0.7))}
    return style, f"{WORDS[origin].adjective} curve"


def end_of_curve(model: Model, mode: str) -> tuple[str, str]:
    """The legend label and the marker of a predicted failure. Each label has its own marker."""
    family = model.family_spec
    assert family.curve is not None
    fractures = family.curve.fractures
    fracture = fractures.get(model.modes.get(mode, ""), "failure")
    first_mechanism = next((mechanism for mechanism in fractures if fractures[mechanism] == fracture), "")
    return f"predicted {fracture}", mechanism_shape(family, first_mechanism)


def source_styles(curves: pd.DataFrame, titles: Titles) -> dict[str, Style]:
    """Of each model. Where colours show the specimens, only the dashes tell the models from the records."""
    models = [titles.models[name] for name in curves["source"].unique() if name not in WORDS]
    if "colour_group" in curves:
        first = int(((curves["source"] == TEST) & (curves["kind"] == "curve")).any())
        return {model.name: model_style(number) for number, model in enumerate(models, start=first)}
    # A model looks the same in all figures of its family.
    family = [m for m in titles.models.values() if models and m.family == models[0].family]
    with_curves = sorted((m for m in family if m.has_curve or m.is_simulation), key=lambda model: model.curve is None)
    names = dict.fromkeys(model.name for model in (*with_curves, *models))
    return {name: model_style(number) for number, name in enumerate(names)}


def point_or_line(source: str, kind: str, titles: Titles, styles: dict[str, Style]) -> tuple[Style, str]:
    """The style and legend label of a curve or of its end point. `source` is an origin, or the name of a model."""
    if source in WORDS and kind == "curve":
        return record_style(source)
    if source in WORDS:
        style = {"color": "black", "marker": "*" if source == TEST else "+", "markersize": 7, "linestyle": "none"}
        return style | {"zorder": 4}, f"end of the {WORDS[source].one}"
    if kind == "curve":
        return styles[source], titles.model(source)
    point = styles[source] | {"linestyle": "none", "markersize": 4, "zorder": 3}
    if kind == AT_RESISTANCE:
        marker, fill = _MARKERS[list(styles).index(source) % len(_MARKERS)]
        return point | {"marker": marker, "fillstyle": fill}, f"{titles.model(source)}, {kind}"
    label, marker = end_of_curve(titles.models[source], kind)
    return point | {"marker": marker, "markerfacecolor": "white"}, label


def specimen_styles(curves: pd.DataFrame) -> dict[str, Style]:
    """By label. Specimens of one colour have different markers along their curves."""
    if "colour_group" not in curves:
        return {}
    specimens = curves.drop_duplicates("label")
    numbers = pd.Series(pd.factorize(specimens["colour_group"])[0] % len(mpl.rcParams["axes.prop_cycle"]))
    styles: list[Style] = [{"color": colour(number)} for number in numbers]
    if numbers.duplicated().any():
        starts = itertools.cycle((0.04, 0.1, 0.16))  # so that the markers of close curves do not cover each other
        for style, nth, start in zip(styles, numbers.groupby(numbers).cumcount(), starts, strict=False):
            marker, fill = _MARKERS[nth]
            style |= {"marker": marker, "fillstyle": fill, "markersize": 3, "markevery": (start, 0.2)}
    return dict(zip(specimens["label"], styles, strict=True))


def longest_drawn(in_panel: pd.DataFrame) -> float:
    """The x at which the models' curves are cut, or infinity."""
    recorded = in_panel.loc[in_panel["source"].isin(WORDS), "x"].max()
    return _CUT_AT * recorded if in_panel["x"].max() > _TOO_LONG * recorded > 0 else np.inf


def draw_up_to(axes: Axes, points: pd.DataFrame, style: Style, end: float) -> dict[str, Line2D]:
    """Returns a legend key if the curve is cut."""
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    if style.get("linestyle") == "none" or x.max() <= end:
        axes.plot(x[x <= end], y[x <= end], **style)
        return {}
    after = int(np.argmax(x > end))
    at_end = np.interp(end, x[max(after - 1, 0) : after + 1], y[max(after - 1, 0) : after + 1])
    axes.plot([*x[:after], end], [*y[:after], at_end], **style)
    arrow: Style = {"marker": "4", "markersize": 6, "linestyle": "none"}
    axes.plot(end, at_end, color=style["color"], **arrow)
    label = "the curve goes on"
    return {label: Line2D([], [], label=plain(label), color="0.3", **arrow)}
