"""Run one model on one file, for `tstub predict`. The user's columns are written back unchanged."""

import csv
import io
import math
from collections.abc import Collection, Mapping
from pathlib import Path

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.fields import Array, header, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.evaluate import outputs_of
from tstubmodels.core.run.predict import predict_columns
from tstubmodels.ingest.specimens.headings import split_heading
from tstubmodels.ingest.specimens.sheet import Heading
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.table_reader import read_table, warn_of_code_page
from tstubmodels.ingest.specimens.validate import validate_values
from tstubmodels.ingest.text.cells import Cell, as_typed, guarded
from tstubmodels.ingest.text.units import NO_UNIT

Columns = list[tuple[str, tuple[Cell, ...] | Array]]  # the user's cells, or a result in table units


def _heading(heading: Heading, header: list[Heading]) -> str:
    """One heading that combines the rows of a header."""
    words = [heading.text, *heading.below] if heading.text else [heading.own]
    if heading.group and heading.text and sum(other.text == heading.text for other in header) > 1:
        words.insert(0, heading.group)
    adds_a_unit = heading.unit not in NO_UNIT and heading.unit != split_heading(heading.text)[1]
    return " ".join([*words, f"[{heading.unit}]"] if adds_a_unit else words)


def _own_columns(table: Table) -> list[tuple[str, tuple[Cell, ...]]]:
    header = table.sheet.header
    columns = [(_heading(heading, header), table.sheet.column(column)) for column, heading in enumerate(header)]
    return [(heading, cells) for heading, cells in columns if heading or any(map(as_typed, cells))]


def _printed(values: tuple[Cell, ...] | Array) -> list[str]:
    if isinstance(values, tuple):
        return list(map(as_typed, values))
    if values.dtype.kind != "f":
        return values.tolist()
    return ["" if math.isnan(value) else f"{value:.10g}" for value in values.tolist()]


def _add(columns: Columns, heading: str, values: Array) -> None:
    """Add a result. If the user's table has its heading with other values, the result is called "predicted ..."."""
    while namesakes := [cells for taken, cells in columns if taken == heading]:
        if _printed(values) in map(_printed, namesakes):
            return
        heading = f"predicted {heading}"
    columns.append((heading, values))


def _as_csv(columns: Columns) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(guarded(heading) for heading, _ in columns)
    writer.writerows(
        zip(
            *(map(guarded, values) if isinstance(values, tuple) else _printed(values) for _, values in columns),
            strict=True,
        )
    )
    return text.getvalue()


def read_inputs(model: Model, path: Path, layout: Layout) -> Table:
    fields = fields_of(model.family, [model])
    table = read_table(path, fields, layout, model.family_spec)
    validate_values(table, fields, model.family_spec)
    if table.errors:
        raise InputError(*table.errors)
    table.warnings[:0] = table.unused_warnings
    return table


def with_results(table: Table, results: Mapping[str, Array]) -> str:
    """The CSV text of the user's columns, followed by these results in table units."""
    own = _own_columns(table)
    warn_of_code_page(table, (as_typed(cell) for _, cells in own for cell in cells))
    columns: Columns = [*own]
    for heading, values in results.items():
        _add(columns, heading, values)
    return _as_csv(columns)


def predict_table(model: Model, table: Table, wanted: Collection[str]) -> tuple[dict[str, Array], dict[str, Array]]:
    """The table's inputs, and the model's results. Each error names the file."""
    fields = fields_of(model.family, [model])
    given = {name: values for name, values in table.numbers.items() if fields[name].is_input}
    try:
        return given, predict_columns(model, given, len(table), wanted, table.place)
    except InputError as error:
        errors = (
            message if message.startswith(str(table.path)) else f"{table.place(None)}: {message}"
            for message in error.messages
        )
        raise InputError(*errors, *table.warnings) from None


def predict_file(model: Model, path: Path, layout: Layout, working: bool) -> tuple[str, list[str]]:
    """The CSV text, and the warnings."""
    table, declared = read_inputs(model, path, layout), outputs_of(model)
    wanted = [name for name, output in declared.items() if working or not output.working]
    _, results = predict_table(model, table, wanted)
    kinds = {name: declared[name].kind for name in wanted if name in results and name not in table.columns}
    columns = {header(name, kind): in_table_units(results[name], kind) for name, kind in kinds.items()}
    return with_results(table, columns | {"assumed": results["assumed"]}), table.warnings
