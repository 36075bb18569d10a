"""One model over one file, for `tstub predict`. The user's columns go out as they came in."""

import math
from pathlib import Path

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.schema import Layout
from tstubmodels.core.errors import InputError
from tstubmodels.core.evaluate import outputs_of
from tstubmodels.core.fields import Array, header, in_table_units
from tstubmodels.core.model import Model
from tstubmodels.core.predict import predict_columns
from tstubmodels.ingest.cells import as_typed, cell_at
from tstubmodels.ingest.reading import read_table, warn_of_code_page
from tstubmodels.ingest.sheet import Heading
from tstubmodels.ingest.table import Table
from tstubmodels.ingest.units import NO_UNIT
from tstubmodels.ingest.validate import validate_values

Columns = list[tuple[str, list[str]]]


def _heading(heading: Heading, header: list[Heading]) -> str:
    """One row must say what a header of several did."""
    words = [heading.text, *heading.below] if heading.text else [heading.own]
    if heading.group and heading.text and sum(other.text == heading.text for other in header) > 1:
        words.insert(0, heading.group)
    return " ".join(words if heading.unit in NO_UNIT else [*words, f"[{heading.unit}]"])


def _as_typed(table: Table) -> Columns:
    header = table.sheet.header
    columns = [
        (_heading(heading, header), [as_typed(cell_at(cells, column)) for _, cells in table.sheet.records])
        for column, heading in enumerate(header)
    ]
    return [(heading, cells) for heading, cells in columns if heading or any(cells)]


def _printed(values: Array, kind: str) -> list[str]:
    if values.dtype.kind != "f":
        return values.tolist()
    return ["" if math.isnan(value) else f"{value:.10g}" for value in in_table_units(values, kind).tolist()]


def _add(columns: Columns, heading: str, cells: list[str]) -> None:
    """A result whose heading the user has taken gets another, unless that column already is this result."""
    while any(heading == taken for taken, _ in columns):
        if (heading, cells) in columns:
            return
        heading = f"predicted {heading}"
    columns.append((heading, cells))


def predict_file(model: Model, path: Path, layout: Layout, working: bool) -> tuple[Columns, list[str]]:
    fields = fields_of(model.family, [model])
    table = read_table(path, fields, layout, model.family_spec)
    validate_values(table, fields, model.family_spec)
    if table.faults:
        raise InputError(*table.faults)
    declared = outputs_of(model)
    wanted = [name for name, output in declared.items() if working or not output.working]
    given = {name: values for name, values in table.numbers.items() if fields[name].is_input}
    try:
        results = predict_columns(model, given, len(table), wanted, table.place)
    except InputError as error:
        faults = (fault if fault.startswith(str(path)) else f"{table.place(None)}: {fault}" for fault in error.faults)
        raise InputError(*faults, *table.warnings) from None
    columns = _as_typed(table)
    warn_of_code_page(table, (cell for _, cells in columns for cell in cells))
    for name in (name for name in wanted if name in results and name not in table.columns):
        _add(columns, header(name, declared[name].kind), _printed(results[name], declared[name].kind))
    _add(columns, "assumed", results["assumed"].tolist())
    return columns, table.warnings
