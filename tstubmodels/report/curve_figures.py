"""Predicted curves, with their fracture points, beside the tests."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.curves import MOST_SPECIMENS
from tstubmodels.core.family import Family
from tstubmodels.core.fields import in_table_units
from tstubmodels.core.model import Model
from tstubmodels.report.gallery import (
    MANY_POINTS,
    Gallery,
    legend_below,
    panels,
    width_for,
)
from tstubmodels.report.looks import model_style, plain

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


def curve_plots(
    gallery: Gallery, family: Family, curves: pd.DataFrame, title: str, models: Mapping[str, Model]
) -> None:
    if family.curve is None:
        return
    along, up = family.quantity(family.curve.deformation), family.quantity(family.curve.peak)
    x, y = gallery.label(family.curve.x, along.kind), gallery.label(family.curve.y, up.kind)
    scaled = {
        x: in_table_units(curves["x"], along.kind) / gallery.unit(along.kind)[1],
        y: in_table_units(curves["y"], up.kind) / gallery.unit(up.kind)[1],
    }
    curves = curves[["specimen", "source", "kind"]].assign(**scaled)
    names = list(curves["specimen"].unique()) if (curves["kind"] == "curve").any() else []
    for page, start in enumerate(range(0, len(names), _PANELS), start=1):
        shown = names[start : start + _PANELS]
        data = curves[curves["specimen"].isin(shown)]
        caption = f"{title}. {family.curve.caption}."
        if len(names) == MOST_SPECIMENS:
            caption += f" At most {MOST_SPECIMENS} specimens of a series are drawn."
        columns = min(len(shown), 4)
        width = width_for(columns)
        with gallery.figure(f"curves-{page}", width, 14 + 42 * -(-len(shown) // columns), caption, data) as figure:
            keys = {}
            for axes, name in zip(panels(figure, len(shown), columns), shown, strict=True):
                for (source, kind), points in data[data["specimen"] == name].groupby(["source", "kind"], sort=False):
                    style, label = _style(str(source), str(kind), models)
                    if points[y].isna().all():  # only the deformation was measured
                        style, label = {"color": "black", "linestyle": ":"}, f"test, {along.words} at failure"
                        axes.axvline(points[x].iloc[0], **style)
                    axes.plot(points[x], points[y], rasterized=len(points) > MANY_POINTS, **style)
                    neutral: Any = {"color": "0.3"} if label.startswith("predicted") else {}
                    keys[label] = Line2D([], [], label=plain(label), **(style | neutral))
                axes.set_title(plain(name if len(name) <= 28 else f"{name[:27]}…"))
                axes.margins(0.08)
                axes.set(xlim=(0, None), ylim=(0, None))
                axes.xaxis.set_major_locator(MaxNLocator(5))
            figure.supylabel(gallery.label(f"${up.symbol}$", up.kind))
            for axes in figure.axes[-columns:]:
                axes.set_xlabel(gallery.label(f"${along.symbol}$", along.kind))
            legend_below(figure, sorted(keys.values(), key=lambda key: key.get_marker() != "None"))
