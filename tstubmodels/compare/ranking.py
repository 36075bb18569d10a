"""Rank the models of one level on the specimens that they share. Lower bounds are left out."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.frames import for_slicing
from tstubmodels.compare.groups import outside_range, programmes_of, rests_on, why_no_interval
from tstubmodels.core.family import family_named
from tstubmodels.stats import scores
from tstubmodels.stats.pivots import LEAST_SAMPLE, Intervals

GROUP = ["family", "level", "quantity"]
RANKING_COLUMNS = [
    *(*GROUP, "rank", "model", "n", "measure", "score", "mean", "difference_low", "difference_high"),
    *("distinguishable", "n_own", "score_own", "score_others", "rests_on"),
    *("n_programmes", "n_outside_range", "mean_own", "mean_others", "note"),
]
PAIR_COLUMNS = [
    *GROUP,
    "model",
    "other",
    "n",
    "measure",
    "difference",
    "difference_low",
    "difference_high",
    "distinguishable",
    "n_programmes",
    "note",
]


def _shared(log_gamma: pd.DataFrame) -> pd.DataFrame:
    """The specimens that all models share, after setting aside models that would leave too few."""
    while len(log_gamma.columns) > 1 and len(log_gamma.dropna()) < LEAST_SAMPLE:
        log_gamma = log_gamma.drop(columns=log_gamma.count().idxmin())
    return log_gamma.dropna()


class _Contest:
    """The predictions of one quantity by the models of one level."""

    def __init__(self, rows: pd.DataFrame) -> None:
        rows = rows.set_index(rows.groupby(["series", "specimen"]).ngroup())
        self.of_model = dict(list(rows.groupby("model")))
        self.log_gamma = rows.pivot(columns="model", values="gamma").apply(np.log)
        family, level, quantity = rows[GROUP].iloc[0]
        # Only these aim at γ = 1. The others are meant to lie below the failure load.
        aims_at_1 = level == "ultimate" or quantity != family_named(family).strength.name
        self.score = scores.error if aims_at_1 else scores.scatter
        self.named = {"family": family, "level": level, "quantity": quantity, "measure": self.score.__name__}

    def _rows_of(self, model: str, shared: pd.DataFrame) -> pd.DataFrame:
        return self.of_model[model].loc[shared.index]

    def _difference(self, shared: pd.DataFrame, a: str, b: str, intervals: Intervals) -> dict[str, Any]:
        rows = self._rows_of(a, shared)
        values = shared[a].to_numpy(), shared[b].to_numpy()
        found = scores.paired_difference(self.score, *values, intervals, programmes_of(rows))
        evidence = {"n": len(rows), "n_programmes": rows["programme"].nunique(), "note": why_no_interval(rows)}
        return self.named | {"model": a, "other": b} | found | evidence

    def pairs(self, intervals: Intervals) -> Iterator[dict[str, Any]]:
        for a, b in combinations(self.log_gamma.columns, 2):
            shared = self.log_gamma[[a, b]].dropna()
            if len(shared) >= LEAST_SAMPLE:
                yield self._difference(shared, a, b, intervals)

    def ranking(self, intervals: Intervals) -> Iterator[dict[str, Any]]:
        shared = _shared(self.log_gamma)
        if len(shared.columns) < 2:
            return
        scored = {model: float(self.score(shared[model].to_numpy())) for model in shared}
        ordered = sorted(scored, key=lambda model: round(scored[model], 12))
        # The best was picked from all pairs, so the intervals must hold for all pairs at once.
        intervals = intervals.simultaneous(math.comb(len(ordered), 2))
        for place, model in enumerate(ordered, start=1):
            rows = self._rows_of(model, shared)
            found: dict[str, Any] = self._difference(shared, model, ordered[0], intervals) | {
                "rank": place,
                "score": scored[model],
                "mean": rows["gamma"].mean(),
                "n_own": rows["own_tests"].sum(),
                "rests_on": rests_on(rows),
                "n_outside_range": outside_range(rows),
            }
            found["distinguishable"] &= found["difference_low"] > 0
            for whose, tests in (("own", rows[rows["own_tests"]]), ("others", rows[~rows["own_tests"]])):
                if len(tests) > 1:
                    found[f"score_{whose}"] = self.score(np.log(tests["gamma"].to_numpy()))
                    found[f"mean_{whose}"] = tests["gamma"].mean()
            yield found


def _contests(predictions: pd.DataFrame, is_pooled: bool) -> list[_Contest]:
    failed = for_slicing(predictions[~predictions["lower_bound"]].assign(is_pooled=is_pooled))
    return [_Contest(rows) for _, rows in failed.groupby(GROUP, sort=is_pooled)]


def rank_within(series: str, predictions: pd.DataFrame, intervals: Intervals) -> pd.DataFrame:
    rows = [row | {"series": series} for contest in _contests(predictions, False) for row in contest.ranking(intervals)]
    return pd.DataFrame(rows, columns=["series", *RANKING_COLUMNS])


def rank(predictions: pd.DataFrame, intervals: Intervals) -> dict[str, pd.DataFrame]:
    """The ranking over each family, and every pair of models on its own shared specimens."""
    contests = _contests(predictions, is_pooled=True)
    return {
        "ranking": pd.DataFrame([row for c in contests for row in c.ranking(intervals)], columns=RANKING_COLUMNS),
        "ranking_pairs": pd.DataFrame([row for c in contests for row in c.pairs(intervals)], columns=PAIR_COLUMNS),
    }
