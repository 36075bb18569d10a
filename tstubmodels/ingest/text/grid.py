"""Open a text file or a workbook as rows of cells."""

import csv
import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.text.cells import Row, is_tidy, tidy
from tstubmodels.ingest.text.decoding import decode
from tstubmodels.ingest.text.separator import separator_of
from tstubmodels.ingest.text.workbook import is_workbook, open_workbook

MOST_BYTES = 50_000_000
MOST_ROWS = 500_000
MOST_COLUMNS = 16_384
MOST_CELLS = 10_000_000
HEADER_ROWS = 200  # the header is searched for in this many rows
FIELD_SCORE = 1000  # what one recognised heading adds to the score of some rows


@dataclass
class Grid:
    rows: list[Row]  # without the empty ones
    delimiter: str = ""
    is_assumed_western: bool = False  # the file is not Unicode, and has no `encoding`
    sheet: str | None = None  # the one that was read, if the workbook has several


def _collect(path: Path, rows: Any) -> list[Row]:
    filled: list[Row] = []
    cells_seen = 0
    for number, cells in rows:
        cells_seen += len(cells)
        if len(filled) > MOST_ROWS or len(cells) > MOST_COLUMNS or cells_seen > MOST_CELLS:
            limits = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
            raise InputError(f"{path}, row {number}: more than the limit of {limits}. Split the file.")
        if cells.count("") < len(cells):
            filled.append((number, cells))
    return filled


def _text_grid(path: Path, raw: bytes, encoding: str | None, score: Callable[[list[Row]], int]) -> Grid:
    text, is_assumed_western = decode(path, raw, encoding)
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Split the file.")
    utf8 = text.encode(errors="surrogatepass")  # a StringIO would copy the text at four bytes a letter

    def rows(delimiter: str) -> Any:
        # With blanks as the delimiter, skipinitialspace makes a run of them count as one.
        lines = io.TextIOWrapper(io.BytesIO(utf8), "utf-8", "surrogatepass")
        reader = csv.reader(
            (line.strip() for line in lines) if delimiter == " " else lines, delimiter=delimiter, skipinitialspace=True
        )
        start = 1
        try:
            for cells in reader:
                end = reader.line_num
                if end > start and (end > start + 10 or (cells[-1].endswith("\n") and not next(lines, ""))):
                    raise csv.Error("a quotation mark is not closed")
                yield start, cells if is_tidy("".join(cells)) else [tidy(cell) for cell in cells]
                start = end + 1
        except csv.Error as error:
            raise InputError(f"{path}, row {start}: {error}. Check the quotation marks in this row.") from None

    def score_with(delimiter: str) -> int:
        sample: list[Row] = []
        with suppress(InputError):  # raised again below if this delimiter is the best
            sample.extend(row for row in islice(rows(delimiter), HEADER_ROWS) if any(row[1]))
        return score(sample)

    delimiter = separator_of(score_with)
    return Grid(_collect(path, rows(delimiter)), delimiter, is_assumed_western)


def _workbook_grid(path: Path, raw: bytes, sheet: str | None, score: Callable[[list[Row]], int]) -> Grid:
    with open_workbook(path, raw) as book:
        if sheet is None:
            scores = {name: score(_collect(path, book.rows(name, HEADER_ROWS))) for name in book.sheets}
            with_data = [name for name in book.sheets if scores[name] >= 2 * FIELD_SCORE]
            if len(with_data) > 1:
                raise InputError(f"{path}: the sheets {', '.join(with_data)} all hold data. Choose one with `sheet`.")
            sheet = max(scores, key=scores.__getitem__)
        return Grid(_collect(path, book.rows(sheet)), sheet=sheet if len(book.sheets) > 1 else None)


def read_bytes(path: Path, most: int) -> bytes:
    if not path.is_file():
        neighbours = [str(other) for other in path.parent.iterdir() if other.is_file()] if path.parent.is_dir() else []
        remedy = suggest(str(path), neighbours) if neighbours else "Correct the path."
        raise InputError(f"{path}: no such file. {remedy}")
    if path.stat().st_size > most:
        raise InputError(f"{path}: larger than the limit of {most:,} bytes. Split the file.")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Make the file readable.") from None
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or protected Excel file. Save it as xlsx or CSV.")
    return raw


def read_grid(
    path: Path, score: Callable[[list[Row]], int], sheet: str | None = None, encoding: str | None = None
) -> Grid:
    """`score` says how much some rows look like a table. The delimiter or sheet with the best score is used."""
    raw = read_bytes(path, MOST_BYTES)
    grid = _workbook_grid(path, raw, sheet, score) if is_workbook(raw) else _text_grid(path, raw, encoding, score)
    if not grid.rows:
        raise InputError(f"{path}: the file is empty. `tstub template FAMILY` writes a table to fill in.")
    return grid
