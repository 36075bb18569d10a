"""The specimens of some series, tested or simulated, for drawing over a sweep's maps and lines."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import WORDS
from tstubmodels.compare.run.predictions import is_other_failure
from tstubmodels.compare.run.specimens import field_table, groups, run_model
from tstubmodels.core.declare.family import Family, Quantity
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.case_columns import Column
from tstubmodels.sweep.define.design import Design

_SAME = 0.03  # a measured dimension is within about 3 % of its nominal value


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


def input_values(design: Design, specimens: pd.DataFrame, axis: Axis) -> Array:
    return specimen_values(design, specimens, Column(axis.name, axis.kind, axis.sources))


def matching_level(axis: Axis, values: Array) -> Array:
    """For each value, the listed value of the input that it equals, or NaN."""
    levels = axis.distinct_levels
    nearest = levels[np.abs(np.nan_to_num(values)[:, None] - levels).argmin(axis=1)]
    return np.where(np.abs(values - nearest) <= (0 if axis.is_discrete else _SAME * np.abs(nearest)), nearest, np.nan)


def differing_inputs(design: Design, specimens: pd.DataFrame, axes: Iterable[Axis]) -> list[str]:
    """Of these listed inputs, those for which some specimen has another value, or none."""
    return [a.name for a in axes if np.isnan(matching_level(a, input_values(design, specimens, a))).any()]


def further_inputs(design: Design, specimens: pd.DataFrame, models: Iterable[Model]) -> list[str]:
    """The given fields that the models read for these specimens, but that the sweep lacks, such as a column flange."""
    parts = (part for model in models for group in groups(model, specimens) for part in group.parts)
    read = dict.fromkeys(part.piece.given[name] for part in parts for name in part.used if name in part.piece.given)
    return [name for name in read if name not in {axis.field.name for axis in design.axes}]


def as_xy(curves: pd.DataFrame, family: Family) -> pd.DataFrame:
    """The points of a table of curves, with the columns x and y of a line plot."""
    return curves.rename(columns={family.axes[0].name: "x", family.axes[1].name: "y"}).dropna(subset=["x", "y"])


def are_lower_bounds(model: Model, quantity: Quantity, specimens: pd.DataFrame) -> Array:
    observed = [model.family_spec.observed_mechanism(mode) for mode in specimens["mode_test"]]
    is_other = is_other_failure(model, observed, run_model(model, specimens, ["outside_range"])["broken_limits"])
    is_stopped = specimens.reindex(columns=["stopped"])["stopped"].to_numpy() == 1
    return (is_stopped | is_other) & quantity.at_failure


def counted(points: pd.DataFrame) -> str:
    """As in "12 tests and 3 simulations"."""
    counts = points.drop_duplicates(["series", "specimen"])["origin"].value_counts()
    return " and ".join(words.counted(counts[origin]) for origin, words in WORDS.items() if origin in counts)
