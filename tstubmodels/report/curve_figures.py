"""Predicted curves beside the tests, and measured curves with the construction of their reduction."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.curves import MOST_SPECIMENS
from tstubmodels.core.family import Family
from tstubmodels.core.fields import in_table_units
from tstubmodels.core.model import Model
from tstubmodels.report.gallery import (
    Gallery,
    legend_below,
    panels,
    width_for,
)
from tstubmodels.report.looks import colour, model_style, plain

_PANELS = 12


def _style(source: str, kind: str, models: Mapping[str, Model]) -> tuple[dict[str, Any], str]:
    """How to draw a piece, and its name in the legend."""
    if source == "test" and kind == "curve":
        return {"color": "0.65", "linewidth": 1.4, "zorder": 1}, "measured curve"
    if source == "test":
        return {
            "color": "black",
            "marker": "*",
            "markersize": 7,
            "linestyle": "none",
            "zorder": 4,
        }, "test, at failure"
    style = model_style([name for name, model in models.items() if model.curve].index(source))
    if kind == "curve":
        return style, source
    family = models[source].family_spec
    assert family.curve is not None
    mechanism = models[source].modes.get(kind, "")
    marker = {
        "linestyle": "none",
        "marker": "o" if mechanism == family.mechanisms[0] else "s",
        "markerfacecolor": "white",
        "markersize": 4,
        "zorder": 3,
    }
    return style | marker, f"predicted {family.curve.fractures.get(mechanism, 'failure')}"


_Draw = Callable[[Axes, pd.DataFrame], dict[str, Line2D]]  # draws one specimen's points, and gives the legend's keys


def _pages(gallery: Gallery, family: Family, name: str, curves: pd.DataFrame, caption: str, draw: _Draw) -> None:
    """A panel for each specimen. `curves` has `x` and `y` in the library's units."""
    assert family.curve is not None
    along, up = family.quantity(family.curve.deformation), family.quantity(family.curve.peak)
    curves = curves.assign(
        x=in_table_units(curves["x"], along.kind) / gallery.unit(along.kind)[1],
        y=in_table_units(curves["y"], up.kind) / gallery.unit(up.kind)[1],
    )
    headings = {"x": gallery.label(family.curve.x, along.kind), "y": gallery.label(family.curve.y, up.kind)}
    specimens = list(curves.groupby("specimen", sort=False))
    for page, start in enumerate(range(0, len(specimens), _PANELS), start=1):
        shown = specimens[start : start + _PANELS]
        data = pd.concat(points for _, points in shown).rename(columns=headings)
        columns = min(len(shown), 4)
        height = 14 + 42 * math.ceil(len(shown) / columns)
        with gallery.figure(f"{name}-{page}", width_for(columns), height, caption, data) as figure:
            keys: dict[str, Line2D] = {}
            for axes, (specimen, points) in zip(panels(figure, len(shown), columns), shown, strict=True):
                keys |= draw(axes, points)
                title = str(specimen)
                axes.set_title(plain(title if len(title) <= 28 else f"{title[:27]}…"))
                axes.margins(0.08)
                axes.set(xlim=(0, None), ylim=(0, None))
                axes.xaxis.set_major_locator(MaxNLocator(4))
            figure.supylabel(gallery.label(f"${up.symbol}$", up.kind))
            for axes in figure.axes[-columns:]:
                axes.set_xlabel(gallery.label(f"${along.symbol}$", along.kind))
            legend_below(figure, sorted(keys.values(), key=lambda key: key.get_marker() != "None"))


def curve_plots(
    gallery: Gallery, family: Family, curves: pd.DataFrame, title: str, models: Mapping[str, Model]
) -> None:
    if family.curve is None or not (curves["kind"] == "curve").any():
        return
    deformation = family.quantity(family.curve.deformation).words

    def draw(axes: Axes, of_specimen: pd.DataFrame) -> dict[str, Line2D]:
        keys = {}
        for (source, kind), points in of_specimen.groupby(["source", "kind"], sort=False):
            style, label = _style(str(source), str(kind), models)
            if points["y"].isna().all():  # only the deformation was measured
                style, label = {"color": "black", "linestyle": ":"}, f"test, {deformation} at failure"
                axes.axvline(points["x"].iloc[0], **style)
            axes.plot(points["x"], points["y"], **style)
            neutral: Any = {"color": "0.3"} if label.startswith("predicted") else {}
            keys[label] = Line2D([], [], label=plain(label), **(style | neutral))
        return keys

    caption = f"{title}. {family.curve.caption}."
    if curves["specimen"].nunique() == MOST_SPECIMENS:
        caption += f" At most {MOST_SPECIMENS} specimens of a series are drawn."
    _pages(gallery, family, "curves", curves, caption, draw)


_DEFINITIONS = {
    "tangents": "where the elastic line meets the tangent just past the knee",
    "eccs": "where the elastic line meets the tangent with a tenth of its slope (ECCS)",
    "equal-areas": "the knee of two lines that enclose the curve's own area up to the peak",
    "limit": "the load at the limit of deformation",
}


def _draw_reduction(axes: Axes, of_specimen: pd.DataFrame) -> dict[str, Line2D]:
    point = {"linestyle": "none", "color": "black", "markersize": 4, "zorder": 4}
    styles: dict[str, tuple[str, dict[str, Any]]] = {
        "record": ("record", {"color": "0.75", "linewidth": 0.5}),
        "envelope": ("envelope", {"color": "0.3", "linewidth": 1.1}),
        "line 1": ("elastic line", {"color": colour(0), "linestyle": "--", "linewidth": 0.7}),
        "line 2": ("second line", {"color": colour(1), "linestyle": "-.", "linewidth": 0.7}),
        "secant": ("secant", {"color": colour(2), "marker": "s", "markersize": 2.5, "markevery": [1]}),
        "plastic": ("plastic resistance", point | {"marker": "o", "markerfacecolor": "white"}),
        "peak": ("peak", point | {"marker": "^"}),
        "failure": ("failure", point | {"marker": "x"}),
    }
    keys = {}
    for kind, points in of_specimen.groupby("kind", sort=False):
        label, style = styles[str(kind)]
        (keys[label],) = axes.plot(points["x"], points["y"], label=label, **style)
    return keys


def reduction_plots(gallery: Gallery, family: Family, pieces: pd.DataFrame, title: str, definition: str) -> None:
    caption = (
        f"{title}: how each measured curve is reduced, after any offset and slack are taken off. "
        f"The plastic resistance is {_DEFINITIONS[definition]}."
    )
    _pages(gallery, family, "reduction", pieces, caption, _draw_reduction)
