"""Join a further table, such as one with a row for each plate, to the specimens."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tstubmodels.config.sections.series import Join, Series
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.own_columns import texts_under
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.table_reader import read_table


def _key(text: str) -> str | float:
    """The thickness 10.0 is the same plate as 10, and P1 the same as p1."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text.lower()


def _copy(table: Table, row: int, other: Table, source: int, fields: Mapping[str, Field]) -> None:
    for name in (name for name in other.numbers if not np.isnan(other.value(source, name))):
        own, value = table.value(row, name), other.value(source, name)
        if np.isnan(own):
            table.numbers.setdefault(name, np.full(len(table), np.nan))[row] = value
            table.from_elsewhere[row, name] = other.origin(source, name)
        elif not np.isclose(own, value, rtol=1e-6):
            problem = f"{other.origin(source, name)} has another value. Remove one of the two"
            table.errors.append(f"{table.place(row, name)}: {problem}.")
    for name, texts in other.texts.items():
        own_texts = table.texts.setdefault(name, [""] * len(table))
        if name in ("provenance", "tags"):
            own_texts[row] = ", ".join(filter(None, [own_texts[row], texts[source]]))
        elif fields[name].name != "specimen":
            own_texts[row] = own_texts[row] or texts[source]


def add_joined(table: Table, series: Series, join: Join, fields: Mapping[str, Field], family: Family) -> list[str]:
    """Returns each specimen's text in the column `by`. Raises InputError."""
    path = Path(join.file or series.file)
    if path == table.path and join.sheet in (None, table.sheet_name):
        raise InputError(f"{path}, config `join`: this is the table of the specimens. Give another `sheet` or `file`.")
    other = read_table(path, fields, join, family, own_columns=[join.by])
    wanted, names = texts_under(join.by, table, series, "join.by"), texts_under(join.by, other, join, "join.by")
    rows: dict[str | float, int] = {}
    for row, name in enumerate(names):
        if not name or rows.setdefault(_key(name), row) != row:
            problem = f"'{name}' is in an earlier row too. Keep one row for each" if name else "empty. Fill it in"
            other.errors.append(f"{other.place(row)}, column {join.by}: {problem}.")
    for row, name in enumerate(wanted):
        if _key(name) in rows:
            _copy(table, row, other, rows[_key(name)], fields)
        elif name:
            table.errors.append(f"{table.place(row, join.by)}: {path} has no row '{name}'. {suggest(name, names[:50])}")
        else:
            table.warnings.append(f"{table.place(row, join.by)}: empty, so this specimen gets no values from {path}.")
    table.errors += other.errors
    table.warnings += [*other.warnings, *other.unused_warnings]
    return wanted
