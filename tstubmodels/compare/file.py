"""One model over one file, for `tstub predict`."""

from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.schema import Layout
from tstubmodels.core.errors import InputError
from tstubmodels.core.evaluate import outputs_of
from tstubmodels.core.fields import KINDS, Field, header, in_table_units
from tstubmodels.core.model import Model
from tstubmodels.core.predict import predict_columns
from tstubmodels.ingest.grid import as_text
from tstubmodels.ingest.table import Table, read_table
from tstubmodels.ingest.units import NO_UNIT, factor
from tstubmodels.ingest.validate import validate_values


def _as_read(table: Table, fields: dict[str, Field]) -> dict[str, object]:
    """The file's columns in its own units, with numbers and headings in one plain spelling."""
    known = {column: name for name, column in table.columns.items()}
    columns: dict[str, object] = {}
    for column, heading in enumerate(table.sheet.header):
        name = known.get(column, "")
        if name in table.texts:
            columns[name] = table.texts[name]
        elif name and fields[name].choices:
            columns[name] = ["" if np.isnan(code) else fields[name].choices[int(code)] for code in table.numbers[name]]
        elif name:
            kind, unit = fields[name].kind, table.units[name]
            unit = KINDS[kind][1] if unit in NO_UNIT or np.isnan(table.numbers[name]).all() else unit
            columns[f"{name} [{unit}]" if unit else name] = table.numbers[name] / factor(unit, kind)
        elif heading != "":
            columns[as_text(heading)] = [
                as_text(cells[column]) if column < len(cells) else "" for _, cells in table.sheet.records
            ]
    return columns


def predict_file(model: Model, path: Path, layout: Layout, working: bool) -> tuple[pd.DataFrame, list[str]]:
    fields = fields_of(model.family, [model])
    table = read_table(path, fields, layout)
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
    columns = _as_read(table, fields)
    for name in (name for name in wanted if name in results and name not in table.columns):
        columns[header(name, declared[name].kind)] = in_table_units(results[name], declared[name].kind)
    return pd.DataFrame(columns | {"assumed": results["assumed"]}), table.warnings
