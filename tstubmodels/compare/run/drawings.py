"""The drawings of a series' specimens. Each value says whether it rests on an assumption."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import numeric_columns, own_provenance, stated_provenance
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.rules import parameters
from tstubmodels.core.describe.drawing import Drawing, NotDrawable, Sizes
from tstubmodels.core.run.evaluate import field_values
from tstubmodels.core.run.plan import Part, alike, geometry_plan


def _assumed(part: Part, stated: Mapping[str, str]) -> set[str]:
    """A field that is calculated from an assumed field is assumed too."""
    assumed = {name for name, source in part.piece.given.items() if stated.get(source) == "assumed"}
    for step in part.steps:
        if step.provenance == "assumed" or assumed & set(parameters(step.function)):
            assumed.add(step.field)
    return assumed


def _sizes(family: Family, part: Part, values: Mapping[str, Any], index: int, stated: Mapping[str, str]) -> Sizes:
    assert family.drafter is not None
    numbers, choices = {}, dict(part.piece.branches)
    for name in (name for name in family.drafter.fields if name in values):
        value = float(values[name][index] if values[name].ndim else values[name])
        if family.all_fields[name].choices:
            choices[name] = family.all_fields[name].choices[int(value)]
        elif np.isfinite(value):
            numbers[name] = value
    return Sizes(numbers, choices, _assumed(part, stated), part.piece.shown)


def drawings_of(series: Series, specimens: pd.DataFrame) -> list[Drawing | str]:
    """For each specimen, its drawing or the reason why it has none."""
    family, own = family_named(series.family), own_provenance(specimens).tolist()
    found: list[Drawing | str] = [f"the {family.name} family has no drawings"] * len(specimens)
    if family.drafter is None:
        return found
    for rows, given in alike(family, numeric_columns(specimens), len(specimens)):
        parts = geometry_plan(family, given, family.drafter.fields)
        with np.errstate(all="ignore"):
            values = [field_values(part, given) for part in parts]
        for index, row in enumerate(rows):
            stated = stated_provenance(series, own[row])
            pieces = [_sizes(family, part, of_part, index, stated) for part, of_part in zip(parts, values, strict=True)]
            try:
                found[row] = family.drafter.draw(pieces)
            except NotDrawable as why:
                found[row] = str(why)
    return found
