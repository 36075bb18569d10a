"""How far predictions move over the plausible range of each assumed input."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import Group, groups, run_groups
from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.fields import KINDS, Array, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.rules import Rule
from tstubmodels.core.run.evaluate import InputChange

ASSUMPTION_COLUMNS = [
    *("series", "model", "quantity", "field", "rule", "low", "high", "unit", "n"),
    *("mean_gamma", "mean_gamma_at_low", "mean_gamma_at_high", "largest_change [%]"),
]


def _at_end(end: int, seen: list[float], value: Array, rule: Rule | None) -> Array:
    """The lower (0) or upper (1) end of an assumed value's plausible range. It is also added to `seen`."""
    if rule is None or rule.plausible is None:
        return value
    moved = np.asarray(rule.plausible(value)[end], dtype=float)
    seen += [moved.min(), moved.max()]
    return moved


def _assumed(found: list[Group]) -> dict[tuple[str, str], list[Group]]:
    """For each assumed field and the text of its rule: the groups of specimens that it is assumed for."""
    assumed: dict[tuple[str, str], list[Group]] = {}
    for group in found:
        steps = (step for part in group.parts for step in part.steps if step.plausible and step.field in part.used)
        for key in dict.fromkeys((step.field, step.text) for step in steps):
            assumed.setdefault(key, []).append(group)
    return assumed


def _of_finite(statistic: Callable[[Array], Any], values: Array) -> float:
    """A statistic of the finite values. At the end of a range, a specimen may be impossible and have no value."""
    finite = values[np.isfinite(values)]
    return float(statistic(finite)) if len(finite) else np.nan


def _effects(model: Model, specimens: pd.DataFrame, gammas: Mapping[Quantity, Array]) -> Iterator[dict[str, Any]]:
    """`gammas` has each specimen's γ by this model, or NaN."""
    compared = np.any([np.isfinite(gamma) for gamma in gammas.values()], axis=0)
    specimens = specimens if compared.all() else specimens[compared]
    outputs = {quantity.output for quantity in gammas}
    for (field, text), affected in _assumed(list(groups(model, specimens))).items():
        seen: list[float] = []
        changes = (InputChange(field, partial(_at_end, end, seen)) for end in (0, 1))
        ends = [run_groups(affected, len(specimens), outputs, change) for change in changes]
        kind, rows = model.all_fields[field].kind, np.concatenate([group.rows for group in affected])
        low, high = in_table_units(np.array([min(seen), max(seen)]), kind)
        for quantity, of_all in gammas.items():
            gamma, test = of_all[compared], specimens[quantity.test].to_numpy()
            counted = np.sort(rows[np.isfinite(gamma[rows])])
            moved = np.array([test[counted] / end[quantity.output][counted] for end in ends])
            if len(counted):
                change = _of_finite(np.max, 100 * np.abs(moved / gamma[counted] - 1))
                figures = [*(_of_finite(np.mean, at_end) for at_end in moved), change]
                named = (model.name, quantity.name, field, text, low, high, KINDS[kind][1], len(counted))
                yield dict(zip(ASSUMPTION_COLUMNS[1:], (*named, gamma[counted].mean(), *figures), strict=True))


def assumption_effects(
    series: str, specimens: pd.DataFrame, predictions: pd.DataFrame, models: Iterable[Model]
) -> pd.DataFrame:
    """Each assumed input at the two ends of its plausible range, one at a time."""
    known = {model.name: model for model in models}
    places = {name: place for place, name in enumerate(specimens["specimen"].tolist())}
    gammas: dict[Model, dict[Quantity, Array]] = {}
    columns = (predictions[name].tolist() for name in ("model", "quantity", "mode", "specimen", "gamma"))
    for name, label, mode, specimen, gamma in zip(*columns, strict=True):
        model, quantity = known[name], known[name].quantities[label]
        if mode == "" and quantity.output in model.alone:  # it comes from a function in `Model.alone`
            model = model.giving_only(quantity.output)
        of_model = gammas.setdefault(model, {})
        if quantity not in of_model:
            of_model[quantity] = np.full(len(specimens), np.nan)
        of_model[quantity][places[specimen]] = gamma
    rows = []
    for model, of_model in gammas.items():
        order = [quantity.name for quantity in of_model]
        rows += sorted(_effects(model, specimens, of_model), key=lambda row: order.index(row["quantity"]))
    return pd.DataFrame(rows, columns=ASSUMPTION_COLUMNS).assign(series=series)
