"""Refit a shipped model's constants, and write them into its source: `python -m tools.refit MODEL SERIES`.

The constants stand in a module beside the model's, with `_constants` added to its name.
"""

import json
import sys
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.fit.variants import fit_model, with_fit
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.config.config_reader import read_config
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.models import Fitting
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.registry import find, installed_models
from tstubmodels.core.errors import InputError, report_error
from tstubmodels.stats.scores import error
from tstubmodels.study.fits import read_now

COVERAGE = 0.9


def half_width(rows: pd.DataFrame) -> float:
    """Of the prediction interval, in ln γ. Each programme counts once, as a new one would."""
    squares = (np.log(rows["gamma"]) ** 2).groupby(rows["programme"]).mean()
    return stdtrit(len(squares), (1 + COVERAGE) / 2) * np.sqrt(squares.mean())


def share_covered(rows: pd.DataFrame) -> float:
    """By intervals whose width does not know the programme either."""
    widths = {name: half_width(rows[rows["programme"] != name]) for name in rows["programme"].unique()}
    return (np.log(rows["gamma"]).abs() <= rows["programme"].map(widths)).mean()


def refit(model: Model, config: Config, series: str) -> str:
    """The text of the module of constants. Prints the accuracy."""
    if model.fit is None or series not in config.series:
        raise InputError(*config.not_downloaded, "name a fitted model, and a series of config.yaml.")
    aimed_at = [
        name for name, quantity in model.quantities.items() if model.level == "ultimate" or not quantity.at_failure
    ]
    fitting = Fitting(options=dict(model.fit.bounds), quantities=aimed_at)
    unfitted, tests = replace(model, fit=None), read_now(config, [series])
    record = fit_model(unfitted, fitting, tests)
    held_out = compare_series(series, *tests[series], [with_fit(unfitted, fitting, record)])[0]

    widths = {}
    for quantity, rows in held_out[held_out["quantity"].isin(aimed_at)].groupby("quantity", sort=False):
        rms = error(np.log(rows["gamma"].to_numpy()))
        if rows["programme"].nunique() == 1:  # then there is no interval for a new programme
            print(f"{quantity}, cross-validated: {len(rows)} specimens, rms of ln γ {rms:.3f}")
            continue
        widths[quantity] = half_width(rows)
        print(
            f"{quantity}, leaving one programme out: {len(rows)} tests of {rows['programme'].nunique()} programmes, "
            f"rms of ln γ {rms:.3f}, {share_covered(rows):.0%} in the interval"
        )

    def text(values: dict) -> str:
        return "{" + ", ".join(f'"{name}": {round(float(value), 3)}' for name, value in values.items()) + "}"

    folds = groupby(record["without"], key=lambda name: text(record["without"][name]))
    without = "".join(f"    ({json.dumps(list(names), ensure_ascii=False)}, {values}),\n" for values, names in folds)
    intervals = f"# Of the {COVERAGE * 100:.0f} % prediction intervals, in ln γ.\nHALF_WIDTHS = {text(widths)}\n"
    left_out = "programme. That programme's tests are" if widths else "specimen. That specimen is"
    return (
        f'"""The constants of {model.name}. `make refit` writes this file."""\n\n'
        f"# fmt: off\n# ruff: noqa: E501\nVALUES = {text(record['values'])}\n"
        f"{intervals if widths else ''}"
        f"# The fit without each {left_out} compared with these.\n"
        f"_FOLDS = [\n{without}]\n"
        "WITHOUT = {name: values for names, values in _FOLDS for name in names}\n"
    )


if __name__ == "__main__":
    try:
        chosen = find(sys.argv[1], installed_models())
        constants = refit(chosen, read_config(Path("config.yaml"))[0], sys.argv[2])
    except InputError as invalid:
        report_error(invalid)
        sys.exit(1)
    source = Path(str(sys.modules[chosen.function.__module__].__file__))
    with staged(source.with_stem(f"{source.stem}_constants")) as draft:
        draft.write_text(constants, encoding="utf-8")
