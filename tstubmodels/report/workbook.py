"""All tables as the sheets of one workbook."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from tstubmodels.report.formats import Table, decimals, rounded

SHEET_ROWS = 1_000_000


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, str) and value:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        cell.data_type = "s"  # or "=1+1" would be a formula
        return cell
    if isinstance(value, float):
        return round(value, decimals(value) + 1) if np.isfinite(value) else None
    return None if isinstance(value, str) or pd.isna(value) else value


def write_workbook(tables: Iterable[Table], path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    contents = book.create_sheet("contents")
    contents.column_dimensions["A"].width = 32
    for table in tables:
        sheet = book.create_sheet(table.name.replace("/", " ")[:29])  # 31 characters at most, with room for a number
        cut = f" Only the first {SHEET_ROWS:,} rows fit; the CSV has all." if len(table.frame) > SHEET_ROWS else ""
        contents.append([_cell(contents, sheet.title), _cell(contents, table.caption + cut)])
        sheet.freeze_panes = "A2"
        for i, (name, values) in enumerate(table.frame.head(200).items(), start=1):
            longest = max(len(text) for text in (str(name), *map(rounded, values)))
            sheet.column_dimensions[get_column_letter(i)].width = min(longest + 3, 50)
        headings = [_cell(sheet, str(name)) for name in table.frame.columns]
        for heading in headings:
            heading.font = Font(bold=True)
        sheet.append(headings)
        for row in table.frame.head(SHEET_ROWS).astype(object).itertuples(index=False):
            sheet.append([_cell(sheet, value) for value in row])
    book.save(path)
