"""How far predictions move over the plausible range of each assumed input."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from tstubmodels.compare.specimens import groups, run_model
from tstubmodels.core.evaluate import Nudge
from tstubmodels.core.fields import KINDS, Array, in_table_units
from tstubmodels.core.model import Model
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


def assumption_effects(specimens: pd.DataFrame, predictions: pd.DataFrame, models: Iterable[Model]) -> pd.DataFrame:
    """Each assumed input at the two ends of its plausible range, one at a time."""
    rows = []
    for model in models:
        assumed: dict[tuple[str, str], set[int]] = {}
        for group in groups(model, specimens):
            for part in group.parts:
                for step in part.steps:
                    if step.plausible and step.field in part.used:
                        assumed.setdefault((step.field, step.text), set()).update(group.rows)
        for label, base in predictions[predictions["model"] == model.name].groupby("quantity", sort=False):
            quantity = model.family_spec.quantity(str(label))
            for (field, text), indices in assumed.items():
                affected = specimens.iloc[sorted(indices)].merge(base[["specimen", "gamma"]])
                if affected.empty:
                    continue
                seen: list[float] = []
                nudges = [Nudge(field, partial(_at_end, end, seen)) for end in (0, 1)]
                ends = [
                    affected[quantity.test] / run_model(model, affected, [quantity.output], n)[quantity.output]
                    for n in nudges
                ]
                kind = model.all_fields[field].kind
                change = pd.concat([100 * (end / affected["gamma"] - 1).abs() for end in ends]).max()
                bounds = in_table_units(np.array([min(seen), max(seen)]), kind)
                means = (gamma.mean() for gamma in (affected["gamma"], *ends))
                described = (base["series"].iloc[0], model.name, label, field, text)
                rows.append((*described, *bounds, KINDS[kind][1], len(affected), *means, change))
    return pd.DataFrame(rows, columns=ASSUMPTION_COLUMNS)
