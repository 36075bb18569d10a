"""Fit several options of a model to the tests, and again without each programme or test."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.conditions import Terms
from tstubmodels.compare.analyse.groups import outside_range, rests_on
from tstubmodels.compare.analyse.repeats import counted_once
from tstubmodels.compare.origins import WORDS
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.specimens import groups, run_groups, with_programmes
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.models import Fitting
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Fit, Model, specimen_key
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.core.errors import InputError
from tstubmodels.stats.least_squares import Problem
from tstubmodels.stats.scores import error

_NO_PREDICTION = 5.0  # the residual of a test that the model cannot predict with the values on trial
MOST_FOLDS = 50  # more tests than this are left out in groups
Record = dict[str, Any]  # `values`, the same `without` each programme or test, and the `rows` for calibration.csv


def with_fit(model: Model, fitting: Fitting, record: Record) -> Model:
    """The model may have options that were fitted earlier. Those that are not fitted again keep their values."""
    earlier = model.fit or Fit({})
    without = {
        key: {name: value for name, value in earlier.without.get(key, {}).items() if name not in fitting.options}
        | record["without"].get(key, {})
        for key in (*earlier.without, *record["without"])
    }
    fit = Fit({**earlier.bounds, **fitting.options}, without, to_quote=earlier.to_quote)
    return replace(model.with_values(record["values"]), fit=fit)


class _Residuals:
    """ln(γ / target) of the predictions in `rows`, for any values of the options."""

    def __init__(self, model: Model, fitting: Fitting, rows: pd.DataFrame, specimens: pd.DataFrame) -> None:
        self.names, self.size = list(fitting.options), len(specimens)
        quantities = [model.quantities[name] for name in rows["quantity"]]
        keys = ["series", "specimen"]
        places = pd.MultiIndex.from_frame(specimens[keys]).get_indexer(pd.MultiIndex.from_frame(rows[keys]))
        tests = [specimens[quantity.test].iloc[place] for quantity, place in zip(quantities, places, strict=True)]
        self.aims = np.array(tests) / fitting.target
        # A prediction has no mode if it comes from a function in `Model.alone`.
        sources = [
            model.giving_only(quantity.output) if mode == "" and quantity.output in model.alone else model
            for quantity, mode in zip(quantities, rows["mode"], strict=True)
        ]
        self.groups = {source: list(groups(source, specimens)) for source in sources}
        self.outputs = {quantity.output for quantity in quantities}
        self.reads = list(zip(sources, (quantity.output for quantity in quantities), places, strict=True))

    def __call__(self, values: Array) -> Array:
        results, options = {}, dict(zip(self.names, values.tolist(), strict=True))
        for source, found in self.groups.items():
            variants = {model: model.with_values(options) for model in {group.model for group in found}}
            on_trial = (replace(group, model=variants[group.model]) for group in found)
            results[source] = run_groups(on_trial, self.size, self.outputs)
        predicted = np.array([results[source][output][place] for source, output, place in self.reads])
        with np.errstate(all="ignore"):
            return np.where(predicted > 0, np.log(self.aims / predicted), _NO_PREDICTION)


def _folds(rows: pd.DataFrame) -> Iterator[tuple[list[str], Array]]:
    """The programmes or tests that one fit predicts, and the rows that this fit leaves out.

    A whole programme is left out. But if it is the only one that measured a quantity, no fit could do without it,
    so its measurements of that quantity are left out one test at a time.
    """
    is_shared = rows.groupby("quantity")["programme"].transform("nunique").to_numpy() > 1
    for programme in rows["programme"].unique():
        is_own = (rows["programme"] == programme).to_numpy()
        if (is_own & is_shared).any():
            yield [programme], is_own & is_shared
        specimens = rows.loc[is_own & ~is_shared, "specimen"].unique()
        for start in range(min(len(specimens), MOST_FOLDS)):
            fold = specimens[start::MOST_FOLDS]
            left_out = is_own & (is_shared | rows["specimen"].isin(fold).to_numpy())
            yield [specimen_key(programme, specimen) for specimen in fold], left_out


def table_rows(
    model: Model, fitting: Fitting, rows: pd.DataFrame, problem: Problem, fitted: Array, held_out: Array
) -> list[dict[str, Any]]:
    """A row for each quantity and option. Tests and simulations have separate rows."""
    as_published, in_sample, table = problem.residuals(problem.published), problem.residuals(fitted), []
    overall = f"over all quantities, the error goes from {error(as_published):.3f} to {error(in_sample):.3f}"
    for (quantity, origin), tests in rows.groupby(["quantity", "origin"], sort=False):
        one_programme = rows.loc[rows["quantity"] == quantity, "programme"].nunique() == 1
        is_split, misses_target = one_programme and len(tests) > 1, abs(in_sample[tests.index].mean()) > 0.05
        words = WORDS[str(origin)]
        figures = {
            "model": model.name,
            "quantity": quantity,
            "origin": origin,
            "target": fitting.target,
            "n": len(tests),
            "series": ", ".join(tests["series"].unique()),
            "error_published": error(as_published[tests.index]),
            "error_fitted": error(in_sample[tests.index]),
            "error_leave_one_out" if one_programme else "error_leave_one_programme_out": error(held_out[tests.index]),
            "mean_published": tests["gamma"].mean(),
            "mean_fitted": fitting.target * np.exp(in_sample[tests.index]).mean(),
            "n_outside_range": outside_range(tests),
            "rests_on": rests_on(tests),
        }
        for (option, (low, high)), before, after in zip(
            fitting.options.items(), problem.published, fitted, strict=True
        ):
            notes = {
                f"{option} keeps its published value": abs(after - before) < 1e-4 * (high - low),
                f"{option} is at an end of its range": min(after - low, high - after) < 1e-3 * (high - low),
                f"the published {option} is outside its range": not low <= before <= high,
                f"one programme, so each {words.one} is predicted by a fit to the others": is_split,
                f"{words.many} are left out in {MOST_FOLDS} groups": one_programme and len(tests) > MOST_FOLDS,
                f"one {words.one}, so it is compared with the published values": one_programme and not is_split,
                f"least squares miss the target, as no value suits all {words.many}": misses_target,
                overall: len(tests) < len(rows) and rows["origin"].nunique() == 1,
            }
            note = "; ".join(text for text, holds in notes.items() if holds)
            table.append(figures | {"option": option, "published": before, "fitted": after, "note": note})
    return table


def rows_to_fit(
    model: Model, fitting: Fitting, tests: Mapping[str, tuple[Series, pd.DataFrame]], where: str
) -> pd.DataFrame:
    """The predictions of the model before its fit. Lower bounds are left out."""
    quantities = fitting.quantities or [model.family_spec.strength.name]
    rows = stack(compare_series(name, series, specimens, [model])[0] for name, (series, specimens) in tests.items())
    if len(rows):
        series = {name: one for name, (one, _) in tests.items()}
        rows = counted_once(rows, series)
        terms = Terms(
            model.family_spec, {**installed_models(), model.name: model}, series, {n: t for n, (_, t) in tests.items()}
        )
        try:
            rows = terms.meeting(fitting.where, rows)
        except InputError as error:
            raise InputError(*(f"{where}: {message}" for message in error.messages)) from None
        rows = rows[rows["quantity"].isin(quantities) & ~rows["lower_bound"]].reset_index(drop=True)
    if rows.empty:
        raise InputError(
            f"{where}: there is no test to fit {model.name} to. A fit needs a test "
            f"that failed, with a measured {' or '.join(quantities)} and the model's inputs. "
            "Add a series, or remove `fit`."
        )
    return rows


def problem_of(model: Model, fitting: Fitting, rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> Problem:
    """`tables` has the specimens of each series."""
    specimens = stack(with_programmes(tables[name], name).assign(series=name) for name in rows["series"].unique())
    low, high = np.transpose(list(fitting.options.values()))
    published = np.array([model.option(name) for name in fitting.options], dtype=float)
    residuals = _Residuals(model, fitting, rows, specimens)
    return Problem(residuals, published, low, high, rows["programme"].to_numpy(str), fitting.select)


def fit_model(model: Model, fitting: Fitting, tests: Mapping[str, tuple[Series, pd.DataFrame]]) -> Record:
    """`tests` has each series' settings and specimens."""
    rows = rows_to_fit(model, fitting, tests, f"config, models.variants.{model.name}.fit")
    problem = problem_of(model, fitting, rows, {name: table for name, (_, table) in tests.items()})
    names, fitted, held_out = list(fitting.options), problem.fit(), np.empty(len(rows))
    without: dict[str, dict[str, float]] = {}
    own_keys = pd.Series(map(specimen_key, rows["programme"], rows["specimen"]))
    for keys, left_out in _folds(rows):  # a programme comes before its single tests, which then take its place
        values = problem.fit(left_out)
        without |= {key: dict(zip(names, values.tolist(), strict=True)) for key in keys}
        predicted = (rows["programme"].isin(keys) | own_keys.isin(keys)).to_numpy()
        held_out[predicted] = problem.residuals(values)[predicted]
    return {
        "values": dict(zip(names, fitted.tolist(), strict=True)),
        "without": without,
        "rows": table_rows(model, fitting, rows, problem, fitted, held_out),
    }
