"""Statistics of γ for each series, pooled over each family, and over the subsets that matter."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse import groups
from tstubmodels.compare.analyse.groups import KEYS, AnyRows, Rows
from tstubmodels.compare.analyse.residuals import residual_terms
from tstubmodels.compare.run.predictions import is_of_strength
from tstubmodels.compare.run.specimens import field_table
from tstubmodels.compare.stacking import stack
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.base import term_fields
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import KINDS, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.stats.describe import describe, variance_components
from tstubmodels.stats.trend import Trend

SUMMARY_COLUMNS = [
    *("n", "mean", "sd", "cov", "min", "max", "share_below_1", "mean_low", "mean_high", "cov_low", "cov_high"),
    *("lognormal_p", "small_sample", "n_stopped", "censored_mean", "censored_cov", "n_outside_range", "level"),
    *("rests_on", "n_lower_bounds", "n_programmes", "mean_of_programmes", "scatter_within", "scatter_between", "note"),
    "origin",
]
TREND_COLUMNS = [
    *("input", "per", "n", "intercept", "slope", "slope_low", "slope_high", "significant", "level", "rests_on"),
    *("n_programmes", "note", "origin"),
]
MODE_COLUMNS = ["series", "model", "observed", "predicted_mode", "predicted_mechanism", "n", "agrees", "origin"]


def summary(predictions: AnyRows, settings: Statistics, keys: list[str] = KEYS) -> pd.DataFrame:
    def figures(rows: Rows) -> Iterator[dict[str, Any]]:
        gamma, programmes = rows["gamma"], rows["programme"].astype(str)
        within, between = variance_components(np.log(gamma), programmes)
        yield describe(gamma, rows["lower_bound"], groups.intervals_of(settings), groups.programmes_of(rows)) | {
            "n_stopped": int(rows["stopped"].sum()),
            "n_lower_bounds": int(rows["lower_bound"].sum()),
            "mean_of_programmes": np.mean([gamma[programmes == name].mean() for name in np.unique(programmes)]),
            "scatter_within": within,
            "scatter_between": between,
            "note": groups.why_no_interval(rows),
        }

    return groups.by_group(predictions, keys, SUMMARY_COLUMNS, figures)


def summary_by_programme(predictions: pd.DataFrame, config: Config) -> pd.DataFrame:
    """A programme's monotonic and cyclic tests have separate rows."""
    keys = ["programme", "model", "quantity"]
    rows = predictions.assign(loading=[config.series[name].loading for name in predictions["series"]])
    return summary(rows, config.statistics, [*keys, "loading"])[[*keys, *SUMMARY_COLUMNS, "loading"]]


def matching_failures(predictions: pd.DataFrame, models: Mapping[str, Model]) -> Rows:
    """The rows of each limit-state model for tests that failed in that way."""
    rows = groups.failed(predictions)
    states = np.array([models[name].limit_state for name in rows["model"]], dtype=object)
    return rows.where((states != "") & (rows["observed"] == states))


def own_and_others(predictions: pd.DataFrame, settings: Statistics) -> pd.DataFrame:
    rows = groups.pooled(predictions).assign(tests=np.where(predictions["own_tests"], "authors' own", "others'"))
    return summary(rows.sort_values(["family", "model", "quantity", "tests"]), settings, [*KEYS, "tests"])


def by_subset(predictions: pd.DataFrame, settings: Statistics) -> pd.DataFrame:
    """Within each series: the tests with each tag, and for a strength those that each mode governs."""
    tags = ((place, tag.strip()) for place, text in enumerate(predictions["tags"].tolist()) for tag in text.split(","))
    modes = zip(predictions["mode"].tolist(), is_of_strength(predictions), strict=True)
    members = [(place, tag) for place, tag in tags if tag]
    members += [(place, f"governed by {mode}") for place, (mode, counts) in enumerate(modes) if mode and counts]
    rows = predictions.iloc[[place for place, _ in members]].assign(subset=[subset for _, subset in members])
    return summary(rows, settings, [*KEYS, "subset"])


def trend_fields(family: Family, settings: Statistics) -> list[str]:
    return list(family.trends if settings.trends is None else settings.trends)


def main_inputs(family: Family, specimens: Mapping[str, pd.DataFrame], settings: Statistics) -> pd.DataFrame:
    """The inputs of each specimen against which γ is regressed."""
    tests = stack(table.assign(series=name) for name, table in specimens.items())
    names = term_fields(trend_fields(family, settings) + residual_terms(family, settings))
    return field_table(family, tests, names).assign(series=tests["series"], specimen=tests["specimen"])


def trends(predictions: pd.DataFrame, models: Mapping[str, Model], settings: Statistics) -> pd.DataFrame:
    """The table of trends. `predictions` must have the `main_inputs`. Lower bounds are left out."""

    def figures(rows: Rows) -> Iterator[dict[str, Any]]:
        model = models[rows["model"][0]]
        fields = model.all_fields
        for name in (name for name in trend_fields(model.family_spec, settings) if name in fields):
            known = rows.where(~np.isnan(rows[name]))
            x = in_table_units(known[name], fields[name].kind)
            if Trend.can_fit(x):
                line = Trend(x, known["gamma"], groups.programmes_of(known))
                margin = line.slope_margin(settings.confidence)
                why = groups.why_no_interval(known) or "no interval: one programme decides the slope"
                yield {
                    "input": name,
                    "per": KINDS[fields[name].kind][1],
                    "n": len(x),
                    "intercept": line.intercept,
                    "slope": line.slope,
                    "slope_low": line.slope - margin,
                    "slope_high": line.slope + margin,
                    "significant": abs(line.slope) > margin + 1e-12,
                    "n_programmes": groups.count_programmes(known),
                    "note": why if np.isnan(margin) else "",
                }

    return groups.by_group(groups.failed(predictions), KEYS, TREND_COLUMNS, figures)


def modes(predictions: pd.DataFrame) -> pd.DataFrame:
    """Predicted against observed mode, counted once for each specimen."""
    stated = predictions[(predictions["observed"] != "") & (predictions["mode"] != "")]
    rows, counts = Rows(stated.drop_duplicates(["series", "specimen", "model"])), []
    for key, group in rows.by(["series", "model", "observed", "mode", "mechanism"]):
        observed, mechanism = group["observed"][0], group["mechanism"][0]
        is_comparable = mechanism and observed in family_named(group["family"][0]).mechanisms
        agrees = "yes" if observed == mechanism else "no"
        counts.append((*key, len(group), agrees if is_comparable else "", group["origin"][0]))
    return pd.DataFrame(counts, columns=MODE_COLUMNS)
