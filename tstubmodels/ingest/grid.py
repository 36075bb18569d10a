"""Open a text file or a workbook as rows of cells."""

import codecs
import csv
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.numbers import Cell

MOST_BYTES = 50_000_000  # also of a workbook's contents, unpacked five times over
MOST_ROWS = 200_000
MOST_COLUMNS = 16_384
MOST_CELLS = 10_000_000
HEADER_ROWS = 200  # the header is sought in this many rows
FIELD_MERIT = 1000  # what one recognised heading adds to the score of some rows

Row = tuple[int, list[Cell]]  # its number in the file, and its cells
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a"))
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass
class Grid:
    rows: list[Row]  # without the empty ones
    delimiter: str = ""
    guessed_code_page: bool = False


def _tidy(text: str) -> str:
    return " ".join(text.translate(_INVISIBLE).split())


def _collect(path: Path, rows: Any) -> list[Row]:
    kept = []
    cells_seen = 0
    for number, cells in rows:
        cells_seen += len(cells)
        if number > MOST_ROWS or len(cells) > MOST_COLUMNS or cells_seen > MOST_CELLS:
            limits = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
            raise InputError(f"{path}, row {number}: past the limit of {limits}. Split the file.")
        if any(cell != "" for cell in cells):
            kept.append((number, cells))
    return kept


def _decode(path: Path, raw: bytes, encoding: str | None) -> tuple[str, bool]:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), None)
    if not marked and not encoding and raw[:200].count(0) > len(raw[:200]) // 4:
        marked = "utf-16-le" if raw[1:200:2].count(0) > raw[0:200:2].count(0) else "utf-16-be"
    for name in [marked or encoding] if marked or encoding else ["utf-8", "cp1252"]:
        try:
            return raw.decode(str(name)), name == "cp1252" and not encoding
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"{path}: unknown encoding '{name}'. Use a name such as cp1250.") from None
    raise InputError(f"{path}: the text cannot be decoded. Save it as UTF-8, or set `encoding`.")


def _text_grid(path: Path, raw: bytes, encoding: str | None, score: Callable[[list[Row]], int]) -> Grid:
    text, guessed = _decode(path, raw, encoding)
    if "\0" in text:
        raise InputError(f"{path}: not a text file. Save it as CSV or xlsx.")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Split the file.")

    def rows(delimiter: str) -> Any:
        # With blanks as the delimiter, skipinitialspace makes a run of them count as one.
        lines = io.StringIO(text, newline=None)
        reader = csv.reader(
            (line.strip() for line in lines) if delimiter == " " else lines,
            delimiter=delimiter,
            skipinitialspace=True,
        )
        start = 1
        try:
            for cells in reader:
                if reader.line_num > start + 10:
                    raise csv.Error("a quotation mark is not closed")
                if reader.line_num > start and cells[-1].endswith("\n") and not next(lines, ""):
                    raise csv.Error("a quotation mark is not closed")
                yield start, [_tidy(cell) for cell in cells]
                start = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{path}, row {start}: {error}. Check the quotation marks in this row.") from None

    def merit(delimiter: str) -> int:
        sample: list[Row] = []
        with suppress(InputError):  # raised again below if this delimiter is the best
            sample.extend(row for row in islice(rows(delimiter), HEADER_ROWS) if any(row[1]))
        return score(sample)

    delimiter = max("\t;,| ", key=merit)
    return Grid(_collect(path, rows(delimiter)), delimiter, guessed)


def _workbook_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        if cell.data_type == "d":
            return f"date {value}"  # refused later: a spreadsheet has turned 18-1 or 3/4 into a date
        return "" if value is None else _tidy(str(value))
    if "%" in cell.number_format:
        return f"{100 * value:.15e} %"
    if set(cell.number_format) == {"0"} and len(cell.number_format) > 1 and value == int(value):
        return f"{int(value):0{len(cell.number_format)}d}"
    return float(value)


def _workbook_grid(path: Path, raw: bytes, sheet: str | None, score: Callable[[list[Row]], int]) -> Grid:
    import openpyxl  # imported late: few files need it

    def rows(worksheet: Any) -> Any:
        worksheet.reset_dimensions()
        return ((n, [_workbook_cell(cell) for cell in row]) for n, row in enumerate(worksheet.iter_rows(), start=1))

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 5 * MOST_BYTES:
            raise InputError(f"{path}: unpacks to more than the limit of {5 * MOST_BYTES:,} bytes. Split the file.")
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        sheets = {worksheet.title: worksheet for worksheet in book.worksheets}
        if sheet is None:
            scores = {name: score(_collect(path, islice(rows(sheets[name]), HEADER_ROWS))) for name in sheets}
            with_data = [name for name in sheets if scores[name] >= 2 * FIELD_MERIT]
            if len(with_data) > 1:
                raise InputError(f"{path}: the sheets {', '.join(with_data)} all hold data. Choose one with `sheet`.")
            sheet = max(scores, key=scores.__getitem__)
        if sheet not in sheets:
            raise InputError(f"{path}: no sheet '{sheet}'. {suggest(sheet, sheets)}")
        return Grid(_collect(path, rows(sheets[sheet])))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"{path}: not a readable xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def read_grid(
    path: Path, score: Callable[[list[Row]], int], sheet: str | None = None, encoding: str | None = None
) -> Grid:
    """`score` says how much of a table some rows show; it picks the delimiter and the sheet."""
    if not path.is_file():
        neighbours = [str(other) for other in path.parent.iterdir() if other.is_file()] if path.parent.is_dir() else []
        raise InputError(
            f"{path}: no such file. {suggest(str(path), neighbours) if neighbours else 'Correct the path.'}"
        )
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path}: larger than the limit of {MOST_BYTES:,} bytes. Split the file.")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Make the file readable.") from None
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or protected Excel file. Save it as xlsx or CSV.")
    grid = _workbook_grid(path, raw, sheet, score) if raw[:4] == b"PK\3\4" else _text_grid(path, raw, encoding, score)
    if not grid.rows:
        raise InputError(f"{path}: the file is empty. `tstub template FAMILY` writes a table to fill in.")
    return grid


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
