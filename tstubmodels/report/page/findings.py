"""Where models are unsafe, and whether printed values are reproduced: findings generated from the results."""

from typing import Any

import pandas as pd

from tstubmodels.compare.analyse.groups import KEYS
from tstubmodels.compare.analyse.summaries import summary
from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.compare.run.predictions import FITTED, HELD_OUT, is_of_strength
from tstubmodels.compare.run.verification import AGREES, DISAGREES, KNOWN, NOT_RECOMPUTED
from tstubmodels.report.caveats import comparison_notes, figure_to_quote, memory_notes
from tstubmodels.report.tables.formats import lowest_gamma
from tstubmodels.report.titles import Titles

_MOST_HEADLINES = 5


def caveats_of(titles: Titles, row: Any) -> list[str]:
    """`row` describes one model on some tests, and is from a summary or a ranking."""
    model = titles.models[row.model]
    caveats = [f"Tests outside the model's range of validity: {row.n_outside_range}."] if row.n_outside_range else []
    wording = {"assumed": "assumed", "secondary": "taken from another publication than the test report"}
    if kinds := [text for kind, text in wording.items() if kind in row.rests_on]:
        caveats.append(f"Some inputs are {' or '.join(kinds)}.")
    if FITTED in row.rests_on:
        held_out = f"The model is fitted: {HELD_OUT}."
        caveats.append(figure_to_quote(titles, row.model, row.quantity) or held_out)
    return caveats + memory_notes(titles, [model]) + comparison_notes([model])


def unsafe(predictions: pd.DataFrame, titles: Titles) -> pd.DataFrame:
    """A summary of each model with γ < 1 on a series. Lower bounds are left out, as their true γ may be above 1.

    Tests come before simulations, and the most certain overestimates first.
    """
    failed = predictions[~predictions["lower_bound"] & is_of_strength(predictions)]
    rows = summary(failed[failed.groupby(KEYS)["gamma"].transform("min") < 1], titles.config.statistics)
    is_certain = rows["mean_high"] < 1
    order = rows.assign(is_simulated=rows["origin"] != TEST, is_uncertain=~is_certain)
    return rows.loc[order.sort_values(["is_simulated", "is_uncertain", "mean"], kind="stable").index]


def headlines(unsafe_rows: pd.DataFrame, titles: Titles) -> list[str]:
    """Sentences on the worst overestimates of tests. The last sentence counts those that are not named."""
    of_tests = unsafe_rows[unsafe_rows["origin"] == TEST]
    named, sentences = of_tests[of_tests["mean"] < 1].head(_MOST_HEADLINES), []
    for row in named.itertuples():
        quantity = titles.quantity(titles.models[row.model].family_spec.quantity(row.quantity))
        finding = (
            f"{titles.model(row.model)} {'overestimates' if row.mean_high < 1 else 'may overestimate'} the {quantity} "
            f"in {titles.series(row.series)}. The mean γ is {row.mean:.2f}, and γ is below 1 in "
            f"{row.share_below_1 * row.n:.0f} of {WORDS[TEST].counted(row.n)} that reached failure."
        )
        sentences.append(" ".join([finding, *caveats_of(titles, row)]))
    if len(rest := of_tests.drop(named.index)):
        worst = rest.sort_values("min").iloc[0]
        sentences.append(
            f"Other cases in which a model is unsafe for at least one test of a series: {len(rest)}. Their lowest γ "
            f"is {lowest_gamma(worst['min'])}, for {titles.model(worst['model'])} in {titles.series(worst['series'])}."
        )
    return sentences


def agreement(verification: pd.DataFrame) -> str:
    if verification.empty:
        return "No series has printed predictions to verify against."
    count = verification["status"].value_counts()
    return (
        f"Of {len(verification)} values printed in the publications, {count.get(AGREES, 0)} are reproduced within "
        f"their tolerance, {count.get(KNOWN, 0)} are known discrepancies, {count.get(NOT_RECOMPUTED, 0)} "
        f"lack the inputs to recompute them, and {count.get(DISAGREES, 0)} disagree without a known reason."
    )
