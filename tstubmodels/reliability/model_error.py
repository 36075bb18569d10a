"""The error of a model, γ = test / predicted: as given, or from series of tests or simulations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.groups import outside_range, rests_on
from tstubmodels.compare.analyse.repeats import counted_once
from tstubmodels.compare.origins import TEST, words_for
from tstubmodels.compare.run.predictions import HELD_OUT, compare_series
from tstubmodels.compare.run.specimens import (
    Group,
    field_table,
    groups,
    own_provenance,
    provenance,
    with_programmes,
)
from tstubmodels.compare.stacking import stack
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.reliability import ModelError
from tstubmodels.config.sections.series import Series
from tstubmodels.config.sections.statistics import Variable
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.plan import missing_inputs
from tstubmodels.fe.laboratory import Accuracy
from tstubmodels.reliability.loads import lognormal
from tstubmodels.reliability.resistance import RandomInput, VariedModel, random_inputs
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE, Intervals, Units, normal_draws, units_of


@dataclass(frozen=True)
class ErrorEstimate:
    mean: float
    cov: float
    source: str
    # Values of the mean and the standard deviation of ln γ that could have given the tests. None without tests.
    draws: tuple[Array, Array] | None = None
    notes: list[str] = field(default_factory=list)
    by_mode: dict[str, Array] = field(default_factory=dict)  # the values of γ, by the predicted mode


def _draws_of_summary(n: int, mean: float, cov: float, intervals: Intervals) -> tuple[Array, Array]:
    """The mean and the variance of ln γ. The draws depend on a sample only through its size, mean and scatter."""
    mu, sigma = lognormal(mean, cov)
    sample = np.linspace(-1, 1, n)
    return normal_draws(units_of(mu + sigma * sample / sample.std(ddof=1)), intervals)


def given_error(given: ModelError, intervals: Intervals) -> ErrorEstimate:
    assert given.mean is not None and given.cov is not None
    if given.n is None:
        note = "The model error is taken as exact. For an interval of β, give the number of tests behind it as `n`."
        return ErrorEstimate(given.mean, given.cov, "given in the config", notes=[note])
    mu, variance = _draws_of_summary(given.n, given.mean, given.cov, intervals)
    return ErrorEstimate(given.mean, given.cov, f"given in the config, for {given.n} tests", (mu, np.sqrt(variance)))


def _to_mean(one: RandomInput, group: Group, specimens: pd.DataFrame, of_design: Sequence[RandomInput]) -> Array:
    """The factor from the nominal input of some tests to its mean in practice."""
    # If the grade of the tests is not known, their γ may well include all the overstrength that the design cases get.
    in_design = max((other.bias.max() for other in of_design if other.basic == one.basic), default=0)
    is_listed = np.vectorize(lambda grade: one.variability.of_grade(grade) is not one.variability)(one.grades)
    bias = np.where(is_listed, one.bias, np.maximum(one.bias, in_design))
    if one.name not in specimens or one.basic not in group.model.family_spec.grades:
        return bias
    # A strength that is marked as nominal may be above that of its grade, and so include some overstrength already.
    tests = specimens.iloc[group.rows]
    of_grade = field_table(group.model.family_spec, tests.drop(columns=one.name), [one.name])[one.name]
    return bias * (of_grade / tests[one.name]).fillna(1).to_numpy(float)


def _overstrength_in_gamma(
    model: Model, series: Series, specimens: pd.DataFrame, variables: Mapping[str, Variable],
    of_design: Sequence[RandomInput],
) -> Array:  # fmt: skip
    """For each test, its prediction with the nominal inputs at their means, over its prediction as it is."""
    ratios, marks = np.ones(len(specimens)), own_provenance(specimens).to_numpy(str)
    for group in (group for group in groups(model, specimens) if not missing_inputs(group.parts)):
        inputs, factors = random_inputs(group.model, group.parts, group.given, variables), []
        for one in inputs:
            shown = one.part.piece.shown(list(one.nominal)[-1])
            is_nominal = [provenance([one.part], series, own).get(shown) == "nominal" for own in marks[group.rows]]
            factors.append(np.where(is_nominal, _to_mean(one, group, specimens, of_design), 1))
        varied, rows = VariedModel(group.model, group.parts, group.given, inputs), np.arange(len(group.rows))
        ratios[group.rows] = varied.resistance(rows, factors) / varied.resistance(
            rows, [np.ones(len(rows))] * len(inputs)
        )
    return ratios


def _predictions(
    model: Model, config: Config, specimens: Mapping[str, pd.DataFrame], of_design: Sequence[RandomInput]
) -> pd.DataFrame:
    """The rows of predictions.csv, with each test once, and with the column `overstrength`."""
    tables = []
    for name, table in specimens.items():
        series, table = config.series[name], with_programmes(table, name)
        ratios = np.ones(len(table))  # a simulated specimen really has its nominal values
        if series.origin == TEST:
            ratios = _overstrength_in_gamma(model, series, table, config.statistics.all_variables, of_design)
        rows, _ = compare_series(name, series, table, [model])
        tables.append(rows.assign(overstrength=rows["specimen"].map(dict(zip(table["specimen"], ratios, strict=True)))))
    rows = stack(tables)
    return counted_once(rows, config.series) if len(rows) else tables[0]


def _units(gamma: Array, programmes: Array) -> tuple[Units, list[str]]:
    count = len(set(programmes))
    if count >= LEAST_PROGRAMMES:
        return units_of(np.log(gamma), programmes), []
    if count == 1:
        return units_of(np.log(gamma)), ["The tests are of one programme, so β and its interval hold for it only."]
    note = f"{count} programmes are too few to measure the scatter between them, so the true interval is wider."
    return units_of(np.log(gamma)), [note]


def _notes(model: Model, rows: pd.DataFrame, lower_bounds: int, without_rows: list[str]) -> list[str]:
    overstrength = rows["overstrength"].to_numpy(float)
    notes = {
        f"Left out as lower bounds: {lower_bounds}.": lower_bounds,
        f"These series add nothing to the model error: {', '.join(without_rows)}.": without_rows,
        f"Outside the range of the model, but included: {outside_range(rows)}.": outside_range(rows),
        f"The predictions rest on values that are: {rests_on(rows)}.": rests_on(rows),
        f"The model is fitted: {HELD_OUT}.": model.fit,
        "The inputs that were nominal in the tests are taken at their means, so that no overstrength counts twice. "
        f"This changes the mean of γ from {rows['gamma'].mean():.3f}.": not np.allclose(overstrength, 1),
    }
    return [note for note, applies in notes.items() if applies]


def _of_simulations(gamma: Array, accuracy: Accuracy, intervals: Intervals) -> ErrorEstimate:
    """test / predicted is test / simulated times simulated / predicted. More simulations improve only the second."""
    cov = np.sqrt((1 + gamma.var(ddof=1) / gamma.mean() ** 2) * (1 + accuracy.cov**2) - 1)
    own = normal_draws(units_of(np.log(gamma)), intervals)
    of_solver = _draws_of_summary(*accuracy, intervals._replace(seed=intervals.seed + 1))
    source = (
        f"{len(gamma)} simulations, times the error of the finite-element model on {accuracy.n} tests "
        f"(mean {accuracy.mean:.2f}, CoV {accuracy.cov:.2f})"
    )
    draws = own[0] + of_solver[0], np.sqrt(own[1] + of_solver[1])
    return ErrorEstimate(gamma.mean() * accuracy.mean, cov, source, draws)


def error_from_series(
    given: ModelError, model: Model, config: Config, specimens: Mapping[str, pd.DataFrame],
    of_design: Sequence[RandomInput], intervals: Intervals, accuracies: Mapping[str, Accuracy] = {},
) -> ErrorEstimate:  # fmt: skip
    """`of_design` are the random inputs of the design cases, and `accuracies` the errors of the simulated series.

    Raises InputError if there are too few tests.
    """
    quantity, rows = given.quantity_for(model), _predictions(model, config, specimens, of_design)
    rows = rows[(rows["quantity"] == quantity) & (rows["mode"].isin(given.modes) | (not given.modes))]
    lower_bounds, rows = int(rows["lower_bound"].sum()), rows[~rows["lower_bound"]]
    if len(rows) < LEAST_SAMPLE:
        raise InputError(
            f"{model.name} predicts the {quantity} of {len(rows)} specimens of these series, apart from "
            f"{lower_bounds} lower bounds, but {LEAST_SAMPLE} are needed. Add series, or give `mean` and `cov`."
        )
    gamma = (rows["gamma"] / rows["overstrength"]).to_numpy(float)
    if np.isnan(gamma).any():
        specimen = rows["specimen"].to_numpy()[np.isnan(gamma)][0]
        raise InputError(f"{model.name} gives no value for specimen {specimen} with its nominal inputs at their means.")
    notes = _notes(model, rows, lower_bounds, [name for name in specimens if name not in set(rows["series"])])
    notes += [f"Only specimens with these predicted modes are used: {', '.join(given.modes)}."] if given.modes else []
    by_mode = {mode: gamma[(rows["mode"] == mode).to_numpy()] for mode in sorted(set(rows["mode"]))}
    if (rows["origin"] != TEST).any():
        # With several finite-element models, the one that scatters most counts for all.
        accuracy = max((accuracies[name] for name in dict.fromkeys(rows["series"])), key=lambda one: one.cov)
        if quantity != model.family_spec.strength.name:
            notes.append("The error of the finite-element model at the maximum load is assumed for this quantity too.")
        return replace(_of_simulations(gamma, accuracy, intervals), notes=notes, by_mode=by_mode)
    units, on_programmes = _units(gamma, rows["programme"].to_numpy(str))
    mu, variance = normal_draws(units, intervals)
    source = f"{quantity.replace('_', ' ')} of {words_for(rows['origin']).counted(len(rows))}"
    cov = gamma.std(ddof=1) / gamma.mean()
    return ErrorEstimate(gamma.mean(), cov, source, (mu, np.sqrt(variance)), notes + on_programmes, by_mode)
