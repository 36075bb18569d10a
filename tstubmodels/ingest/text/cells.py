"""A cell is text, or a workbook's number. `typed` holds the cell as the user sees it, where that differs."""

import re
from collections.abc import Sequence

Cell = str | float
Row = tuple[int, list[Cell]]  # its number in the file, and its cells
_FORMULA = re.compile(r"\s*[=+@-]")
_SIGNED = re.compile(r"\s*([+-]+|[+-][\d.,]+([eE][+-]?\d+)?( ?(%|mm|in))?)\s*")
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a"))


class Text(str):
    typed: str


class Number(float):
    typed: str


def with_typed_form(value: Cell, typed: str) -> Cell:
    cell = Text(value) if isinstance(value, str) else Number(value)
    cell.typed = typed
    return cell


def is_tidy(text: str) -> bool:
    """Whether the text has no blanks or invisible characters. Most cells have none, and need no `tidy`."""
    return " " not in text and text.isprintable()


def tidy(text: str) -> Cell:
    if is_tidy(text):
        return text
    plain = " ".join(text.translate(_INVISIBLE).split())
    return plain if plain == text else with_typed_form(plain, text)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else as_typed(cell)


def as_typed(cell: Cell) -> str:
    if isinstance(cell, Text | Number):
        return cell.typed
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def guarded(cell: Cell) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Signed numbers and dashes are safe."""
    text = as_typed(cell)
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED.fullmatch(text) else text


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def column_letter(column: int) -> str:
    """A spreadsheet's name for the column with this index."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
