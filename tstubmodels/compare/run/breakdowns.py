"""The components of a specimen, or its curve and classes, from one run of a model."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from tstubmodels.compare.run.specimens import Group, groups, own_provenance, provenance
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.components import Breakdown
from tstubmodels.core.run.evaluate import evaluate, evaluate_curve, outputs_of
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import missing_inputs


class ModelRun(NamedTuple):
    model: Model
    outputs: dict[str, Any]
    breakdown: Breakdown
    assumed: list[str]
    missing: list[str]  # the inputs that the resistance lacks; the breakdown then has only the springs


class Classified(NamedTuple):
    model: Model
    outputs: dict[str, Any]  # the classes, their boundaries, and `outside_range`
    x: Array
    y: Array
    assumed: list[str]


def _assumed(group: Group, series: Series, specimen: pd.DataFrame) -> list[str]:
    kinds = provenance(group.parts, series, own_provenance(specimen).iloc[0])
    return [name for name, kind in kinds.items() if kind == "assumed"]


def run_for_components(model: Model, series: Series, specimen: pd.DataFrame) -> ModelRun | str:
    """`specimen` is a table of one row. If the model cannot run, the result is the reason."""
    (group,) = groups(model, specimen)
    missing = missing_inputs(group.parts)
    for output in model.alone if missing else ():
        (group,) = groups(replace(model.giving_only(output), outputs=model.outputs), specimen)
    if missing_inputs(group.parts):
        return f"{model.name} needs {', '.join(missing)}"
    found = evaluate(group.model, group.parts, group.given, 1, outputs_of(group.model))
    if found.errors:
        return next(iter(found.errors))
    outputs = {name: decode(group.model, name, values).item() for name, values in found.outputs.items()}
    assert model.family_spec.components is not None
    breakdown = model.family_spec.components.read(outputs)
    return ModelRun(model, outputs, breakdown, _assumed(group, series, specimen), missing)


def classify(model: Model, series: Series, specimen: pd.DataFrame) -> Classified | str:
    """`specimen` is a table of one row. If the model cannot classify it, the result is the reason."""
    (group,), declared = groups(model, specimen), model.family_spec.classification
    assert declared is not None
    needed = dict.fromkeys(model.all_outputs[name].needs for name in declared.classes)
    if missing := [*missing_inputs(group.parts), *(name for name in needed if name and name not in group.given)]:
        return f"{model.name} needs {', '.join(missing)}"
    wanted = [*declared.classes, *(boundary.output for boundary in declared.boundaries), "outside_range"]
    found = evaluate(group.model, group.parts, group.given, 1, wanted)
    if found.errors:
        return next(iter(found.errors))
    curve = evaluate_curve(group.model, group.parts, group.given)
    if not curve or not set(wanted) <= set(found.outputs):
        return f"{model.name} gives no classification"
    outputs = {name: decode(model, name, found.outputs[name]).item() for name in wanted}
    x, y = (curve[channel.name][0] for channel in model.family_spec.axes)
    return Classified(model, outputs, x, y, _assumed(group, series, specimen))
