"""The cells of a file from a testing machine or a solver. pyarrow converts all the numbers at once."""

import csv
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.records import calculix
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.cells import Cell, Row, as_text
from tstubmodels.ingest.text.decoding import decode
from tstubmodels.ingest.text.grid import read_bytes
from tstubmodels.ingest.text.separator import separator_of
from tstubmodels.ingest.text.workbook import is_workbook, open_workbook

MOST_POINTS = 10_000_000
MOST_CURVE_BYTES = 2_000_000_000
_LINES_AT_ONCE = 500_000
_SAMPLED_LINES = 16
_NUMBER = r"^[-+]?(\d+{mark}?\d*|{mark}\d+)([eE][-+]?\d+)?$"
# A number with thousands marks or with a unit, but not a date or a time.
_NUMBER_LIKE = r"^[-+−]?[.,]?\d[\d.,' ]*(/\d+)?([eE][-+]?\d+)? ?([^\d:/.,^⁻²³_\[(-][^:_\[(]{0,8})?$"
_NUMBER_IN_LINE = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?([eE][-+]?\d+)?( ?[A-Za-z]{1,4})?")
_QUOTED_COMMA = re.compile(r'"[-+\d.]*\d,\d[-+\d.eE]*"')
_TOUCHING = r"(\dE[-+]\d\d)-"  # in columns of fixed width, a minus sign can fill the gap: 0.1E+01-0.2E+05
_BLANKS = ' \t"\xa0\u202f\ufeff\u200b\u200e\u200f\x1a'
EMPTY, NUMBER, NUMBER_LIKE, TEXT = range(4)


class Export:
    """Lines of cells, held as flat arrays. Line i of the export is row `rows[i]` of the file."""

    def __init__(self, lines: pa.Array, delimiter: str, decimal: str | None, rows: Array | None = None) -> None:
        self._lines, self.delimiter = lines, delimiter
        self.rows = np.arange(1, len(lines) + 1) if rows is None else rows
        self.stated = decimal is not None
        sample = [cell for line in _sample(lines) for cell in _split(line, delimiter)]
        self.mark = decimal or numbers.decimal_mark([sample], delimiter)
        parts = [self._convert(lines[start : start + _LINES_AT_ONCE]) for start in range(0, len(lines), _LINES_AT_ONCE)]
        self.widths, self._kinds, self._values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        self._starts = np.cumsum(self.widths) - self.widths
        is_numeric = (self._kinds == NUMBER) | (self._kinds == NUMBER_LIKE)
        self.numeric_cells = np.add.reduceat(is_numeric, self._starts, dtype=np.int32)
        self.text_cells = np.add.reduceat(self._kinds == TEXT, self._starts, dtype=np.int32)
        self.is_blank = ~np.logical_or.reduceat(self._kinds != EMPTY, self._starts)

    def _split_all(self, lines: pa.Array) -> pa.Array:
        if self.delimiter == " ":
            return pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
        return pc.split_pattern(lines, self.delimiter)

    def _convert(self, lines: pa.Array) -> tuple[Array, Array, Array]:
        split = self._split_all(lines)
        cells = pc.utf8_trim(split.flatten(), _BLANKS)
        mark = {",": ",", None: ""}.get(self.mark, r"\.")  # `numbers.parse` reads cells with an ambiguous mark
        pattern = _NUMBER.format(mark=mark) if mark else r"^[-+]?\d+$"
        is_number = pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
        kinds, values = np.full(len(cells), NUMBER, dtype=np.int8), np.full(len(cells), np.nan)
        plain = cells.filter(is_number)
        values[is_number] = pc.cast(pc.replace_substring(plain, ",", ".") if mark == "," else plain, pa.float64())
        others = cells.filter(~is_number)
        is_like = pc.match_substring_regex(others, _NUMBER_LIKE).to_numpy(zero_copy_only=False)
        is_empty = pc.binary_length(others).to_numpy() == 0
        kinds[~is_number] = np.select([is_empty, is_like], [EMPTY, NUMBER_LIKE], TEXT)
        return np.diff(split.offsets.to_numpy()), kinds, values

    def text(self, line: int) -> str:
        return str(self._lines[line].as_py())

    def cells(self, line: int) -> list[str]:
        return _split(self.text(line), self.delimiter)

    def column(self, lines: Array, column: int) -> tuple[Array, Array]:
        """The kind and the value of a column's cell in each of these lines."""
        present = self.widths[lines] > column
        at = np.where(present, self._starts[lines] + column, 0)
        return np.where(present, self._kinds[at], EMPTY), np.where(present, self._values[at], np.nan)

    def texts(self, lines: Array, column: int) -> Array:
        """The text of a column in these lines. Every line must have the column."""
        split = self._split_all(self._lines.take(lines))
        return pc.utf8_trim(pc.list_element(split, column), _BLANKS).to_numpy(zero_copy_only=False)


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else line.split(delimiter)
    return [" ".join(cell.strip(_BLANKS).split()) for cell in cells]


def _sample(lines: pa.Array) -> list[str]:
    """Evenly spaced lines of the file, so that most of them are data."""
    return [lines[i].as_py() for i in range(0, len(lines), max(len(lines) // _SAMPLED_LINES, 1))]


def _lines_of_numbers(sample: list[str], delimiter: str) -> int:
    if delimiter == "," and not any(re.search(r"\d,\s", line) for line in sample):  # as in "0,5  25,0"
        with_commas = _count_of_numeric(sample, ",")
        return with_commas if with_commas > _count_of_numeric(sample, " ") else 0
    return _count_of_numeric(sample, delimiter)


def _count_of_numeric(sample: list[str], delimiter: str) -> int:
    return sum(sum(map(bool, map(_NUMBER_IN_LINE.fullmatch, _split(line, delimiter)))) > 1 for line in sample)


def _lines_of(path: Path, text: str) -> pa.Array:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    if len(lines) > 1.01 * MOST_POINTS:  # with room for headers
        raise InputError(f"{path}: more than the limit of {MOST_POINTS:,} points. Export fewer points.")
    return lines


def _from_rows(path: Path, rows: Sequence[Row], decimal: str | None) -> Export:
    """A sheet of a workbook as text. If some numbers are text already, all numbers get their decimal mark."""
    mark = decimal or numbers.decimal_mark((cells for _, cells in rows[:200]), "\t") or "."

    def written(cell: Cell) -> str:
        return cell if isinstance(cell, str) else as_text(cell).replace(".", mark)

    text = "\n".join("\t".join(map(written, cells)) for _, cells in rows)
    return Export(_lines_of(path, text), "\t", mark, np.array([number for number, _ in rows] or [1]))


def read_exports(path: Path, encoding: str | None, decimal: str | None) -> dict[str, Export]:
    """One export for each sheet, by the sheet's name. A text file gives one export, with an empty name."""
    raw = read_bytes(path, MOST_CURVE_BYTES)
    if is_workbook(raw):
        with open_workbook(path, raw) as book:
            sheets = {name: book.rows(name) for name in book.sheets}
        return {name: _from_rows(path, rows, decimal) for name, rows in sheets.items()}
    text = decode(path, raw, encoding)[0]
    if calculix.HEADING.search(text, endpos=100_000):
        try:
            return {"": Export(_lines_of(path, calculix.as_table(text)), "\t", ".")}
        except ValueError as error:
            raise InputError(f"{path}: {error}. Run CalculiX again.") from None
    lines = _lines_of(path, text)
    sample = _sample(lines)
    if any(_QUOTED_COMMA.search(line) and not re.search("[;\t]", line) for line in sample):
        rows = csv.reader(text.splitlines(), skipinitialspace=True, strict=False)
        return {"": Export(_lines_of(path, "\n".join(map("\t".join, rows))), "\t", decimal)}
    if any(re.search(_TOUCHING, line) for line in sample):
        lines = pc.replace_substring_regex(lines, _TOUCHING, r"\1 -")
    return {"": Export(lines, separator_of(partial(_lines_of_numbers, _sample(lines)), share=0.7), decimal)}
