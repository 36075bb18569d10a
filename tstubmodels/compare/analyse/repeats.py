"""A test counts once, even if several series have it."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.fields import Array


def source_of(series: Series) -> str:
    return f"{Path(series.file).resolve()} {series.sheet}"


def identities(predictions: pd.DataFrame, series: Mapping[str, Series]) -> Array:
    """A number for each row, which is the same for the rows of one test. Give the rows of all quantities.

    Two specimens are one test if they have the same name and measured strength, and share their programme or file.
    """
    strengths = {name: family_named(name).strength.name for name in predictions["family"].unique()}
    strength = predictions["test"].where(predictions["quantity"] == predictions["family"].map(strengths))
    of_specimen = strength.groupby([predictions["series"], predictions["specimen"]]).transform("first")
    # Names such as "1" recur within a programme, so the name alone is not enough.
    measured = np.log(of_specimen.fillna(predictions["test"]).astype(float)).round(5)
    test = [predictions["origin"], predictions["specimen"], measured]
    files = predictions["series"].map({name: source_of(one) for name, one in series.items()})
    by_programme = measured.groupby([*test, predictions["programme"]], dropna=False).ngroup()
    return by_programme.groupby([*test, files], dropna=False).transform("min").to_numpy()


def without_repeats(rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` have the column `identity`, which is removed. The first series that has a test keeps it."""
    return rows.drop_duplicates(["identity", "model", "quantity"], ignore_index=True).drop(columns="identity")


def counted_once(predictions: pd.DataFrame, series: Mapping[str, Series]) -> pd.DataFrame:
    return without_repeats(predictions.assign(identity=identities(predictions, series)))


def notes_on_repeats(predictions: pd.DataFrame, series: Mapping[str, Series]) -> list[str]:
    tests = predictions.assign(identity=identities(predictions, series)).drop_duplicates(["series", "specimen"])
    first = tests.groupby("identity")["series"].transform("first")
    pairs = tests.assign(first=first)[first != tests["series"]].value_counts(["series", "first"], sort=False)
    return [
        f"series.{later}: {count} of its specimens are also in {first}. Results over several series count each once."
        for (later, first), count in pairs.items()
    ]


def unpredicted(coverage: pd.DataFrame, predictions: pd.DataFrame, series: Mapping[str, Series]) -> Array:
    """Which rows of the coverage are of specimens that no model predicts, in any series of the same file."""
    files = {name: source_of(one) + one.origin for name, one in series.items()}
    listed, compared = (list(zip(t["series"].map(files), t["specimen"], strict=True)) for t in (coverage, predictions))
    first_series = dict(zip(reversed(listed), reversed(coverage["series"].tolist()), strict=True))
    unused = {specimen: first_series[specimen] for specimen in first_series.keys() - set(compared)}
    return np.array([unused.get(key) == name for key, name in zip(listed, coverage["series"], strict=True)], dtype=bool)
