"""What ln γ depends on: a power of each term in turn, with the programme as a random effect."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.groups import KEYS, AnyRows, Rows, by_group, failed
from tstubmodels.config.sections.base import term_fields
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import Array
from tstubmodels.stats.mixed import mixed_line
from tstubmodels.stats.pivots import LEAST_PROGRAMMES

RESIDUAL_COLUMNS = [
    *("term", "n", "n_programmes", "exponent", "exponent_low", "exponent_high", "significant", "intercept"),
    *("scatter", "scatter_left", "scatter_within", "scatter_between", "level", "rests_on", "n_outside_range"),
]


def residual_terms(family: Family, settings: Statistics) -> list[str]:
    terms = (family.residual_terms or family.trends) if settings.residuals is None else settings.residuals
    return [term for term in terms if set(term_fields([term])) <= set(family.all_fields)]


def term_values(rows: AnyRows, term: str) -> Array:
    """A field, or the ratio of two, in the library's units."""
    values, *over = (np.asarray(rows[name], dtype=float) for name in term_fields([term]))
    with np.errstate(all="ignore"):
        return values / over[0] if over else values


def dependence(rows: AnyRows, term: str, confidence: float) -> dict[str, Any]:
    """Fit γ = exp(intercept) × term^exponent. The result is empty if there are too few programmes."""
    values = term_values(rows, term)
    known = (values > 0) & np.isfinite(values)
    x, y = np.log(values[known]), np.log(np.asarray(rows["gamma"])[known])
    programmes = np.asarray(rows["programme"], dtype=str)[known]
    if len(set(programmes)) < LEAST_PROGRAMMES or np.ptp(x) < 1e-9:
        return {}
    line = mixed_line(x, y, programmes, confidence)
    return {
        "term": term,
        "least": values[known].min(),
        "n": len(x),
        "n_programmes": len(set(programmes)),
        "exponent": line.slope,
        "exponent_low": line.slope - line.slope_margin,
        "exponent_high": line.slope + line.slope_margin,
        "significant": abs(line.slope) > line.slope_margin,
        "intercept": line.intercept,
        "scatter": y.std(ddof=1),
        "scatter_left": (y - line.slope * x).std(ddof=1),
        "scatter_within": line.within,
        "scatter_between": line.between,
    }


def residuals(predictions: pd.DataFrame, settings: Statistics) -> pd.DataFrame:
    """The table of residuals. `predictions` must have the terms' fields. Lower bounds are left out."""

    def figures(rows: Rows) -> Iterator[dict[str, Any]]:
        terms = residual_terms(family_named(rows["family"][0]), settings)
        return filter(None, (dependence(rows, term, settings.confidence) for term in terms))

    return by_group(failed(predictions), KEYS, RESIDUAL_COLUMNS, figures)
