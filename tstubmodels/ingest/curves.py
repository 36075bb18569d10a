"""Read one specimen's measured force–displacement curve."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tstubmodels.config.schema import Series
from tstubmodels.core.errors import InputError
from tstubmodels.core.fields import Array
from tstubmodels.ingest import numbers
from tstubmodels.ingest.grid import HEADER_ROWS, Row, as_text, read_grid
from tstubmodels.ingest.headers import is_note, split_heading, squeezed
from tstubmodels.ingest.table import tonne_force_of
from tstubmodels.ingest.units import factor, kind_of

LEAST_POINTS = 5
Columns = dict[str, list[tuple[int, str]]]  # "length" or "force" → the places and units of such columns


def _is_data(cells: list[numbers.Cell]) -> bool:
    def is_number(cell: numbers.Cell) -> bool:
        try:
            return not numbers.parse(cell, ".", stated=True)[1]
        except ValueError:
            return False

    return sum(map(is_number, cells)) > 1


def _score(rows: list[Row]) -> int:
    return sum(_is_data(cells) for _, cells in rows)


def _with_units(headings: Iterable[tuple[int, numbers.Cell]]) -> Columns:
    found: Columns = {"length": [], "force": []}
    for column, cell in headings:
        text = as_text(cell)
        unit = split_heading(text)[1] or text.replace("_", " ").replace("/", " ").rpartition(" ")[2]
        if (kind := kind_of(unit)) in found:
            found[str(kind)].append((column, unit))
    return found


def _find_columns(path: Path, above: list[Row], first: Row, chosen: list[str]) -> Columns:
    """By the header's units; else by the `chosen` headings, which name columns or stand for all of them in order."""
    header = [cells for _, cells in above[-2:] if len(cells) > 1]
    stated = [_with_units(enumerate(cells)) for cells in reversed(header)]
    options = list(stated)
    for cells in header:
        names = [squeezed(split_heading(as_text(cell))[0]) for cell in cells]
        wanted = [(squeezed(split_heading(text)[0]), text) for text in chosen]
        options.append(_with_units((names.index(name), text) for name, text in wanted if name in names))
    if len(chosen) == sum(cell != "" for cell in first[1]):
        options.append(_with_units(zip((i for i, cell in enumerate(first[1]) if cell != ""), chosen, strict=True)))
    in_file = {column: unit for option in stated for found in option.values() for column, unit in found}
    for option in options:
        used = [(kind, *found[0]) for kind, found in option.items() if len(found) == 1]
        said = [(kind, unit, in_file.get(column, unit)) for kind, column, unit in used]
        if len(used) == 2 and all(
            kind_of(own) == kind and factor(own, kind) == factor(unit, kind) for kind, unit, own in said
        ):
            return option
    raise InputError(
        f"{path}, row {(above[-1] if above else first)[0]}: the columns of displacement and force are not clear. "
        'Give one of each a unit in the header, or set `curves.columns`, as in ["LVDT [mm]", "Load [kN]"]: '
        "either the two headings to use, or one entry for every column. Units in the file and there must agree."
    )


def read_curve(path: Path, series: Series) -> tuple[Array, Array]:
    """Displacement in mm and force in N."""
    assert series.curves is not None
    grid = read_grid(path, _score, encoding=series.encoding)
    # The data begin with the first run of numeric rows; a lone one is a setting in the preamble.
    data = [_is_data(cells) for _, cells in grid.rows[:HEADER_ROWS]]
    first = next((i for i in range(len(data)) if all(data[i : i + 3])), 0)
    columns = _find_columns(path, grid.rows[:first], grid.rows[first], series.curves.columns)
    rows = [(number, cells) for number, cells in grid.rows[first:] if not is_note(cells)]
    mark = series.decimal or numbers.decimal_mark((cell for _, cells in rows for cell in cells), grid.delimiter)
    points = np.full((2, len(rows)), np.nan)
    faults = []
    for values, kind, name in zip(points, ("length", "force"), ("displacement", "force"), strict=True):
        column, unit = columns[kind][0]
        for i, (number, cells) in enumerate(rows):
            try:
                if len(cells) > len(rows[0][1]) and cells[-1] != "":
                    raise ValueError("more cells than in the first row. Quote decimal commas")
                if column < len(cells) and not numbers.is_missing(cells[column]):
                    value, own_unit = numbers.parse(cells[column], mark, series.decimal is not None)
                    values[i] = value * factor(own_unit or unit, kind, tonne_force_of(series, path))
            except ValueError as error:
                faults.append(f"{path}, row {number}, field {name}: {error}.")
    points = points[:, np.isfinite(points).all(axis=0)]
    if not faults and (points.shape[1] < LEAST_POINTS or not np.ptp(points, axis=1).all()):
        faults.append(
            f"{path}: a curve needs {LEAST_POINTS} points or more, in which both values change. Check the file."
        )
    if faults:
        raise InputError(*faults)
    # Some rigs log tension, or opening, as negative.
    displacement, force = (values if values.max() >= -values.min() else -values for values in points)
    return displacement, force
