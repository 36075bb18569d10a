"""Run one model over a table of specimens, of which some may lack an input."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import repeat

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.run.evaluate import InputChange, evaluate, field_values
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import Part, alike, geometry_plan, missing_inputs, plan, take

MARKED = re.compile(r"(\w+) \((measured|nominal|mean|derived|secondary|assumed)\)")


@dataclass
class Group:
    """Specimens that have the same fields."""

    rows: Array
    given: dict[str, Array]
    parts: tuple[Part, ...]
    model: Model  # for a fitted model, the fit that has not seen these specimens


def numeric_columns(specimens: pd.DataFrame) -> dict[str, Array]:
    numeric = specimens.select_dtypes("number")
    return dict(zip(numeric.columns.tolist(), np.ascontiguousarray(numeric.to_numpy(float).T), strict=True))


def with_programmes(specimens: pd.DataFrame, series: str) -> pd.DataFrame:
    """Fill in the `programme` column. By default, a series is one programme."""
    programmes = specimens["programme"] if "programme" in specimens else pd.Series("", index=specimens.index)
    return specimens.assign(programme=programmes.mask(programmes == "", series))


def groups(model: Model, specimens: pd.DataFrame) -> Iterator[Group]:
    model = model.for_comparisons
    is_fitted = model.fit and model.fit.without and "programme" in specimens
    for rows, given in alike(model.family_spec, numeric_columns(specimens), len(specimens)):
        parts = plan(model, given)
        if not is_fitted:
            yield Group(rows, given, parts, model)
            continue
        members: dict[Model, list[int]] = {}
        for place, names in enumerate(specimens[["programme", "specimen"]].to_numpy(str)[rows].tolist()):
            members.setdefault(model.for_programme(*names), []).append(place)
        for held_out, places in members.items():
            yield Group(rows[places], take(given, np.array(places)), parts, held_out)


def own_provenance(specimens: pd.DataFrame) -> pd.Series:
    return specimens["provenance"] if "provenance" in specimens else pd.Series("", index=specimens.index)


def stated_provenance(series: Series, own: str = "") -> dict[str, str]:
    """`own` is the specimen's field `provenance`. It takes precedence over the provenance in the series' config."""
    stated = {name: str(kind) for kind, names in series.provenance.items() for name in names}
    return stated | dict(MARKED.findall(own))


def provenance(parts: Collection[Part], series: Series, own: str = "") -> dict[str, str]:
    """The provenance of each field that a prediction uses. Defaults such as γM = 1 are not listed."""
    stated, found = stated_provenance(series, own), {}
    for part in parts:
        rules = {step.field: step.provenance for step in part.steps}
        for name in part.used:
            kind = rules[name] if name in rules else stated.get(part.piece.given[name], "measured")
            if kind != "default":
                found[part.piece.shown(name)] = kind
    return found


def run_groups(
    found: Iterable[Group], size: int, wanted: Collection[str], change: InputChange | None = None
) -> dict[str, Array]:
    """For each specimen: the wanted outputs, or NaN with the `missing` inputs or the `error`.

    `broken_limits` is `outside_range` as data: a list of the limits.
    """
    columns = {name: np.full(size, np.nan) for name in wanted}
    columns |= {name: np.full(size, "", dtype=object) for name in ("missing", "error")}
    columns["broken_limits"] = np.fromiter(repeat((), size), dtype=object)
    for group in found:
        columns["missing"][group.rows] = missing = ", ".join(missing_inputs(group.parts))
        if missing:
            continue
        result = evaluate(group.model, group.parts, group.given, len(group.rows), wanted, change)
        for problem, rows in reversed(result.errors.items()):
            columns["error"][group.rows[rows]] = problem
        is_valid = columns["error"][group.rows] == ""
        for place in np.flatnonzero(result.outputs.get("outside_range", 0) * is_valid):
            columns["broken_limits"][group.rows[place]] = group.model.limits_in(result.outputs["outside_range"][place])
        for name in result.outputs.keys() & wanted:
            values = decode(group.model, name, result.outputs[name])
            if values.dtype.kind != "f":
                columns[name] = columns[name].astype(object, copy=False)
            columns[name][group.rows[is_valid]] = values[is_valid]
    return columns


def run_model(model: Model, specimens: pd.DataFrame, wanted: Collection[str]) -> dict[str, Array]:
    return run_groups(groups(model, specimens), len(specimens), wanted)


def field_table(family: Family, specimens: pd.DataFrame, names: Collection[str]) -> pd.DataFrame:
    """Fields of the specimens (of their first piece), supplied by rule where they are not given."""
    table = {name: np.full(len(specimens), np.nan) for name in names}
    for rows, given in alike(family, numeric_columns(specimens), len(specimens)):
        with np.errstate(all="ignore"):
            values: Mapping[str, Array] = field_values(geometry_plan(family, given, tuple(names))[0], given)
        for name in set(names) & set(values):
            table[name][rows] = values[name]
    return pd.DataFrame(table, index=specimens.index)
