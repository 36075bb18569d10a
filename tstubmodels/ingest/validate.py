"""Check the values of a table: impossible ones are faults, unlikely ones warnings."""

from collections.abc import Collection, Mapping

import numpy as np

from tstubmodels.core.evaluate import field_values
from tstubmodels.core.family import Family
from tstubmodels.core.fields import KINDS, Field, in_table_units
from tstubmodels.core.plan import alike, geometry_plan
from tstubmodels.core.rules import call
from tstubmodels.ingest.table import Table

_WARNINGS_A_FIELD = 5


def _shown(value: float, declared: Field) -> str:
    return f"{in_table_units(value, declared.kind):g} {KINDS[declared.kind][1]}".strip()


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
        unusual = np.flatnonzero((values > 0) & ((values < low) | (values > high)))
        for i in unusual[:_WARNINGS_A_FIELD]:
            usual = f"{_shown(low, declared)} to {_shown(high, declared)}"
            more = (
                f" So are {len(unusual) - _WARNINGS_A_FIELD} more rows."
                if len(unusual) > _WARNINGS_A_FIELD and i == unusual[_WARNINGS_A_FIELD - 1]
                else ""
            )
            table.warnings.append(
                f"{table.place(int(i), name)}: {_shown(values[i], declared)} "
                f"is outside the usual {usual}. Check its unit.{more}"
            )

    for rows, given in alike(family, table.numbers, len(table)):
        for part in geometry_plan(family, given, family.geometry):
            values_of_part = field_values(part, given)
            for constraint in part.constraints:
                holds = np.broadcast_to(call(constraint.holds, values_of_part), rows.shape)
                for i in rows[~holds]:
                    where = table.place(int(i), part.piece.shown(constraint.field))
                    table.faults.append(f"{where}: {constraint.problem}. Check the values and their units.")
