"""Read a table of specimens into the library's fields and units, collecting every fault."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tstubmodels.config.schema import Layout
from tstubmodels.core.errors import InputError, closest, suggest
from tstubmodels.core.fields import Array, Field
from tstubmodels.ingest import numbers
from tstubmodels.ingest.grid import as_text, read_grid
from tstubmodels.ingest.headers import IGNORE, Headings, Sheet, find_table, first_text, split_heading, squeezed
from tstubmodels.ingest.numbers import Cell
from tstubmodels.ingest.units import NO_UNIT, factor, kind_of

_YES_NO = {"y": "yes", "true": "yes", "1": "yes", "n": "no", "false": "no", "0": "no"}


@dataclass
class Table:
    path: Path
    sheet: Sheet
    numbers: dict[str, Array] = field(default_factory=dict)  # NaN where missing; a choice as its code
    texts: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)  # field → its place in the header
    units: dict[str, str] = field(default_factory=dict)  # field → the unit of its column
    unused: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.sheet.records)

    def place(self, index: int | None, name: str = "") -> str:
        """File, row, specimen and field, for the start of a fault. An index of None is the header."""
        record = None if index is None else self.sheet.records[index][0]
        specimen = self.texts["specimen"][index] if index is not None and "specimen" in self.texts else ""
        where = f"{self.path}, {self.sheet.place(record, self.columns.get(name))}"
        return where + (f" (specimen {specimen[:40]})" if specimen else "") + (f", field {name}" if name else "")

    def cells(self, name: str) -> list[Cell]:
        column = self.columns[name]
        return [cells[column] if column < len(cells) else "" for _, cells in self.sheet.records]


def choice_code(declared: Field, text: str) -> float:
    code = declared.code(_YES_NO.get(text.lower(), text) if "yes" in declared.choices else text.rstrip("*"))
    if code is None:
        raise ValueError(f"unknown value '{text[:40]}'. {suggest(text, declared.choices).rstrip('.')}")
    return code


def _sentence(error: ValueError) -> str:
    return str(error) if str(error).endswith("?") else f"{error}."


def _check_layout(table: Table, layout: Layout, fields: Mapping[str, Field]) -> None:
    named = {"columns": layout.columns.values(), "units": layout.units, "constants": layout.constants}
    for section, names in named.items():
        for name in names:
            if name not in fields and name != IGNORE:
                table.faults.append(
                    f"{table.path}, config `{section}`: unknown field '{name}'. {suggest(name, fields)}"
                )
    headings = [as_text(cell) for cell in table.sheet.header]
    present = {squeezed(form) for heading in headings for form in (heading, split_heading(heading)[0])}
    for heading in layout.columns:
        if squeezed(heading) not in present:
            table.faults.append(
                f"{table.place(None)}: no column '{heading}' for `columns`. {suggest(heading, headings)}"
            )


def _map_columns(table: Table, headings: Headings) -> None:
    for column, cell in enumerate(table.sheet.header):
        candidates, unit = headings.read(cell)
        below = as_text(table.sheet.units[column])
        if candidates == [IGNORE] or cell == "":
            continue
        candidates = [name for name in candidates if name in headings.fields]
        if not candidates:
            table.unused.append(as_text(cell))
            continue
        name = candidates[0]
        if len(candidates) > 1:
            name = next((other for other in candidates if headings.fields[other].kind == kind_of(unit or below)), name)
        if name in table.columns:
            first = as_text(table.sheet.header[table.columns[name]])
            table.faults.append(
                f"{table.place(None, name)}: two columns, '{first}' and '{cell}', give it. "
                "Remove one, or map it with `columns`."
            )
            continue
        table.columns[name] = column
        table.units[name] = unit or below
        if unit not in NO_UNIT and below not in NO_UNIT and not _same_unit(unit, below, headings.fields[name]):
            table.faults.append(f"{table.place(None, name)}: two units, '{unit}' and '{below}'. Remove one.")
    for heading in table.unused:
        meant = closest(split_heading(heading)[0], set(headings.fields) - set(table.columns), cutoff=0.8)
        if meant:
            table.warnings.append(f"{table.place(None)}: column '{heading}' is not used. Did you mean '{meant}'?")


def _same_unit(one: str, other: str, declared: Field) -> bool:
    try:
        return bool(np.isclose(factor(one, declared.kind), factor(other, declared.kind), rtol=1e-12, atol=0))
    except ValueError:
        return False


def _drop_non_specimens(table: Table) -> None:
    """Leave out repeated headers and lone remarks; refuse rows whose cells may have shifted."""
    sheet = table.sheet
    width = max(i for i, cell in enumerate(sheet.header) if cell != "") + 1
    hashed = [number for number, cells in sheet.records if first_text(cells).startswith("#")]
    for number in hashed if len(hashed) < len(sheet.records) else ():
        remedy = "Put a blank after it to comment the row out, or take it off the name."
        table.faults.append(f"{table.path}, {sheet.place(number, None)}: the leading # is ambiguous. {remedy}")
    kept = []
    for number, cells in sheet.records:
        where = f"{table.path}, {sheet.place(number, None)}"
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        if cells == sheet.header or all(set(as_text(cells[i])) <= set("-=:_") for i in filled):
            continue
        if len(filled) == 1 and len(table.columns) > 2 and filled[0] <= min(table.columns.values()):
            table.warnings.append(
                f"{where}: '{as_text(cells[filled[0]])[:40]}' has no values, and is taken as a remark."
            )
        elif filled[-1] >= len(sheet.header) and table.sheet.field_rows is None:
            table.faults.append(
                f"{where}: {filled[-1] + 1} cells under {width} headings. Name every column, and quote decimal commas."
            )
        else:
            if len(cells) <= max(table.columns.values()):
                table.warnings.append(f"{where}: {len(cells)} cells under {width} headings. The rest count as missing.")
            kept.append((number, cells))
    sheet.records = kept


def _convert(table: Table, declared: Field, mark: str | None, layout: Layout, tonne_force: float) -> Array:
    name, unit = declared.name, table.units[declared.name]
    cells = table.cells(name)
    values = np.full(len(cells), np.nan)
    if unit in NO_UNIT or name not in layout.units:
        unit = table.units[name] = layout.units.get(name, unit)
    elif not _same_unit(unit, layout.units[name], declared):
        table.faults.append(
            f"{table.place(None, name)}: '{unit}' here, but '{layout.units[name]}' in `units`. Remove one."
        )
    for i, cell in enumerate(cells):
        if numbers.is_missing(cell):
            continue
        index: int | None = i
        try:
            if declared.choices:
                values[i] = choice_code(declared, as_text(cell))
                continue
            value, own_unit = numbers.parse(cell, mark, layout.decimal is not None)
            index = i if own_unit else None  # a column's wrong unit is one fault, not one in each row
            values[i] = value * factor(own_unit or unit, declared.kind, tonne_force)
        except ValueError as error:
            table.faults.append(f"{table.place(index, name)}: {_sentence(error)}")
    return values


def _add_constants(table: Table, layout: Layout, fields: Mapping[str, Field], tonne_force: float) -> None:
    for name, text in layout.constants.items():
        where = f"{table.path}, config `constants`, field {name}"
        if name in table.columns:
            table.faults.append(f"{where}: the file has this column too. Remove one.")
        elif name in fields and fields[name].kind == "text":
            table.texts[name] = [text] * len(table)
        elif name in fields:
            declared = fields[name]
            try:
                unit = layout.units.get(name, "")
                value = (
                    choice_code(declared, text)
                    if declared.choices
                    else numbers.quantity(text, declared.kind, unit, tonne_force)
                )
                table.numbers[name] = np.full(len(table), float(value))
            except ValueError as error:
                table.faults.append(f"{where}: {_sentence(error)}")


def tonne_force_of(layout: Layout, path: Path) -> float:
    try:
        if 0 < (value := numbers.quantity(layout.tf, "force")) < np.inf:
            return value
    except ValueError:
        pass
    raise InputError(f"{path}, config `tf`: '{layout.tf}' is not a force. Write it as in `tf: 10 kN`.")


def read_table(path: Path, fields: Mapping[str, Field], layout: Layout, need_fields: bool = True) -> Table:
    """Raises InputError if there is no table to read; other faults are listed in the result."""
    headings = Headings(fields, layout.columns)
    grid = read_grid(path, headings.best, layout.sheet, layout.encoding)
    table = Table(path, find_table(grid.rows, headings))
    _check_layout(table, layout, fields)
    _map_columns(table, headings)
    if not table.columns and not need_fields:
        return table
    if not table.columns:
        raise InputError(
            *table.faults,
            f"{table.place(None)}: no heading names a field. "
            "Use those of `tstub template`, or map yours with `columns`.",
        )
    _drop_non_specimens(table)
    if not len(table) and not table.faults:
        table.faults.append(f"{table.place(None)}: there is no specimen under the header. Add one in each row.")

    for name in table.columns:
        if fields[name].kind == "text":
            cells = table.cells(name)
            table.texts[name] = ["" if name != "specimen" and numbers.is_missing(c) else as_text(c) for c in cells]
    if grid.guessed_code_page and not all(text.isascii() for texts in table.texts.values() for text in texts):
        table.warnings.append(f"{path}: not Unicode, so read as cp1252. If names look wrong, set `encoding`.")

    numeric = [name for name in table.columns if fields[name].kind != "text"]
    cells = [cell for name in numeric if not fields[name].choices for cell in table.cells(name)]
    mark = layout.decimal or numbers.decimal_mark(cells, grid.delimiter)
    tonne_force = tonne_force_of(layout, path)
    for name in numeric:
        table.numbers[name] = _convert(table, fields[name], mark, layout, tonne_force)
    _add_constants(table, layout, fields, tonne_force)
    return table
