"""Check the values of a table: an impossible value is an error, and an unlikely value gives a warning."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import KINDS, Field, in_table_units
from tstubmodels.core.declare.rules import call, can_call
from tstubmodels.core.errors import suggest
from tstubmodels.core.run.evaluate import field_values
from tstubmodels.core.run.plan import alike, geometry_plan
from tstubmodels.ingest.specimens.sheet import is_summary
from tstubmodels.ingest.specimens.specimen_table import Table


class Impossible(NamedTuple):
    row: int
    field: str
    problem: str


def check_names(table: Table, excluded: Collection[str]) -> None:
    names = table.texts["specimen"]
    first: dict[str, int] = {}
    for i, name in enumerate(names):
        if not name:
            problem = "the name is missing. Give the specimen a name"
        elif name.startswith("date ") and name[5:9].isdigit():
            problem = "the spreadsheet has turned the name into a date. Format the column as text and type it again"
        elif first.setdefault(name, i) != i:
            other = table.sheet.place(table.sheet.records[first[name]][0], None)
            problem = f"the name is also in {other}. Rename or remove one of the two specimens"
        elif is_summary(name) and name not in excluded:
            problem = "this looks like a summary row. Remove it, or list it under `exclude`"
        else:
            continue
        table.errors.append(f"{table.place(i, 'specimen')}: {problem}.")
    for name in excluded:
        if name not in first:
            table.errors.append(f"{table.path}, config `exclude`: no specimen '{name}'. {suggest(name, names[:50])}")


def _shown(value: float, declared: Field) -> str:
    return f"{in_table_units(value, declared.kind):g} {KINDS[declared.kind][1]}".strip()


def _check_against_each_other(table: Table, family: Family) -> list[Impossible]:
    impossible: dict[tuple[int, str], Impossible] = {}
    doubted: set[tuple[int, str]] = set()
    for rows, given in alike(family, table.numbers, len(table)):
        for part in geometry_plan(family, given, family.geometry):
            values = field_values(part, given)
            doubts = [
                doubt for doubt in family.doubts if doubt.field in part.piece.given and can_call(doubt.holds, values)
            ]
            for check in (*part.constraints, *doubts):
                name = part.piece.shown(check.field)
                for i in rows[~np.broadcast_to(call(check.holds, values), rows.shape)].tolist():
                    # One wrong value often breaks several rules.
                    if (i, name) in impossible or (check in doubts and (i, name) in doubted):
                        continue
                    message = f"{table.origin(i, name)}: {check.problem}. Check the values and their units."
                    if check in doubts:
                        table.warnings.append(message)
                        doubted.add((i, name))
                    else:
                        table.errors.append(message)
                        impossible[i, name] = Impossible(i, name, check.problem)
    return list(impossible.values())


def validate_values(
    table: Table, fields: Mapping[str, Field], family: Family, skipped: Collection[int] = ()
) -> list[Impossible]:
    """Add to the table's errors and warnings. Impossible values become missing, so that each is reported once."""
    impossible = []
    for name, values in table.numbers.items():
        declared = fields[name]
        values[list(skipped)] = np.nan
        for i in np.flatnonzero(~declared.allows(values) & ~np.isnan(values)):
            may_be_percent = values[i] > declared.most and declared.kind == "ratio"
            hint = " If the value is in per cent, add [%] to the heading." if may_be_percent else ""
            problem = f"{_shown(values[i], declared)} is impossible"
            table.errors.append(f"{table.origin(int(i), name)}: {problem}. Give {declared.requirement}.{hint}")
            impossible.append(Impossible(int(i), name, problem))
            values[i] = np.nan
        low, high = declared.usual
        usual = f"{_shown(low, declared)} to {_shown(high, declared)}"
        for i in np.flatnonzero((values > 0) & ((values < low) | (values > high))):
            problem = f"{_shown(values[i], declared)} is outside the usual {usual}. Check its unit."
            table.warnings.append(f"{table.origin(int(i), name)}: {problem}")
    return impossible + _check_against_each_other(table, family)
