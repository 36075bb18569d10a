"""The figure of one simulation: the deformed mesh, coloured by plastic strain, beside the curve and any test."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import TEST
from tstubmodels.core.declare.family import Channel, Family
from tstubmodels.report.figures.curves.curve_pages import MOST_SPECIMENS, record_style
from tstubmodels.report.figures.curves.deformed_mesh import LEAST_SCALE, seen_faces
from tstubmodels.report.figures.paper.gallery import TWO_COLUMNS, Gallery, legend_below
from tstubmodels.report.figures.paper.styles import colour
from tstubmodels.simulate.outcome import Outcome
from tstubmodels.simulate.tables import file_names


def _draw_mesh(axes: Axes, outcome: Outcome) -> PolyCollection:
    corners, strain = seen_faces(outcome)
    faces = PolyCollection(list(corners.round(2)), array=strain, cmap="YlOrRd", edgecolors="0.25", linewidths=0.15)
    faces.set_clim(0, max(strain.max(), LEAST_SCALE))
    axes.add_collection(faces)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return faces


def _curve_data(gallery: Gallery, family: Family, outcome: Outcome, tests: pd.DataFrame, origin: str) -> pd.DataFrame:
    """Every channel of the kind of the load is drawn against the deformation."""
    x, y = family.axes
    pieces = [
        pd.DataFrame({"curve": channel.name, x.name: outcome.curve[x.name], y.name: outcome.curve[channel.name]})
        for channel in _loads(family)
    ]
    named = tests["kind"].map({"curve": origin, "test point": f"end of the {origin}"})
    pieces.append(tests[[x.name, y.name]].assign(curve=named).dropna())
    if tests.empty and (peak := outcome.request.given.get(family.strength.test)):
        pieces.append(pd.DataFrame({"curve": "peak", x.name: outcome.curve[x.name][[0, -1]], y.name: peak}))
    return gallery.channels_on_axes(pd.concat(pieces), family.axes)


def _loads(family: Family) -> list[Channel]:
    assert family.curve is not None
    return [channel for channel in family.curve.channels if channel.kind == family.curve.y.kind]


def _draw_curves(axes: Axes, family: Family, data: pd.DataFrame, mode: str, origin: str) -> list[Line2D]:
    (recorded, recorded_label), (_, x, y) = record_style(origin), data.columns
    styles: dict[str, Any] = {
        channel.name: {"color": colour(i), "linestyle": dashes, "label": ("" if i else "simulated ") + channel.title}
        for i, (channel, dashes) in enumerate(zip(_loads(family), cycle(("-", "--", "-."))))
    } | {
        "peak": {"color": "black", "linestyle": ":", "label": f"peak load of the {origin}"},
        origin: recorded | {"label": recorded_label},
        f"end of the {origin}": {"color": "black", "linestyle": "none", "label": f"end of the {origin}"}
        | {"marker": "*" if origin == TEST else "+", "markersize": 7},
    }
    keys = [axes.plot(of[x], of[y], **styles[str(name)])[0] for name, of in data.groupby("curve", sort=False)]
    end = data[data["curve"] == family.axes[1].name].iloc[-1]
    keys += axes.plot(end[x], end[y], "o", color=colour(0), markerfacecolor="white", label=f"simulated {mode}")
    axes.set(xlim=(0, None), ylim=(0, None))
    return keys


def _plot(gallery: Gallery, name: str, outcome: Outcome, tests: pd.DataFrame, series: str) -> None:
    assert outcome.request.case is not None and outcome.record is not None
    origin, picture = gallery.titles.config.series[series].origin, outcome.record.picture
    family = outcome.request.case.laboratory.declaration.family_spec
    data, (x, y) = _curve_data(gallery, family, outcome, tests, origin), family.axes
    shown_at = gallery.on_axis(outcome.record.curve[x.name][picture["point"][0]], x.kind)
    caption = (
        f"{gallery.titles.series(series)}, specimen {outcome.request.specimen}, by {outcome.record.solver}. "
        f"(a) One half of the specimen near failure, at a {x.title} of {shown_at:.3g} {gallery.unit(x.kind)[0]}, to "
        f"scale. The colours show the mean plastic strain of each element. "
        f"(b) {y.title.capitalize()}s against {x.title}. {outcome.request.case.laboratory.accuracy_note}"
    )
    with gallery.figure(name, TWO_COLUMNS, 68, caption, data) as figure:
        left, right = figure.subplots(1, 2, width_ratios=[1.4, 1])
        figure.colorbar(_draw_mesh(left, outcome), ax=left, shrink=0.85, aspect=25, label="Equivalent plastic strain")
        left.set_title("(a)", loc="left")
        right.set_title("(b)", loc="left")
        right.set(xlabel=gallery.label(f"${x.symbol}$", x.kind), ylabel=gallery.label(f"${y.symbol}$", y.kind))
        legend_below(figure, _draw_curves(right, family, data, outcome.mode, origin))


def simulation_plots(gallery: Gallery, outcomes: list[Outcome], curves: pd.DataFrame, series: str) -> None:
    """The overview has the first simulation. Beyond MOST_SPECIMENS, a figure is drawn only on request."""
    names = file_names(outcome.request.specimen for outcome in outcomes)
    whole = [(f"simulation-{name}", outcome) for name, outcome in zip(names, outcomes, strict=True) if outcome.mode]
    tests = curves[curves["source"] == TEST].iloc[: 0 if gallery.titles.config.is_sampled(series) else None]
    for number, (name, outcome) in enumerate(whole):
        if gallery.wants(name, in_overview=number == 0) and (number < MOST_SPECIMENS or gallery.chosen == name):
            _plot(gallery, name, outcome, tests[tests["specimen"] == outcome.request.specimen], series)
