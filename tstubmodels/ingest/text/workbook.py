"""The cells of an xlsx workbook, with the value of a merged range in each of its cells."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.text.cells import Cell, Row, cell_at, tidy, with_typed_form

MOST_UNPACKED_BYTES = 250_000_000
_MOST_MERGED_CELLS = 1_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_STRICT = b"purl.oclc.org/ooxml"
_LITERAL = re.compile(r'"[^"]*"|\\.|_.|\[[^\]]*\]')  # parts of a number format that do not change the number


def is_workbook(raw: bytes) -> bool:
    return raw[:4] == b"PK\3\4"


def _text(value: Any) -> str:
    """Raised digits stay raised, so that 143 with the footnote 1 is not 1431."""
    from openpyxl.utils.escape import unescape

    def of_run(run: Any) -> str:
        is_raised = getattr(getattr(run, "font", None), "vertAlign", None) == "superscript"
        return str(run).translate(_RAISED) if is_raised else str(run)

    return str(unescape("".join(map(of_run, value)) if isinstance(value, list) else str(value)))


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "d":  # an error in a name or a number, because spreadsheets turn 18-1 and 3/4 into dates
        return with_typed_form(f"date {value}", str(value).removesuffix(" 00:00:00"))
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float):
        return tidy(_text(value))
    form = _LITERAL.sub("", cell.number_format)
    if "%" in form:
        return with_typed_form(f"{100 * value:.15e} %", f"{100 * value:.12g}%")
    if padded := re.fullmatch(r"(0+)(?:\.(0+))?", form):  # as for the names 007 and 1.10
        places = len(padded[2] or "")
        shown = f"{value:0{len(form)}.{places}f}"
        if float(shown) == value:
            return with_typed_form(float(value), shown)
    return float(value)


def _sheet_files(archive: zipfile.ZipFile) -> dict[str, str]:
    """Sheet name → its XML file in the archive. The workbook's `.rels` file links the two by an id."""
    links_file = next(name for name in archive.namelist() if re.search(r"_rels/workbook[^/]*\.rels$", name))
    book_file = links_file.replace("_rels/", "").removesuffix(".rels")
    links = {link.get("Id"): link.attrib["Target"] for link in ElementTree.fromstring(archive.read(links_file))}
    return {
        sheet.attrib["name"]: posixpath.normpath(posixpath.join(posixpath.dirname(book_file), links[value])).lstrip("/")
        for sheet in ElementTree.fromstring(archive.read(book_file)).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in links
    }


class Workbook:
    def __init__(self, path: Path, raw: bytes) -> None:
        import openpyxl  # imported late: few files need it

        self.path, self.archive = path, zipfile.ZipFile(io.BytesIO(raw))
        if sum(part.file_size for part in self.archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"{path}: larger than the limit of {MOST_UNPACKED_BYTES:,} bytes unzipped. Split it.")
        if any(_STRICT in self.archive.read(name) for name in self.archive.namelist() if name.endswith("workbook.xml")):
            raise InputError(f'{path}: a Strict Open XML file. Save it as an ordinary "Excel Workbook (*.xlsx)".')
        # In its quick mode, openpyxl drops the format of text that is stored in the sheet itself.
        sheets = (
            self.archive.read(name) for name in self.archive.namelist() if re.search(r"worksheets/[^/]*xml$", name)
        )
        self.is_quick = not any(b'"superscript"' in xml for xml in sheets)
        book = openpyxl.load_workbook(
            io.BytesIO(raw), read_only=self.is_quick, data_only=True, keep_links=False, rich_text=True
        )
        self.sheets = {worksheet.title: worksheet for worksheet in book.worksheets}

    def _merged(self, sheet: str) -> list[tuple[int, int, int, int]]:
        """The first column, first row, last column and last row of each range, counted from 1."""
        from openpyxl.utils import range_boundaries

        # openpyxl gives merged ranges only if it loads the whole workbook into memory.
        xml = self.archive.read(_sheet_files(self.archive)[sheet])
        return [range_boundaries(reference.decode()) for reference in _MERGED.findall(xml)]

    def _fill_merged(self, sheet: str, rows: dict[int, list[Cell]]) -> None:
        last_row, width = max(rows, default=0), max(map(len, rows.values()), default=0)
        alone = {number for number, cells in rows.items() if sum(cell != "" for cell in cells) == 1}
        room = _MOST_MERGED_CELLS
        for left, top, right, bottom in self._merged(sheet):
            value, right = cell_at(rows.get(top, []), left - 1), min(right, width)
            if value == "" or (top in alone and right > left):  # a title across the table is not a value
                continue
            for number in range(top, min(bottom, last_row) + 1):
                room -= right - left + 1
                if room < 0:
                    raise InputError(f"{self.path}: more than {_MOST_MERGED_CELLS:,} merged cells. Unmerge them.")
                if cells := rows.get(number):
                    cells += [""] * (right - len(cells))
                    cells[left - 1 : right] = [value] * (right - left + 1)

    def rows(self, sheet: str, most: int | None = None) -> list[Row]:
        """The rows that hold something. Cells that are only formatted do not count."""
        if sheet not in self.sheets:
            raise InputError(f"{self.path}: no sheet '{sheet}'. {suggest(sheet, self.sheets)}")
        if self.is_quick:
            self.sheets[sheet].reset_dimensions()
        rows = {}
        for number, row in enumerate(islice(self.sheets[sheet].iter_rows(), most), start=1):
            filled = [column for column, cell in enumerate(row) if cell.value is not None]
            cells = [_cell(cell) for cell in row[: filled[-1] + 1]] if filled else []
            if any(cell != "" for cell in cells):
                rows[number] = cells
        if most is None:
            self._fill_merged(sheet, rows)
        width = max(map(len, rows.values()), default=0)
        if width * len(rows) > 10 * _MOST_MERGED_CELLS:  # too many cells to fill in
            return list(rows.items())
        return [(number, cells + [""] * (width - len(cells))) for number, cells in rows.items()]


@contextmanager
def open_workbook(path: Path, raw: bytes) -> Iterator[Workbook]:
    try:
        yield Workbook(path, raw)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"{path}: not a readable xlsx workbook ({error}). Save it again as xlsx or CSV.") from None
