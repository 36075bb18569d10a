"""How far predictions move over the plausible range of each assumed input."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.specimens import groups, run_model
from tstubmodels.core.evaluate import Nudge
from tstubmodels.core.family import Quantity
from tstubmodels.core.fields import KINDS, Array, in_table_units
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs
from tstubmodels.core.rules import Rule

ASSUMPTION_COLUMNS = [
    *("series", "model", "quantity", "field", "rule", "low", "high", "unit", "n"),
    *("mean_gamma", "mean_gamma_at_low", "mean_gamma_at_high", "largest_change [%]"),
]


def _at_end(end: int, seen: list[float], value: Array, rule: Rule | None) -> Array:
    if rule is None or rule.plausible is None:
        return value
    moved = np.asarray(rule.plausible(value)[end], dtype=float)
    seen += [moved.min(), moved.max()]
    return moved


def _assumed(model: Model, specimens: pd.DataFrame) -> dict[tuple[str, str], list[int]]:
    """Each assumed field with its rule → the specimens that it is assumed for."""
    assumed: dict[tuple[str, str], set[int]] = {}
    for group in groups(model, specimens):
        for part in () if missing_inputs(group.parts) else group.parts:
            for step in part.steps:
                if step.plausible and step.field in part.used:
                    assumed.setdefault((step.field, step.text), set()).update(group.rows)
    return {key: sorted(rows) for key, rows in assumed.items()}


def _effects(model: Model, quantity: Quantity, specimens: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """`specimens` have their `gamma` by this model."""
    for (field, text), rows in _assumed(model, specimens).items():
        affected = specimens.iloc[rows].reset_index(drop=True)
        seen: list[float] = []
        nudges = [Nudge(field, partial(_at_end, end, seen)) for end in (0, 1)]
        ends = [
            affected[quantity.test] / run_model(model, affected, [quantity.output], n)[quantity.output] for n in nudges
        ]
        kind = model.all_fields[field].kind
        change = pd.concat([100 * (end / affected["gamma"] - 1).abs() for end in ends]).max()
        bounds = in_table_units(np.array([min(seen), max(seen)]), kind)
        means = (gamma.mean() for gamma in (affected["gamma"], *ends))
        yield model.name, quantity.name, field, text, *bounds, KINDS[kind][1], len(affected), *means, change


def assumption_effects(specimens: pd.DataFrame, predictions: pd.DataFrame, models: Iterable[Model]) -> pd.DataFrame:
    """Each assumed input at the two ends of its plausible range, one at a time."""
    rows = []
    for model in models:
        for (series, label), base in predictions[predictions["model"] == model.name].groupby(
            ["series", "quantity"], sort=False
        ):
            quantity = model.family_spec.quantity(str(label))
            # A prediction without a mode is of an output alone.
            for is_alone, part in base.groupby(base["mode"] == ""):
                used = model.giving_only(quantity.output) if is_alone and quantity.output in model.alone else model
                compared = specimens.merge(part[["specimen", "gamma"]])
                rows += [(series, *effect) for effect in _effects(used, quantity, compared)]
    return pd.DataFrame(rows, columns=ASSUMPTION_COLUMNS)
