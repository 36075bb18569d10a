"""Prepare an entry of `reliability`. The check does this too, so that the job finds no new error."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from tstubmodels.compare.analyse.groups import intervals_of
from tstubmodels.compare.origins import TEST
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.fe.laboratory import Accuracy
from tstubmodels.ingest.series import Loaded
from tstubmodels.reliability.cases import Cases, design_cases
from tstubmodels.reliability.model_error import ErrorEstimate, error_from_series, given_error
from tstubmodels.study.fits import read_now
from tstubmodels.study.opening import Study


def model_error(
    config: Config, entry: Reliability, model: Model, cases: Cases, specimens: Mapping[str, pd.DataFrame],
    accuracies: Mapping[str, Accuracy], where: Callable[..., str],
) -> ErrorEstimate:  # fmt: skip
    intervals = intervals_of(config.statistics)
    if not entry.model_error.series:
        return given_error(entry.model_error, intervals)
    try:
        return error_from_series(entry.model_error, model, config, specimens, cases.real.inputs, intervals, accuracies)
    except InputError as error:
        raise InputError(*(f"{where('model_error', 'series')}: {text}" for text in error.messages)) from None


def check_reliability(study: Study, names: Collection[str], loaded: Mapping[str, Loaded]) -> None:
    """`loaded` has the series that the check has read already."""
    config, is_sound = study.config, not study.errors
    for name in names:
        entry, where = config.reliability[name], partial(study.where, "reliability", name)
        model = study.models.get(entry.model)
        if model is None or model.is_simulation or not model.predicts_resistance:
            continue  # the entry's own check has reported it
        model = replace(model, fit=None) if model.fit and model.fit.is_pending else model
        with study.collecting():
            cases = design_cases(entry, model, config.statistics.all_variables, where)
            study.warnings += cases.warnings
            series = entry.model_error.series
            # A sampled series, and the error of any simulations, exist only after the run.
            if is_sound and all(config.series[other].origin == TEST for other in series):
                specimens = {n: loaded[n].specimens if n in loaded else read_now(config, [n])[n][1] for n in series}
                model_error(config, entry, model, cases, specimens, {}, where)
