"""Warnings about a series that show only once the models have run."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.groups import Rows
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.errors import gathered
from tstubmodels.ingest.series import origin_column

_USUAL_GAMMA = (0.25, 6.0)  # the median over a specimen's models; a mix-up of ksi and MPa is a factor of 6.9
# The models of deformations are often wrong by a large factor. These are the least factors between the usual units:
# mm and cm, rad and degrees, kN/mm and kip/in, kN·m and kip·in, and a ratio and per cent.
_LEAST_MIX_UP = {"length": 10, "rotation": 57.3, "stiffness": 5.7, "rotational_stiffness": 8.85, "ratio": 100}
_MARGIN = 1.4
_POSSIBLE_GAMMA = (0.05, 20.0)  # the median over a model's specimens


def _odd_medians(rows: Rows, key: str, bounds: tuple[float, float]) -> dict[str, float]:
    medians = {name: float(np.median(group["gamma"])) for (name,), group in rows.by([key])}
    return {name: gamma for name, gamma in medians.items() if not bounds[0] <= gamma <= bounds[1]}


def _bounds(series: Series, name: str) -> tuple[float, float]:
    """Beyond these values of γ, a wrong unit is a likelier cause than the error of the models."""
    family = family_named(series.family)
    if series.curves and family.curve and name == family.curve.stiffness:
        name = family.curve.deformation  # a curve has no unit of stiffness, and its strength is checked too
    factor = _LEAST_MIX_UP.get(family.quantity(name).kind, 0) / _MARGIN
    return (1 / factor, max(factor, _USUAL_GAMMA[1])) if factor else _USUAL_GAMMA


def _of_units(series: Series, specimens: pd.DataFrame, predictions: Rows) -> Iterator[str]:
    for (quantity,), rows in predictions.by(["quantity"]):
        field = family_named(series.family).quantity(quantity).test
        odd = _odd_medians(rows, "specimen", _bounds(series, quantity))
        by_name = specimens.set_index("specimen")
        origins = by_name.get(origin_column(field), by_name["place"] + f", field {field}")
        for name, gamma in odd.items():
            yield f"{origins[name]}: γ is about {gamma:.3g}. Check the units."
        others = rows.where([name not in odd for name in rows["specimen"]])
        for model, gamma in _odd_medians(others, "model", _POSSIBLE_GAMMA).items():
            yield f"{series.file}: γ by {model} is about {gamma:.3g}. Check that the model works in N, mm and MPa."


def _of_uncompared(places: Mapping[str, str], predictions: Rows, coverage: Rows) -> Iterator[str]:
    compared = set(predictions["specimen"])
    remedy = "See coverage.csv. If an empty cell means the value above it, set `fill_down`."
    for (name,), gaps in coverage.by(["specimen"]):
        if name in places and name not in compared:
            pairs = zip(gaps["missing"], gaps["reason"], strict=True)
            shortest = min((f"missing {missing}" if missing else reason for missing, reason in pairs), key=len)
            yield f"{places[name]}: compared with no model ({shortest}). {remedy}"


def _of_modes(series: Series, places: Mapping[str, str], predictions: Rows) -> Iterator[str]:
    known = family_named(series.family).mechanisms
    for (mode,), rows in predictions.by(["observed"]):
        if mode and mode not in known:
            place = places[rows["specimen"][0]]
            yield f"{place}, field mode_test: '{mode}' is not compared, because it is unknown. Use {', '.join(known)}."


def doubts(series: Series, specimens: pd.DataFrame, predictions: pd.DataFrame, coverage: pd.DataFrame) -> list[str]:
    places = dict(zip(specimens["specimen"].tolist(), specimens["place"].tolist(), strict=True))
    rows = Rows(predictions)
    warnings = [f"{series.file}: every specimen is left out."] if specimens.empty else []
    warnings += _of_units(series, specimens, rows)
    if not series.printed:  # a publication may well give a test without its inputs
        warnings += _of_uncompared(places, rows, Rows(coverage))
    return gathered([*warnings, *_of_modes(series, places, rows)])
