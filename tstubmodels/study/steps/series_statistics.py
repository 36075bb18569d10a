"""The workflow's step from one series' predictions to its statistics."""

from pathlib import Path

from tstubmodels.compare.analyse.table_sets import of_a_series, with_evidence
from tstubmodels.compare.run.validation import measured_accuracy
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import load, save


def series_statistics_step(
    config: Config, name: str, ingested: Path, compared: Path, target: Path, validation: Path | None = None
) -> None:
    """`validation` has the predictions of the tests behind the series' `validated_by`."""
    models, specimens = fitted_models(config), load(ingested, "specimens")
    predictions = load(compared, "predictions")
    family = family_named(config.series[name].family)
    accuracy = laboratories()[family.name].accuracy[family.strength.name] if config.is_sampled(name) else None
    if validation:
        accuracy = measured_accuracy(config, name, load(validation, "predictions"), family.strength.name)
    rows = with_evidence(predictions, name, config.series[name], specimens, models, config.statistics, accuracy)
    variability = rows[["series", "specimen", "model", "quantity", "V_rt", "bias"]]
    save(target, evidence=rows, variability=variability, **of_a_series(name, rows, models, config.statistics, accuracy))
