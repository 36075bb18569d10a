"""Which model is best for each family, quantity and level, and how certain that is."""

from typing import Any, NamedTuple

import pandas as pd

from tstubmodels.compare.analyse.ranking import GROUP, shares_first_place
from tstubmodels.compare.analyse.repeats import counted_once
from tstubmodels.compare.origins import TEST
from tstubmodels.core.declare.family import Family, Quantity, family_named
from tstubmodels.core.declare.model import LEVELS
from tstubmodels.report.caveats import figure_to_quote
from tstubmodels.report.page.explorer import explorer_link
from tstubmodels.report.page.findings import caveats_of
from tstubmodels.report.page.levels import LEVEL_WORDS
from tstubmodels.report.page.overview_grid import ACCURACY_LIMITS, deviation_in_words, safety_of
from tstubmodels.report.tables.formats import lowest_gamma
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
        return f"Strength at the {LEVEL_WORDS[level].title.lower()}, against the measured failure"
    models = "" if quantity.level else f" (models of the {LEVEL_WORDS[level].title.lower()})"
    return capitalised(titles.quantity(quantity)) + models


def _winner(titles: Titles, best: pd.Series, tests: pd.DataFrame, ranked: pd.Series) -> Winner:
    """`tests` are the model's predictions for the tests of the ranking, and `ranked` are its models."""
    family, gamma = family_named(best["family"]), tests["gamma"].to_numpy()
    origin = "the tests" if best["measure"] == "error" else "this mean"
    accuracy = f"Mean γ {best['mean']:.2f}. Typical deviation from {origin}: {deviation_in_words(best['score'])}."
    if quote := figure_to_quote(titles, best["model"], best["quantity"]):
        accuracy += f" This model is fitted. {quote}"
    if 100 * best["score"] > ACCURACY_LIMITS[-1]:
        accuracy += " So even the best model is inaccurate."
    is_strength = family.quantity(best["quantity"]).kind == family.strength.kind
    unsafe = f"Unsafe in {(gamma < 1).sum()} of {len(gamma)} tests; lowest γ {lowest_gamma(gamma.min())}."
    safety_text = unsafe if gamma.min() < 1 else f"Safe in these {len(gamma)} tests."
    link = explorer_link(best["quantity"], [best["model"]], tests["series"].unique(), ranked)
    safety = (safety_of(gamma), safety_text) if is_strength else ("", "")
    return Winner(titles.model(best["model"]), link, accuracy, *safety)


def _certainty(titles: Titles, winners: pd.DataFrame, others: pd.DataFrame) -> tuple[str, str]:
    """A short verdict, and its reason."""
    best, count = winners.iloc[0], len(winners) + len(others)
    tests, programmes = best["n"], best["n_programmes"]
    if others.empty:
        return "No difference", f"These models are exactly equal on {tests} tests."
    tie = "These models are exactly equal. " if len(winners) > 1 else ""
    evidence = f"{tie}Best of {count} models, on the {tests} tests that they all predict."
    if best["note"]:
        few = f"{programmes} programme{'s' if programmes > 1 else ''}"
        return "Not certain", f"{evidence} The tests come from only {few}. A firm ranking needs {LEAST_PROGRAMMES}."
    evidence += f" The tests come from {programmes} programmes."
    if close := "; ".join(map(titles.model, others.loc[~others["distinguishable"].astype(bool), "model"])):
        return "Best, but not clearly", f"{evidence} Possibly just as good: {close}."
    return "Clearly best", f"{evidence} The other models are significantly worse."


def _own_tests(row: Any) -> list[str]:
    others = f" On the other tests, the mean γ is {row.mean_others:.2f}." if pd.notna(row.mean_others) else ""
    return [f"The model's authors carried out {row.n_own} of these tests.{others}"] if row.n_own else []


def _answer(titles: Titles, ranked: pd.DataFrame, failed: pd.DataFrame) -> Answer:
    """`ranked` and `failed` are the ranking and the predictions of one family, quantity and level."""
    is_best = shares_first_place(ranked)
    best, winners = ranked.iloc[0], ranked[is_best]
    family = family_named(best["family"])
    quantity, is_ranked = family.quantity(best["quantity"]), failed["model"].isin(ranked["model"])
    shared = failed[is_ranked]
    shared = shared[shared.groupby(["series", "specimen"])["model"].transform("size") == len(ranked)]
    caveats = [text for row in winners.itertuples() for text in (*_own_tests(row), *caveats_of(titles, row))]
    if unranked := "; ".join(map(titles.model, failed.loc[~is_ranked, "model"].unique())):
        caveats.append(f"These models predict too few of the tests to be ranked: {unranked}.")
    return Answer(
        quantity,
        best["level"],
        _subject(titles, family, quantity, best["level"]),
        [
            _winner(titles, row, shared[shared["model"] == row["model"]], ranked["model"])
            for _, row in winners.iterrows()
        ],
        *_certainty(titles, winners, ranked[~is_best]),
        list(dict.fromkeys(caveats)),
    )


def best_models(titles: Titles, ranking: pd.DataFrame, predictions: pd.DataFrame) -> dict[str, list[Answer]]:
    """The answers of each family that has tests, in the order of its quantities and of the levels."""
    answers: dict[str, list[Answer]] = {}
    ranked = dict(iter(ranking.groupby(GROUP)))
    for name in titles.config.pooled_families():
        of_family = predictions[predictions["series"].isin(titles.config.pooled_of(name))]
        pooled = counted_once(of_family, titles.config.series)
        failed = pooled[~pooled["lower_bound"]]
        tests = dict(iter(failed.groupby(GROUP)))
        keys = [(name, level, quantity.name) for quantity in family_named(name).quantities for level in LEVELS]
        answers[name] = [_answer(titles, ranked[key], tests[key]) for key in keys if key in ranked]
    return answers


def unranked_levels(name: str, answers: list[Answer], predictions: pd.DataFrame) -> list[str]:
    """The titles of the levels at which a family's strength is compared with tests, but has no ranking."""
    strength = family_named(name).strength
    rows = predictions[(predictions["family"] == name) & (predictions["quantity"] == strength.name)]
    ranked = {answer.level for answer in answers if answer.quantity == strength}
    unranked = set(rows.loc[rows["origin"] == TEST, "level"]) - ranked
    return [LEVEL_WORDS[level].title.lower() for level in LEVELS if level in unranked]
