"""Read a table of specimens into the library's fields and units, collecting every error."""

import itertools
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import numpy as np

from tstubmodels.config.sections.series import Layout, Series
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.rules import Rule
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.column_mapping import map_columns
from tstubmodels.ingest.specimens.headings import IGNORE, Headings
from tstubmodels.ingest.specimens.sheet import find_table, first_text, is_summary
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.values import Converter, cells_with_repeats
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.cells import Cell, as_text
from tstubmodels.ingest.text.grid import read_grid
from tstubmodels.parts.bolts import BOLT_CLASSES


def check_field_names(table: Table, key: str, names: Iterable[str], fields: Mapping[str, Field]) -> None:
    for name in sorted(set(names) - set(fields)):
        table.errors.append(f"{table.path}, config `{key}`: unknown field '{name}'. {suggest(name, fields)}")


def _warn_of_unused_keys(table: Table, layout: Layout, fields: Mapping[str, Field], is_workbook: bool) -> None:
    problems = {}
    if layout.sheet and not is_workbook:
        problems["sheet"] = "the file is not a workbook"
    if layout.encoding and is_workbook:
        problems["encoding"] = "the file is a workbook"
    for key, present in (("fill_down", table.columns), ("units", [*table.columns, *layout.constants])):
        if absent := [name for name in getattr(layout, key) if name in fields and name not in present]:
            problems[key] = f"the file has no column {', '.join(absent)}"
    table.warnings += [f"{table.path}, config `{key}`: has no effect, because {why}." for key, why in problems.items()]


def _has_split_decimals(table: Table, cells: list[Cell], delimiter: str) -> bool:
    """Whether unquoted decimal commas can explain why a row has too many cells."""
    texts, others = [as_text(cell) for cell in cells], (other for _, other in table.sheet.records)
    pairs = sum(bool(re.fullmatch(r"-?\d+,\d+", ",".join(pair))) for pair in itertools.pairwise(texts))
    has_points = any(re.fullmatch(r"-?\d+\.\d+", text) and text not in BOLT_CLASSES for text in texts)
    # Extra cells in every row are more likely a column without a heading.
    in_every_row = len(table) > 2 and all(len(other) == len(cells) for other in others)
    is_shifted = not has_points and not in_every_row and numbers.looks_like_number(cells[-1])
    return delimiter == "," and pairs >= len(cells) - len(table.sheet.header) and is_shifted


def _drop_non_specimens(table: Table, delimiter: str) -> None:
    """Leave out lines such as "-----" and remarks. A row whose cells may be in the wrong columns is an error."""
    sheet = table.sheet
    width = max(i for i, heading in enumerate(sheet.header) if heading.own) + 1
    unusual = [
        (number, cells)
        for number, cells in sheet.records
        if len(cells) != len(sheet.header) or cells.count("") >= len(cells) - 1 or not first_text(cells)[0].isalnum()
    ]
    hashed = [number for number, cells in unusual if first_text(cells).startswith("#")]
    for number in hashed if len(hashed) < len(sheet.records) else ():
        remedy = "To make the row a comment, put a blank after the #. Otherwise remove the # from the name."
        table.errors.append(f"{table.path}, {sheet.place(number, None)}: the leading # is ambiguous. {remedy}")
    dropped = {number for number, _ in unusual}
    for number, cells in unusual:
        where = f"{table.path}, {sheet.place(number, None)}"
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        if all(set(as_text(cells[i])) <= set("-=:_") for i in filled):
            continue
        if len(filled) == 1 and len(table.columns) > 2 and filled[0] <= min(table.columns.values()):
            remark = as_text(cells[filled[0]])[:40]
            table.warnings.append(f"{where}: '{remark}' has no values, and is taken as a remark.")
        elif filled[-1] >= len(sheet.header) and sheet.field_rows is None:
            remedy = "Name every column, and quote text that holds the delimiter."
            if _has_split_decimals(table, cells, delimiter):
                remedy = "Quote its decimal commas, or name every column."
            table.errors.append(f"{where}: {filled[-1] + 1} cells under {width} headings. {remedy}")
        else:
            if len(cells) <= max(table.columns.values()):
                table.warnings.append(
                    f"{where}: {len(cells)} cells under {width} headings. The other values are missing."
                )
            dropped.remove(number)
    if dropped:
        sheet.records = [record for record in sheet.records if record[0] not in dropped]


def _drop_summaries(table: Table) -> None:
    """A series refuses such a row, because it has `exclude` to say what is meant."""
    sheet = table.sheet
    for number, cells in (record for record in sheet.records if is_summary(first_text(record[1]))):
        where = f"{table.path}, {sheet.place(number, None)}"
        table.warnings.append(f"{where}: '{first_text(cells)}' is taken as a summary row, and is left out.")
    sheet.records = [record for record in sheet.records if not is_summary(first_text(record[1]))]


def warn_of_code_page(table: Table, texts: Iterable[str]) -> None:
    if table.is_assumed_western and not all(text.isascii() for text in texts):
        table.warnings.append(
            f"{table.path}: not UTF-8, so it is read as Windows-1252. If names or headings look wrong, give the "
            "file's code page with the key `encoding`, such as cp1250."
        )


def _drop_if_unreadable(table: Table, field: Field, known_errors: int) -> None:
    """Earlier releases ignored a column with this heading, so a table that has one must still open."""
    values, errors = table.numbers[field.name], table.errors[known_errors:]
    if errors or not field.allows(values[~np.isnan(values)]).all():
        problem = errors[0] if errors else f"{table.place(None, field.name)}: give {field.requirement}, or add a unit."
        table.warnings.append(f"{problem} The column is not used.")
        del table.errors[known_errors:], table.numbers[field.name], table.columns[field.name]


def _read_values(
    table: Table, fields: Mapping[str, Field], layout: Layout, rules: Iterable[Rule], delimiter: str
) -> None:
    for name in table.columns:
        if fields[name].kind == "text":
            cells = cells_with_repeats(table.cells(name), name in layout.fill_down)
            table.texts[name] = ["" if name != "specimen" and numbers.is_missing(c) else as_text(c) for c in cells]
    unused = (heading.own for column, heading in enumerate(table.sheet.header) if column not in table.columns.values())
    warn_of_code_page(table, [*unused, *(text for texts in table.texts.values() for text in texts)])

    numeric = [name for name in table.columns if fields[name].kind != "text"]
    with_numbers = (table.cells(name) for name in numeric if not fields[name].choices)
    mark = layout.decimal or numbers.decimal_mark(with_numbers, delimiter)
    converter = Converter(table, fields, layout, rules, mark)
    for name in numeric:
        known_errors = len(table.errors)
        converter.convert(name)
        if fields[name].is_new and name not in layout.columns.values():
            table.errors += converter.take_unknown(name)
            _drop_if_unreadable(table, fields[name], known_errors)
    for name, text in layout.constants.items():
        if name in fields:
            converter.add_constant(name, text)
    converter.finish()


def read_table(
    path: Path,
    fields: Mapping[str, Field],
    layout: Layout,
    family: Family | None = None,
    need_fields: bool = True,
    own_columns: Collection[str] = (),
) -> Table:
    """Raises InputError if there is no table to read; other errors are listed in the result.

    `own_columns` are headings that other keys of the config use. `fill_down` and `constants` may name them too.
    """
    headings = Headings(fields, layout.columns, family.headings if family else {})
    grid = read_grid(path, headings.best, layout.sheet, layout.encoding)
    table = Table(
        path, find_table(grid.rows, headings), is_assumed_western=grid.is_assumed_western, sheet_name=grid.sheet
    )
    check_field_names(table, "columns", set(layout.columns.values()) - {IGNORE}, fields)
    for key in ("units", "constants", "fill_down"):
        check_field_names(table, key, set(getattr(layout, key)) - set(own_columns), fields)
    map_columns(table, layout, headings, family.words if family else {})
    if not table.columns and not need_fields:
        return table
    if not table.columns:
        raise InputError(
            *table.errors,
            f"{table.place(None)}: no heading names a field. "
            "Use the headings of `tstub template`, or map your headings with `columns`.",
        )
    _warn_of_unused_keys(table, layout, fields, is_workbook=not grid.delimiter)
    _drop_non_specimens(table, grid.delimiter)
    if not isinstance(layout, Series):
        _drop_summaries(table)
    if not len(table) and not table.errors:
        table.errors.append(f"{table.place(None)}: there is no specimen under the header. Add one in each row.")
    _read_values(table, fields, layout, family.rules if family else (), grid.delimiter)
    return table
