"""The table of every model on every series. A cell's fill shows accuracy, and its mark shows safety."""

import bisect
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import words_for
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import LEVELS
from tstubmodels.report.page.explorer import explorer_link
from tstubmodels.report.page.left_out import why_no_prediction
from tstubmodels.report.tables.formats import lowest_gamma
from tstubmodels.report.titles import Titles
from tstubmodels.stats.scores import error

ACCURACY_LIMITS = (10, 25, 50)  # the greatest typical deviation of each fill, in per cent
_NEARLY_A_PERCENTAGE = 30  # a deviation of ln γ of 30 % is a factor of 1.35
SAFETY = {  # the mark, and its meaning
    "safe": ("✓", "safe for every specimen"),
    "mixed": ("▽", "unsafe for some"),
    "unsafe": ("▼", "unsafe on average"),
}


def safety_of(gamma: Array) -> str:
    """`gamma` is of a strength, and of specimens that reached failure."""
    return "safe" if gamma.min() >= 1 else "mixed" if gamma.mean() >= 1 else "unsafe"


def deviation_in_words(score: float) -> str:
    """A large deviation of ln γ is far from a plain percentage, so it is also given as a factor."""
    percent = round(100 * score)
    factor = f" (a factor of {np.exp(score):.1f})" if percent > _NEARLY_A_PERCENTAGE else ""
    return f"{percent}\N{NO-BREAK SPACE}%{factor}"


def cell_of(gamma: Array, lower_bound: Array, is_strength: bool) -> dict[str, Any]:
    """Fill and mark leave out the lower bounds, because their true γ may be higher."""
    failed = gamma[~lower_bound]
    cell = {
        "mean": f"{'≥' if lower_bound.any() else ''}{gamma.mean():.2f}",
        "cov": f"{gamma.std(ddof=1) / gamma.mean():.0%}" if len(gamma) > 1 else "",
        "n": len(gamma),
    }
    if not len(failed):
        return cell | {"deviation": "", "safety": "safe" if is_strength and gamma.min() >= 1 else ""}
    score = float(error(np.log(failed)))
    return cell | {
        "deviation": deviation_in_words(score),
        "fill": bisect.bisect_left(ACCURACY_LIMITS, round(100 * score)),
        "safety": safety_of(failed) if is_strength else "",
        "lowest": lowest_gamma(failed.min()),
    }


def _column(titles: Titles, family: Family, name: str, rows: pd.DataFrame, coverage: pd.DataFrame) -> dict[str, Any]:
    """A series shows one quantity: the strength if it was measured, or else the family's next quantity."""
    quantity = next(quantity for quantity in family.quantities if (rows["quantity"] == quantity.name).any())
    rows, cells = rows[rows["quantity"] == quantity.name], {}
    gamma, lower_bound = rows["gamma"].to_numpy(), rows["lower_bound"].to_numpy()
    for model, of_model in rows.groupby("model", sort=False).indices.items():
        cells[model] = cell_of(gamma[of_model], lower_bound[of_model], quantity.kind == family.strength.kind)
        cells[model]["link"] = explorer_link(quantity.name, [str(model)], [name])
    gaps = coverage[coverage["series"] == name]
    return {
        "name": name,
        "quantity": quantity,
        "n": rows["specimen"].nunique(),
        "words": words_for(rows["origin"]),
        "cells": cells,
        "why_empty": lambda model: why_no_prediction(titles, model, name, quantity, gaps),
    }


def grid(titles: Titles, predictions: pd.DataFrame, coverage: pd.DataFrame) -> list[dict[str, Any]]:
    tables = []
    for family_name, of_family in predictions.groupby("family", sort=False):
        family, of_series = family_named(str(family_name)), of_family.groupby("series", sort=False)
        columns = [_column(titles, family, str(name), rows, coverage) for name, rows in of_series]
        models = [titles.models[name] for name in dict.fromkeys(name for column in columns for name in column["cells"])]
        levels = {level: [model for model in models if model.level == level] for level in LEVELS}
        tables.append({"family": family, "columns": columns, "levels": {k: v for k, v in levels.items() if v}})
    return tables
