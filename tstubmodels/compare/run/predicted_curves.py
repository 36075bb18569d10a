"""Predicted curves of the specimens whose deformation was measured."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import groups, run_groups
from tstubmodels.compare.stacking import stack
from tstubmodels.core.evaluate import evaluate_curve
from tstubmodels.core.family import Family
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs

MOST_SPECIMENS = 500  # in one series
_LEAST_PLATEAU = 2  # times the deformation at its start, so that a plateau is visible even without other curves
CURVE_COLUMNS = ["specimen", "source", "kind", "x", "y"]


def _fractures(model: Model, family: Family) -> tuple[tuple[str, str], ...]:
    """The pairs of outputs (x, y) that mark the model's fractures on its curve."""
    assert family.curve is not None
    last = (family.quantity(family.curve.deformation).output, family.quantity(family.curve.peak).output)
    for pairs in (family.curve.further_ends, (last,)):
        if pairs and all(name in model.all_outputs for pair in pairs for name in pair):
            return pairs
    return ()


def predicted_curves(model: Model, specimens: pd.DataFrame) -> list[pd.DataFrame]:
    """Tables with the `CURVE_COLUMNS`. A specimen that the model cannot predict has no rows."""
    pairs, found, names = _fractures(model, model.family_spec), list(groups(model, specimens)), specimens["specimen"]
    result = run_groups(found, len(specimens), ["mode", *(name for pair in pairs for name in pair)])
    frames = []
    for group in found:
        curve = None if missing_inputs(group.parts) else evaluate_curve(group.model, group.parts, group.given)
        if curve is None:
            continue
        valid = (result["error"][group.rows] == "").nonzero()[0]
        x, y = (np.broadcast_to(values, (len(group.rows), values.shape[-1]))[valid] for values in curve)
        rows = group.rows[valid]
        named = {"specimen": names.to_numpy()[rows], "source": model.name}
        points = {"specimen": named["specimen"].repeat(x.shape[1]), "kind": "curve", "x": x.ravel(), "y": y.ravel()}
        frames.append(pd.DataFrame(named | points))
        ends = [{"kind": result["mode"][rows], "x": result[d][rows], "y": result[f][rows]} for d, f in pairs]
        frames += [pd.concat(pd.DataFrame(named | end) for end in ends).drop_duplicates()] if ends else []
    return frames


def curves_of_models(models: Iterable[Model], specimens: pd.DataFrame) -> list[pd.DataFrame]:
    drawn = specimens.head(MOST_SPECIMENS).reset_index(drop=True)
    return [frame for model in models if model.has_curve and len(drawn) for frame in predicted_curves(model, drawn)]


def with_plateaus(curves: pd.DataFrame, models: Iterable[Model], at_least: float = 0.0) -> pd.DataFrame:
    """Continue the curve of each model with a `plateau` to the greatest deformation among the curves of one panel."""
    curves = curves.reset_index(drop=True)
    has_plateau = curves["source"].isin([model.name for model in models if model.plateau]) & (curves["kind"] == "curve")
    ends = curves[has_plateau].drop_duplicates(["specimen", "source"], keep="last")
    if ends.empty:
        return curves
    ends = ends.assign(x=max(curves["x"].max(), _LEAST_PLATEAU * ends["x"].max(), at_least))
    return pd.concat([curves, ends]).sort_index(kind="stable", ignore_index=True)


def curve_table(
    family: Family, specimens: pd.DataFrame, measured: pd.DataFrame, models: Iterable[Model]
) -> pd.DataFrame:
    """Points in the library's units. `kind` is "curve", "test point", or the mode of a predicted fracture."""
    if family.curve is None:
        return stack([], CURVE_COLUMNS)
    last_point = {family.quantity(family.curve.deformation).test: "x", family.quantity(family.curve.peak).test: "y"}
    tests = specimens.reindex(columns=["specimen", *last_point]).rename(columns=last_point)
    measured = measured[measured["kind"] == "record"].astype({"specimen": str})
    recorded = tests["specimen"].isin(measured["specimen"])
    order = recorded[recorded | tests["x"].notna()].sort_values(ascending=False, kind="stable")
    drawn = specimens.loc[sorted(order.index[:MOST_SPECIMENS])].reset_index(drop=True)
    frames = [
        frame[frame["specimen"].isin(drawn["specimen"])].assign(source="test", kind=kind)
        for frame, kind in ((tests, "test point"), (measured, "curve"))
    ]
    return stack([*frames, *curves_of_models(models, drawn)], CURVE_COLUMNS).dropna(subset="x")
