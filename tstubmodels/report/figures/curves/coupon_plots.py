"""Figures of each steel's stress–strain curves, with the law that the models use."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.report.figures.paper.gallery import Gallery, legend_below, lettered, panels, width_for, wrapped
from tstubmodels.report.figures.paper.styles import colour

_STEELS = 8  # in one figure
_KNEE = 1.0  # %, the strain up to which the close view goes


def _draw(axes: Axes, curves: pd.DataFrame, styles: dict[str, Any], end: float | None) -> None:
    for (kind, _), points in curves.groupby(["kind", "coupon"], sort=False):
        axes.plot(points["strain"], points["stress"], **styles[str(kind)])
    shown = curves[curves["strain"] <= 2 * end] if end else curves
    axes.set(xlim=(0, end), ylim=(0, 1.1 * shown["stress"].max()))


def _page(gallery: Gallery, name: str, caption: str, curves: pd.DataFrame) -> None:
    curves = curves.assign(strain=100 * curves["strain"], stress=gallery.on_axis(curves["stress"], "stress"))
    data = curves.rename(columns={"strain": "strain [%]", "stress": gallery.label("stress", "stress")})
    materials = list(curves.groupby("material", sort=False))
    count, columns = 2 * len(materials), min(2 * len(materials), 4)
    width, height = width_for(columns), 14 + (42 if columns > 2 else 52) * math.ceil(count / columns)
    styles: dict[str, Any] = {
        "coupon": {"color": "0.6", "linewidth": 0.9, "label": "coupon tests"},
        "grade": {"color": colour(1), "linewidth": 0.9, "label": "curve of the grade"},
        "law": {"color": colour(0), "linewidth": 1.0, "linestyle": "--", "label": "hardening law of the models"},
    }
    with gallery.figure(name, width, height, caption, data) as figure:
        grid = panels(figure, count, columns)
        for number, axes in enumerate(grid):
            (material, of_material), is_close = materials[number // 2], number % 2
            _draw(axes, of_material, styles, _KNEE if is_close else None)
            title = lettered(number, count, f"{material}, knee" if is_close else str(material))
            axes.set_title(wrapped(title, width / columns - 5), loc="left")
        figure.supylabel(gallery.label("Stress", "stress"))
        for axes in grid[-columns:]:
            axes.set_xlabel("Strain [%]")
        legend_below(figure, [Line2D([], [], **styles[kind]) for kind in styles if kind in set(curves["kind"])])


def coupon_plots(gallery: Gallery, curves: pd.DataFrame, series: str) -> None:
    caption = (
        f"{gallery.titles.series(series)}: engineering stress–strain curves of each steel, with a close view of the "
        "knee. The hardening law is the one that the curve models use, with the values of the table of materials. "
        "If a strain comes from the crosshead, the rig's elastic part is removed from it."
    )
    materials = curves["material"].unique()
    for page, start in enumerate(range(0, len(materials), _STEELS), start=1):
        if gallery.wants(name := f"coupons-{page}", in_overview=True):
            _page(gallery, name, caption, curves[curves["material"].isin(materials[start : start + _STEELS])])
