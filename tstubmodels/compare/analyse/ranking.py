"""Rank the models of one level on the specimens that they share. Lower bounds are left out."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse import groups
from tstubmodels.compare.analyse.groups import Rows
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.model import Model
from tstubmodels.stats import scores
from tstubmodels.stats.pivots import LEAST_SAMPLE, Intervals

GROUP = ["family", "level", "quantity"]
RANKING_COLUMNS = [
    *(*GROUP, "rank", "model", "n", "measure", "score", "mean", "difference_low", "difference_high"),
    *("distinguishable", "n_own", "score_own", "score_others", "rests_on"),
    *("n_programmes", "n_outside_range", "mean_own", "mean_others", "note", "score_to_quote"),
]
PAIR_COLUMNS = [
    *(*GROUP, "model", "other", "n", "measure", "difference", "difference_low", "difference_high"),
    *("distinguishable", "n_programmes", "note"),
]


class _Contest:
    """The predictions of one quantity by the models of one level."""

    def __init__(self, rows: Rows) -> None:
        self.rows, models = rows, rows["model"]
        self.places: dict[str, dict[tuple[str, str], int]] = {model: {} for model in sorted(set(models))}
        for place, specimen in enumerate(zip(rows["series"], rows["specimen"], strict=True)):
            self.places[models[place]][specimen] = place
        family, level, quantity = (rows[name][0] for name in GROUP)
        # Only these models aim at γ = 1. The others are meant to lie below the failure load.
        aims_at_1 = level == "ultimate" or quantity != family_named(family).strength.name
        self.score = scores.error if aims_at_1 else scores.scatter
        self.named = {"family": family, "level": level, "quantity": quantity, "measure": self.score.__name__}

    def _shared(self, models: Collection[str]) -> dict[str, Rows]:
        """Each model's rows for the specimens that all of them have."""
        specimens = sorted(set.intersection(*(set(self.places[model]) for model in models)))
        return {model: self.rows.where([self.places[model][key] for key in specimens]) for model in models}

    def _difference(self, shared: dict[str, Rows], a: str, b: str, intervals: Intervals) -> dict[str, Any]:
        rows, values = shared[a], (np.log(shared[a]["gamma"]), np.log(shared[b]["gamma"]))
        found = scores.paired_difference(self.score, *values, intervals, groups.programmes_of(rows))
        evidence = {"n": len(rows), "n_programmes": groups.count_programmes(rows), "note": groups.why_no_interval(rows)}
        return self.named | {"model": a, "other": b} | found | evidence

    def pairs(self, intervals: Intervals) -> Iterator[dict[str, Any]]:
        for a, b in combinations(self.places, 2):
            shared = self._shared([a, b])
            if len(shared[a]) >= LEAST_SAMPLE:
                yield self._difference(shared, a, b, intervals)

    def ranking(self, declared: Mapping[str, Model], intervals: Intervals) -> Iterator[dict[str, Any]]:
        """A model is left out of the ranking if it would leave too few shared specimens.

        A simulation is ranked only if it covers all the specimens that the models share.
        """
        simulations = [name for name in self.places if name in declared and declared[name].is_simulation]
        models = [name for name in self.places if name not in simulations]
        while len(models) > 1 and len(self._shared(models)[models[0]]) < LEAST_SAMPLE:
            models.remove(min(models, key=lambda model: len(self.places[model])))
        for name in simulations if models else ():
            if len(self._shared([*models, name])[name]) == len(self._shared(models)[models[0]]) >= LEAST_SAMPLE:
                models.append(name)
        if len(models) < 2:
            return
        shared = self._shared(models)
        scored = {model: float(self.score(np.log(rows["gamma"]))) for model, rows in shared.items()}
        ordered = sorted(scored, key=lambda model: round(scored[model], 12))
        # The best was picked from all pairs, so the intervals must hold for all pairs at once.
        intervals = intervals.simultaneous(math.comb(len(ordered), 2))
        for place, model in enumerate(ordered, start=1):
            rows = shared[model]
            found: dict[str, Any] = self._difference(shared, model, ordered[0], intervals) | {
                "rank": place,
                "origin": rows["origin"][0],
                "score": scored[model],
                "mean": rows["gamma"].mean(),
                "n_own": rows["own_tests"].sum(),
                "rests_on": groups.rests_on(rows),
                "n_outside_range": groups.outside_range(rows),
            }
            fit = declared[model].fit if model in declared else None
            if fit and (quote := fit.to_quote.get(self.named["quantity"])):
                found["score_to_quote"] = quote.error
            found["distinguishable"] &= found["difference_low"] > 0
            for whose, tests in (("own", rows.where(rows["own_tests"])), ("others", rows.where(~rows["own_tests"]))):
                if len(tests) > 1:
                    found[f"score_{whose}"] = self.score(np.log(tests["gamma"]))
                    found[f"mean_{whose}"] = tests["gamma"].mean()
            yield found


def _contests(predictions: pd.DataFrame, is_pooled: bool) -> list[_Contest]:
    found = dict(groups.failed(predictions.assign(is_pooled=is_pooled)).by(GROUP))
    return [_Contest(found[key]) for key in (sorted(found) if is_pooled else found)]


def rank_within(
    series: str, predictions: pd.DataFrame, models: Mapping[str, Model], intervals: Intervals
) -> pd.DataFrame:
    contests = _contests(predictions, is_pooled=False)
    rows = [row | {"series": series} for contest in contests for row in contest.ranking(models, intervals)]
    return pd.DataFrame(rows, columns=["series", *RANKING_COLUMNS, "origin"])


def rank(predictions: pd.DataFrame, models: Mapping[str, Model], intervals: Intervals) -> dict[str, pd.DataFrame]:
    """The ranking over each family, and every pair of models on its own shared specimens."""
    contests = _contests(predictions, is_pooled=True)
    ranked = [row for contest in contests for row in contest.ranking(models, intervals)]
    return {
        "ranking": pd.DataFrame(ranked, columns=RANKING_COLUMNS),
        "ranking_pairs": pd.DataFrame([row for c in contests for row in c.pairs(intervals)], columns=PAIR_COLUMNS),
    }


def shares_first_place(ranking: pd.DataFrame, keys: list[str] = GROUP) -> pd.Series:
    """Which rows have the best score of their group. Variants of a model often have exactly the same score."""
    scores = ranking["score"].astype(float)
    return scores - scores.groupby([ranking[key] for key in keys]).transform("min") < 1e-9
