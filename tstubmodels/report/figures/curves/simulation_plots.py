"""The figure of one simulation: the deformed mesh, coloured by plastic strain, beside the curve and any test."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Channel, Family
from tstubmodels.report.figures.curves.curve_pages import MOST_SPECIMENS, record_style
from tstubmodels.report.figures.curves.deformed_mesh import LEAST_SCALE, Picture, Trace, picture_of, trace_along
from tstubmodels.report.figures.paper.gallery import TWO_COLUMNS, Gallery, legend_below
from tstubmodels.report.figures.paper.styles import colour
from tstubmodels.simulate.outcome import Outcome
from tstubmodels.simulate.tables import file_names

_STRAIN = "Equivalent plastic strain"


def _draw_mesh(axes: Axes, picture: Picture) -> PolyCollection:
    corners, strain = picture.corners, picture.strain
    faces = PolyCollection(list(corners.round(2)), array=strain, cmap="YlOrRd", edgecolors="0.25", linewidths=0.15)
    faces.set_clim(0, max(strain.max(), LEAST_SCALE))
    axes.add_collection(faces)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return faces


def _draw_planes(gallery: Gallery, on_mesh: Axes, axes: Axes, traces: dict[str, Trace]) -> list[Line2D]:
    keys = []
    for (name, trace), dashes in zip(traces.items(), cycle(("-", (0, (3, 1))))):
        style: dict[str, Any] = {"color": "0.4", "linestyle": dashes, "linewidth": 0.8}
        on_mesh.plot(*trace.points.T, **style)
        keys += axes.plot(gallery.on_axis(trace.distance, "length"), trace.strain, label=name, **style)
    # The picture shows the planes closely, and in colours that the crushed steel at a bolt does not drown.
    points = np.concatenate([trace.points for trace in traces.values()])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    size = (high - low).max()
    on_mesh.set(xlim=(low[0] - 0.03 * size, high[0] + 0.4 * size), ylim=(low[1] - 0.3 * size, high[1] + 0.2 * size))
    on_mesh.collections[0].set_clim(0, max(*(np.nanmax(trace.strain) for trace in traces.values()), LEAST_SCALE))
    axes.set(xlim=(0, None), ylim=(0, None), xlabel=gallery.label("Distance", "length"), ylabel=_STRAIN)
    return keys


def _curve_data(gallery: Gallery, family: Family, outcome: Outcome, tests: pd.DataFrame, origin: str) -> pd.DataFrame:
    x, y = family.axes
    pieces = [
        pd.DataFrame({"curve": channel.name, x.name: outcome.curve[x.name], y.name: outcome.curve[channel.name]})
        for channel in _loads(outcome)
    ]
    named = tests["kind"].map({"curve": origin, "test point": f"end of the {origin}"})
    pieces.append(tests[[x.name, y.name]].assign(curve=named).dropna())
    if tests.empty and (peak := outcome.request.given.get(family.strength.test)):
        pieces.append(pd.DataFrame({"curve": "peak", x.name: outcome.curve[x.name][[0, -1]], y.name: peak}))
    return gallery.channels_on_axes(pd.concat(pieces), family.axes)


def _loads(outcome: Outcome) -> list[Channel]:
    """The channels that are drawn against the deformation: those of the kind of the load that have a symbol."""
    assert outcome.request.case is not None
    laboratory = outcome.request.case.laboratory
    return [c for c in laboratory.channels if c.kind == laboratory.axes.y.kind and c.symbol and c.name in outcome.curve]


def _draw_curves(axes: Axes, family: Family, data: pd.DataFrame, outcome: Outcome, origin: str) -> list[Line2D]:
    (recorded, recorded_label), (_, x, y) = record_style(origin), data.columns
    styles: dict[str, Any] = {
        channel.name: {"color": colour(i), "linestyle": dashes, "label": ("" if i else "simulated ") + channel.title}
        for i, (channel, dashes) in enumerate(zip(_loads(outcome), cycle(("-", "--", "-."))))
    } | {
        "peak": {"color": "black", "linestyle": ":", "label": f"peak load of the {origin}"},
        origin: recorded | {"label": recorded_label},
        f"end of the {origin}": {"color": "black", "linestyle": "none", "label": f"end of the {origin}"}
        | {"marker": "*" if origin == TEST else "+", "markersize": 7},
    }
    keys = [axes.plot(of[x], of[y], **styles[str(name)])[0] for name, of in data.groupby("curve", sort=False)]
    end = data[data["curve"] == family.axes[1].name].iloc[-1]
    keys += axes.plot(end[x], end[y], "o", color=colour(0), markerfacecolor="white", label=f"simulated {outcome.mode}")
    axes.set(xlim=(0, None), ylim=(0, None))
    return keys


def _other_channels(outcome: Outcome) -> list[Channel]:
    """Those that need axes of their own, such as the forces in the bolts of a joint."""
    assert outcome.request.case is not None
    laboratory = outcome.request.case.laboratory
    drawn = (c for c in laboratory.further_channels if c.symbol and c.name in outcome.curve)
    return [c for c in drawn if c.kind != laboratory.axes.y.kind]


def _draw_others(gallery: Gallery, axes: Axes, data: pd.DataFrame, channels: list[Channel]) -> list[Line2D]:
    """`data` has the deformation, and then the channels."""
    keys = []
    for i, (channel, dashes) in enumerate(zip(channels, cycle(("--", "-.", ":"))), start=1):
        keys += axes.plot(data.iloc[:, 0], data.iloc[:, i], color=colour(i), linestyle=dashes, label=channel.title)
    axes.set(xlim=(0, None), ylim=(0, None), ylabel=gallery.label(channels[0].kind.capitalize(), channels[0].kind))
    return keys


def _plot(gallery: Gallery, name: str, outcome: Outcome, tests: pd.DataFrame, series: str) -> None:
    assert outcome.request.case is not None and outcome.record is not None
    origin, picture = gallery.titles.config.series[series].origin, picture_of(outcome)
    traces = {plane: trace_along(picture, ends) for plane, ends in picture.solid.planes.items()}
    family = outcome.request.case.laboratory.declaration.family_spec
    data, (x, y) = _curve_data(gallery, family, outcome, tests, origin), family.axes
    others = [] if traces else _other_channels(outcome)
    of_others = pd.DataFrame({channel.name: outcome.curve[channel.name] for channel in (x, *others)})
    of_others = gallery.channels_on_axes(of_others, (x, *others))
    shown_at = gallery.on_axis(outcome.record.curve[x.name][outcome.record.picture["point"][0]], x.kind)
    caption = (
        f"{gallery.titles.series(series)}, specimen {outcome.request.specimen}, by {outcome.record.solver}. "
        f"(a) {picture.solid.shown} near failure, at a {x.title} of {shown_at:.3g} {gallery.unit(x.kind)[0]}, to "
        f"scale. The colours show the mean plastic strain of each element. "
        f"(b) {y.title.capitalize()}s against {x.title}. "
        + (
            f"(c) The strain along the {' and the '.join(traces)}, with gaps at the holes. "
            "The colour scale ends at the greatest of these strains. "
            if traces
            else ""
        )
        + (f"(c) {others[0].kind.capitalize()}s against {x.title}. " if others else "")
        + outcome.request.case.laboratory.accuracy_note
    )
    plotted = stack([data, of_others.assign(curve="(c)")]) if others else data
    with gallery.figure(name, TWO_COLUMNS, 68, caption, plotted) as figure:
        ratios = [1.1, 1, 0.8] if traces or others else [1.4, 1]
        left, right, *last = figure.subplots(1, len(ratios), width_ratios=ratios)
        figure.colorbar(_draw_mesh(left, picture), ax=left, shrink=0.85, aspect=25, label=_STRAIN)
        for axes, letter in zip((left, right, *last), "abc", strict=False):
            axes.set_title(f"({letter})", loc="left")
        right.set(xlabel=gallery.label(f"${x.symbol}$", x.kind), ylabel=gallery.label(f"${y.symbol}$", y.kind))
        keys = _draw_curves(right, family, data, outcome, origin)
        if others:
            last[0].set_xlabel(right.get_xlabel())
            keys += _draw_others(gallery, last[0], of_others, others)
        legend_below(figure, keys + (_draw_planes(gallery, left, last[0], traces) if traces else []))


def simulation_plots(gallery: Gallery, outcomes: list[Outcome], curves: pd.DataFrame, series: str) -> None:
    """The overview has the first simulation. Beyond MOST_SPECIMENS, a figure is drawn only on request."""
    names = file_names(outcome.request.specimen for outcome in outcomes)
    whole = [(f"simulation-{name}", outcome) for name, outcome in zip(names, outcomes, strict=True) if outcome.mode]
    tests = curves[curves["source"] == TEST].iloc[: 0 if gallery.titles.config.is_sampled(series) else None]
    for number, (name, outcome) in enumerate(whole):
        if gallery.wants(name, in_overview=number == 0) and (number < MOST_SPECIMENS or gallery.chosen == name):
            _plot(gallery, name, outcome, tests[tests["specimen"] == outcome.request.specimen], series)
