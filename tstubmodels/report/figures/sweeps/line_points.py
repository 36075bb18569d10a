"""The points of a sweep's line plots, in N, mm and rad.

The columns are `column`, `line` (a row of the combinations of the listed inputs), `kind`, `x`, `y`, `mode` and
`outside_range`. `kind` is "curve" along a line. Other rows are markers, and `kind` is then their meaning.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tstubmodels.compare.run.predicted_curves import curve_columns, predicted_curves
from tstubmodels.compare.run.predictions import LIMITS, limit_columns
from tstubmodels.compare.run.specimens import run_model
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.model import Limit
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import assumed_fields, plan
from tstubmodels.report.figures.curves.curve_pages import end_of_curve
from tstubmodels.report.figures.sweeps.overlays import as_xy
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.case_columns import SPREAD, Column
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.lines import LinePlot
from tstubmodels.sweep.execute.cases import evaluate_cases, fields_and_errors
from tstubmodels.sweep.execute.traces import combinations_of, mode_changes, trace


class LinePoints(NamedTuple):
    rows: pd.DataFrame
    combinations: pd.DataFrame
    left_out: list[str]  # the reasons why some cases cannot be built
    assumed: list[str]  # the inputs that got a typical value


def _broken_limits(design: Design, column: Column, points: pd.DataFrame) -> list[list[Limit]]:
    """Of each point, among the limits that concern this column."""
    broken: list[list[Limit]] = [[] for _ in range(len(points))]
    for name, output in column.outputs:
        for of_point, code in zip(broken, points[f"{name}:outside_range"] * points["is_built"], strict=True):
            found = design.models[name].limits_in(code)
            of_point += [limit for limit in found if limit.concerns(output) and limit not in of_point]
    return broken


def _models_to_mark(design: Design, plot: LinePlot, column: Column) -> list[str]:
    """A change of mode is marked on the resistance, and not on a model's other forces beside it."""
    models = list(dict.fromkeys(model for model, _ in column.outputs))
    strength = design.family.strength
    shown = {other.sources for other in plot.show if other is not column}
    if not plot.by and column.kind == strength.kind:
        models = [model for model in models if (f"{model}:{strength.output}",) not in shown]
    return [] if column.name == SPREAD else models


def _along_an_input(titles: Titles, design: Design, plot: LinePlot) -> LinePoints:
    assert plot.x is not None
    sources = {source for column in plot.show for source in column.sources}
    points, combinations, left_out = trace(design, plot.x, plot.listed, sources)
    frames = []
    for column in plot.show:
        y = column.values(lambda source: points[source].to_numpy(float))
        rows = points[["line", "x"]].assign(column=column.name, kind="curve", mode="")
        rows["y"] = np.where(points["is_built"] & np.isfinite(y), y, np.nan)
        rows = rows.assign(**limit_columns(_broken_limits(design, column, points)))
        markers, models = [], _models_to_mark(design, plot, column)
        for name in models:
            modes = decode(design.models[name], "mode", points[f"{name}:mode"].to_numpy())
            if len(models) == 1:
                rows["mode"] = np.where(points["is_built"], modes, "")
            after, whose = mode_changes(points, name), f"{titles.model(name)}: " if len(models) > 1 else ""
            kinds = [f"{whose}{titles.mode(modes[i - 1], name)} → {titles.mode(modes[i], name)}" for i in after]
            # If the new mode gives no value, the marker is at the end of the line.
            places = np.where(rows["y"].iloc[after].isna(), after - 1, after)
            markers.append(rows.iloc[places].assign(kind=kinds).dropna(subset="y"))
        frames += [rows, *markers]
    parts = (part for column in plot.show for model, _ in column.outputs for part in design.parts[model])
    return LinePoints(stack(frames), combinations, left_out, assumed_fields(parts))


def _curves(design: Design, plot: LinePlot) -> LinePoints:
    """The cases are handled as specimens, so that their curves are those that a series gets."""
    combinations = combinations_of(plot.listed)
    inputs = {name: combinations[name].to_numpy() for name in combinations}
    block = evaluate_cases(design, len(combinations), inputs)
    given, _ = fields_and_errors(design, inputs)
    cases = pd.DataFrame(given, index=combinations.index, dtype=float)
    cases = cases.assign(specimen=cases.index.astype(str)).iloc[slice(None) if block.valid is None else block.valid]
    frames, assumed = [], []
    for column in plot.show if len(cases) else ():
        model = design.models[column.outputs[0][0]]
        parts = design.parts[model.name]
        for output in model.alone if model.curve is None else ():  # the source of its stiffness
            parts += plan(model.giving_only(output), given)
        assumed += assumed_fields(parts)
        curves = as_xy(stack(predicted_curves(model, cases), curve_columns(design.family)), design.family)
        curves["kind"] = [kind if kind == "curve" else end_of_curve(model, kind)[0] for kind in curves["kind"]]
        results = run_model(model, cases, ["mode", "outside_range"])
        of_cases = cases[["specimen"]].assign(mode=results["mode"], **limit_columns(results["broken_limits"]))
        frames.append(curves.merge(of_cases.assign(line=cases.index)).assign(column=column.name))
    columns = ["specimen", "source", "kind", "x", "y", "column", "line", "mode", "outside_range", LIMITS]
    return LinePoints(stack(frames, columns), combinations, list(block.left_out), list(dict.fromkeys(assumed)))


def line_points(titles: Titles, design: Design, plot: LinePlot) -> LinePoints:
    """Raises InputError if there is none."""
    points = _along_an_input(titles, design, plot) if plot.x else _curves(design, plot)
    if points.rows["y"].isna().all():
        why = "; ".join(points.left_out) or "the model does not give this output for these inputs"
        raise InputError(f"there is no value to draw ({why}). Change the inputs, or show another output.")
    return points
