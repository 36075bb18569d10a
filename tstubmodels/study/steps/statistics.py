"""The workflow's step that pools a family's series. No statistic mixes families."""

from pathlib import Path

import pandas as pd

from tstubmodels.cache.stamps import fit_file
from tstubmodels.compare.analyse.repeats import counted_once, notes_on_repeats
from tstubmodels.compare.analyse.summaries import summary_by_programme
from tstubmodels.compare.analyse.table_sets import of_a_family
from tstubmodels.compare.fit.calibration import CALIBRATION_COLUMNS, calibrate
from tstubmodels.config.schema import Config
from tstubmodels.study.fits import fitted_models, read_record
from tstubmodels.study.intermediate import Folders, load, load_all, save


def statistics_step(config: Config, name: str, ingested: Folders, summarised: Folders, target: Path) -> list[str]:
    """`name` is the family, and `summarised` has the statistics of its series."""
    models = {model.name: model for model in fitted_models(config).values() if model.family == name}
    every = load_all(summarised.values(), "evidence")
    rows = counted_once(every[every["series"].isin(config.pooled_of(name))], config.series)
    wanted = [calibration for calibration in config.statistics.calibrations if calibration.model in models]
    specimens = {series: load(folder, "specimens") for series, folder in ingested.items() if wanted}
    fitted = [calibrate(one, models[one.model], specimens, rows) for one in wanted]
    for model, variant in config.models.variants.items():
        fitted += read_record(fit_file(model))["rows"] if variant.fit and model in models else []
    calibration = pd.DataFrame(fitted, columns=CALIBRATION_COLUMNS)
    by_programme = summary_by_programme(counted_once(every, config.series), config)
    save(
        target,
        calibration=calibration,
        summary_by_programme=by_programme,
        **of_a_family(rows, models, config.statistics),
    )
    return notes_on_repeats(every, config.series)
