"""How predictions move with their inputs: over an assumption's range, and with a variable's scatter."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
import pandas as pd

from tstubmodels.compare.specimens import groups, provenance, run_model
from tstubmodels.config.schema import Series, Variable
from tstubmodels.core.evaluate import Nudge
from tstubmodels.core.fields import KINDS, Array, in_table_units
from tstubmodels.core.model import Model
from tstubmodels.core.rules import Rule

ASSUMPTION_COLUMNS = [
    *("series", "model", "quantity", "field", "rule", "low", "high", "unit", "n"),
    *("mean_gamma", "mean_gamma_at_low", "mean_gamma_at_high", "largest_change [%]"),
]
_STEP = 1e-3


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


def variability(
    model: Model, series: Series, specimens: pd.DataFrame, variables: Mapping[str, Variable]
) -> pd.DataFrame:
    """For each specimen, V_rt and the ratio of mean to nominal resistance, from the model's own slopes."""

    def log_resistance(name: str = "", factor: float = 1.0) -> Array:
        nudge = Nudge(name, lambda value, _: value * factor)
        return np.log(run_model(model, specimens, [model.strength], nudge)[model.strength].to_numpy(float))

    base = log_resistance()
    origins = [(group.rows, provenance(group.parts[:1], series)) for group in groups(model, specimens)]
    variance, log_bias = np.zeros(len(specimens)), np.zeros(len(specimens))
    for basic, variable in variables.items():
        stand_in = model.family_spec.stand_ins.get(basic, "")
        name = stand_in if stand_in in model.inputs else basic
        if name in model.all_fields:
            up, down = ((log_resistance(name, np.exp(step)) - base) / step for step in (_STEP, -_STEP))
            # The gentler side, because a step across a jump between modes is no slope.
            elasticity = np.nan_to_num(np.where((np.abs(up) <= np.abs(down)) | np.isnan(down), up, down))
            variance += (elasticity * variable.cov) ** 2
            for rows, origin in origins:
                # Where the prediction used a nominal value, γ holds that variable's bias already.
                if origin.get(name) != "nominal":
                    log_bias[rows] += elasticity[rows] * np.log(variable.bias)
    return pd.DataFrame(
        {
            "specimen": specimens["specimen"],
            "model": model.name,
            "V_rt": np.sqrt(variance),
            "bias": np.exp(log_bias),
        }
    )
