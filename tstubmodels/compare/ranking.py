"""Rank the models of one level on the specimens that they share. Stopped tests are left out."""

from itertools import combinations

import numpy as np
import pandas as pd

from tstubmodels.compare.summaries import rests_on
from tstubmodels.core.family import family_named
from tstubmodels.stats import scores
from tstubmodels.stats.bootstrap import LEAST_SAMPLE, Bootstrap

GROUP = ["family", "level", "quantity"]
RANKING_COLUMNS = [
    *(*GROUP, "rank", "model", "n", "measure", "score", "mean", "difference_low", "difference_high"),
    *("distinguishable", "n_own", "score_own", "score_others", "rests_on"),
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
]


def _shared(log_gamma: pd.DataFrame) -> pd.DataFrame:
    """The specimens that all models share, after setting aside models that would leave too few."""
    while len(log_gamma.columns) > 1 and len(log_gamma.dropna()) < LEAST_SAMPLE:
        log_gamma = log_gamma.drop(columns=log_gamma.count().idxmin())
    return log_gamma.dropna()


def rank(predictions: pd.DataFrame, bootstrap: Bootstrap) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The ranking, whose intervals are against the best model, and every pair on its own shared specimens."""
    ranking, pairs = [], []
    for key, rows in predictions[~predictions["stopped"]].groupby(GROUP):
        named = dict(zip(GROUP, key, strict=True))
        # Only these aim at γ = 1. The others are meant to lie below the failure load.
        score = (
            scores.error
            if named["level"] == "ultimate" or named["quantity"] != family_named(str(named["family"])).strength.name
            else scores.scatter
        )
        named["measure"] = score.__name__
        log_gamma = rows.pivot(index=["series", "specimen"], columns="model", values="gamma").apply(np.log)
        for a, b in combinations(log_gamma.columns, 2):
            both = log_gamma[[a, b]].dropna().to_numpy().T
            if both.shape[1] >= LEAST_SAMPLE:
                difference = scores.paired_difference(score, both[0], both[1], bootstrap)
                pairs.append(named | {"model": a, "other": b, "n": both.shape[1]} | difference)
        shared = _shared(log_gamma)
        if len(shared.columns) < 2:
            continue
        ordered = sorted(shared.columns, key=lambda model: round(float(score(shared[model].to_numpy())), 12))
        for place, model in enumerate(ordered, start=1):
            values = shared[model].to_numpy()
            own_rows = rows[rows["model"] == model].set_index(["series", "specimen"]).loc[shared.index]
            own = own_rows["own_tests"].to_numpy()
            ranking.append(
                named
                | {
                    "rank": place,
                    "model": model,
                    "n": len(values),
                    "score": score(values),
                    "mean": np.exp(values).mean(),
                }
                | scores.paired_difference(score, values, shared[ordered[0]].to_numpy(), bootstrap)
                | {"n_own": own.sum(), "rests_on": rests_on(own_rows)}
                | {
                    name: score(values[part])
                    for name, part in (("score_own", own), ("score_others", ~own))
                    if part.sum() > 1
                }
            )
    return pd.DataFrame(ranking, columns=RANKING_COLUMNS), pd.DataFrame(pairs, columns=PAIR_COLUMNS)
