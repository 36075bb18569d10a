"""Predicted curves of the specimens whose deformation was measured."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import groups, run_groups
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.model import Model
from tstubmodels.core.run.evaluate import evaluate_curve
from tstubmodels.core.run.plan import missing_inputs

MOST_SPECIMENS = 500  # in one series
_LEAST_PLATEAU = 2  # times the deformation at its start, so that a plateau is visible even without other curves


def curve_columns(family: Family) -> list[str]:
    """The columns of a table of curves. A channel that a curve lacks is empty."""
    return [
        "specimen",
        "source",
        "kind",
        *(channel.name for channel in (family.curve.channels if family.curve else ())),
    ]


def _fractures(model: Model, family: Family) -> tuple[tuple[str, str], ...]:
    """The pairs of outputs (x, y) that mark the model's fractures on its curve."""
    assert family.curve is not None
    last = (family.quantity(family.curve.deformation).output, family.quantity(family.curve.peak).output)
    for pairs in (family.curve.further_ends, (last,)):
        if pairs and all(name in model.all_outputs for pair in pairs for name in pair):
            return pairs
    return ()


def predicted_curves(model: Model, specimens: pd.DataFrame) -> list[pd.DataFrame]:
    """Tables with the `curve_columns`. A specimen that the model cannot predict has no rows."""
    pairs, found, names = _fractures(model, model.family_spec), list(groups(model, specimens)), specimens["specimen"]
    result = run_groups(found, len(specimens), ["mode", *(name for pair in pairs for name in pair)])
    frames, (x, y) = [], model.family_spec.axes
    for group in found:
        if missing_inputs(group.parts) or not (curve := evaluate_curve(group.model, group.parts, group.given)):
            continue
        valid, length = (result["error"][group.rows] == "").nonzero()[0], curve[x.name].shape[-1]
        channels = {name: np.broadcast_to(of, (len(group.rows), length))[valid].ravel() for name, of in curve.items()}
        rows = group.rows[valid]
        named = {"specimen": names.to_numpy()[rows], "source": model.name}
        frames.append(pd.DataFrame(named | {"specimen": named["specimen"].repeat(length), "kind": "curve"} | channels))
        ends = [{"kind": result["mode"][rows], x.name: result[d][rows], y.name: result[f][rows]} for d, f in pairs]
        frames += [pd.concat(pd.DataFrame(named | end) for end in ends).drop_duplicates()] if ends else []
    return frames


def curves_of_models(models: Iterable[Model], specimens: pd.DataFrame) -> list[pd.DataFrame]:
    drawn = specimens.head(MOST_SPECIMENS).reset_index(drop=True)
    return [frame for model in models if model.has_curve and len(drawn) for frame in predicted_curves(model, drawn)]


def with_plateaus(curves: pd.DataFrame, x: str, models: Iterable[Model], at_least: float = 0.0) -> pd.DataFrame:
    """Continue the curve of each model with a `plateau` to the greatest deformation among the curves of one panel."""
    curves = curves.reset_index(drop=True)
    has_plateau = curves["source"].isin([model.name for model in models if model.plateau]) & (curves["kind"] == "curve")
    ends = curves[has_plateau].drop_duplicates(["specimen", "source"], keep="last")
    if ends.empty:
        return curves
    ends = ends.assign(**{x: max(curves[x].max(), _LEAST_PLATEAU * ends[x].max(), at_least)})
    return pd.concat([curves, ends]).sort_index(kind="stable", ignore_index=True)


def curve_table(
    family: Family, specimens: pd.DataFrame, measured: pd.DataFrame, models: Iterable[Model]
) -> pd.DataFrame:
    """Points in the library's units. `kind` is "curve", "test point", or the mode of a predicted fracture."""
    if family.curve is None:
        return stack([], curve_columns(family))
    x, y = family.curve.x.name, family.curve.y.name
    last_point = {family.quantity(family.curve.deformation).test: x, family.quantity(family.curve.peak).test: y}
    tests = specimens.reindex(columns=["specimen", *last_point]).rename(columns=last_point)
    measured = measured[measured["kind"] == "record"].astype({"specimen": str})
    recorded = tests["specimen"].isin(measured["specimen"])
    order = recorded[recorded | tests[x].notna()].sort_values(ascending=False, kind="stable")
    drawn = specimens.loc[sorted(order.index[:MOST_SPECIMENS])].reset_index(drop=True)
    frames = [
        frame[frame["specimen"].isin(drawn["specimen"])].assign(source="test", kind=kind)
        for frame, kind in ((tests, "test point"), (measured, "curve"))
    ]
    return stack([*frames, *curves_of_models(models, drawn)], curve_columns(family)).dropna(subset=x)
