"""A series against every model: predictions.csv and coverage.csv."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.run.specimens import Group, groups, own_provenance, provenance, run_groups, with_programmes
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Quantity, family_named
from tstubmodels.core.declare.fields import KINDS, Array, in_table_units
from tstubmodels.core.declare.model import Limit, Model, in_words
from tstubmodels.fe.laboratory import laboratories

PREDICTION_COLUMNS = [
    *("series", "specimen", "model", "quantity", "unit", "test", "predicted", "gamma", "mode", "component"),
    *("mechanism", "observed", "stopped", "gamma_deformation", "family", "level", "own_tests", "outside_range"),
    *("rests_on", "not_measured", "programme", "lower_bound", "tags", "origin", "constants"),
]
LIMITS = "limits"  # a further column that is never written: `outside_range` as a tuple of texts
FROM_MEMORY, FITTED = "from memory", "fitted"
HELD_OUT = (
    "each specimen is predicted by a fit to the other programmes or, with only one programme, to the other specimens"
)
MISSING_INPUT, LEFT_OUT = "an input is missing", "left out: "  # reasons in the coverage
NOT_SIMULATED = "not simulated"
COVERAGE_COLUMNS = ["series", "specimen", "model", "quantity", "missing", "reason"]


Columns = dict[str, Any]  # an array with an entry for each specimen, or one value for all


def _column(specimens: pd.DataFrame, field: str, otherwise: Any) -> Array:
    return specimens[field].to_numpy() if field in specimens else np.full(len(specimens), otherwise)


def _has(model: Model, option: str) -> bool:
    """A model for one output alone has only some of the options."""
    return option.partition(".")[0] in model.options


def _provenance_columns(model: Model, found: list[Group], specimens: pd.DataFrame, series: Series) -> Columns:
    columns = {name: np.full(len(specimens), "", dtype=object) for name in ("rests_on", "not_measured", "constants")}
    of_model = [word for word, holds in ((FROM_MEMORY, model.from_memory), (FITTED, model.fit)) if holds]
    marks = own_provenance(specimens).to_numpy(str)
    for group in found:
        if model.base and group.model.fit:  # the constants of a shipped model are too many to list
            values = (
                f"{name} = {group.model.option(name):.4g}" for name in group.model.fit.bounds if _has(group.model, name)
            )
            columns["constants"][group.rows] = ", ".join(values)
        for own in np.unique(marks[group.rows]):
            kinds, rows = provenance(group.parts, series, own), group.rows[marks[group.rows] == own]
            columns["rests_on"][rows] = ", ".join(sorted(set(kinds.values()) & {"assumed", "secondary"}) + of_model)
            others = sorted(f"{name} ({kind})" for name, kind in kinds.items() if kind != "measured")
            columns["not_measured"][rows] = ", ".join(others)
    return columns


def _gaps(model: Model, result: Columns, quantity: Quantity) -> Columns:
    """Why specimens have no prediction of this quantity, if they have none."""
    is_impossible = result["error"] != ""
    was_run = (result["missing"] == "") & ~is_impossible
    missing = np.where(was_run, model.all_outputs[quantity.output].needs, result["missing"])
    in_this_mode = [f"the model does not give this quantity in mode {mode}" for mode in result["mode"]]
    reason = np.where(is_impossible, result["error"], np.where(missing != "", MISSING_INPUT, in_this_mode))
    return {"missing": missing, "reason": reason}


def limit_columns(broken: Collection[Collection[Limit]]) -> Columns:
    """The broken limits of each row, in words and as data."""
    texts = np.fromiter((tuple(limit.text for limit in of) for of in broken), dtype=object)
    return {"outside_range": list(map(in_words, broken)), LIMITS: texts}


def is_other_failure(model: Model, observed: list[str], broken_limits: Iterable[Iterable[Limit]]) -> Array:
    """Which tests failed in a way that the model does not describe. A test without an observed mode did not."""
    family = model.family_spec
    if model.limit_state:
        others = set(family.mechanisms) - {model.limit_state}
    else:
        others = set(family.premature) - set(model.modes.values())
    has_no_such_state = (bool(model.limit_state) and any(limit.is_scope for limit in of) for of in broken_limits)
    return np.array([mode in others or no for mode, no in zip(observed, has_no_such_state, strict=True)], dtype=bool)


def _described(model: Model, series: Series, specimens: pd.DataFrame, result: Columns) -> Columns:
    """The columns that every quantity of a specimen and model shares."""
    observed = [model.family_spec.observed_mechanism(mode) for mode in specimens["mode_test"].tolist()]
    stopped = _column(specimens, "stopped", 0) == 1
    return {
        "specimen": specimens["specimen"].to_numpy(),
        "model": model.name,
        "mode": result["mode"] if model.predicts_resistance else "",
        "component": result["component"],
        "mechanism": [model.modes.get(mode, "") for mode in result["mode"]],
        "observed": observed,
        "programme": specimens["programme"].to_numpy(),
        "tags": _column(specimens, "tags", ""),
        "own_tests": any(fnmatchcase(model.base or model.name, pattern) for pattern in series.own_models),
        "stopped": stopped,
        "lower_bound": stopped | is_other_failure(model, observed, result["broken_limits"]),
    }


def _as_a_result(model: Model, stored: pd.DataFrame) -> Columns:
    """Stored simulations in the form of `run_groups`. Those that give one output count only for that output alone."""
    result = {str(name): values.to_numpy() for name, values in stored.items()}
    whole = model if model.predicts_resistance else laboratories()[model.family].declaration
    result["broken_limits"] = np.fromiter(map(whole.limits_in, result["broken_limits"]), dtype=object)
    if not model.predicts_resistance:
        return result | {"missing": np.full(len(stored), "")}
    return result | {name: np.where(result["missing"] == "", result[name], np.nan) for name in model.alone}


def _compare_quantities(
    model: Model, series: Series, specimens: pd.DataFrame, quantities: list[Quantity], stored: pd.DataFrame | None
) -> Iterator[tuple[Quantity, Columns]]:
    """For each quantity, every specimen's γ, or the reason why it has none."""
    wanted = {"mode", "component", "outside_range", *(quantity.output for quantity in quantities)}
    found = list(groups(model, specimens))
    result = run_groups(found, len(specimens), wanted) if stored is None else _as_a_result(model, stored)
    described = _described(model, series, specimens, result) | _provenance_columns(model, found, specimens, series)
    for quantity in quantities:
        test = specimens[quantity.test].to_numpy(float)
        predicted = np.where(result[quantity.output] > 0, result[quantity.output], np.nan)
        limits = [[limit for limit in of if limit.concerns(quantity.output)] for of in result["broken_limits"]]
        own = {
            "quantity": quantity.name,
            "level": quantity.level or model.level,
            "unit": KINDS[quantity.kind][1],
            "test": in_table_units(test, quantity.kind),
            "predicted": in_table_units(predicted, quantity.kind),
            "gamma": test / predicted,
            **limit_columns(limits),
            "stopped": described["stopped"] & quantity.at_failure,
            "lower_bound": described["lower_bound"] & quantity.at_failure,
            "gamma_deformation": _column(specimens, quantity.earlier_test, np.nan) / predicted,
        }
        columns = described | _gaps(model, result, quantity) | own
        yield quantity, {name: np.full(len(test), values, dtype=object) for name, values in columns.items()}


def _rows(columns: Columns, chosen: Array) -> Columns:
    return {name: values[chosen] for name, values in columns.items()}


def _compare_model(
    model: Model, series: Series, specimens: pd.DataFrame, stored: pd.DataFrame | None
) -> tuple[list[Columns], list[Columns]]:
    offered = list(model.quantities.values())
    tests = [quantity.test for quantity in offered]
    unmeasured = np.all([np.isnan(_column(specimens, test, np.nan)) for test in tests], axis=0)
    without_a_test = {
        "specimen": specimens["specimen"].to_numpy()[unmeasured],
        "model": model.name,
        "missing": " or ".join(tests),
        "reason": "nothing that the model predicts was measured",
    }
    predictions, gaps = [], [without_a_test]
    measured = [quantity for quantity in offered if quantity.test in specimens]
    for quantity, rows in _compare_quantities(model, series, specimens, measured, stored):
        lacks_inputs = pd.notna(rows["test"]) & pd.isna(rows["gamma"]) & (rows["missing"] != "")
        if quantity.output in model.alone and lacks_inputs.any():
            ((_, alone),) = _compare_quantities(
                model.giving_only(quantity.output), series, specimens, [quantity], stored
            )
            rows = {name: np.where(lacks_inputs, alone[name], values) for name, values in rows.items()}
        predictions.append(_rows(rows, pd.notna(rows["gamma"])))
        gaps.append(_rows(rows, pd.notna(rows["test"]) & pd.isna(rows["gamma"])))
    return predictions, gaps


def _table(pieces: list[Columns], names: list[str]) -> pd.DataFrame:
    """Build the table once from arrays. A table for each model and quantity would take longer than the models."""

    def joined(name: str) -> Array:
        columns = (np.full(len(piece["specimen"]), piece.get(name, ""), dtype=object) for piece in pieces)
        return np.concatenate([np.empty(0, dtype=object), *columns])

    return pd.DataFrame({name: joined(name) for name in names}, dtype=object)


def compare_series(
    name: str,
    series: Series,
    specimens: pd.DataFrame,
    models: Iterable[Model],
    simulated: Mapping[str, pd.DataFrame] = {},
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Returns the predictions in table units, and the pairs of specimen and model that have no prediction.

    `simulated` has a row of results for each specimen, for each model that is a simulation.
    """
    specimens = with_programmes(specimens, name)
    reasons = [LEFT_OUT + why for why in series.exclude.values()]
    coverage: list[Columns] = [{"specimen": list(series.exclude), "reason": reasons, "model": "all"}]
    predictions = []
    for model in models:
        found, gaps = _compare_model(model, series, specimens, simulated.get(model.name))
        predictions += found
        coverage += gaps
    return (
        typed(
            _table(predictions, [*PREDICTION_COLUMNS, LIMITS]).assign(
                series=name, family=series.family, origin=series.origin
            )
        ),
        _table(coverage, COVERAGE_COLUMNS).assign(series=name).astype(str),
    )


def not_simulated(coverage: pd.DataFrame) -> pd.DataFrame:
    """The series and specimens whose simulations have no result yet, because of the solver or a time limit."""
    is_missing = coverage["reason"].astype(str).str.removeprefix(LEFT_OUT).str.startswith(NOT_SIMULATED)
    return coverage.loc[is_missing, ["series", "specimen"]].drop_duplicates()


def broken_limits(rows: pd.DataFrame, models: Iterable[Model]) -> list[str]:
    """The limits of these models that any of the predictions breaks."""
    broken = set().union(*rows[LIMITS].dropna()) if LIMITS in rows else set()
    return list(dict.fromkeys(limit.text for model in models for limit in model.limits if limit.text in broken))


def quantity_of(rows: pd.DataFrame) -> Quantity:
    """The quantity of some predictions, which must all be of the same quantity."""
    return family_named(rows["family"].iloc[0]).quantity(rows["quantity"].iloc[0])


def is_of_strength(predictions: pd.DataFrame) -> Array:
    """Which predictions are of a load or a moment. Only for those is a low γ unsafe."""
    pairs = list(zip(predictions["family"].tolist(), predictions["quantity"].tolist(), strict=True))
    strengths = {(f, q) for f, q in set(pairs) if family_named(f).quantity(q).kind == family_named(f).strength.kind}
    return np.array([pair in strengths for pair in pairs], dtype=bool)


def typed(predictions: pd.DataFrame) -> pd.DataFrame:
    """Give each column its type. Missing text is empty, a missing programme is the series, and the origin is a test."""
    types: dict[str, type] = dict.fromkeys(("test", "predicted", "gamma", "gamma_deformation"), float)
    types |= dict.fromkeys(("stopped", "own_tests", "lower_bound"), bool)
    texts = [name for name in PREDICTION_COLUMNS if name not in types]
    rows = predictions.astype(types | dict.fromkeys(texts, "str")).fillna(dict.fromkeys(texts, ""))
    programme = rows["programme"].mask(rows["programme"] == "", rows["series"])
    return rows.assign(programme=programme, origin=rows["origin"].replace("", TEST))
