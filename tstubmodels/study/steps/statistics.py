"""The workflow's step from a family's predictions to the statistical tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tstubmodels.compare import summaries
from tstubmodels.compare.calibration import CALIBRATION_COLUMNS, calibrate
from tstubmodels.compare.design_values import reliability, variability
from tstubmodels.compare.frames import stack
from tstubmodels.compare.groups import by_series_and_pooled, intervals_of, pooled
from tstubmodels.compare.predictions import PREDICTION_COLUMNS, typed
from tstubmodels.compare.ranking import rank
from tstubmodels.compare.residuals import residuals
from tstubmodels.config.schema import Config, Statistics
from tstubmodels.core.family import family_named
from tstubmodels.core.model import Model
from tstubmodels.study.fits import fitted_models, read_record
from tstubmodels.study.frames import load_all, load_specimens, save
from tstubmodels.study.stamps import fit_file


def statistics_step(
    config: Config, name: str, ingested: Mapping[str, Path], compared: Mapping[str, Path], target: Path
) -> None:
    """`name` is the family. No statistic mixes families, so an edit in one leaves the others' as they are."""
    settings, specimens = config.statistics, load_specimens(ingested)
    models = {model.name: model for model in fitted_models(config).values() if model.family == name}
    predictions = typed(load_all(compared.values(), "predictions").reindex(columns=PREDICTION_COLUMNS))
    inputs = summaries.main_inputs(family_named(name), specimens, settings)
    pairs = predictions.loc[predictions["level"] != "allowable", ["series", "model"]].drop_duplicates()
    scatter = stack(
        variability(models[model], config.series[series], specimens[series], settings.variables).assign(series=series)
        for series, model in pairs.itertuples(index=False)
    )
    calibrations = [
        calibrate(wanted, models[wanted.model], specimens, predictions)
        for wanted in settings.calibrations
        if wanted.model in models
    ]
    for model, variant in config.models.variants.items():
        calibrations += read_record(fit_file(model))["rows"] if variant.fit and model in models else []
    save(target, **statistics(predictions, inputs, scatter, models, settings, calibrations))


def statistics(
    predictions: pd.DataFrame,
    inputs: pd.DataFrame,
    scatter: pd.DataFrame,
    models: Mapping[str, Model],
    settings: Statistics,
    calibrations: list[dict[str, Any]],
) -> dict[str, pd.DataFrame]:
    matching = summaries.matching_failures(predictions, models)
    return dict(
        predictions=predictions,
        summary=summaries.summary(predictions, settings),
        summary_pooled=summaries.summary(pooled(predictions), settings),
        summary_by_programme=summaries.summary(predictions, settings, ["programme", "model", "quantity"]),
        summary_by_mode=summaries.summary(by_series_and_pooled(matching), settings),
        summary_by_subset=summaries.by_subset(predictions, settings),
        summary_by_authors=summaries.own_and_others(predictions, settings),
        reliability=reliability(predictions, scatter, models, settings),
        trends=summaries.trends(predictions, inputs, models, settings),
        residuals=residuals(predictions, inputs, settings),
        modes=summaries.modes(predictions),
        calibration=pd.DataFrame(calibrations, columns=CALIBRATION_COLUMNS),
        **rank(predictions, intervals_of(settings)),
    )
