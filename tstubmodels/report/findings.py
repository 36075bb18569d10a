"""What the results show, in sentences computed from them."""

import pandas as pd

from tstubmodels.compare.predictions import of_strength
from tstubmodels.compare.verification import AGREES, DISAGREES, KNOWN, NOT_RECOMPUTED
from tstubmodels.core.family import family_named


def _caveat(rests_on: str) -> str:
    kinds = [word for kind, word in (("assumed", "assumed"), ("secondary", "second-hand")) if kind in rests_on]
    return f" Some of its inputs are {' or '.join(kinds)}." if kinds else ""


def best_fits(ranking: pd.DataFrame) -> list[str]:
    sentences = []
    for (family, level, quantity), rows in ranking.groupby(["family", "level", "quantity"], sort=False):
        best, others = rows.iloc[0], rows.iloc[1:]
        verb = "fits best" if best["measure"] == "error" else "scatters least"
        tied = ", ".join(others.loc[~others["distinguishable"].astype(bool), "model"])
        sentences.append(
            f"{family_named(str(family)).title}, {str(quantity).replace('_', ' ')}, {level} level: "
            f"{best['model']} {verb} of {len(rows)} models on {best['n']} shared tests "
            f"(mean γ {best['mean']:.2f}, {best['measure']} {best['score']:.3f}). "
            + (f"The data cannot tell it from {tied}." if tied else "The others are measurably worse.")
            + (f" {best['n_own']} of these tests are its authors' own." if best["n_own"] else "")
            + _caveat(best["rests_on"])
        )
    return sentences


def unsafe(predictions: pd.DataFrame) -> list[str]:
    """Models whose mean γ on a series is below 1. A stopped test is no evidence of that, and is left out."""
    failed = of_strength(predictions[~predictions["stopped"]])
    found, single = [], []
    for (model, series, quantity), rows in failed.groupby(["model", "series", "quantity"], sort=False):
        gamma = rows["gamma"]
        if gamma.mean() < 1:
            outside = (rows["outside_range"] != "").sum()
            sentence = (
                f"{model} overestimates the {str(quantity).replace('_', ' ')} on {series}: mean γ {gamma.mean():.2f}, "
                f"lowest {gamma.min():.2f}, with {(gamma < 1).sum()} of {len(gamma)} failed tests below 1."
                + (f" Outside its range: {outside}." if outside else "")
                + _caveat(" ".join(rows["rests_on"].unique()))
            )
            found.append((gamma.mean(), sentence))
        elif gamma.min() < 1:
            single.append(f"{model} on {series} ({(gamma < 1).sum()} of {len(gamma)}, lowest {gamma.min():.2f})")
    sentences = [sentence for _, sentence in sorted(found)]
    if single:
        sentences.append(f"Safe on average, but with single tests below 1: {'; '.join(single)}.")
    return sentences


def agreement(verification: pd.DataFrame) -> str:
    if verification.empty:
        return "No series has printed predictions to verify against."
    count = verification["status"].value_counts()
    return (
        f"Of {len(verification)} printed values, {count.get(AGREES, 0)} are reproduced within their tolerance, "
        f"{count.get(KNOWN, 0)} are known discrepancies, {count.get(NOT_RECOMPUTED, 0)} lack the inputs to "
        f"recompute them, and {count.get(DISAGREES, 0)} disagree without a known reason."
    )
