"""Run one model over a table of specimens, of which some may lack an input."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tstubmodels.config.schema import Series
from tstubmodels.core.evaluate import Nudge, evaluate, field_values
from tstubmodels.core.family import Family
from tstubmodels.core.fields import Array
from tstubmodels.core.labels import decode
from tstubmodels.core.model import Model
from tstubmodels.core.plan import Part, alike, geometry_plan, missing_inputs, plan

MARKED = re.compile(r"(\w+) \((measured|nominal|mean|derived|secondary|assumed)\)")


@dataclass
class Group:
    """Specimens that have the same fields."""

    rows: Array
    given: dict[str, Array]
    parts: tuple[Part, ...]


def numeric_columns(specimens: pd.DataFrame) -> dict[str, Array]:
    return {str(name): values.to_numpy() for name, values in specimens.select_dtypes("number").items()}


def groups(model: Model, specimens: pd.DataFrame) -> Iterator[Group]:
    for rows, given in alike(model.family_spec, numeric_columns(specimens), len(specimens)):
        yield Group(rows, given, plan(model, given))


def own_provenance(specimens: pd.DataFrame) -> pd.Series:
    return specimens["provenance"] if "provenance" in specimens else pd.Series("", index=specimens.index)


def provenance(parts: Collection[Part], series: Series, own: str = "") -> dict[str, str]:
    """The provenance of each field that a prediction rests on. Conventions such as γM = 1 are not listed.

    `own` is the specimen's field `provenance`, which goes before what the series states.
    """
    stated = {name: str(kind) for kind, names in series.provenance.items() for name in names}
    stated |= dict(MARKED.findall(own))
    found = {}
    for part in parts:
        rules = {step.field: step.provenance for step in part.steps}
        for name in part.used:
            kind = rules[name] if name in rules else stated.get(part.piece.given[name], "measured")
            if kind != "default":
                found[part.piece.shown(name)] = kind
    return found


def run_model(
    model: Model, specimens: pd.DataFrame, wanted: Collection[str], nudge: Nudge | None = None
) -> pd.DataFrame:
    """One row per specimen: the wanted outputs, or NaN with the `missing` inputs or the `fault`."""
    frames = [pd.DataFrame(columns=[*wanted, "missing", "fault"])] if specimens.empty else []
    for group in groups(model, specimens):
        missing = ", ".join(missing_inputs(group.parts))
        fault = np.full(len(group.rows), "", dtype=object)
        outputs = {}
        if not missing:
            found = evaluate(model, group.parts, group.given, len(group.rows), wanted, nudge)
            for problem, rows in reversed(found.faults.items()):
                fault[rows] = problem
            outputs = {name: decode(model, name, values) for name, values in found.outputs.items()}
        sound = pd.DataFrame(outputs, index=group.rows)[fault == ""]
        frames.append(sound.reindex(group.rows).assign(missing=missing, fault=fault))
    whole = pd.concat(frames).sort_index()
    return whole.reindex(columns=list(dict.fromkeys([*wanted, *whole.columns])))


def field_table(family: Family, specimens: pd.DataFrame, names: Collection[str]) -> pd.DataFrame:
    """Fields of the specimens (of their first piece), supplied by rule where they are not given."""
    table = pd.DataFrame(np.nan, index=specimens.index, columns=list(names))
    for rows, given in alike(family, numeric_columns(specimens), len(specimens)):
        with np.errstate(all="ignore"):
            values: Mapping[str, Array] = field_values(geometry_plan(family, given, tuple(names))[0], given)
        for name in set(names) & set(values):
            table.loc[rows, name] = values[name]
    return table
