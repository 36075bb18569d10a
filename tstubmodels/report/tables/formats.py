"""A table, and how it is written as CSV and Markdown. Text is escaped, so it is never read as a formula or markup."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.ingest.text.cells import guarded

_NAMES = ("specimen", "programme", "series")  # columns of text that may start with a digit


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def decimals(value: float) -> int:
    """Two decimals around 1, fewer for loads, and more for small values."""
    size = abs(value)
    if size >= 99.95:
        return 0
    if size >= 9.995:
        return 1
    if size >= 0.2 or size == 0:
        return 2
    return min(1 - math.floor(math.log10(size)), 6)


def rounded(value: Any, places: int | None = None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return "–"
    if isinstance(value, int | np.integer):
        return str(value)
    return f"{value:z.{decimals(value) if places is None else places}f}"


@dataclass
class Table:
    """`frame` has every column at full precision; `shown` has the columns that are printed in a paper."""

    name: str
    caption: str
    frame: pd.DataFrame
    shown: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    short_headings: dict[str, str] = field(default_factory=dict)  # for LaTeX, where the page is narrow
    sections: int = 0  # in LaTeX, this many leading columns become headings between the rows
    exact: dict[str, str] = field(default_factory=dict)  # a heading → the column of `frame` that the page sorts it by
    symbolic: tuple[str, ...] = ()  # the headings of columns that hold symbols, such as f_y, and no user's text

    def paper(self) -> pd.DataFrame:
        return self.frame if self.shown is None else self.shown

    def rows(self, most: int | None = None) -> list[list[str]]:
        columns = (map(rounded, values.tolist()[:most]) for _, values in self.paper().items())
        return [list(row) for row in zip(*columns, strict=True)]

    def right_aligned(self) -> list[bool]:
        return [_is_numeric(str(name), values) for name, values in self.paper().items()]


def _is_numeric(name: str, values: pd.Series) -> bool:
    starts_with_number = (re.match(r"[-–≥]? ?(\d|$)", rounded(value)) for value in values.tolist()[:50])
    return name.lower() not in _NAMES and all(starts_with_number)


def _escaped(value: Any) -> Any:
    return guarded(value) if isinstance(value, str) else value


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    frame = frame.rename(columns=_escaped)
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        if formulas := [
            value for value in set(frame[name].tolist()) if isinstance(value, str) and guarded(value) != value
        ]:
            frame[name] = frame[name].replace({value: _escaped(value) for value in formulas})
    frame.to_csv(path, index=False, float_format="%.10g", lineterminator="\n")


def markdown_rows(headings: Iterable[str], rows: Iterable[Iterable[str]], right: Iterable[bool]) -> str:
    lines = [headings, ["--:" if aligned else ":--" for aligned in right], *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def markdown(table: Table) -> str:
    rows = ([markdown_text(cell) for cell in row] for row in table.rows())
    body = markdown_rows(map(markdown_text, table.paper().columns), rows, table.right_aligned())
    return "\n".join([f"{markdown_text(table.caption)}\n", body, *(f"{markdown_text(note)}\n" for note in table.notes)])


def lowest_gamma(gamma: float) -> str:
    """A γ just below 1 gets three decimals, because 1.00 would look safe."""
    return f"{min(gamma, 0.999):.3f}" if 0.995 <= gamma < 1 else f"{gamma:.2f}"
