"""Which model is best for each family, quantity and level, and how certain that is."""

from typing import NamedTuple

import pandas as pd

from tstubmodels.compare.analyse.ranking import GROUP, shares_first_place
from tstubmodels.core.family import Family, Quantity, family_named
from tstubmodels.core.model import LEVELS
from tstubmodels.report.page.explorer import explorer_link
from tstubmodels.report.page.findings import caveats_of
from tstubmodels.report.page.overview_grid import ACCURACY_LIMITS, LEVEL_WORDS, safety_of
from tstubmodels.report.titles import Titles, capitalised
from tstubmodels.stats.pivots import LEAST_PROGRAMMES


class Winner(NamedTuple):
    title: str
    link: str
    accuracy: str
    safety: str  # a key of SAFETY, or empty
    safety_text: str


class Answer(NamedTuple):
    quantity: Quantity
    level: str
    subject: str
    winners: list[Winner]  # several in an exact tie
    certainty: str
    reason: str
    caveats: list[str]


def _subject(titles: Titles, family: Family, quantity: Quantity, level: str) -> str:
    if quantity == family.strength:
        return LEVEL_WORDS[level].title + ("" if level == "ultimate" else ", compared with failure")
    return capitalised(titles.quantity(quantity)) + ("" if quantity.level else f", by the models of the {level} level")


def _winner(titles: Titles, best: pd.Series, tests: pd.DataFrame) -> Winner:
    """`tests` are the model's predictions for the tests of the ranking."""
    family, gamma = family_named(best["family"]), tests["gamma"].to_numpy()
    origin = "the tests" if best["measure"] == "error" else "this mean"
    deviation = 100 * best["score"]
    accuracy = f"Mean γ {best['mean']:.2f}. Typical deviation from {origin}: {deviation:.0f}\N{NO-BREAK SPACE}%."
    if deviation > ACCURACY_LIMITS[-1]:
        accuracy += " So even the best model is inaccurate."
    is_strength = family.quantity(best["quantity"]).kind == family.strength.kind
    too_high = f"Too high in {(gamma < 1).sum()} of {len(gamma)} tests; lowest γ {gamma.min():.2f}."
    safety_text = too_high if gamma.min() < 1 else f"Safe in all {len(gamma)} tests."
    link = explorer_link(best["quantity"], [best["model"]], tests["series"].unique())
    safety = (safety_of(gamma), safety_text) if is_strength else ("", "")
    return Winner(titles.model(best["model"]), link, accuracy, *safety)


def _certainty(titles: Titles, winners: pd.DataFrame, others: pd.DataFrame) -> tuple[str, str]:
    """A short verdict, and its reason."""
    best, count = winners.iloc[0], len(winners) + len(others)
    tests, programmes = best["n"], best["n_programmes"]
    if others.empty:
        return "No difference", f"These models are exactly equal on {tests} tests."
    tie = "These models are exactly equal. " if len(winners) > 1 else ""
    evidence = f"{tie}Best of {count} models on {tests} tests"
    if best["note"]:
        return (
            "Not certain",
            f"{evidence}. Too few test programmes ({programmes}) to be sure; {LEAST_PROGRAMMES} are needed.",
        )
    evidence += f" from {programmes} test programmes"
    if close := "; ".join(map(titles.model, others.loc[~others["distinguishable"].astype(bool), "model"])):
        return "Narrow lead", f"{evidence}. These may be just as good: {close}."
    return "Clear lead", f"{evidence}. The others are significantly worse."


def _answer(titles: Titles, ranked: pd.DataFrame, failed: pd.DataFrame) -> Answer:
    """`ranked` and `failed` are the ranking and the predictions of one family, quantity and level."""
    is_best = shares_first_place(ranked)
    best, winners = ranked.iloc[0], ranked[is_best]
    family = family_named(best["family"])
    quantity, is_ranked = family.quantity(best["quantity"]), failed["model"].isin(ranked["model"])
    shared = failed[is_ranked]
    shared = shared[shared.groupby(["series", "specimen"])["model"].transform("size") == len(ranked)]
    caveats = []
    for row in winners.itertuples():
        caveats += [f"The model's authors carried out {row.n_own} of these tests."] if row.n_own else []
        caveats += caveats_of(titles, row)
    if unranked := "; ".join(map(titles.model, failed.loc[~is_ranked, "model"].unique())):
        caveats.append(f"Not ranked, because too few of these tests are predicted: {unranked}.")
    return Answer(
        quantity,
        best["level"],
        _subject(titles, family, quantity, best["level"]),
        [_winner(titles, row, shared[shared["model"] == row["model"]]) for _, row in winners.iterrows()],
        *_certainty(titles, winners, ranked[~is_best]),
        list(dict.fromkeys(caveats)),
    )


def best_models(titles: Titles, ranking: pd.DataFrame, predictions: pd.DataFrame) -> dict[str, list[Answer]]:
    """The answers of each family that has tests, in the order of its quantities and of the levels."""
    answers: dict[str, list[Answer]] = {}
    for name in titles.config.pooled_families():
        failed = predictions[predictions["series"].isin(titles.config.pooled_of(name)) & ~predictions["lower_bound"]]
        ranked, tests = (dict(iter(rows.groupby(GROUP))) for rows in (ranking, failed))
        keys = [(name, level, quantity.name) for quantity in family_named(name).quantities for level in LEVELS]
        answers[name] = [_answer(titles, ranked[key], tests[key]) for key in keys if key in ranked]
    return answers
