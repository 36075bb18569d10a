"""Statistics of γ for each series, pooled over each family, and over the subsets that matter."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.predictions import of_strength
from tstubmodels.config.schema import Statistics
from tstubmodels.core.family import Family, family_named
from tstubmodels.core.fields import KINDS, in_table_units
from tstubmodels.core.model import Model
from tstubmodels.stats.bootstrap import Bootstrap
from tstubmodels.stats.describe import SMALL_SAMPLE, describe, trend
from tstubmodels.stats.reliability import annex_d, resistance_factor

KEYS = ["series", "model", "quantity"]
SUMMARY_COLUMNS = [*KEYS, "n", "mean", "cov"]


def pooled_name(family: str) -> str:
    return f"all {family}"  # no series can have this name


def pooled(predictions: pd.DataFrame) -> pd.DataFrame:
    return predictions.assign(series=predictions["family"].map(pooled_name))


def bootstrap_of(settings: Statistics) -> Bootstrap:
    return Bootstrap(settings.seed, settings.resamples, settings.confidence)


def rests_on(rows: pd.DataFrame) -> str:
    counts = {kind: rows["rests_on"].str.contains(kind).sum() for kind in ("assumed", "secondary")}
    return ", ".join(f"{kind} ({count})" for kind, count in counts.items() if count)


def _by_group(rows: pd.DataFrame, keys: list[str], figures: Callable[[pd.DataFrame], Any]) -> pd.DataFrame:
    found = [
        dict(zip(keys, key, strict=True)) | entry | {"level": group["level"].iloc[0], "rests_on": rests_on(group)}
        for key, group in rows.groupby(keys, sort=False)
        for entry in figures(group)
    ]
    return pd.DataFrame(found, columns=None if found else list(dict.fromkeys([*keys, *SUMMARY_COLUMNS])))


def summary(predictions: pd.DataFrame, settings: Statistics, keys: list[str] = KEYS) -> pd.DataFrame:
    def figures(rows: pd.DataFrame) -> list[dict[str, Any]]:
        described = describe(rows["gamma"].to_numpy(), rows["stopped"].to_numpy(), bootstrap_of(settings))
        return [described | {"n_outside_range": int((rows["outside_range"] != "").sum())}]

    return _by_group(predictions, keys, figures)


def matching_failures(predictions: pd.DataFrame, models: Mapping[str, Model]) -> pd.DataFrame:
    """The rows of each limit-state model for tests that failed in that way."""
    state = predictions["model"].map({name: model.limit_state for name, model in models.items()})
    return predictions[(state != "") & (predictions["observed"] == state) & ~predictions["stopped"]]


def own_and_others(predictions: pd.DataFrame, settings: Statistics) -> pd.DataFrame:
    rows = pooled(predictions).assign(tests=np.where(predictions["own_tests"], "authors' own", "others'"))
    return summary(rows.sort_values(["family", "model", "quantity", "tests"]), settings, [*KEYS, "tests"])


def reliability(predictions: pd.DataFrame, variability: pd.DataFrame, settings: Statistics) -> pd.DataFrame:
    """An allowable load already holds a factor of safety, so it gets no design value."""

    def figures(rows: pd.DataFrame) -> list[dict[str, Any]]:
        V_rt, bias = np.sqrt((rows["V_rt"] ** 2).mean()), rows["bias"].mean()
        found = annex_d(rows["test"].to_numpy(), rows["predicted"].to_numpy(), V_rt)
        phi = resistance_factor(rows["gamma"].to_numpy(), bias, V_rt, settings.reliability_index)
        nominal = {"bias": bias, "gamma_M_nominal": 1 / (bias * found["design"]), "phi": phi}
        return [{"n": len(rows)} | found | nominal | {"small_sample": len(rows) < SMALL_SAMPLE}]

    rows = of_strength(predictions[predictions["level"] != "allowable"])
    rows = rows.merge(variability) if len(rows) else rows
    return _by_group(pd.concat([rows, pooled(rows)]), KEYS, figures)


def trend_fields(family: Family, settings: Statistics) -> list[str]:
    return list(family.trends if settings.trends is None else settings.trends)


def trends(
    predictions: pd.DataFrame, inputs: pd.DataFrame, models: Mapping[str, Model], settings: Statistics
) -> pd.DataFrame:
    """`inputs` has the series, specimen and the `trend_fields`. Stopped tests are left out."""

    def figures(rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
        model = models[rows["model"].iloc[0]]
        fields = model.all_fields
        for name in (name for name in trend_fields(model.family_spec, settings) if name in fields):
            known = rows.dropna(subset=name)
            x = in_table_units(known[name].to_numpy(float), fields[name].kind)
            if line := trend(x, known["gamma"].to_numpy(), settings.confidence):
                yield {"input": name, "per": KINDS[fields[name].kind][1]} | line

    rows = predictions[~predictions["stopped"]]
    rows = rows.merge(inputs, on=["series", "specimen"]) if len(rows) else rows
    return _by_group(pd.concat([rows, pooled(rows)]), KEYS, figures)


def modes(predictions: pd.DataFrame) -> pd.DataFrame:
    """Predicted against observed mode, counted once for each specimen."""
    rows = predictions[predictions["observed"] != ""].drop_duplicates(["series", "specimen", "model"])
    counts = (
        rows.groupby(["series", "model", "observed", "mode", "mechanism"], sort=False).size().rename("n").reset_index()
    )
    mechanisms = [name for family in rows["family"].unique() for name in family_named(family).mechanisms]
    comparable = counts["observed"].isin(mechanisms)
    same = np.where(counts["observed"] == counts["mechanism"], "yes", "no")
    agrees = np.where(comparable & (counts["mechanism"] != ""), same, "")
    return counts.assign(agrees=agrees).rename(columns={"mode": "predicted_mode", "mechanism": "predicted_mechanism"})
