"""The key `where`, and the groups of `colour` and `by`. Figures, tables, fits and simulations all use this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.residuals import term_values
from tstubmodels.compare.run.specimens import field_table, run_model, with_programmes
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import terms_of
from tstubmodels.config.sections.base import Condition, term_fields
from tstubmodels.config.sections.series import LABEL, Series
from tstubmodels.config.selections import OF_A_MODEL, TEXT_COLUMNS, check_terms, labels_of
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import KINDS, YES_NO, Array, Field, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.values import choice_code
from tstubmodels.ingest.text.numbers import quantity

_YES_OR_NO = ("stopped", "lower_bound")
NOT_GIVEN = "not given"


def _is_text(column: str) -> bool:
    return column in TEXT_COLUMNS or column.startswith(LABEL)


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
            declared = None if _is_text(term) else fields[term_fields([term])[0]]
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
        if _is_text(self.term):
            entries = [
                set(map(str.strip, text.split(","))) if self.term == "tags" else {text} for text in rows[self.term]
            ]
            known = sorted(set().union(*entries) - {""})
            for text in set(self.values) - set(known):
                raise ValueError(
                    f"no test has the {self.term.removeprefix(LABEL)} '{text}'. "
                    + suggest(text, known[:200]).rstrip(".")
                )
            return np.array([bool(entry & set(self.values)) for entry in entries])
        values = term_values(rows, self.term)
        margin = 1e-9 * np.abs(values)  # so that 0.5 in is 12.7 mm
        is_listed = np.isclose(values[:, None], self.values).any(axis=1) if self.values else True
        return is_listed & (values + margin >= self.low) & (values - margin <= self.high)


class Terms:
    """What a config can name of some specimens: their fields, ratios of fields, labels, and outputs of models."""

    def __init__(
        self,
        family: Family,
        models: Mapping[str, Model],
        series: Mapping[str, Series],
        tables: Mapping[str, pd.DataFrame],
    ) -> None:
        self.family, self.models, self.tables = family, models, tables
        self.labels, self.fields = labels_of(series.values()), terms_of(family.name, models.values())

    def column(self, term: str) -> str:
        return LABEL + term if term in self.labels else term

    def _table(self, specimens: pd.DataFrame, names: list[str]) -> pd.DataFrame:
        labels, names = [n for n in names if n.startswith(LABEL)], [n for n in names if not n.startswith(LABEL)]
        table = field_table(self.family, specimens, [name for name in names if ":" not in name]).reindex(columns=names)
        for model, _, output in (name.partition(":") for name in names if ":" in name):
            table[f"{model}:{output}"] = run_model(self.models[model], specimens, [output])[output]
        return table.fillna(specimens.reindex(columns=names)).join(specimens.reindex(columns=labels, fill_value=""))

    def added(self, rows: pd.DataFrame, terms: Iterable[str]) -> pd.DataFrame:
        """The rows, with the columns that these terms need. A field may be supplied by a rule."""
        needed = (
            name for term in map(self.column, terms) for name in ([term] if _is_text(term) else term_fields([term]))
        )
        names = [name for name in dict.fromkeys(needed) if name not in rows]
        if not names or rows.empty:
            return rows.reindex(columns=[*rows, *names])
        tables = ((name, self.tables[name]) for name in rows["series"].unique())
        own = (self._table(table, names).assign(series=name, specimen=table["specimen"]) for name, table in tables)
        return rows.merge(stack(own), on=["series", "specimen"])

    def specimen_rows(self, series: Iterable[str]) -> pd.DataFrame:
        """A row for each specimen, with the columns of the predictions that do not depend on a model."""
        return stack(
            table.reindex(columns=["specimen", "programme", "tags"], fill_value="").assign(
                series=name,
                observed=list(map(self.family.observed_mechanism, table["mode_test"])),
                stopped=table.reindex(columns=["stopped"])["stopped"] == 1,
            )
            for name, table in ((name, with_programmes(self.tables[name], name)) for name in series)
        )

    def meeting(self, where: Mapping[str, Condition], rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that meet all conditions. Raises InputError if none does."""
        check_terms(where, self.fields, self.labels)
        for term in (term for term in OF_A_MODEL if term in where and term not in rows):
            raise InputError(f"where.{term}: this is a result of a model, but no model is run here. Remove it.")
        rows = self.added(rows, where)
        is_chosen = np.ones(len(rows), dtype=bool)
        for term, condition in where.items():
            try:
                is_chosen &= Filter.of(self.column(term), condition, self.fields).holds(rows)
            except ValueError as error:
                raise InputError(f"where.{term}: {error}.") from None
        if not is_chosen.any():
            raise InputError("no test meets all the conditions of `where`. Remove or widen one.")
        return rows[is_chosen]

    def specimens_meeting(self, where: Mapping[str, Condition], series: Iterable[str]) -> dict[str, pd.DataFrame]:
        tables = {name: with_programmes(self.tables[name], name) for name in series}
        rows = self.meeting(where, self.specimen_rows(tables))
        return {n: t[t["specimen"].isin(rows.loc[rows["series"] == n, "specimen"])] for n, t in tables.items()}


def groups_by(term: str, rows: pd.DataFrame, fields: Mapping[str, Field]) -> pd.Series:
    """The name of each row's group. The rows have the column of this label, field or `tags`."""
    if LABEL + term in rows or term in TEXT_COLUMNS:
        return rows.get(LABEL + term, rows.get(term)).astype(str).replace("", NOT_GIVEN)
    field = fields[term]

    def name(value: float) -> str:
        if np.isnan(value):
            return NOT_GIVEN
        number = f"{term} = {in_table_units(value, field.kind):.4g} {KINDS[field.kind][1]}".strip()
        return field.choices[int(value)] if field.choices else number

    return rows[term].astype(float).map(name)
