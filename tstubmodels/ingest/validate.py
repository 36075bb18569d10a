"""Check the values of a table: impossible ones are faults, unlikely ones warnings."""

from collections.abc import Collection, Mapping

import numpy as np

from tstubmodels.core.evaluate import field_values
from tstubmodels.core.family import Family
from tstubmodels.core.fields import KINDS, Field, in_table_units
from tstubmodels.core.plan import alike, geometry_plan
from tstubmodels.core.rules import call, can_call
from tstubmodels.ingest.table import Table


def _shown(value: float, declared: Field) -> str:
    return f"{in_table_units(value, declared.kind):g} {KINDS[declared.kind][1]}".strip()


def _check_against_each_other(table: Table, family: Family) -> None:
    for rows, given in alike(family, table.numbers, len(table)):
        for part in geometry_plan(family, given, family.geometry):
            values = field_values(part, given)
            doubts = [
                doubt for doubt in family.doubts if doubt.field in part.piece.given and can_call(doubt.holds, values)
            ]
            for messages, constraints in ((table.faults, part.constraints), (table.warnings, doubts)):
                for constraint in constraints:
                    for i in rows[~np.broadcast_to(call(constraint.holds, values), rows.shape)]:
                        where = table.place(int(i), part.piece.shown(constraint.field))
                        messages.append(f"{where}: {constraint.problem}. Check the values and their units.")


def validate_values(table: Table, fields: Mapping[str, Field], family: Family, skipped: Collection[int] = ()) -> None:
    """Add to the table's faults and warnings. Impossible values become missing, so that each is reported once."""
    for name, values in table.numbers.items():
        declared = fields[name]
        values[list(skipped)] = np.nan
        for i in np.flatnonzero(~declared.allows(values) & ~np.isnan(values)):
            hint = (
                " If it is in per cent, add [%] to the heading."
                if values[i] > declared.most and declared.kind == "ratio"
                else ""
            )
            problem = f"{_shown(values[i], declared)} is impossible. Give {declared.requirement}.{hint}"
            table.faults.append(f"{table.place(int(i), name)}: {problem}")
            values[i] = np.nan
        low, high = declared.usual
        usual = f"{_shown(low, declared)} to {_shown(high, declared)}"
        for i in np.flatnonzero((values > 0) & ((values < low) | (values > high))):
            problem = f"{_shown(values[i], declared)} is outside the usual {usual}. Check its unit."
            table.warnings.append(f"{table.place(int(i), name)}: {problem}")
    _check_against_each_other(table, family)
