"""A table as CSV, Markdown, LaTeX or a workbook's sheet. Text stays text in each."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

SHEET_ROWS = 1_000_000
_FORMULA = re.compile(r"\s*[=+@-]")
_SIGNED = re.compile(r"[+-]+|[+-][\d.,]+([eE][+-]?\d+)?( ?%)?")

_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": "{`}",
    "≥": r"$\geq$", "≤": r"$\leq$", "−": "$-$", "–": "--", "†": r"\dag{}", "×": r"$\times$", "√": r"$\surd$",
    "²": "$^2$", "±": r"$\pm$", "′": "$'$", '"': r"\texttt{\char34}",
}  # fmt: skip
_GREEK = {chr(c): unicodedata.name(chr(c)).split()[-1].lower().replace("lamda", "lambda") for c in range(0x3B1, 0x3CA)}
_LATEX |= {letter: f"$\\{name}$" for letter, name in _GREEK.items() if name != "omicron"}
_LATEX |= {letter.upper(): f"$\\{_GREEK[letter].title()}$" for letter in "γδθλξπσφψω"}


def latex_text(text: str) -> str:
    unjoined = re.sub(r"-(?=-)", "-\0", text)  # or TeX would set a dash
    return "".join("{}" if c == "\0" else _LATEX.get(c, c) for c in unjoined)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def decimals(value: float) -> int:
    """Two decimals around 1, fewer for loads, and more for small values."""
    size = abs(value)
    if size >= 100:
        return 0
    if size >= 10:
        return 1
    if size >= 0.2 or size == 0:
        return 2
    return min(1 - int(np.floor(np.log10(size))), 6)


def rounded(value: Any, places: int | None = None) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "–"
    if isinstance(value, int | np.integer):
        return str(value)
    return f"{value:z.{decimals(value) if places is None else places}f}"


@dataclass
class Table:
    """`frame` has every column at full precision; `shown` is what goes on paper."""

    name: str
    caption: str
    frame: pd.DataFrame
    shown: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    short_headings: dict[str, str] = field(default_factory=dict)  # for LaTeX, whose page is narrow

    def paper(self) -> pd.DataFrame:
        return self.frame if self.shown is None else self.shown

    def rows(self, most: int | None = None) -> list[list[str]]:
        return [[rounded(value) for value in row] for row in self.paper()[:most].astype(object).itertuples(index=False)]

    def right_aligned(self) -> list[bool]:
        def is_numeric(name: str, values: pd.Series) -> bool:
            return name != "specimen" and all(re.match(r"[-–≥]? ?(\d|$)", rounded(value)) for value in values.head(50))

        return [is_numeric(str(name), values) for name, values in self.paper().items()]


def _inert(value: Any) -> Any:
    """An apostrophe before text that a spreadsheet would run. A signed number or a lone dash needs none."""
    runs = isinstance(value, str) and _FORMULA.match(value) and not _SIGNED.fullmatch(value)
    return f"'{value}" if runs else value


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    frame = frame.rename(columns=_inert)
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        if changed := {value: inert for value in frame[name].dropna().unique() if (inert := _inert(value)) != value}:
            frame[name] = frame[name].replace(changed)
    frame.to_csv(path, index=False, float_format="%.10g", lineterminator="\n")


def markdown_rows(headings: Iterable[str], rows: Iterable[Iterable[str]], right: Iterable[bool]) -> str:
    lines = [headings, ["--:" if aligned else ":--" for aligned in right], *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def markdown(table: Table) -> str:
    rows = ([markdown_text(cell) for cell in row] for row in table.rows())
    body = markdown_rows(map(markdown_text, table.paper().columns), rows, table.right_aligned())
    return "\n".join([f"{markdown_text(table.caption)}\n", body, *(f"{markdown_text(note)}\n" for note in table.notes)])


def latex(table: Table) -> str:
    """Needs only booktabs. A long table becomes several floats, so that each fits a page."""

    def line(cells: Iterable[str]) -> str:
        return " & ".join(map(latex_text, cells)) + r" \\"

    key = [f"{short} {long}" for long, short in table.short_headings.items()]
    notes = " ".join(map(latex_text, ([f"{'; '.join(key)}."] if key else []) + table.notes))
    rows, floats = table.rows(), []
    for start in range(0, max(len(rows), 1), 45):
        if start == 0:
            caption = f"\\caption{{{latex_text(table.caption)}}}\\label{{tab:{table.name}}}"
        else:
            caption = f"\\caption{{{latex_text(table.caption)} (Continued.)}}"
        floats += [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
            caption,
            f"\\begin{{tabular}}{{{''.join('lr'[right] for right in table.right_aligned())}}}",
            r"\toprule",
            line(table.short_headings.get(heading, heading) for heading in table.paper().columns),
            r"\midrule",
            *map(line, rows[start : start + 45]),
            r"\bottomrule",
            r"\end{tabular}",
            *([f"\\par\\smallskip\\raggedright {notes}"] if notes else []),
            r"\end{table}",
            *([r"\clearpage"] if start and start % (45 * 8) == 0 else []),  # LaTeX holds few floats at once
        ]
    return "\n".join(floats) + "\n"


def write_formats(table: Table, folder: Path) -> None:
    write_csv(table.frame, folder / f"{table.name}.csv")
    if table.shown is not None:
        (folder / f"{table.name}.md").write_text(markdown(table), encoding="utf-8")
        (folder / f"{table.name}.tex").write_text(latex(table), encoding="utf-8")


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
        sheet = book.create_sheet(table.name[:29])  # 31 characters at most, with room for a number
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
