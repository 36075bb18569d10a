"""The tables of an entry of `reliability`. Over several design cases, they give the range or the worst case."""

import numpy as np
import pandas as pd

from tstubmodels.reliability.calibration import AGREEMENT, DISAGREES, Calibration
from tstubmodels.reliability.loads import random_loads
from tstubmodels.report.tables.formats import Table, rounded
from tstubmodels.report.titles import Titles

_LOWER_IN_A_MODE = 0.95
_VARIABLES = {
    "model_error": "Model error",
    "permanent": "Permanent load G",
    "variable": "Variable load Q",
    "effect": "Error of the load effect",
}


def subject(found: Calibration, titles: Titles) -> str:
    """For a caption, as in "12 cases designed by EN 1993-1-8 with γ_M = 1.25 on the whole resistance"."""
    entry, count = found.entry, len(found.cases)
    own_factors = " and ".join(found.cases.partial_factors).replace("gamma_", "γ_")
    inner = f", after {own_factors} in the model" if own_factors else ""
    factor = f"{entry.symbol} = {entry.factor:g} on the resistance as a whole{inner}"
    return f"{'one case' if count == 1 else f'{count} cases'} designed by {titles.model(entry.model)}, with {factor}"


def basis(found: Calibration, titles: Titles) -> str:
    """The model error and the loads, with their sources."""
    error, loads, series = found.error, found.entry.loads, found.entry.model_error.series
    source = f"{error.source}: {titles.of_series(series)}" if series else error.source
    sums = [f"{on_G:g} G" + (f" + {on_Q:g} Q" if on_Q else "") for on_G, on_Q in loads.combinations]
    combination = sums[0] if len(sums) == 1 else f"the greater of {' and '.join(sums)}"
    statistics = "; ".join(dict.fromkeys(load.source for load in random_loads(loads).values()))
    return (
        f"The model error has a mean of {error.mean:.3f} and a CoV of {error.cov:.3f} ({source}). "
        f"The design load is {combination} ({loads.source}). Statistics of the loads: {statistics}."
    )


def _doubts_of_modes(found: Calibration) -> list[str]:
    """One model error serves all modes. It is too favourable for a mode whose own specimens have a lower γ."""
    by_mode, notes = found.error.by_mode, list[str]()
    if not by_mode:
        return notes
    overall = np.concatenate(list(by_mode.values())).mean()
    for mode in dict.fromkeys(found.cases.mode.tolist()):
        if mode not in by_mode:
            notes.append(f"Mode {mode} governs a design case, but none of the specimens behind the model error.")
        elif by_mode[mode].mean() < _LOWER_IN_A_MODE * overall:
            notes.append(
                f"β may be too high where mode {mode} governs: its specimens have a mean γ of "
                f"{by_mode[mode].mean():.2f} (n = {len(by_mode[mode])}), against {overall:.2f} for all."
            )
    return notes


def doubts_of_method(found: Calibration) -> list[str]:
    betas, notes = found.betas, []
    disagrees = betas["note"].str.contains(DISAGREES)
    if disagrees.any():
        worst = betas.loc[(betas["beta"] - betas["beta_sampling"])[disagrees].abs().idxmax()]
        notes.append(
            f"{DISAGREES} by more than {AGREEMENT} in {disagrees.sum()} of {len(betas)} values of β, as they can where "
            f"modes cross or the limit state is curved. The largest difference is in case {worst['case']} at "
            f"Q/G = {worst['load_ratio']:g}: {worst['beta']:.2f} against {worst['beta_sampling']:.2f}. "
            "Use the results of sampling there."
        )
    results = ["beta", "beta_sampling", "factor_for_target", "factor_for_target_sampling"]
    if count := betas[results].isna().any(axis=1).sum():
        notes.append(f"{count} of {len(betas)} rows of beta.csv lack a result of FORM or of sampling. See its notes.")
    return notes


def doubts(found: Calibration) -> list[str]:
    """What a reader must know before quoting a β."""
    notes = [*doubts_of_method(found), *_doubts_of_modes(found)]
    if limits := [text for text in found.cases.outside_range.tolist() if text]:
        notes.append(f"Cases outside the range of the model: {len(limits)} ({'; '.join(dict.fromkeys(limits))}).")
    return notes


def _range(values: pd.Series) -> str:
    low, high = rounded(values.min(), 2), rounded(values.max(), 2)
    return low if low == high else f"{low} to {high}"


def _safe_factor(values: pd.Series, is_phi: bool) -> str:
    """That of the worst case, rounded to the safe side. It is not known if any case lacks its own."""
    worst = values.min(skipna=False) if is_phi else values.max(skipna=False)
    return rounded((np.floor if is_phi else np.ceil)(np.round(100 * worst, 6)) / 100, 2)


def _indices(found: Calibration, titles: Titles) -> Table:
    entry, rows = found.entry, []
    for ratio, own in found.betas.groupby("load_ratio"):
        row = {"Q/G": f"{ratio:g}", "β, FORM": _range(own["beta"]), "β, sampling": _range(own["beta_sampling"])}
        if found.error.draws:
            ends = (rounded(own[end].min(), 2) for end in ("beta_low", "beta_high"))
            row[f"{100 * found.confidence:g} % interval"] = " to ".join(ends)
        for method, column in (("FORM", "factor_for_target"), ("sampling", "factor_for_target_sampling")):
            row[f"{entry.symbol} needed, {method}"] = _safe_factor(own[column], bool(entry.phi))
        rows.append(row)
    of_cases = ", in every case" if len(found.cases) > 1 else ""
    notes = [
        f"The factor needed gives β ≥ {entry.target:g}{of_cases}. It is rounded to the safe side.",
        f"The standard error of sampling is at most {rounded(found.betas['beta_sampling_error'].max(), 3)}.",
        basis(found, titles),
        *found.error.notes,
        *doubts(found),
    ]
    if found.error.draws:
        of_least = "the least β" if of_cases else "β"
        notes.insert(1, f"The interval is that of {of_least} by FORM. It allows only for the small number of tests.")
    if found.cases.assumed:
        notes.append(f"Assumed inputs of the design cases: {', '.join(found.cases.assumed)}.")
    caption = f"Reliability index β of {subject(found, titles)}. Q/G is the nominal variable over the permanent load."
    return Table("beta", caption, found.betas, pd.DataFrame(rows), notes)


def _variables(found: Calibration) -> Table:
    error, inputs = found.error, found.cases.real.inputs
    rows = [("model_error", "", "lognormal", error.mean, error.cov, error.source)]
    for one in inputs:
        for grade in np.unique(one.grades).tolist():
            own = one.variability.of_grade(grade)
            rows.append((one.name, grade.strip(), "lognormal", own.bias, own.cov, own.source))
    loads = random_loads(found.entry.loads)
    rows += [(name, "", load.distribution, load.bias, load.cov, load.source) for name, load in loads.items()]
    frame = pd.DataFrame(rows, columns=["variable", "grade", "distribution", "bias", "cov", "source"])
    sources = list(dict.fromkeys(frame["source"]))
    shown = pd.DataFrame(
        {
            "Variable": [_VARIABLES.get(name, name) + (f", {grade}" if grade else "") for name, grade, *_ in rows],
            "Distribution": frame["distribution"].str.capitalize(),
            "Mean / nominal": frame["bias"].map("{:.3f}".format),
            "CoV": frame["cov"].map("{:.3f}".format),
            "α": [_range(found.betas[f"alpha_{name}"]) for name in frame["variable"]],
            "Source": [f"({sources.index(source) + 1})" for source in frame["source"]],
        }
    )
    notes = [f"({number}) {source}." for number, source in enumerate(sources, start=1)]
    notes.append("All other inputs keep their nominal values, or follow from these.")
    if {"f_y", "f_u"} <= {one.basic for one in inputs}:
        notes.append(f"f_y and f_u of one steel have a correlation of {found.entry.correlation:g}.")
    caption = "The random variables, and the range of their sensitivity factors α over all cases and load ratios."
    return Table("variables", caption, frame, shown, notes, symbolic=("Variable",))


def reliability_tables(found: Calibration, titles: Titles) -> list[Table]:
    return [_indices(found, titles), _variables(found)]
