"""The workflow's step from one series' predictions to its statistics."""

from pathlib import Path

from tstubmodels.compare.analyse.table_sets import of_a_series, with_evidence
from tstubmodels.config.schema import Config
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load, load_accuracies, save


def series_statistics_step(
    config: Config, name: str, ingested: Path, compared: Path, target: Path, validations: Folders
) -> None:
    """`validations` has the predictions of the tests behind the series' `validated_by`."""
    models, specimens = fitted_models(config), load(ingested, "specimens")
    predictions = load(compared, "predictions")
    accuracy = load_accuracies(config, [name], validations).get(name)
    rows = with_evidence(predictions, name, config.series[name], specimens, models, config.statistics, accuracy)
    variability = rows[["series", "specimen", "model", "quantity", "V_rt", "bias"]]
    save(target, evidence=rows, variability=variability, **of_a_series(name, rows, models, config.statistics, accuracy))
