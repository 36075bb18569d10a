"""The components of a specimen, from one run of a model."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from tstubmodels.compare.run.specimens import groups, own_provenance, provenance
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.components import Breakdown
from tstubmodels.core.run.evaluate import evaluate, outputs_of
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import missing_inputs


class ModelRun(NamedTuple):
    model: Model
    outputs: dict[str, Any]
    breakdown: Breakdown
    assumed: list[str]
    missing: list[str]  # the inputs that the resistance lacks; the breakdown then has only the springs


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
    kinds = provenance(group.parts, series, own_provenance(specimen).iloc[0])
    assert model.family_spec.components is not None
    breakdown = model.family_spec.components.read(outputs)
    return ModelRun(model, outputs, breakdown, [name for name, kind in kinds.items() if kind == "assumed"], missing)
