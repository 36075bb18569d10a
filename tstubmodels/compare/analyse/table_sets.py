"""The statistical tables of a series and of a family. They need the columns that `with_evidence` adds."""

from collections.abc import Mapping

import pandas as pd

from tstubmodels.compare.analyse import summaries
from tstubmodels.compare.analyse.design_values import reliability, variability
from tstubmodels.compare.analyse.groups import intervals_of, pooled
from tstubmodels.compare.analyse.ranking import rank, rank_within
from tstubmodels.compare.analyse.residuals import residuals
from tstubmodels.compare.origins import TEST
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.series import Series
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.model import Model
from tstubmodels.fe.laboratory import Accuracy

Frames = dict[str, pd.DataFrame]


def with_evidence(
    predictions: pd.DataFrame,
    name: str,
    series: Series,
    specimens: pd.DataFrame,
    models: Mapping[str, Model],
    settings: Statistics,
    accuracy: Accuracy | None = None,
) -> pd.DataFrame:
    """The predictions of one series, with each specimen's main inputs and its variability under each model."""
    designed = predictions.loc[predictions["level"] != "allowable", "model"].unique()
    designed = [name for name in designed if (series.origin == TEST or accuracy) and not models[name].is_simulation]
    scatter = (variability(models[model], series, specimens, settings.all_variables) for model in designed)
    inputs = summaries.main_inputs(family_named(series.family), {name: specimens}, settings)
    rows = predictions.merge(inputs, on=["series", "specimen"])
    return rows.merge(stack(scatter), how="left") if len(designed) else rows.assign(V_rt=0.0, bias=1.0)


def _of_both(
    rows: pd.DataFrame, models: Mapping[str, Model], settings: Statistics, accuracy: Accuracy | None = None
) -> Frames:
    return {
        "summary_by_mode": summaries.summary(summaries.matching_failures(rows, models), settings),
        "reliability": reliability(rows, models, settings, accuracy),
        "trends": summaries.trends(rows, models, settings),
    }


def of_a_series(
    name: str, rows: pd.DataFrame, models: Mapping[str, Model], settings: Statistics, accuracy: Accuracy | None = None
) -> Frames:
    """`accuracy` is that of the finite-element model, for a series of its simulations."""
    return _of_both(rows, models, settings, accuracy) | {
        "summary": summaries.summary(rows, settings),
        "summary_by_subset": summaries.by_subset(rows, settings),
        "ranking_by_series": rank_within(name, rows, models, intervals_of(settings)),
        "modes": summaries.modes(rows),
    }


def of_a_family(rows: pd.DataFrame, models: Mapping[str, Model], settings: Statistics) -> Frames:
    together = pooled(rows)
    return _of_both(together, models, settings) | {
        "summary_pooled": summaries.summary(together, settings),
        "summary_by_authors": summaries.own_and_others(rows, settings),
        "residuals": residuals(together, settings),
        **rank(rows, models, intervals_of(settings)),
    }
