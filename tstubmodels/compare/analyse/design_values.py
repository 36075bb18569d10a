"""Design values from the tests: the scatter of a model's variables in practice, and the table of factors."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.groups import KEYS, Rows, by_group, count_programmes
from tstubmodels.compare.origins import SIMULATION, TEST
from tstubmodels.compare.run.predictions import is_of_strength
from tstubmodels.compare.run.specimens import Group, field_table, groups, own_provenance, provenance, run_groups
from tstubmodels.config.sections.series import Series
from tstubmodels.config.sections.statistics import Statistics, Variability, Variable
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.rules import call
from tstubmodels.core.run.evaluate import InputChange
from tstubmodels.fe.laboratory import Accuracy
from tstubmodels.stats.describe import SMALL_SAMPLE
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, effective_size, units_of
from tstubmodels.stats.reliability import annex_d, reliability_index, resistance_factor

RELIABILITY_COLUMNS = [
    *("n", "b", "V_delta", "V_rt", "V_r", "k_n", "k_dn", "characteristic", "design", "gamma_M", "bias"),
    *("gamma_M_nominal", "phi", "small_sample", "level", "rests_on", "mean", "n_outside_range", "n_programmes"),
    *("n_effective", "note", "origin", "simulation_bias", "simulation_cov", "phi_stated", "beta"),
]
MIXED = "do not quote these values: there are too few programmes to measure the scatter between programmes"
NO_VARIABILITY = "V_rt = 0, which is unsafe: `statistics.variables` has no variability for the model's inputs"
_STEP = 1e-3


def _elasticity(found: list[Group], size: int, name: str, base: Array) -> Array:
    """∂ln r / ∂ln x of one field, by finite differences from the resistances `base`.

    Of the forward and the backward difference, the smaller counts: the other may cross a jump between two modes.
    """
    strength = found[0].model.strength

    def difference(step: float) -> Array:
        change = InputChange(name, lambda value, _: value * np.exp(step))
        return np.log(run_groups(found, size, [strength], change)[strength] / base) / step

    forward, backward = difference(_STEP), difference(-_STEP)
    return np.nan_to_num(np.where((np.abs(forward) <= np.abs(backward)) | np.isnan(backward), forward, backward))


def _by_grade(found: list[Group], size: int, name: str, variable: Variable) -> list[Variability]:
    """Each specimen's variability: that of its steel grade or bolt class, where the config has one.

    For a T-stub on a column, the grade with the least overstrength counts, of those that are given.
    """
    chosen: list[Variability] = [variable] * size
    if grade_of := found[0].model.family_spec.grades.get(name):
        for group in found:
            stated = [part for part in group.parts if part is group.parts[0] or "steel" in part.piece.given]
            pieces = ({field: group.given[source] for field, source in part.piece.given.items()} for part in stated)
            grades = [np.broadcast_to(call(grade_of, given), len(group.rows)) for given in pieces]
            for row, *own in zip(group.rows, *grades, strict=True):
                chosen[row] = min(map(variable.of_grade, own), key=lambda entry: entry.bias)
    return chosen


def _remaining_bias(found: list[Group], series: Series, specimens: pd.DataFrame, name: str, bias: Array) -> Array:
    """The bias factor of each specimen's variable. A nominal input gets none, because γ already includes its bias.

    If a value is marked as nominal but differs from the nominal value of its grade, the factor is that ratio.
    """
    if series.origin == SIMULATION:  # a simulated specimen really has its nominal values
        return bias
    is_nominal, marks = np.zeros(len(specimens), dtype=bool), own_provenance(specimens).to_numpy(str)
    for group in found:
        for own in np.unique(marks[group.rows]):
            rows = group.rows[marks[group.rows] == own]
            is_nominal[rows] = provenance(group.parts[:1], series, own).get(name) == "nominal"
    left = np.ones(len(specimens))
    if name in specimens and is_nominal.any():
        of_grade = field_table(found[0].model.family_spec, specimens.drop(columns=name), [name])[name]
        left = (specimens[name] / of_grade).fillna(1).to_numpy(float)
    return np.where(is_nominal, left, bias)


def variability(
    model: Model, series: Series, specimens: pd.DataFrame, variables: Mapping[str, Variable]
) -> pd.DataFrame:
    """For each specimen, V_rt and the ratio of mean to nominal resistance, from the model's own slopes."""
    variance, log_bias = np.zeros(len(specimens)), np.zeros(len(specimens))
    found = list(groups(model, specimens))
    stand_ins = {basic: name for basic, name in model.family_spec.stand_ins.items() if name in model.inputs}
    read = {basic: name for basic in variables if (name := stand_ins.get(basic, basic)) in model.all_fields}
    base = run_groups(found, len(specimens), [model.strength])[model.strength]
    for basic, name in read.items():
        elasticity = _elasticity(found, len(specimens), name, base)
        of_grade = _by_grade(found, len(specimens), basic, variables[basic])
        cov, bias = np.array([(entry.cov, entry.bias) for entry in of_grade]).T
        variance += (elasticity * cov) ** 2
        log_bias += elasticity * np.log(_remaining_bias(found, series, specimens, name, bias))
    named = {"specimen": specimens["specimen"], "model": model.name}
    return pd.DataFrame(named | {"V_rt": np.sqrt(variance), "bias": np.exp(log_bias)})


def _evidence(rows: Rows) -> dict[str, Any]:
    """The number of independent tests that the rows are equivalent to, and a note on it."""
    count = count_programmes(rows)
    if count == 1:
        return {"n_effective": len(rows), "note": "valid for this one programme only"}
    if count < LEAST_PROGRAMMES:
        return {"n_effective": len(rows), "note": MIXED}
    units = units_of(np.log(rows["gamma"]), rows["programme"].astype(str))
    return {"n_effective": max(effective_size(units), count), "note": ""}


def _simulation_evidence(rows: Rows, accuracy: Accuracy) -> dict[str, Any]:
    """Many simulations do not make the finite-element model's own error better known than its tests do."""
    note = f"from simulations, with the error of the finite-element model, as measured on {accuracy.n} tests"
    evidence = {"n_effective": min(len(rows), accuracy.n), "note": note}
    return evidence | {"simulation_bias": accuracy.mean, "simulation_cov": accuracy.cov}


def reliability(
    predictions: pd.DataFrame,
    models: Mapping[str, Model],
    settings: Statistics,
    accuracy: Accuracy | None = None,
    keys: list[str] = KEYS,
) -> pd.DataFrame:
    """The table of design values. `predictions` must have the columns of `variability`.

    Allowable models get no design value, because they already include a factor of safety. Simulations get one only
    with their `accuracy` against tests. A model of one limit state is judged on the tests that reached it.
    """

    def figures(rows: Rows) -> Iterator[dict[str, Any]]:
        V_rt, bias = np.sqrt((rows["V_rt"] ** 2).mean()), rows["bias"].mean()
        evidence = _simulation_evidence(rows, accuracy) if accuracy else _evidence(rows)
        sim_bias, V_sim = (accuracy.mean, accuracy.cov) if accuracy else (1.0, 0.0)
        found = annex_d(sim_bias * rows["test"], rows["predicted"], V_rt, evidence["n_effective"], V_sim)
        resistance = rows["gamma"], bias * sim_bias, np.hypot(V_rt, V_sim)
        yield {
            **found,
            **evidence,
            "note": "; ".join(filter(None, [evidence["note"], "" if V_rt else NO_VARIABILITY])),
            "bias": bias,
            "gamma_M_nominal": 1 / (bias * found["design"]),
            "phi": resistance_factor(*resistance, settings.reliability_index),
            "phi_stated": settings.resistance_factor,
            "beta": reliability_index(*resistance, settings.resistance_factor),
            "small_sample": len(rows) < SMALL_SAMPLE,
            "mean": rows["gamma"].mean(),
        }

    origin = SIMULATION if accuracy else TEST
    rows = Rows(predictions).where(is_of_strength(predictions) & (predictions["origin"] == origin).to_numpy())
    rows = rows.where(np.array([not models[name].is_simulation for name in rows["model"]], dtype=bool))
    of_limit_state = np.array([bool(models[name].limit_state) for name in rows["model"]], dtype=bool)
    rows = rows.where((rows["level"] != "allowable") & ~(of_limit_state & rows["lower_bound"]))
    return by_group(rows, keys, RELIABILITY_COLUMNS, figures)
