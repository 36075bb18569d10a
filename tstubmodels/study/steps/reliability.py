"""The workflow's step that calculates one entry of `reliability`, and writes its tables and its figure."""

import pickle
from functools import partial
from pathlib import Path

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.analyse.groups import intervals_of
from tstubmodels.config.config_reader import dotted
from tstubmodels.config.schema import Config
from tstubmodels.reliability.calibration import calibrate
from tstubmodels.reliability.cases import design_cases
from tstubmodels.report.figures.paper.gallery import open_gallery
from tstubmodels.report.figures.reliability import draw_reliability
from tstubmodels.report.tables.of_reliability import doubts_of_method, reliability_tables
from tstubmodels.report.tables.writing import write_formats
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load_accuracies, load_specimens
from tstubmodels.study.reliability import model_error


def reliability_step(
    config: Config, name: str, ingested: Folders, validations: Folders, target: Path, stored: Path
) -> list[str]:
    """`stored` gets the tables, for the page."""
    entry, models, where = config.reliability[name], fitted_models(config), partial(dotted, "reliability", name)
    model = models[entry.model]
    cases = design_cases(entry, model, config.statistics.all_variables, where)
    accuracies = load_accuracies(config, ingested, validations)
    error = model_error(config, entry, model, cases, load_specimens(ingested), accuracies, where)
    found = calibrate(entry, cases, error, intervals_of(config.statistics))
    with open_gallery(target, config, models) as gallery:
        draw_reliability(gallery, found)
        tables = reliability_tables(found, gallery.titles)
        for table in tables:
            write_formats(table, gallery.folder, {})
    with staged(stored) as draft:
        draft.write_bytes(pickle.dumps(tables))
    return [*(f"reliability.{name}: {doubt}" for doubt in doubts_of_method(found)), *gallery.notices]
