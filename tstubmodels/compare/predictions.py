"""A series against every model: predictions.csv and coverage.csv."""

from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.compare.specimens import groups, own_provenance, provenance, run_model
from tstubmodels.config.schema import Series
from tstubmodels.core.family import Quantity, family_named
from tstubmodels.core.fields import KINDS, in_table_units
from tstubmodels.core.model import Model

PREDICTION_COLUMNS = [
    *("series", "specimen", "model", "quantity", "unit", "test", "predicted", "gamma", "mode", "component"),
    *("mechanism", "observed", "stopped", "gamma_deformation", "family", "level", "own_tests", "outside_range"),
    *("rests_on", "not_measured", "programme", "lower_bound", "tags"),
]
FROM_MEMORY = "from memory"
COVERAGE_COLUMNS = ["series", "specimen", "model", "quantity", "missing", "reason"]


def _provenance_columns(model: Model, specimens: pd.DataFrame, series: Series) -> pd.DataFrame:
    columns = pd.DataFrame("", index=specimens.index, columns=["rests_on", "not_measured"])
    for group in groups(model, specimens):
        marks = own_provenance(specimens).iloc[group.rows]
        for own, rows in marks.groupby(marks).groups.items():
            kinds = provenance(group.parts, series, str(own))
            doubts = sorted(set(kinds.values()) & {"assumed", "secondary"})
            columns.loc[rows, "rests_on"] = ", ".join([*doubts, FROM_MEMORY] if model.from_memory else doubts)
            others = sorted(f"{name} ({kind})" for name, kind in kinds.items() if kind != "measured")
            columns.loc[rows, "not_measured"] = ", ".join(others)
    return columns


def _gaps(model: Model, specimens: pd.DataFrame, result: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """Why specimens have no prediction of this quantity."""
    gaps = pd.DataFrame({"missing": "", "reason": "the model gives none in mode " + result["mode"].astype(str)})
    faulty = result["fault"] != ""
    was_run = (result["missing"] == "") & ~faulty
    gaps["missing"] = result["missing"].mask(was_run, model.all_outputs[quantity.output].needs)
    gaps["reason"] = gaps["reason"].mask(gaps["missing"] != "", "an input is missing").mask(faulty, result["fault"])
    return gaps


def _measured(specimens: pd.DataFrame, field: str) -> pd.Series:
    return specimens[field] if field in specimens else pd.Series(np.nan, index=specimens.index)


def _is_other_failure(model: Model, described: pd.DataFrame) -> pd.Series:
    """Tests that did not reach the one limit state that a model describes. One of unknown mode is taken to have."""
    if not model.limit_state:
        return pd.Series(False, index=described.index)
    other = described["observed"].isin(set(model.family_spec.mechanisms) - {model.limit_state})
    broken = described["outside_range"].astype(object).fillna("").astype(str)
    for limit in model.limits:
        if limit.is_scope:
            other |= broken.str.contains(limit.text, regex=False)
    return other


def _described(model: Model, series: Series, specimens: pd.DataFrame, result: pd.DataFrame) -> pd.DataFrame:
    """The columns that every quantity of a specimen and model shares."""
    described = _provenance_columns(model, specimens, series).assign(
        specimen=specimens["specimen"],
        model=model.name,
        mode=result["mode"] if model.predicts_resistance else "",
        component=result["component"],
        mechanism=result["mode"].map(dict(model.modes)),
        observed=[model.family_spec.observed_mechanism(mode) for mode in specimens["mode_test"]],
        level=model.level,
        programme=specimens.get("programme", ""),
        tags=specimens.get("tags", ""),
        own_tests=any(fnmatchcase(model.base or model.name, pattern) for pattern in series.own_models),
        outside_range=result["outside_range"],
        stopped=_measured(specimens, "stopped") == 1,
    )
    return described.assign(lower_bound=described["stopped"] | _is_other_failure(model, described))


def _compare_quantities(
    model: Model, series: Series, specimens: pd.DataFrame, quantities: list[Quantity]
) -> Iterator[tuple[Quantity, pd.DataFrame]]:
    """For each quantity, a row for every specimen: with its γ, or with the reason why it has none."""
    wanted = {"mode", "component", "outside_range", *(quantity.output for quantity in quantities)}
    result = run_model(model, specimens, sorted(wanted))
    described = _described(model, series, specimens, result)
    for quantity in quantities:
        test, predicted = specimens[quantity.test], result[quantity.output].astype(float)
        predicted = predicted.where(predicted > 0)
        yield (
            quantity,
            described.join(_gaps(model, specimens, result, quantity)).assign(
                quantity=quantity.name,
                unit=KINDS[quantity.kind][1],
                test=in_table_units(test, quantity.kind),
                predicted=in_table_units(predicted, quantity.kind),
                gamma=test / predicted,
                stopped=described["stopped"] & quantity.at_failure,
                lower_bound=described["lower_bound"] & quantity.at_failure,
                gamma_deformation=_measured(specimens, quantity.earlier_test) / predicted,
            ),
        )


def _compare_model(
    model: Model, series: Series, specimens: pd.DataFrame
) -> tuple[list[pd.DataFrame], list[pd.DataFrame]]:
    family = model.family_spec
    offered = [q for q in family.quantities if q.output in model.all_outputs and q.level in ("", model.level)]
    tests = [quantity.test for quantity in offered]
    unmeasured = specimens.loc[specimens.reindex(columns=tests).isna().all(axis=1), ["specimen"]]
    reason = "nothing that the model predicts was measured"
    predictions, gaps = [], [unmeasured.assign(model=model.name, missing=" or ".join(tests), reason=reason)]
    for quantity, rows in _compare_quantities(model, series, specimens, [q for q in offered if q.test in specimens]):
        lacks_inputs = rows["test"].notna() & rows["gamma"].isna() & (rows["missing"] != "")
        if quantity.output in model.alone and lacks_inputs.any():
            ((_, alone),) = _compare_quantities(model.giving_only(quantity.output), series, specimens, [quantity])
            rows = pd.concat([rows[~lacks_inputs], alone[lacks_inputs]]).sort_index()
        predictions.append(rows[rows["gamma"].notna()])
        gaps.append(rows[rows["test"].notna() & rows["gamma"].isna()])
    return predictions, gaps


def compare_series(
    name: str, series: Series, specimens: pd.DataFrame, models: Iterable[Model]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Predictions in table units, and the pairs of specimen and model that have none."""
    reasons = [f"left out: {why}" for why in series.exclude.values()]
    coverage = [pd.DataFrame({"specimen": list(series.exclude), "reason": reasons}).assign(model="all")]
    predictions = []
    for model in models:
        found, gaps = _compare_model(model, series, specimens)
        predictions += found
        coverage += gaps
    return (
        typed(stack(predictions, PREDICTION_COLUMNS).assign(series=name, family=series.family)),
        stack(coverage, COVERAGE_COLUMNS).assign(series=name).astype(object).fillna("").astype(str),
    )


def quantity_of(rows: pd.DataFrame) -> Quantity:
    """The quantity of predictions that all have the same one."""
    return family_named(rows["family"].iloc[0]).quantity(rows["quantity"].iloc[0])


def of_strength(predictions: pd.DataFrame) -> pd.DataFrame:
    """The predictions of a load or a moment, in which a low γ is unsafe."""
    kept = np.zeros(len(predictions), dtype=bool)
    for family in map(family_named, predictions["family"].unique()):
        strengths = [quantity.name for quantity in family.quantities if quantity.kind == family.strength.kind]
        kept |= (predictions["family"] == family.name) & predictions["quantity"].isin(strengths)
    return predictions[kept]


def typed(predictions: pd.DataFrame) -> pd.DataFrame:
    types: dict[str, type] = dict.fromkeys(PREDICTION_COLUMNS, str)
    types |= dict.fromkeys(("test", "predicted", "gamma", "gamma_deformation"), float)
    types |= dict.fromkeys(("stopped", "own_tests", "lower_bound"), bool)
    texts = [name for name, kind in types.items() if kind is str]
    rows = predictions.astype(dict.fromkeys(texts, object)).fillna(dict.fromkeys(texts, "")).astype(types)
    return rows.assign(programme=rows["programme"].mask(rows["programme"] == "", rows["series"]))
