"""Fit several options of a model to the tests, with and without each programme."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.compare.groups import outside_range, rests_on
from tstubmodels.compare.predictions import compare_series
from tstubmodels.compare.specimens import groups, run_groups, with_programmes
from tstubmodels.config.schema import Fitting, Series
from tstubmodels.core.errors import InputError
from tstubmodels.core.fields import Array
from tstubmodels.core.model import Fit, Model
from tstubmodels.stats.fitting import Problem
from tstubmodels.stats.scores import error

_NO_PREDICTION = 5.0  # the residual of a test that the model cannot predict with the values on trial
Record = dict[str, Any]  # `values`, the same `without` each programme, and the `rows` for calibration.csv


def with_fit(model: Model, fitting: Fitting, record: Record) -> Model:
    earlier = model.fit or Fit({})
    without = {
        name: {**earlier.without.get(name, {}), **record["without"].get(name, record["values"])}
        for name in (*earlier.without, *record["without"])
    }
    return replace(model.with_values(record["values"]), fit=Fit({**earlier.bounds, **fitting.options}, without))


class _Residuals:
    """ln(γ / target) of the predictions in `rows`, for any values of the options."""

    def __init__(self, model: Model, fitting: Fitting, rows: pd.DataFrame, specimens: pd.DataFrame) -> None:
        self.names, self.size = list(fitting.options), len(specimens)
        quantities = [model.quantities[name] for name in rows["quantity"]]
        keys = ["series", "specimen"]
        places = pd.MultiIndex.from_frame(specimens[keys]).get_indexer(pd.MultiIndex.from_frame(rows[keys]))
        tests = [specimens[quantity.test].iloc[place] for quantity, place in zip(quantities, places, strict=True)]
        self.aims = np.array(tests) / fitting.target
        # A prediction without a mode is of an output alone.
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


def _table_rows(
    model: Model, fitting: Fitting, rows: pd.DataFrame, problem: Problem, fitted: Array, held_out: Array
) -> list[dict[str, Any]]:
    """A row for each quantity and option."""
    in_sample, table = problem.residuals(fitted), []
    for quantity, tests in rows.groupby("quantity", sort=False):
        several = tests["programme"].nunique() > 1
        figures = {
            "model": model.name,
            "quantity": quantity,
            "target": fitting.target,
            "n": len(tests),
            "series": ", ".join(tests["series"].unique()),
            "error_published": error(np.log(tests["gamma"].to_numpy() / fitting.target)),
            "error_fitted": error(in_sample[tests.index]),
            "error_leave_one_programme_out": error(held_out[tests.index]) if several else np.nan,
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
                "one programme, so its tests are compared with the published values": not several,
            }
            note = "; ".join(text for text, holds in notes.items() if holds)
            table.append(figures | {"option": option, "published": before, "fitted": after, "note": note})
    return table


def fit_model(model: Model, fitting: Fitting, tests: Mapping[str, tuple[Series, pd.DataFrame]]) -> Record:
    """`tests` has each series' settings and specimens. Lower bounds are left out."""
    quantities = fitting.quantities or [model.family_spec.strength.name]
    rows = stack(compare_series(name, series, specimens, [model])[0] for name, (series, specimens) in tests.items())
    if len(rows):
        rows = rows[rows["quantity"].isin(quantities) & ~rows["lower_bound"]].reset_index(drop=True)
    if rows.empty:
        lacking = f"no test has a {' or '.join(quantities)} to fit {model.name} to"
        raise InputError(f"config, models.variants.{model.name}.fit: {lacking}. Add a series, or remove `fit`.")
    specimens = stack(with_programmes(table, name).assign(series=name) for name, (_, table) in tests.items())

    names, programmes = list(fitting.options), rows["programme"].to_numpy(str)
    low, high = np.transpose(list(fitting.options.values()))
    published = np.array([model.option(name) for name in names], dtype=float)
    clusters = (rows["programme"] + " " + rows["quantity"]).to_numpy(str)
    residuals = _Residuals(model, fitting, rows, specimens)
    problem = Problem(residuals, published, low, high, programmes, clusters, fitting.select)

    fitted, without = problem.fit(), {name: problem.fit(name) for name in np.unique(programmes).tolist()}
    held_out = np.empty(len(rows))
    for programme, values in without.items():
        held_out[programmes == programme] = residuals(values)[programmes == programme]
    return {
        "values": dict(zip(names, fitted.tolist(), strict=True)),
        "without": {name: dict(zip(names, values.tolist(), strict=True)) for name, values in without.items()},
        "rows": _table_rows(model, fitting, rows, problem, fitted, held_out),
    }
