"""Sobol sensitivity indices, by scipy's Saltelli (2010) estimators."""

import numpy as np
import pandas as pd
from scipy import stats

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.cases import evaluate_cases
from tstubmodels.sweep.execute.sampling import at_probabilities

MOST_BASE_CASES = 2**14
REPLICATES = 4


def sobol_indices(design: Design) -> pd.DataFrame:
    """The mean and standard error of each index over independently scrambled replicates."""

    def outputs(u: Array) -> Array:
        block = evaluate_cases(design, u.shape[1], at_probabilities(design, u))
        values = np.array([block.column(column) for column in design.sensitivity])
        if block.left_out or not np.isfinite(values).all():
            why = "; ".join(block.left_out) or "a column is not a number"
            raise InputError(
                f"sensitivity: Sobol indices need every case, but some have no result ({why}). Narrow the ranges."
            )
        return values

    n = min(2 ** max((design.cases // REPLICATES).bit_length() - 1, 6), MOST_BASE_CASES)
    shape = (len(design.sensitivity), len(design.varying))
    seeds = (np.random.default_rng([design.settings.seed, i]) for i in range(REPLICATES))
    runs = [stats.sobol_indices(func=outputs, n=n, dists=[stats.uniform()] * shape[1], rng=seed) for seed in seeds]
    names = [[column.name for column in design.sensitivity], [axis.name for axis in design.varying]]
    table = pd.MultiIndex.from_product(names, names=["column", "input"]).to_frame(index=False)
    for order in ("first_order", "total_order"):
        indices = np.array([np.reshape(getattr(run, order), -1) for run in runs])
        table[order] = indices.mean(axis=0)
        table[f"{order}_error"] = indices.std(axis=0, ddof=1) / np.sqrt(REPLICATES)
    return table
