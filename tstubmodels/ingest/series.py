"""Load a whole series as the config describes it: specimens, exclusions and curves."""

import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import LABEL, Series
from tstubmodels.config.series_files import PLACEHOLDER
from tstubmodels.config.simulations import RESULTS
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.errors import InputError, gathered
from tstubmodels.ingest.records.coupons import Tested, add_coupons
from tstubmodels.ingest.records.measured import add_curves
from tstubmodels.ingest.specimens.joined import add_joined
from tstubmodels.ingest.specimens.own_columns import texts_under
from tstubmodels.ingest.specimens.simulated import warn_of_simulated_tests
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.table_reader import check_field_names, read_table
from tstubmodels.ingest.specimens.validate import check_names, validate_values
from tstubmodels.ingest.srconed.database import read_srconed


@dataclass
class Loaded:
    """`specimens` has a column for each field, in the library's units, and `place` for messages."""

    specimens: pd.DataFrame
    curves: pd.DataFrame  # specimen, kind, x, y: each record with the construction of its reduction
    errors: list[str]
    warnings: list[str]
    header_place: str
    unused_hint: str  # a sentence that lists the unused columns, to add to a message
    left_out: dict[str, str]  # specimen → why the reader of a database could not use the specimen
    tested: dict[str, Tested]  # the steel of each specimen that has coupons
    plates: dict[str, str]  # each specimen's row in a joined table of materials


def _one_spelling(texts: list[str]) -> list[str]:
    """The labels "North" and "north" are one group. It gets the spelling of its first row."""
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFKC", text).casefold().rstrip("."), text) for text in texts]


def origin_column(result: str) -> str:
    """The name of the column that says where a test result came from: the table, the config or a curve."""
    return f"origin of {result}"


def _specimens(table: Table, fields: Mapping[str, Field], excluded: Collection[str]) -> pd.DataFrame:
    rows = range(len(table))
    places = {"place": [table.place(i) for i in rows]}
    from_elsewhere = {*table.constants, *(name for _, name in table.from_elsewhere)}
    for name in sorted(name for name in from_elsewhere if fields[name].role == "result"):
        places[origin_column(name)] = [table.origin(i, name) for i in rows]
    specimens = pd.DataFrame({"mode_test": "", **table.texts, **places, **table.numbers})
    return specimens[~specimens["specimen"].isin(list(excluded))].reset_index(drop=True)


def specimens_of_a_file(table: Table, fields: Mapping[str, Field]) -> pd.DataFrame:
    """The rows of a table that is not a series. Without a column `specimen`, they are numbered from 1."""
    numbers = [str(row + 1) for row in range(len(table))]
    specimens = _specimens(replace(table, texts={"specimen": numbers} | table.texts), fields, ())
    return specimens.drop(columns="programme", errors="ignore")  # as in `predict`, no test is left out of a fit


_Read = tuple[Table, pd.DataFrame, dict[str, Tested], dict[str, str]]


def _add_joined(table: Table, series: Series, fields: Mapping[str, Field], family: Family) -> dict[str, str]:
    plates: dict[str, str] = {}
    for join in series.join:
        lacked = [np.isnan(table.value(row, "f_y")) for row in range(len(table))]
        try:
            names = add_joined(table, series, join, fields, family)
        except InputError as error:
            table.errors += error.messages
            continue
        rows = (row for row in range(len(table)) if lacked[row] and table.value(row, "f_y") > 0)
        plates |= {table.texts["specimen"][row]: names[row] for row in rows}
    return plates


def _read_specimen_table(series: Series, fields: Mapping[str, Field], family: Family) -> _Read:
    placeholders = PLACEHOLDER.findall(series.coupons.files) if series.coupons else []
    own_columns = [*placeholders, *series.labels, *(join.by for join in series.join)]
    table = read_table(Path(series.file), fields, series, family, own_columns=own_columns)
    remedy = f"or map one with `columns`.{table.unused_hint}"
    if "specimen" in table.texts:
        check_names(table, series.exclude)
    else:
        table.errors.append(f"{table.place(None, 'specimen')}: no such column. Add it, {remedy}")
        table.texts["specimen"] = [""] * len(table)
    plates = _add_joined(table, series, fields, family)
    for label in series.labels:
        try:
            table.texts[LABEL + label] = _one_spelling(texts_under(label, table, series, "labels"))
        except InputError as error:
            table.errors += error.messages
    for kind, names in series.provenance.items():
        check_field_names(table, f"provenance.{kind}", names, fields)
    for name, declared in fields.items():
        if declared.role == "factor" and table.numbers.pop(name, None) is not None:
            table.warnings.append(f"{table.place(None, name)}: not used, because comparisons take every factor as 1.")
    warn_of_simulated_tests(table, series, family)
    curves, tested = add_curves(table, series, family), add_coupons(table, series, fields)
    measured = [quantity.test for quantity in family.quantities]
    if not set(measured) & set(table.numbers) and not series.curves:
        problem = f"no column has a test result. Add one of {', '.join(measured)}, {remedy}"
        table.errors.append(f"{table.place(None, family.strength.test)}: {problem}")

    excluded = [i for i, name in enumerate(table.texts["specimen"]) if name in series.exclude]
    validate_values(table, fields, family, excluded)
    # Bad values may be the reason for excluding a specimen, so they are not errors.
    of_excluded = tuple(f"(specimen {name[:40]})" for name in series.exclude)
    table.errors = [message for message in table.errors if not any(mark in message for mark in of_excluded)]
    return table, curves, tested, plates


def _read_database(series: Series, fields: Mapping[str, Field], family: Family) -> _Read:
    return *read_srconed(series, fields, family), {}, {}


_READERS = {"table": _read_specimen_table, "srconed": _read_database}  # by `format`


def load_series(series: Series, fields: Mapping[str, Field]) -> Loaded:
    if Path(series.file).is_relative_to(RESULTS) and not Path(series.file).exists():
        raise InputError(f"{series.file}: the simulations write this file. Run `snakemake --cores 8` first.")
    table, curves, tested, plates = _READERS[series.format](series, fields, family_named(series.family))
    specimens = _specimens(table, fields, [*table.left_out, *series.exclude])
    errors, warnings = gathered(table.errors), gathered([*table.unused_warnings, *table.warnings])
    return Loaded(
        specimens, curves, errors, warnings, table.place(None), table.unused_hint, table.left_out, tested, plates
    )
