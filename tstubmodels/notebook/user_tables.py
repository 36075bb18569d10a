"""Convert specimens to and from the tables that a user sees in a notebook.

There, choices are words. The settings of a series are columns, because filtering and joining lose attributes."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import SIMULATION, TEST
from tstubmodels.compare.run.specimens import own_provenance
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import LABEL, Series
from tstubmodels.core.declare.family import Family, family_named, family_names
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.predict import as_numbers, impossible_values, refuse_misspelling
from tstubmodels.ingest.specimens.simulated import suggests_simulation


def for_the_user(name: str, series: Series, specimens: pd.DataFrame, fields: Mapping[str, Field]) -> pd.DataFrame:
    table = specimens[[column for column in specimens if column in fields]].copy()
    for column in table:
        if fields[column].choices:
            table[column] = table[column].map(dict(enumerate(fields[column].choices)))
    table = table.assign(**{label: specimens[LABEL + label] for label in series.labels if label not in fields})
    marked = ", ".join(f"{field} ({kind})" for kind, names in series.provenance.items() for field in names)
    marks = (marked + ", " + own_provenance(specimens)).str.strip(", ")
    table = table.assign(series=name, family=series.family, provenance=marks, own_models=" ".join(series.own_models))
    table["origin"] = series.origin
    return table[list(dict.fromkeys(["series", "specimen", *table.columns]))]


def _likely_family(columns: Collection[str]) -> str:
    counts = {name: len(set(columns) & set(family_named(name).all_fields)) for name in family_names()}
    best = [name for name, count in counts.items() if count == max(counts.values())]
    if len(best) > 1:
        raise InputError(
            f"the columns do not show the family. Name the models, or add a column `family`: {', '.join(best)}."
        )
    return best[0]


def _texts(tests: pd.DataFrame, column: str, otherwise: Any) -> pd.Series:
    given = tests[column] if column in tests else pd.Series(None, index=tests.index, dtype=object)
    return given.astype(object).where(given.notna(), otherwise).astype(str)


def _specimens(name: str, tests: pd.DataFrame, family: Family, fields: Mapping[str, Field]) -> pd.DataFrame:
    names = tests["specimen"].to_numpy()
    columns: dict[str, Any] = {"specimen": names, "place": [f"series {name}, specimen {n}" for n in names]}
    columns["mode_test"] = ""
    errors = [
        f"series {name}: two specimens are named '{n}'. Rename one." for n in names[tests["specimen"].duplicated()]
    ]
    for column in tests.columns.drop("specimen"):
        declared = fields.get(column)
        if declared is None:
            refuse_misspelling(fields, str(column), tests.columns)
        elif declared.kind == "text":
            columns[column] = _texts(tests, column, "").to_numpy()
        elif declared.role != "factor" and tests[column].notna().any():  # comparisons take every factor as 1
            columns[column] = as_numbers(declared, tests[column].to_numpy(object, na_value=np.nan))
            errors += impossible_values(declared, columns[column], columns["place"].__getitem__)
    measured = [quantity.test for quantity in family.quantities]
    if not set(measured) & set(columns):
        errors.append(f"series {name}: no column has a test result. Add one of {', '.join(measured)}.")
    if errors:
        raise InputError(*errors)
    return pd.DataFrame(columns)


def origins_of(rows: pd.DataFrame) -> pd.Series:
    """Any text but "simulation" means a test, because the user's own column `origin` may name a laboratory."""
    texts = _texts(rows, "origin", TEST).str.strip().str.lower()
    for index, text in texts[texts != SIMULATION].drop_duplicates().items():
        if suggests_simulation(text):
            raise InputError(f"index {index}, field origin: '{text}' is not clear. Write 'simulation' or 'test'.")
    return texts.where(texts == SIMULATION, TEST)


def from_the_user(tests: pd.DataFrame, models: Collection[Model]) -> Iterator[tuple[str, Series, pd.DataFrame]]:
    """Each series of a table: its name, its settings and its specimens."""
    families = {model.family for model in models}
    if "family" in tests:
        default_family = ""
    else:
        default_family = families.pop() if len(families) == 1 else _likely_family(tests.columns)
    defaults = {
        "specimen": pd.Series(tests.index.map(str)),
        "series": "tests",
        "family": default_family,
        "provenance": "",
        "own_models": "",
    }
    tests = tests.reset_index(drop=True)
    tests = tests.assign(**{column: _texts(tests, column, otherwise) for column, otherwise in defaults.items()})
    tests["origin"] = origins_of(tests)
    for (name, family, own, origin), rows in tests.groupby(["series", "family", "own_models", "origin"], sort=False):
        series = Series(family=family, file="", own_models=own.split(), origin=origin)
        yield name, series, _specimens(name, rows, family_named(family), fields_of(family, models))
