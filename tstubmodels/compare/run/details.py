"""Each specimen's inputs and each model's intermediate values, for the page's explorer."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import field_table, groups, run_model
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Array, Field, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.run.evaluate import field_values
from tstubmodels.core.run.plan import missing_inputs

MOST_EXPLORED = 1000  # specimens of a series


def short(values: Array, digits: int = 4) -> list[Any]:
    """For JSON: few digits, and None where there is no value."""
    return [
        value if isinstance(value, str) else float(f"{value:.{digits}g}") if np.isfinite(value) else None
        for value in values.tolist()
    ]


def _inputs(family: Family, specimens: pd.DataFrame, fields: dict[str, Field]) -> dict[str, list[Any]]:
    """Each input, whether given or supplied by a rule. A choice is given as text."""
    given = specimens.reindex(columns=list(fields)).to_numpy(float)
    table = np.where(np.isnan(given), field_table(family, specimens, list(fields)).to_numpy(float), given)
    columns: dict[str, list[Any]] = {}
    for (name, field), values in zip(fields.items(), table.T, strict=True):
        if field.choices:
            columns[name] = [None if np.isnan(code) else field.choices[int(code)] for code in values]
        else:
            columns[name] = short(in_table_units(values, field.kind), digits=6)
    return columns


def _known(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {name: values for name, values in columns.items() if any(value is not None for value in values)}


def _working(model: Model, specimens: pd.DataFrame) -> dict[str, list[Any]]:
    outputs = {name: output for name, output in model.all_outputs.items() if not output.is_detail}
    result = run_model(model, specimens, outputs)
    for output in model.alone:  # as in the comparison, for specimens that lack an input of the whole model
        alone = run_model(replace(model.giving_only(output), outputs=model.outputs), specimens, outputs)
        lacks_it = np.isnan(result[output])
        for name in (name for name in outputs if alone[name].dtype.kind == result[name].dtype.kind == "f"):
            result[name] = np.where(lacks_it & np.isnan(result[name]), alone[name], result[name])
    return _known({name: short(in_table_units(result[name], output.kind)) for name, output in outputs.items()})


def _assumed(model: Model, specimens: pd.DataFrame) -> dict[str, list[Any]]:
    """The values that the model's own rules assume. Another model may assume other values."""
    found: dict[str, Array] = defaultdict(lambda: np.full(len(specimens), np.nan))
    own = {rule.field for rule in model.rules}
    for variant in (*map(model.giving_only, model.alone), model):
        for group in (group for group in groups(variant, specimens) if not missing_inputs(group.parts)):
            for part in group.parts:
                with np.errstate(all="ignore"):
                    values = field_values(part, group.given, group.model)
                for rule in (rule for rule in part.steps if rule.provenance == "assumed" or rule.field in own):
                    if (field := model.all_fields.get(part.piece.shown(rule.field))) and not field.choices:
                        found[field.name][group.rows] = in_table_units(values[rule.field], field.kind)
    return _known({name: short(values, digits=6) for name, values in found.items()})


def details(family: Family, specimens: pd.DataFrame, models: Iterable[Model]) -> pd.DataFrame:
    """A table of one JSON cell. It has the `specimens`, and their `inputs` and each model's `working` and `assumed`.

    `supplied` is 1 where the series does not give an input, so that any value of it comes from a rule.
    """
    specimens, working, assumed = specimens.head(MOST_EXPLORED), {}, {}
    fields: dict[str, Field] = {}
    for model in models:
        read = {*model.inputs, *specimens.columns}
        fields |= {n: f for n, f in model.all_fields.items() if n in read and f.is_input and f.role != "factor"}
        working[model.name], assumed[model.name] = _working(model, specimens), _assumed(model, specimens)
    inputs = _known(_inputs(family, specimens, fields))
    is_absent = specimens.reindex(columns=list(inputs)).isna()
    supplied = {name: values.astype(int).tolist() for name, values in is_absent.items() if values.any()}
    found = {"specimens": specimens["specimen"].tolist(), "inputs": inputs, "supplied": supplied, "working": working}
    return pd.DataFrame({"json": [json.dumps(found | {"assumed": assumed})]})
