"""Select the predictions for a custom figure or table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.repeats import identities, without_repeats
from tstubmodels.compare.analyse.residuals import term_values
from tstubmodels.compare.run.specimens import field_table, run_model
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import terms_of
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.base import term_fields
from tstubmodels.config.sections.outputs import Condition, Selection
from tstubmodels.config.selections import TEXT_COLUMNS, scope_of
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import YES_NO, Array, Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.values import choice_code
from tstubmodels.ingest.text.numbers import quantity

_YES_OR_NO = ("stopped", "lower_bound")


def _term_table(family: Family, models: Mapping[str, Model], specimens: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    table = field_table(family, specimens, [name for name in names if ":" not in name]).reindex(columns=names)
    for model, _, output in (name.partition(":") for name in names if ":" in name):
        table[f"{model}:{output}"] = run_model(models[model], specimens, [output])[output]
    return table.fillna(specimens.reindex(columns=names))


def with_inputs(
    rows: pd.DataFrame,
    family: Family,
    models: Mapping[str, Model],
    specimens: Mapping[str, pd.DataFrame],
    fields: Iterable[str],
) -> pd.DataFrame:
    """Predictions with a column for each of these fields, given or supplied by rule, or for each `MODEL:OUTPUT`."""
    names = [name for name in dict.fromkeys(fields) if name not in rows]
    if not names or rows.empty:
        return rows.reindex(columns=[*rows, *names])
    tables = (
        _term_table(family, models, table, names).assign(series=series, specimen=table["specimen"])
        for series, table in specimens.items()
    )
    return rows.merge(stack(tables), on=["series", "specimen"])


@dataclass(frozen=True)
class Filter:
    """A condition of `where`, with its values in the library's units. Making one raises ValueError with a remedy."""

    term: str
    values: list
    low: float = -np.inf
    high: float = np.inf

    @staticmethod
    def of(term: str, condition: Condition, fields: Mapping[str, Field]) -> "Filter":
        if not (condition.values or condition.start or condition.to):
            raise ValueError("give a value, a list, or `from` and `to`")
        if term in _YES_OR_NO:
            declared: Field | None = Field(term, "choice", "", choices=YES_NO)
        else:
            declared = None if term in TEXT_COLUMNS else fields[term_fields([term])[0]]
        if declared is None or declared.choices:
            if not condition.values:
                raise ValueError("this is not a number, so it has no range. Give a value or a list")
            return Filter(
                term, [choice_code(declared, text) for text in condition.values] if declared else condition.values
            )
        kind = "ratio" if "/" in term else declared.kind
        low = quantity(condition.start, kind) if condition.start else -np.inf
        high = quantity(condition.to, kind) if condition.to else np.inf
        return Filter(term, [quantity(text, kind) for text in condition.values], low, high)

    def holds(self, rows: pd.DataFrame) -> Array:
        if self.term in _YES_OR_NO:
            return rows[self.term].isin([YES_NO[code] == "yes" for code in self.values]).to_numpy()
        if self.term in TEXT_COLUMNS:
            entries = [
                set(map(str.strip, text.split(","))) if self.term == "tags" else {text} for text in rows[self.term]
            ]
            known = sorted(set().union(*entries) - {""})
            for text in set(self.values) - set(known):
                raise ValueError(f"no test has the {self.term} '{text}'. {suggest(text, known[:200]).rstrip('.')}")
            return np.array([bool(entry & set(self.values)) for entry in entries])
        values = term_values(rows, self.term)
        margin = 1e-9 * np.abs(values)  # so that 0.5 in is 12.7 mm
        is_listed = np.isclose(values[:, None], self.values).any(axis=1) if self.values else True
        return is_listed & (values + margin >= self.low) & (values - margin <= self.high)


def meets_conditions(selection: Selection, rows: pd.DataFrame, fields: Mapping[str, Field]) -> Array:
    """Which rows meet all conditions of `where`. Raises InputError if none does."""
    is_chosen = np.ones(len(rows), dtype=bool)
    for term, condition in selection.where.items():
        try:
            is_chosen &= Filter.of(term, condition, fields).holds(rows)
        except ValueError as error:
            raise InputError(f"where.{term}: {error}.") from None
    if not is_chosen.any():
        raise InputError("no test meets all the conditions of `where`. Remove or widen one.")
    return is_chosen


def _listed(rows: pd.DataFrame, only: Mapping[str, Mapping[str, list[str]]]) -> pd.DataFrame:
    """The rows that the key `only` lists. Raises InputError for a point that is not among the rows."""
    points = list(zip(rows["model"], rows["series"], rows["specimen"], strict=True))
    wanted = {(model, series, name) for model, of in only.items() for series, names in of.items() for name in names}
    if unknown := sorted(wanted - set(points)):
        model, series, specimen = unknown[0]
        raise InputError(
            f"only.{model}.{series}: the chosen models and series have no such prediction for the specimen "
            f"'{specimen}'. Correct the names, or remove the specimen."
        )
    if not wanted:
        raise InputError("only: no specimen is listed. List some, or remove this key.")
    return rows[[point in wanted for point in points]]


def selected(
    config: Config,
    models: Mapping[str, Model],
    selection: Selection,
    predictions: pd.DataFrame,
    specimens: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """The selected predictions, in the order of the selection. The fields of its `where` and `terms` are added."""
    scope = scope_of(config, models, selection)
    rows = predictions.assign(identity=identities(predictions, config.series))[
        predictions["model"].isin(scope.models)
        & predictions["series"].isin(scope.series)
        & (predictions["quantity"] == scope.quantity.name)
    ]
    if rows.empty:
        raise InputError(f"no test has a {scope.quantity.words} by these models. Choose another `quantity`.")
    if selection.only:
        rows = _listed(rows, selection.only)
    numeric = [term for term in (*selection.where, *selection.terms) if term not in TEXT_COLUMNS]
    rows = with_inputs(
        rows, scope.family, models, {name: specimens[name] for name in scope.series}, term_fields(numeric)
    )
    is_chosen = meets_conditions(selection, rows, terms_of(scope.family.name, models.values()))
    order = {"model": scope.models, "series": scope.series}
    return without_repeats(
        rows[is_chosen].sort_values(list(order), key=lambda c: c.map(order[str(c.name)].index), kind="stable")
    )


def without_rows(selection: Selection, rows: pd.DataFrame) -> list[str]:
    """A warning for each model or series that the selection names, but that has none of the `selected` rows."""
    quantity = rows["quantity"].iloc[0].replace("_", " ")
    return [
        f"the {column} {name} is not shown, because it has no {quantity} for the chosen tests and models."
        for column, names in (("model", selection.models), ("series", selection.series))
        for name in names
        if name not in set(rows[column])
    ]
