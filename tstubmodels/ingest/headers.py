"""Find a table's header, and the field and unit that each heading names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from tstubmodels.core.fields import Field
from tstubmodels.ingest.grid import FIELD_MERIT, HEADER_ROWS, Row, as_text
from tstubmodels.ingest.numbers import Cell, is_missing, looks_like_number
from tstubmodels.ingest.units import kind_of

IGNORE = "ignore"
_BRACKETED = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])][\s*]*")
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)(\S+)")


def squeezed(name: str) -> str:
    return re.sub(r"[\s_,.*#-]+", "", name).lower()


def split_heading(text: str) -> tuple[str, str]:
    """The name, and the unit in brackets after it."""
    match = _BRACKETED.fullmatch(text) if len(text) < 200 else None
    return (match[1], match[2].strip()) if match else (text, "")


class Headings:
    """Reads headings in any letter case, with a series' own column map first."""

    def __init__(self, fields: Mapping[str, Field], column_map: Mapping[str, str]) -> None:
        self.fields = fields
        self.mapped = dict(column_map)
        self.loosely_mapped = {squeezed(heading): name for heading, name in column_map.items()}
        self.similar: dict[str, list[str]] = {}
        for name in fields:
            self.similar.setdefault(squeezed(name), []).append(name)

    def _candidates(self, name: str) -> list[str]:
        if name in self.mapped:
            return [self.mapped[name]]
        if name not in self.fields and squeezed(name) in self.loosely_mapped:  # so that mapping Fu leaves f_u alone
            return [self.loosely_mapped[squeezed(name)]]
        return sorted(self.similar.get(squeezed(name), []), key=lambda field: field != name)

    def read(self, cell: Cell) -> tuple[list[str], str]:
        """The fields that a heading may name (`e` and `E` differ only in case), and its unit."""
        text = as_text(cell)
        if len(text) > 200:
            return [], ""
        name, unit = split_heading(text)
        if found := (unit and text in self.mapped and self._candidates(text)) or self._candidates(name):
            return found, unit
        if found := self._candidates(text):
            return found, unit
        for split in (_TRAILING.fullmatch(text), re.fullmatch(r"(.+)_([^_]+)", text)):
            if split and (found := self._candidates(split[1])) and kind_of(split[2]):
                return found, split[2]
        return [], unit

    def merit(self, cells: list[Cell]) -> int:
        """How much some cells look like a header: by the fields that they name, and then by units in brackets."""
        texts = [cell for cell in cells[:500] if isinstance(cell, str)]
        named = {found[0] for text in texts if (found := self.read(text)[0])}
        return FIELD_MERIT * len(named) + sum(bool(split_heading(text)[1]) for text in texts)

    def best_row(self, rows: list[Row]) -> int:
        return max((self.merit(cells) for _, cells in rows[:HEADER_ROWS]), default=0)

    def best(self, rows: list[Row]) -> int:
        """The merit of the better orientation. Rows of one cell show that the delimiter is wrong."""
        rows = [row for row in rows if len(row[1]) > 1]
        return max(self.best_row(rows), self.merit(_first_column(rows)))


def _first_column(rows: list[Row]) -> list[Cell]:
    start = min((next(i for i, cell in enumerate(cells) if cell != "") for _, cells in rows), default=0)
    return [cells[start] for _, cells in rows[:HEADER_ROWS]]


@dataclass
class Sheet:
    """A table with one specimen in each record, whichever way the file had them."""

    header: list[Cell]
    units: list[Cell]
    records: list[Row]
    header_row: int
    field_rows: list[int] | None = None  # where specimens are in columns: the file's row of each heading

    def place(self, record: int | None, column: int | None) -> str:
        if self.field_rows is None:
            return f"row {self.header_row if record is None else record}"
        where = [] if column is None else [f"row {self.field_rows[column]}"]
        return ", ".join(where + ([] if record is None else [f"column {record}"])) or f"row {self.header_row}"


def first_text(cells: list[Cell]) -> str:
    return as_text(next(cell for cell in cells if cell != ""))


def is_note(cells: list[Cell]) -> bool:
    """A comment or a footnote. A mark that touches a name, in a row with numbers, may be part of the name."""
    first, filled = first_text(cells), [cell for cell in cells if cell != ""]
    if re.match(r"(#+|//)(\s|$)", first):
        return True
    return first.startswith(("#", "*", "†", "‡", "//")) and not any(map(looks_like_number, filled[1:]))


def _is_unit_row(cells: list[Cell]) -> bool:
    given = [cell for cell in cells if not is_missing(cell)]
    return not any(map(looks_like_number, given)) and any(kind_of(str(cell).strip("[]() ")) for cell in given)


def find_table(rows: list[Row], headings: Headings) -> Sheet:
    field_rows = None
    if headings.merit(_first_column(rows)) > headings.best_row(rows):
        rows = [row for row in rows if sum(cell != "" for cell in row[1]) > 1 and first_text(row[1])[0] != "#"] or rows
        field_rows = [number for number, _ in rows]
        width = max(len(cells) for _, cells in rows)
        columns = zip(*(cells + [""] * (width - len(cells)) for _, cells in rows), strict=True)
        rows = [(n, list(cells)) for n, cells in enumerate(columns, start=1) if any(cell != "" for cell in cells)]
    top = max(
        range(min(len(rows), HEADER_ROWS)),
        key=lambda i: (headings.merit(rows[i][1]), not is_note(rows[i][1])),
    )
    (number, header), records = rows[top], [row for row in rows[top + 1 :] if not is_note(row[1])]
    units: list[Cell] = []
    if records and _is_unit_row(records[0][1]):
        units = [str(cell).strip("[]() ") for cell in records.pop(0)[1]]
    units += [""] * (len(header) - len(units))
    return Sheet(header, units, records, field_rows[0] if field_rows else number, field_rows)
