"""`statistics.calibrations`: fit one option of a model, to the tests whose prediction it changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.fit.variants import MOST_FOLDS, problem_of, table_rows
from tstubmodels.compare.origins import TEST
from tstubmodels.config.sections.models import Fitting
from tstubmodels.config.sections.statistics import Calibration
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.stats.scores import error

CALIBRATION_COLUMNS = [
    *("model", "option", "quantity", "origin", "target", "n", "series", "published", "fitted", "mean_published"),
    *("mean_fitted", "error_published", "error_fitted", "error_leave_one_out", "error_leave_one_series_out"),
    *("error_leave_one_programme_out", "n_outside_range", "rests_on", "note"),
]


def calibrate(
    wanted: Calibration, model: Model, specimens: Mapping[str, pd.DataFrame], predictions: pd.DataFrame
) -> dict[str, Any]:
    """A row of calibration.csv."""
    fitting, strength = Fitting(options={wanted.option: wanted.range}, target=wanted.target), model.family_spec.strength
    found = wanted.model_dump() | {"published": model.options[wanted.option], "n": 0}
    found |= {"quantity": strength.name, "origin": TEST}
    rows = predictions.query("model == @model.name and quantity == @strength.name and not lower_bound")
    if rows.empty:
        return found | {"note": "no test to fit to"}
    residuals = problem_of(model, fitting, rows, specimens).residuals
    rows = rows[np.ptp([residuals(value) for value in np.linspace(*wanted.range, 9)[:, None]], axis=0) > 0]
    if rows.empty:
        return found | {"note": "the option changes no prediction"}
    problem = problem_of(model, fitting, rows := rows.reset_index(drop=True), specimens)

    def held_out(groups: Any) -> Array:
        return problem.held_out(groups) if len(set(groups)) > 1 else np.full(len(rows), np.nan)

    (row,) = table_rows(model, fitting, rows, problem, problem.fit(), held_out(rows["programme"]))
    by = {"error_leave_one_out": rows.index % MOST_FOLDS, "error_leave_one_series_out": rows["series"]}
    return row | {column: error(held_out(groups)) for column, groups in by.items()}
