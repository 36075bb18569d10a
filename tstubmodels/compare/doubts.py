"""Warnings about a series that show only once the models have run."""

import pandas as pd

from tstubmodels.config.schema import Series
from tstubmodels.core.errors import gathered
from tstubmodels.core.family import family_named

_USUAL_GAMMA = (0.25, 6.0)  # of a specimen; ksi for MPa is a factor of 6.9, and tf for kN one of 9.8
_POSSIBLE_GAMMA = (0.05, 20.0)  # of a model


def doubts(series: Series, specimens: pd.DataFrame, predictions: pd.DataFrame, coverage: pd.DataFrame) -> list[str]:
    places = specimens.set_index("specimen")["place"]
    family = family_named(series.family)
    warnings = [f"{series.file}: every specimen is left out."] if specimens.empty else []
    for label, rows in predictions.groupby("quantity", sort=False):
        field = family.quantity(str(label)).test
        gamma = rows.groupby("specimen", sort=False)["gamma"].median()
        odd = gamma[~gamma.between(*_USUAL_GAMMA)]
        warnings += [f"{places[n]}, field {field}: γ is about {g:.3g}. Check the units." for n, g in odd.items()]
        gamma = rows[~rows["specimen"].isin(odd.index)].groupby("model", sort=False)["gamma"].median()
        for model, value in gamma[~gamma.between(*_POSSIBLE_GAMMA)].items():
            warnings.append(f"{series.file}: γ by {model} is about {value:.3g}. Does it work in N, mm and MPa?")

    if not series.printed:  # a publication may well give a test without its inputs
        gaps = coverage[coverage["specimen"].isin(places.index) & ~coverage["specimen"].isin(predictions["specimen"])]
        why = gaps["reason"].where(gaps["missing"] == "", "missing " + gaps["missing"])
        shortest = why.groupby(gaps["specimen"], sort=False).agg(lambda reasons: min(reasons, key=len))
        remedy = "See coverage.csv; if an empty cell means the value above it, set `fill_down`."
        warnings += [f"{places[n]}: compared with no model ({text}). {remedy}" for n, text in shortest.items()]

    known = family.mechanisms
    unknown = predictions[~predictions["observed"].isin(["", *known])].drop_duplicates("observed")
    return gathered(
        warnings
        + [
            f"{places[row.specimen]}, field mode_test: '{row.observed}' is not compared. Use {', '.join(known)}."
            for row in unknown.itertuples()
        ]
    )
