"""Fit the ductility that the joint curves assume, and measure their errors: `python -m tools.joint_curves SERIES`.

Each model's eps_u gives a mean γ of 1 for the rotation capacity on the programmes before 1996. Lower bounds are left
out. The later programmes are used only to measure the error.
"""

import sys
from dataclasses import replace
from pathlib import Path
from pprint import pformat

import numpy as np
import pandas as pd

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.config.config_reader import read_config
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.model import Fit, Model
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.families.joint.mechanics import curve_constants
from tstubmodels.stats.scores import error
from tstubmodels.study.fits import read_now

FIRST_LATE_YEAR = 1996
OPTION, TRIALS = "assumed_eps_u", np.arange(0.05, 0.3, 0.002).round(3).tolist()
WITH_A_SPRING = ("en1993-joint", "en1993-joint-method2", "francavilla-joint-curve", "piluso-joint-curve")
Tests = tuple[Series, pd.DataFrame]


def _predictions(model: Model, tests: Tests) -> pd.DataFrame:
    rows = compare_series("tests", *tests, [model])[0]
    return rows.assign(is_late=rows["programme"].str[:4].astype(int) >= FIRST_LATE_YEAR)


def _rotations(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[(rows["quantity"] == "rotation") & ~rows["lower_bound"]]


def fit_ductility(model: Model, tests: Tests) -> tuple[float, dict[str, float]]:
    """The value for all early programmes, and the value without each of them."""
    unfitted = replace(model, fit=None)
    trials = pd.concat(_predictions(unfitted.with_values({OPTION: v}), tests).assign(value=v) for v in TRIALS)
    early = _rotations(trials[~trials["is_late"]])

    def best(rows: pd.DataFrame) -> float:
        return float((rows.groupby("value")["gamma"].mean() - 1).abs().idxmin())

    return best(early), {name: best(early[early["programme"] != name]) for name in early["programme"].unique()}


def _mean_and_cov(gamma: pd.Series) -> tuple[int, float, int]:
    return len(gamma), round(float(gamma.mean()), 2), round(100 * float(gamma.std() / gamma.mean()))


def constants(tests: Tests) -> str:
    ductility, measured = {}, {}
    for model in (installed_models()[name] for name in WITH_A_SPRING):
        if OPTION in model.options:
            value, without = fit_ductility(model, tests)
            held_out = Fit({}, {programme: {OPTION: other} for programme, other in without.items()})
            model = replace(model.with_values({OPTION: value}), fit=held_out)
        rows = _predictions(model, tests)
        if OPTION in model.options:
            late = _rotations(rows[rows["is_late"]])
            rms = round(float(error(np.log(late["gamma"].to_numpy()))), 3)
            ductility[model.name] = {"value": value, "late_error": rms, "without": without}
            rows = pd.concat([rows[rows["quantity"] != "rotation"], late])
        measured[model.name] = {str(q): _mean_and_cov(of["gamma"]) for q, of in rows.groupby("quantity", sort=False)}
    return (
        '"""What SRConED\'s monotonic tests say about the joint curves. `make refit` writes this file."""\n\n'
        "from typing import Any\n\n"
        "# The assumed eps_u, the rms of ln γ of the rotation since 1996, and eps_u without each earlier programme.\n"
        f"DUCTILITY: dict[str, Any] = {pformat(ductility, width=90, sort_dicts=False)}\n"
        "# The number of tests, the mean γ and its CoV in %. For the rotation, only failures since 1996 count.\n"
        f"MEASURED = {pformat(measured, width=105, sort_dicts=False)}\n"
    )


if __name__ == "__main__":
    text = constants(read_now(read_config(Path("config.yaml"))[0], sys.argv[1:])[sys.argv[1]])
    with staged(curve_constants.__file__) as draft:
        draft.write_text(text, encoding="utf-8")
