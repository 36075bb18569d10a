"""`format: srconed`: the workbook and curves of Mak & Elkady (2021), as published."""

import io
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import SRCONED_CURVES, Series
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.records.curve_reader import Points
from tstubmodels.ingest.records.measured import Measured
from tstubmodels.ingest.specimens.sheet import Sheet
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.validate import check_names, validate_values
from tstubmodels.ingest.srconed.joint_row import Entry, Joint, NotDescribed, read_joint
from tstubmodels.ingest.text.cells import column_letter
from tstubmodels.ingest.text.decoding import decode
from tstubmodels.ingest.text.grid import MOST_BYTES, read_bytes
from tstubmodels.ingest.text.workbook import open_workbook

_HEADER_ROW, _COLUMNS = 4, 125  # the columns are A to DU
_LANDMARKS = {"C": "Year", "J": "ID", "AU": "tep", "BN": "nT", "DA": "fym", "DQ": "fum"}
_YELLOW, _ORANGE = "FFFFFF00", 7  # a colour, and a place in the workbook's theme
_LAYOUT_KEYS = {
    "sheet",
    "encoding",
    "decimal",
    "columns",
    "fill_down",
    "units",
    "constants",
    "coupons",
    "join",
    "labels",
}


def _entry(cell: Any) -> Entry:
    colour = cell.font.color.value if cell.font and cell.font.color else None
    value = str(cell.value) if isinstance(cell.value, list) else cell.value  # text with several formats is a list
    return Entry(value, {_YELLOW: "secondary", _ORANGE: "assumed"}.get(colour or "", ""))


@lru_cache(maxsize=1)
def _read_workbook(path: Path, contents: bytes) -> tuple[dict[int, dict[str, Entry]], dict[str, float]]:
    """The tests by their row, and the sections' root radii. The monotonic and the cyclic series share them."""
    letters = [column_letter(column) for column in range(_COLUMNS)]
    with open_workbook(path, contents) as book:
        names, *sections = (cells for _, cells in book.rows("Section Database"))
        book.rows("Database", most=1)  # raises an error if the sheet is missing
        cells = book.sheets["Database"].iter_rows(min_row=_HEADER_ROW, max_col=_COLUMNS)
        header, *rows = (dict(zip(letters, map(_entry, row), strict=True)) for row in cells)
        radii = {str(row[i]): float(r) for row in sections for i in (0, 1) if _is_size(r := row[names.index("r")])}
    for column, name in _LANDMARKS.items():
        if header[column].value != name:
            where = f"{path}, row {_HEADER_ROW}, column {column}"
            raise InputError(f"{where}: '{name}' should stand here. `tstub fetch srconed` gets the right version.")
    return {number: row for number, row in enumerate(rows, start=_HEADER_ROW + 1) if row["J"].value}, radii


def _is_size(cell: object) -> bool:
    return isinstance(cell, int | float) and cell > 0


def _programmes(rows: Mapping[int, Mapping[str, Entry]]) -> Iterator[str]:
    programme = ""
    for row in rows.values():
        if row["C"].value:  # only in a programme's first row
            programme = f"{row['C'].value} {str(row['D'].value).strip()}"
        yield programme


def _curve(folder: Path) -> tuple[Path, Points]:
    """Among several files, prefer an envelope, then the positive or hogging side, then the mean or the left joint."""

    def rank(path: Path) -> tuple[bool, bool, bool, str]:
        parts = set(path.stem.split("_"))
        return "Env" not in parts, bool(parts & {"N", "S"}), "Avg" not in parts, path.name

    files = [path for path in folder.glob("[CM]*") if path.is_file()]
    if not files:
        raise NotDescribed("it has no curve")
    path = min(files, key=rank)
    try:
        with warnings.catch_warnings(action="ignore"):  # numpy warns of an empty file, and so does the reduction
            text = decode(path, read_bytes(path, MOST_BYTES), None)[0].replace('"', "")
            text = text.replace(",", " " if "." in text else ".")  # a delimiter, or the decimal mark
            rotation, moment = np.loadtxt(io.StringIO(text), usecols=(0, 1), ndmin=2).T
    except (ValueError, InputError) as error:
        raise NotDescribed(f"{path.name} cannot be read ({error})") from None
    return path, Points(rotation, 1e6 * moment, [])


def _fill(table: Table, index: int, joint: Joint, fields: Mapping[str, Field]) -> None:
    for name, value in joint.values.items():
        column = table.numbers.setdefault(name, np.full(len(table), np.nan))
        column[index] = fields[name].choices.index(value) if isinstance(value, str) else value
    tags = joint.tags(table.numbers["M_test"][index], table.numbers["rotation_test"][index])
    if joint.text("DT") != "Joint":  # the rotation includes the bending of the beam or the column
        table.numbers["S_test"][index] = table.numbers["rotation_test"][index] = np.nan
    table.texts["mode_test"][index] = joint.mode_test
    table.texts["tags"][index] = ", ".join(tags)
    table.texts["provenance"][index] = ", ".join(f"{name} ({kind})" for name, kind in joint.provenance.items())


def read_srconed(series: Series, fields: Mapping[str, Field], family: Family) -> tuple[Table, pd.DataFrame]:
    """All tests, and the curves to draw.

    Users cannot correct this file, so a row with an error is left out and does not stop the study.
    """
    path = Path(series.file)
    if "M_test" not in fields:
        raise InputError(f"{path}, config `family`: these tests are end-plate joints. Write `family: joint`.")
    if keys := sorted(key for key in _LAYOUT_KEYS if getattr(series, key)):
        raise InputError(f"{path}, config `{keys[0]}`: `format: srconed` has a fixed layout. Remove the key.")
    rows, radii = _read_workbook(path, read_bytes(path, MOST_BYTES))
    programme_of = dict(zip(rows, _programmes(rows), strict=True))
    all_names = {f"{programme_of[number]} {row['J'].value}" for number, row in rows.items()}
    # The tests of the other loading are not left out: they belong to another series.
    rows = {number: row for number, row in rows.items() if Joint(row).text("K").lower() == series.loading}
    programmes = [programme_of[number] for number in rows]
    names = [f"{programme} {row['J'].value}" for programme, row in zip(programmes, rows.values(), strict=True)]
    table = Table(path, Sheet([], [(number, []) for number in rows], _HEADER_ROW))
    table.texts = {"specimen": names, "programme": programmes}
    table.texts |= {name: [""] * len(names) for name in ("mode_test", "tags", "provenance")}
    measured = Measured(table, series, family)

    left_out = table.left_out
    for index, (name, programme, row) in enumerate(zip(names, programmes, rows.values(), strict=True)):
        try:
            joint = read_joint(row, radii)
            if name not in series.exclude:
                curve = _curve(path.parent / SRCONED_CURVES / programme / joint.text("J").replace("/", ""))
                measured.add(index, *curve, finds_stopped=False)  # the database says how each test ended
                _fill(table, index, joint, fields)
        except (NotDescribed, InputError) as error:
            left_out[name] = str(error).rpartition(f"specimen {name}: ")[2].rstrip(".")
    if not table.numbers:
        raise InputError(f"{path}: no test can be used. Its curves belong beside it, in the folder {SRCONED_CURVES}.")

    for index, field, problem in validate_values(table, fields, family):
        left_out.setdefault(names[index], f"field {field}: {problem}")
    table.errors.clear()
    check_names(table, [name for name in series.exclude if name not in all_names - set(names)])
    table.warnings += measured.warnings()
    curves = measured.drawn()
    return table, curves[~curves["specimen"].isin(left_out)]
