"""The figure of one simulation: the deformed mesh, coloured by plastic strain, beside the curve and any test."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import TEST
from tstubmodels.report.figures.curve_plots import MOST_SPECIMENS, record_style
from tstubmodels.report.figures.deformed_mesh import LEAST_SCALE, seen_faces
from tstubmodels.report.figures.gallery import TWO_COLUMNS, Gallery, legend_below
from tstubmodels.report.figures.styles import colour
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


def _measured_peak(outcome: Outcome) -> str:
    assert outcome.request.case is not None
    return outcome.request.case.laboratory.declaration.family_spec.strength.test


def _curve_data(gallery: Gallery, outcome: Outcome, tests: pd.DataFrame, origin: str) -> pd.DataFrame:
    forces = ("force", "bolt_force", "prying_force")
    pieces = [
        pd.DataFrame({"curve": name, "x": outcome.curve["displacement"], "y": outcome.curve[name]}) for name in forces
    ]
    pieces.append(
        tests.assign(curve=tests["kind"].map({"curve": origin, "test point": f"end of the {origin}"})).dropna()
    )
    if tests.empty and (peak := outcome.request.given.get(_measured_peak(outcome))):
        pieces.append(pd.DataFrame({"curve": "peak", "x": outcome.curve["displacement"][[0, -1]], "y": peak}))
    data = pd.concat(pieces)[["curve", "x", "y"]]
    return data.assign(x=gallery.on_axis(data["x"], "length"), y=gallery.on_axis(data["y"], "force"))


def _draw_curves(axes: Axes, data: pd.DataFrame, mode: str, origin: str) -> list[Line2D]:
    recorded, recorded_label = record_style(origin)
    styles: dict[str, Any] = {
        "force": {"color": colour(0), "label": "simulated force"},
        "bolt_force": {"color": colour(1), "linestyle": "--", "label": "force in all bolts"},
        "prying_force": {"color": colour(2), "linestyle": "-.", "label": "prying force"},
        "peak": {"color": "black", "linestyle": ":", "label": f"peak load of the {origin}"},
        origin: recorded | {"label": recorded_label},
        f"end of the {origin}": {"color": "black", "linestyle": "none", "label": f"end of the {origin}"}
        | {"marker": "*" if origin == TEST else "+", "markersize": 7},
    }
    keys = [
        axes.plot(points["x"], points["y"], **styles[str(name)])[0]
        for name, points in data.groupby("curve", sort=False)
    ]
    end = data[data["curve"] == "force"].iloc[-1]
    keys += axes.plot(end["x"], end["y"], "o", color=colour(0), markerfacecolor="white", label=f"simulated {mode}")
    axes.set(xlim=(0, None), ylim=(0, None))
    return keys


def _plot(gallery: Gallery, name: str, outcome: Outcome, tests: pd.DataFrame, series: str) -> None:
    assert outcome.request.case is not None and outcome.record is not None
    origin, picture = gallery.titles.config.series[series].origin, outcome.record.picture
    data = _curve_data(gallery, outcome, tests, origin)
    shown_at = gallery.on_axis(outcome.record.curve["displacement"][picture["point"][0]], "length")
    caption = (
        f"{gallery.titles.series(series)}, specimen {outcome.request.specimen}, by {outcome.record.solver}. "
        f"(a) One half of the specimen near failure, at δ = {shown_at:.3g} {gallery.unit('length')[0]}, to scale. "
        "The colours show the mean plastic strain of each element. (b) Forces against displacement. "
        f"{outcome.request.case.laboratory.accuracy_note}"
    )
    headings = {"x": gallery.label("displacement", "length"), "y": gallery.label("force", "force")}
    with gallery.figure(name, TWO_COLUMNS, 68, caption, data.rename(columns=headings)) as figure:
        left, right = figure.subplots(1, 2, width_ratios=[1.4, 1])
        figure.colorbar(_draw_mesh(left, outcome), ax=left, shrink=0.85, aspect=25, label="Equivalent plastic strain")
        left.set_title("(a)", loc="left")
        right.set_title("(b)", loc="left")
        right.set(xlabel=gallery.label(r"$\delta$", "length"), ylabel=gallery.label("$F$", "force"))
        legend_below(figure, _draw_curves(right, data, outcome.mode, origin))


def simulation_plots(gallery: Gallery, outcomes: list[Outcome], curves: pd.DataFrame, series: str) -> None:
    """The overview has the first simulation. Beyond MOST_SPECIMENS, a figure is drawn only on request."""
    names = file_names(outcome.request.specimen for outcome in outcomes)
    whole = [(f"simulation-{name}", outcome) for name, outcome in zip(names, outcomes, strict=True) if outcome.mode]
    tests = curves[curves["source"] == TEST].iloc[: 0 if gallery.titles.config.is_sampled(series) else None]
    for number, (name, outcome) in enumerate(whole):
        if gallery.wants(name, in_overview=number == 0) and (number < MOST_SPECIMENS or gallery.chosen == name):
            _plot(gallery, name, outcome, tests[tests["specimen"] == outcome.request.specimen], series)
