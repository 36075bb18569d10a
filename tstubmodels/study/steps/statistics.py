"""The workflow's step from all predictions to the statistical tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare import summaries
from tstubmodels.compare.calibration import CALIBRATION_COLUMNS, calibrate
from tstubmodels.compare.design_values import reliability, variability
from tstubmodels.compare.frames import stack
from tstubmodels.compare.groups import by_series_and_pooled, intervals_of, pooled
from tstubmodels.compare.predictions import PREDICTION_COLUMNS, typed
from tstubmodels.compare.ranking import rank
from tstubmodels.compare.specimens import field_table
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.family import family_named
from tstubmodels.study.frames import load, load_all, save


def _main_inputs(config: Config, name: str, specimens: pd.DataFrame) -> pd.DataFrame:
    family = family_named(config.series[name].family)
    table = field_table(family, specimens, summaries.trend_fields(family, config.statistics))
    return table.assign(series=name, specimen=specimens["specimen"])


def statistics_step(config: Config, ingested: Mapping[str, Path], compared: Mapping[str, Path], target: Path) -> None:
    settings, models = config.statistics, catalogue(config.models)
    specimens = {name: load(folder, "specimens") for name, folder in ingested.items()}
    predictions = typed(load_all(compared.values(), "predictions").reindex(columns=PREDICTION_COLUMNS))
    inputs = stack(_main_inputs(config, name, table) for name, table in specimens.items())
    pairs = predictions.loc[predictions["level"] != "allowable", ["series", "model"]].drop_duplicates()
    scatter = stack(
        variability(models[model], config.series[name], specimens[name], settings.variables).assign(series=name)
        for name, model in pairs.itertuples(index=False)
    )
    matching = summaries.matching_failures(predictions, models)
    calibrations = [calibrate(wanted, models[wanted.model], specimens, predictions) for wanted in settings.calibrations]
    save(
        target,
        predictions=predictions,
        inputs=inputs,
        summary=summaries.summary(predictions, settings),
        summary_pooled=summaries.summary(pooled(predictions), settings),
        summary_by_programme=summaries.summary(predictions, settings, ["programme", "model", "quantity"]),
        summary_by_mode=summaries.summary(by_series_and_pooled(matching), settings),
        summary_by_subset=summaries.by_subset(predictions, settings),
        summary_by_authors=summaries.own_and_others(predictions, settings),
        reliability=reliability(predictions, scatter, models, settings),
        trends=summaries.trends(predictions, inputs, models, settings),
        modes=summaries.modes(predictions),
        calibration=pd.DataFrame(calibrations, columns=CALIBRATION_COLUMNS),
        **rank(predictions, intervals_of(settings)),
    )
