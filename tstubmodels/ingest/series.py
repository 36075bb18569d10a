"""Load a whole series as the config describes it: specimens, exclusions and curves."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.schema import Series
from tstubmodels.config.series_files import curve_files
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import family_named
from tstubmodels.core.fields import Field
from tstubmodels.ingest.curves import read_curve
from tstubmodels.ingest.table import Table, read_table
from tstubmodels.ingest.validate import validate_values
from tstubmodels.stats.curve import reduce_curve

_SUMMARY_ROWS = (
    "total",
    "totals",
    "sum",
    "mean",
    "average",
    "cov",
    "sd",
    "std",
    "avg",
    "max",
    "min",
    "median",
    "mean value",
    "mittelwert",
)


@dataclass
class Loaded:
    """`specimens` has a column for each field, in the library's units, and `place` for messages."""

    specimens: pd.DataFrame
    curves: pd.DataFrame  # specimen, x, y
    faults: list[str]
    warnings: list[str]
    header_place: str
    unused_hint: str  # a sentence on the headings that name no field, to follow a remedy


def _check_names(table: Table, series: Series) -> None:
    names = table.texts["specimen"]
    first: dict[str, int] = {}
    for i, name in enumerate(names):
        problem = ""
        if not name:
            problem = "the name is missing. Give one"
        elif name.startswith("date ") and name[5:9].isdigit():
            problem = "the spreadsheet has turned the name into a date. Format the column as text and type it again"
        elif first.setdefault(name, i) != i:
            problem = (
                f"the name is also in {table.sheet.place(table.sheet.records[first[name]][0], None)}. "
                "Rename or remove one"
            )
        elif name.lower().rstrip(":") in _SUMMARY_ROWS and name not in series.exclude:
            problem = "this looks like a summary row. Remove it, or list it under `exclude`"
        if problem:
            table.faults.append(f"{table.place(i, 'specimen')}: {problem}.")
    for name in series.exclude:
        if name not in first:
            table.faults.append(f"{table.path}, config `exclude`: no specimen '{name}'. {suggest(name, names[:50])}")


def _add_curves(table: Table, series: Series) -> pd.DataFrame:
    """Read the curves, and fill in the test results that the table itself lacks."""
    files, frames = curve_files(series), []
    family = family_named(series.family)
    if series.curves and family.curve is None:
        raise InputError(f"{table.path}, config `curves`: the {family.name} family has no curves. Remove the key.")
    index = {name: i for i, name in enumerate(table.texts["specimen"])}
    if series.curves and not set(files) & set(index):
        table.faults.append(
            f"{series.curves.files}: no specimen has such a file. Put {{specimen}} where the name goes."
        )
    for name, path in files.items():
        if name not in index and path.resolve() != table.path.resolve():
            table.warnings.append(f"{path}: there is no specimen '{name}', so this curve is not used.")
        if name not in index or name in series.exclude:
            continue
        try:
            displacement, force = read_curve(path, series)
        except InputError as error:
            table.faults += error.faults
            continue
        frames.append(pd.DataFrame({"specimen": name, "x": displacement, "y": force}))
        reduced = reduce_curve(displacement, force)
        assert family.curve is not None
        quantities = (family.curve.stiffness, family.curve.plastic, family.curve.peak, family.curve.deformation)
        for quantity, value in zip(quantities, reduced, strict=True):
            field = family.quantity(quantity).test
            values = table.numbers.setdefault(field, np.full(len(table), np.nan))
            if np.isnan(values[index[name]]) and value > 0:
                values[index[name]] = value
            elif np.isnan(values[index[name]]):
                table.warnings.append(f"{path}: the curve is too coarse, or has no knee, to give {field}.")
            elif quantity == family.curve.peak and abs(value / values[index[name]] - 1) > 0.05:
                table.warnings.append(f"{path}: its peak differs from {field} by more than 5 %. {field} is used.")
    return pd.concat(frames) if frames else pd.DataFrame({"specimen": [], "x": [], "y": []})


def load_series(series: Series, fields: Mapping[str, Field]) -> Loaded:
    family = family_named(series.family)
    table = read_table(Path(series.file), fields, series)
    unused = f" Unused columns: {', '.join(table.unused[:20])}." if table.unused else ""
    if "specimen" in table.texts:
        _check_names(table, series)
    else:
        table.faults.append(
            f"{table.place(None, 'specimen')}: no such column. Add it, or map one with `columns`.{unused}"
        )
        table.texts["specimen"] = [""] * len(table)
    for kind, names in series.provenance.items():
        for name in set(names) - set(fields):
            table.faults.append(
                f"{table.path}, config `provenance.{kind}`: unknown field '{name}'. {suggest(name, fields)}"
            )
    for name, declared in fields.items():
        if declared.role == "factor" and table.numbers.pop(name, None) is not None:
            table.warnings.append(f"{table.place(None, name)}: not used, because comparisons take every factor as 1.")
    curves = _add_curves(table, series)
    measured = [quantity.test for quantity in family.quantities]
    if not set(measured) & set(table.numbers) and not series.curves:
        remedy = f"Add one of {', '.join(measured)}, or map one with `columns`.{unused}"
        table.faults.append(f"{table.place(None, family.strength.test)}: no column has a test result. {remedy}")

    excluded = [i for i, name in enumerate(table.texts["specimen"]) if name in series.exclude]
    validate_values(table, fields, family, excluded)
    # A specimen that is left out may be left out for its bad values.
    of_excluded = tuple(f"(specimen {name[:40]})" for name in series.exclude)
    faults = [fault for fault in table.faults if not any(mark in fault for mark in of_excluded)]
    places = [table.place(i) for i in range(len(table))]
    specimens = pd.DataFrame({"mode_test": "", **table.texts, "place": places, **table.numbers}).drop(index=excluded)
    return Loaded(
        specimens.reset_index(drop=True),
        curves,
        list(dict.fromkeys(faults)),
        table.warnings,
        table.place(None),
        unused,
    )
