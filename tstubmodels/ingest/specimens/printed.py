"""Read a publication's printed predictions, and the reasons for the known discrepancies beside them."""

from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Layout, Series
from tstubmodels.config.series_files import discrepancies_file
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import Field, Output
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.run.evaluate import outputs_of
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.table_reader import read_table
from tstubmodels.ingest.specimens.values import tonne_force_of
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.units import factor

_COLUMNS = ("specimen", "table", "model", "output", "printed", "unit", "tolerance", "discrepancy")


def printed_ratios(family: Family) -> dict[str, str]:
    """A printed γ is checked like an output. It is the field named here, divided by the model's strength."""
    ratios = {"gamma": family.strength.test, "gamma_deformation": family.strength.earlier_test}
    return {name: test for name, test in ratios.items() if test}


def _texts(path: Path, columns: tuple[str, ...]) -> Table:
    table = read_table(path, {name: Field(name, "text", name) for name in columns}, Layout())
    lacking = [f"{table.place(None, name)}: no such column. Add it." for name in columns if name not in table.texts]
    if lacking or table.errors:
        raise InputError(*table.errors, *lacking)
    return table


def _known(name: str, known: Collection[str]) -> str:
    if name not in known:
        raise ValueError(f"unknown name '{name}'. {suggest(name, known)}")
    return name


def read_printed(series: Series, models: Mapping[str, Model], specimens: Collection[str]) -> pd.DataFrame:
    """One row per printed value. `value` and `allowed` are in the library's units; `size` is the printed unit."""
    table = _texts(Path(str(series.printed)), _COLUMNS)
    reasons = {"": ""}
    if discrepancies_file(series).is_file():
        listed = _texts(discrepancies_file(series), ("discrepancy", "reason")).texts
        reasons |= dict(zip(listed["discrepancy"], listed["reason"], strict=True))
    mark = series.decimal or numbers.decimal_mark([table.texts["printed"]], ",")
    rows, errors = [], []
    for i, row in enumerate(pd.DataFrame(table.texts).to_dict("records")):
        try:
            _known(row[field := "specimen"], [*specimens, *series.exclude])
            outputs = outputs_of(models[_known(row[field := "model"], models)])
            outputs |= {name: Output(name, "ratio", name) for name in printed_ratios(family_named(series.family))}
            output = outputs[_known(row[field := "output"], outputs)]
            row["reason"] = reasons[_known(row[field := "discrepancy"], reasons)]
            row |= {"value": np.nan, "allowed": np.nan, "size": 1.0}
            if not output.labels:
                row["size"] = factor(row[field := "unit"], output.kind, tonne_force_of(series, table.path))
                row["value"] = numbers.parse(row[field := "printed"], mark)[0] * row["size"]
                allowed, percent = numbers.parse(row[field := "tolerance"], mark)
                row["allowed"] = allowed * (abs(row["value"]) / 100 if percent == "%" else row["size"])
            rows.append(row)
        except ValueError as error:
            errors.append(f"{table.place(i, field)}: {error}")
    if errors:
        raise InputError(*errors)
    frame = pd.DataFrame(rows)
    return frame[~frame["specimen"].isin(list(series.exclude))]
