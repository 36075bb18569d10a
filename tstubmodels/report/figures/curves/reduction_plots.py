"""Figures of how the values are read from each measured curve."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import WORDS
from tstubmodels.core.declare.family import Family
from tstubmodels.report.figures.curves.curve_pages import Page, draw_page, pages
from tstubmodels.report.figures.paper.gallery import Gallery
from tstubmodels.report.figures.paper.styles import colour
from tstubmodels.report.figures.source import Layout

_DEFINITIONS = {
    "tangents": "the intersection of the elastic line and the tangent just after the knee",
    "eccs": "the intersection of the elastic line and the tangent with one tenth of the elastic slope (ECCS)",
    "equal-areas": "the knee of the bilinear curve that has the same area as the curve, up to the peak",
    "limit": "the load at the deformation limit",
}


def _draw_reduction(axes: Axes, of_specimen: pd.DataFrame) -> dict[str, Line2D]:
    point = {"linestyle": "none", "color": "black", "markersize": 4, "zorder": 4}
    styles: dict[str, tuple[str, dict[str, Any]]] = {
        "record": ("record", {"color": "0.75", "linewidth": 0.5}),
        "envelope": ("envelope", {"color": "0.3", "linewidth": 1.1}),
        "line 1": ("elastic line", {"color": colour(0), "linestyle": "--", "linewidth": 0.7}),
        "line 2": ("second line", {"color": colour(1), "linestyle": "-.", "linewidth": 0.7}),
        "line 3": ("line between two knees", {"color": colour(3), "linestyle": ":", "linewidth": 0.9}),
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


def reduction_plots(gallery: Gallery, family: Family, pieces: pd.DataFrame, series: str) -> None:
    settings = gallery.titles.config.series[series]
    assert settings.curves is not None
    caption = (
        f"{gallery.titles.series(series)}: how values are read from each {WORDS[settings.origin].adjective} curve, "
        "after removing any offset and initial slack. "
        f"The plastic resistance is {_DEFINITIONS[settings.curves.plastic]}."
    )
    for name, shown in pages("reduction", pieces, most=None):
        if gallery.wants(name):
            draw_page(Page(gallery, name, Layout(kind="curves", caption=caption), family.axes, shown), _draw_reduction)
