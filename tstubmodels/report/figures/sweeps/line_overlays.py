"""Tests and simulations in a line plot."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tstubmodels.compare.run.predicted_curves import curve_table
from tstubmodels.compare.run.predictions import is_other_failure
from tstubmodels.compare.run.specimens import groups, run_model
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.report.figures.sweeps.overlays import Overlaid, Overlays, as_xy, counted, specimen_values
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.case_columns import Column
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.lines import LinePlot

_SAME = 0.03  # a measured dimension is within about 3 % of its nominal value
_COLUMNS = ["series", "origin", "specimen", "measured", "kind", "x", "y", "lower_bound"]


def _input_values(design: Design, specimens: pd.DataFrame, axis: Axis) -> Array:
    return specimen_values(design, specimens, Column(axis.name, axis.kind, axis.sources))


def _matching_level(design: Design, specimens: pd.DataFrame, axis: Axis) -> Array:
    """For each specimen, the listed value of the input that it has, or NaN."""
    values, levels = _input_values(design, specimens, axis), axis.distinct_levels
    nearest = levels[np.abs(np.nan_to_num(values)[:, None] - levels).argmin(axis=1)]
    return np.where(np.abs(values - nearest) <= (0 if axis.is_discrete else _SAME * np.abs(nearest)), nearest, np.nan)


def _further_inputs(design: Design, specimens: pd.DataFrame, models: Iterable[Model]) -> list[str]:
    """The given fields that the models read for these specimens, but that the sweep lacks, such as a column flange."""
    parts = (part for model in models for group in groups(model, specimens) for part in group.parts)
    read = dict.fromkeys(part.piece.given[name] for part in parts for name in part.used if name in part.piece.given)
    return [name for name in read if name not in {axis.field.name for axis in design.axes}]


def _are_lower_bounds(model: Model, quantity: Quantity, specimens: pd.DataFrame) -> Array:
    observed = [model.family_spec.observed_mechanism(mode) for mode in specimens["mode_test"]]
    is_other = is_other_failure(model, observed, run_model(model, specimens, ["outside_range"])["broken_limits"])
    is_stopped = specimens.reindex(columns=["stopped"])["stopped"].to_numpy() == 1
    return (is_stopped | is_other) & quantity.at_failure


def _quantity(design: Design, columns: Sequence[Column], overlays: Overlays) -> tuple[str, Quantity] | None:
    """What the points of a panel show, and a model that predicts it.

    Beside plastic models, that is the plastic resistance if any specimen has one, and otherwise the maximum load.
    """
    offers = {column.outputs[0][0]: found for column in columns if (found := column.measured_as(design.models))}
    if not offers:
        return None
    model, first = next(iter(offers.items()))
    shared = [q for q in first if all(q.name in [other.name for other in offer] for offer in offers.values())]
    measured = [q for q in shared if any(q.test in series.specimens for series in overlays.values())]
    return model, max(measured or first, key=lambda quantity: bool(quantity.level))


def _points(design: Design, plot: LinePlot, series: Overlaid, model: str, quantity: Quantity) -> pd.DataFrame:
    specimens = series.specimens
    bounds = specimens[["specimen"]].assign(lower_bound=_are_lower_bounds(design.models[model], quantity, specimens))
    if plot.x is None:
        return as_xy(curve_table(design.family, specimens, series.records, []), design.family).merge(bounds)
    y = specimens.reindex(columns=[quantity.test])[quantity.test]
    return bounds.assign(kind="test point", x=_input_values(design, specimens, plot.x), y=y).dropna()


def overlay_points(
    design: Design, plot: LinePlot, columns: Sequence[Column], others: pd.Series, overlays: Overlays
) -> pd.DataFrame:
    """The specimens for the panel of these columns and these values of the `others`, in N, mm and rad.

    `level` is the value of `by` whose line a specimen belongs to. A specimen that matches no panel is in every panel,
    and belongs to no line.
    """
    strength = columns[0].outputs[0][0] if plot.x is None else "", design.family.strength
    chosen, frames = _quantity(design, columns, overlays) if plot.x else strength, []
    for name, series in overlays.items() if chosen else ():
        assert chosen is not None
        levels = {axis.name: _matching_level(design, series.specimens, axis) for axis in plot.listed}
        places = series.specimens[["specimen"]].assign(level=levels[plot.by.name] if plot.by else np.nan)
        for axis in plot.others:
            level = levels[axis.name][places.index]
            places = places.assign(level=places["level"].mask(np.isnan(level)))
            places = places[np.isnan(level) | (level == others[axis.name])]
        points = _points(design, plot, series, *chosen).merge(places)
        frames.append(points.assign(series=name, origin=series.origin, measured=chosen[1].test))
    return stack(frames, [*_COLUMNS, "level"]).astype({"x": float, "y": float, "lower_bound": bool})


def overlay_caption(titles: Titles, design: Design, plot: LinePlot, overlays: Overlays, drawn: pd.DataFrame) -> str:
    """Say what the points are, which specimens are missing, and whether the rest can be compared with the lines."""
    sentences, missing, differing, further = [], [], [], []
    models = [design.models[name] for column in plot.show for name, _ in column.outputs]
    for name, series in overlays.items():
        is_drawn = series.specimens["specimen"].isin(drawn.loc[drawn["series"] == name, "specimen"])
        missing.append(series.specimens.loc[~is_drawn, ["specimen"]].assign(series=name, origin=series.origin))
        for axis in (axis for axis in design.axes if axis is not plot.x):
            if np.isnan(_matching_level(design, series.specimens[is_drawn], axis)).any():
                differing.append(axis.name)
        further += _further_inputs(design, series.specimens[is_drawn], models)
    if len(drawn):
        meanings = (titles.field(design.fields[name]).lower() for name in drawn["measured"].unique())
        what = f"Points show the {' and the '.join(meanings)}" if plot.x else "Points show the failure"
        what = "Grey curves and points show the results" if (drawn["kind"] == "curve").any() else what
        sentences += [f"{what} for {counted(drawn)}.", titles.sources(drawn)]
    if plot.by and len(drawn):
        names = " and ".join(axis.name for axis in plot.listed)
        sentences.append(f"A point has the colour of the line with its {names}, or is grey if there is none.")
    if differing:
        sentences.append(f"These specimens do not all have the {', '.join(dict.fromkeys(differing))} of the lines.")
    if further:
        sentences.append(f"Some have inputs that the sweep does not give: {', '.join(dict.fromkeys(further))}.")
    if differing or further:
        sentences.append("So the distance of a point from a line is not the error of the model.")
    if absent := counted(stack(missing, ["series", "specimen", "origin"])):
        sentences.append(f"Not drawn, because a value is missing or outside the axes: {absent}.")
    return " ".join(sentences)
