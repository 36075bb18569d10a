"""Seeded percentile bootstrap intervals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from tstubmodels.core.fields import Array

LEAST_SAMPLE = 3


class Bootstrap(NamedTuple):
    seed: int = 0
    resamples: int = 2000
    confidence: float = 0.95

    def interval(self, statistic: Callable[..., Array], *paired: Array) -> tuple[Array, Array]:
        """`statistic` takes the resampled arrays and `axis`. Each call starts from the seed, so an interval
        does not depend on what else is computed."""
        found = stats.bootstrap(
            paired,
            statistic,
            paired=True,
            vectorized=True,
            method="percentile",
            n_resamples=self.resamples,
            batch=max(1, 2_000_000 // len(paired[0])),
            confidence_level=self.confidence,
            rng=np.random.default_rng(self.seed),
        )
        return found.confidence_interval.low, found.confidence_interval.high
