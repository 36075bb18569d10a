"""Which specimens have no prediction, and why. This is coverage.csv in words."""

import re
from typing import NamedTuple

import pandas as pd

from tstubmodels.compare.analyse.repeats import unpredicted
from tstubmodels.compare.origins import WORDS
from tstubmodels.compare.run.predictions import LEFT_OUT, MISSING_INPUT
from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.model import Model
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.titles import Titles, capitalised


class Reason(NamedTuple):
    short: str  # fits into a cell
    sentence: str


def _in_words(missing: str, reason: str) -> str:
    if reason == MISSING_INPUT:
        return f"The model needs inputs that are not given: {missing}."
    return capitalised(reason.removeprefix(LEFT_OUT)).rstrip(".") + "."


def _meanings(model: Model, missing: str) -> str:
    """As in "t_w (stem thickness)"."""
    titles = {name: f"{name} ({field.title or field.meaning})" for name, field in model.all_fields.items()}
    return re.sub(r"\w+", lambda name: titles.get(name[0], name[0]), missing)


def why_no_prediction(titles: Titles, model: Model, series: str, quantity: Quantity, gaps: pd.DataFrame) -> Reason:
    """For a model that predicts this quantity for no specimen of the series. `gaps` is the series' coverage."""
    if quantity.name not in model.quantities:
        return Reason("not predicted", f"The model does not predict the {titles.quantity(quantity)}.")
    if validating := titles.config.models.validating.get(model.name):
        if validating.validates != series:
            return Reason("not simulated", "These simulations are of other tests.")
    elif model.is_simulation and titles.config.is_sampled(series):
        return Reason("own results", "This series consists of the results of this model.")
    elif model.is_simulation and not titles.config.simulation_of(series):
        return Reason("not simulated", "The section `simulations` of config.yaml does not name this series.")
    gaps = gaps[(gaps["model"] == model.name) & (gaps["quantity"] == quantity.name)]
    sentences = list(dict.fromkeys(map(_in_words, gaps["missing"], gaps["reason"])))
    names = dict.fromkeys(re.findall(r"\w+", " ".join(gaps["missing"])))
    sentences += [f"{name}: {model.all_fields[name].meaning}." for name in names if name in model.all_fields]
    return Reason("input missing" if (gaps["reason"] == MISSING_INPUT).all() else "not applicable", " ".join(sentences))


def unused_specimens(titles: Titles, coverage: pd.DataFrame, predictions: pd.DataFrame) -> Table:
    """Specimens that no model predicts. The reason is that of the model that lacks the fewest inputs."""
    rows = coverage[unpredicted(coverage, predictions, titles.config.series)]
    lacking = rows["missing"].astype(str).str.count(",").where(rows["reason"] == MISSING_INPUT, float("inf"))
    nearest = rows.assign(lacking=lacking).sort_values("lacking", kind="stable")
    rows = nearest.drop_duplicates(["series", "specimen"]).sort_index()
    reasons = [
        f"Every model lacks inputs. {titles.model(model)} needs only {_meanings(titles.models[model], missing)}."
        if reason == MISSING_INPUT
        else _in_words(missing, reason)
        for model, missing, reason in zip(rows["model"], rows["missing"], rows["reason"], strict=True)
    ]
    shown = pd.DataFrame({"Series": rows["series"].map(titles.series), "Specimen": rows["specimen"], "Reason": reasons})
    return Table("coverage", "These specimens are in no statistic of their series.", rows, shown)


def partly_used_specimens(titles: Titles, coverage: pd.DataFrame, predictions: pd.DataFrame) -> Table:
    specimens, compared = (pd.MultiIndex.from_frame(rows[["series", "specimen"]]) for rows in (coverage, predictions))
    rows = coverage[specimens.isin(compared)]
    models: dict[tuple[str, ...], list[str]] = {}
    for row in rows.to_dict("records"):
        family = titles.models[row["model"]].family_spec
        quantity = titles.quantity(family.quantity(row["quantity"])) if row["quantity"] else "any"
        key = (titles.series(row["series"]), row["specimen"], quantity, _in_words(row["missing"], row["reason"]))
        models.setdefault(key, []).append(titles.model(row["model"]))
    lines = [(*key, "; ".join(names)) for key, names in models.items()]
    shown = pd.DataFrame(lines, columns=["Series", "Specimen", "Quantity", "Reason", "Models"])
    return Table("coverage", "These specimens are left out only for the models in the last column.", rows, shown)


def counts_by_family(titles: Titles, unused: Table) -> dict[str, str]:
    """For each family, a text such as "6 tests of Stevin; 1 test of Texas"."""
    texts: dict[str, list[str]] = {}
    for name, rows in unused.frame.groupby("series", sort=False):
        series = titles.config.series[str(name)]
        count = WORDS[series.origin].counted(len(rows))
        texts.setdefault(series.family, []).append(f"{count} of {titles.series(str(name))}")
    return {family: "; ".join(counts) for family, counts in texts.items()}
