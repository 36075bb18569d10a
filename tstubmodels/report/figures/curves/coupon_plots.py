"""Figures of the coupons' stress–strain curves, each with the law that is fitted to them."""

import math
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from tstubmodels.report.figures.paper.gallery import Gallery, legend_below, lettered, panels, width_for, wrapped
from tstubmodels.report.figures.paper.styles import colour

_PANELS, _COLUMNS = 12, 4  # in one figure


def _page(gallery: Gallery, name: str, caption: str, curves: pd.DataFrame) -> None:
    curves = curves.assign(strain=100 * curves["strain"], stress=gallery.on_axis(curves["stress"], "stress"))
    data = curves.rename(columns={"strain": "strain [%]", "stress": gallery.label("stress", "stress")})
    materials = list(curves.groupby("material", sort=False))
    columns = min(len(materials), _COLUMNS)
    width, height = width_for(columns), 14 + (42 if columns > 2 else 52) * math.ceil(len(materials) / columns)
    styles: dict[str, Any] = {
        "coupon": {"color": "0.6", "linewidth": 0.9, "label": "coupon tests"},
        "law": {"color": colour(0), "linewidth": 1.0, "linestyle": "--", "label": "hardening law of the models"},
    }
    with gallery.figure(name, width, height, caption, data) as figure:
        grid = panels(figure, len(materials), columns)
        for number, (axes, (material, of_material)) in enumerate(zip(grid, materials, strict=True)):
            for (kind, _), points in of_material.groupby(["kind", "coupon"], sort=False):
                axes.plot(points["strain"], points["stress"], **styles[str(kind)])
            axes.set_title(wrapped(lettered(number, len(grid), str(material)), width / columns - 5), loc="left")
            axes.set(xlim=(0, None), ylim=(0, 1.1 * of_material["stress"].max()))
        figure.supylabel(gallery.label("Stress", "stress"))
        for axes in grid[-columns:]:
            axes.set_xlabel("Strain [%]")
        legend_below(figure, [Line2D([], [], **style) for style in styles.values()])


def coupon_plots(gallery: Gallery, curves: pd.DataFrame, series: str) -> None:
    caption = (
        f"{gallery.titles.series(series)}: engineering stress–strain curves of the coupons, and the hardening law "
        "fitted to each steel. If a strain comes from the crosshead, the rig's elastic part is removed from it."
    )
    materials = curves["material"].unique()
    for page, start in enumerate(range(0, len(materials), _PANELS), start=1):
        if gallery.wants(f"coupons-{page}", in_overview=True):
            _page(
                gallery, f"coupons-{page}", caption, curves[curves["material"].isin(materials[start : start + _PANELS])]
            )
