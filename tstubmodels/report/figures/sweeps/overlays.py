"""The specimens of some series, tested or simulated, for drawing over a sweep's maps and lines."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from tstubmodels.compare.origins import WORDS
from tstubmodels.compare.run.specimens import field_table, run_model
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.define.case_columns import Column
from tstubmodels.sweep.define.design import Design


class Overlaid(NamedTuple):
    """One series."""

    origin: str
    specimens: pd.DataFrame
    records: pd.DataFrame  # its own curves


Overlays = Mapping[str, Overlaid]


def specimen_values(design: Design, specimens: pd.DataFrame, column: Column) -> Array:
    def source(name: str) -> Array:
        model, _, output = name.rpartition(":")
        if not model:
            return field_table(design.family, specimens, [name])[name].to_numpy(float)
        return run_model(design.models[model], specimens, [output])[output].astype(float)

    return column.values(source)


def as_xy(curves: pd.DataFrame, family: Family) -> pd.DataFrame:
    """The points of a table of curves, with the columns x and y of a line plot."""
    return curves.rename(columns={family.axes[0].name: "x", family.axes[1].name: "y"}).dropna(subset=["x", "y"])


def counted(points: pd.DataFrame) -> str:
    """As in "12 tests and 3 simulations"."""
    counts = points.drop_duplicates(["series", "specimen"])["origin"].value_counts()
    return " and ".join(words.counted(counts[origin]) for origin, words in WORDS.items() if origin in counts)
