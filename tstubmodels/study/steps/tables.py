"""The workflow's step that writes the tables, and stores them for the page."""

import pickle
from collections import defaultdict
from pathlib import Path

import pandas as pd

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.analyse.summaries import summary_by_programme
from tstubmodels.compare.analyse.table_sets import Frames, of_a_family, of_a_series
from tstubmodels.compare.fit.calibration import CALIBRATION_COLUMNS
from tstubmodels.compare.run.predictions import COVERAGE_COLUMNS, PREDICTION_COLUMNS, typed
from tstubmodels.compare.run.verification import VERIFICATION_COLUMNS
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.file_names import has_materials
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.tables.of_materials import material_table
from tstubmodels.report.tables.of_specimens import validation_table
from tstubmodels.report.tables.of_study import custom_table, result_tables, write_tables
from tstubmodels.report.titles import Titles
from tstubmodels.study.intermediate import Folders, load_all, load_folder, load_specimens

_COMPARED = {
    "predictions": PREDICTION_COLUMNS,
    "coverage": COVERAGE_COLUMNS,
    "verification": VERIFICATION_COLUMNS,
    "assumptions": ["series"],
    "as_printed": ["series"],
}


def _without_series(config: Config) -> Frames:
    """A study of sweeps alone has its tables too, with no rows."""
    frames = {name: pd.DataFrame(columns=columns) for name, columns in _COMPARED.items()}
    none = frames["predictions"] = typed(frames["predictions"])
    frames |= of_a_series("", none, {}, config.statistics) | of_a_family(none, {}, config.statistics)
    frames["summary_by_programme"] = summary_by_programme(none, config)
    return frames | {"calibration": pd.DataFrame(columns=CALIBRATION_COLUMNS)}


def _joined(compared: Folders, summarised: Folders) -> Frames:
    pieces = defaultdict(list)
    for folder in summarised.values():
        for name, frame in load_folder(folder, but="evidence").items():
            pieces[name].append(frame)
    of_compared = {name: load_all(compared.values(), name) for name in _COMPARED}
    return of_compared | {name: stack(frames) for name, frames in pieces.items()}


def study_tables(titles: Titles, ingested: Folders, compared: Folders, summarised: Folders) -> dict[str, Table]:
    """`summarised` has the folders of the series, and then those of the families."""
    frames = _joined(compared, summarised) if compared else _without_series(titles.config)
    specimens = load_specimens(ingested) if titles.config.tables.custom else {}
    custom = (custom_table(titles, name, frames, specimens) for name in titles.config.tables.custom)
    materials = (
        [material_table(titles, load_all(ingested.values(), "materials"))] if has_materials(titles.config) else []
    )
    validations = (validation_table(titles, name, frames["predictions"]) for name in titles.config.models.validating)
    return result_tables(titles, frames) | {table.name: table for table in (*materials, *validations, *custom)}


def tables_step(
    config: Config, ingested: Folders, compared: Folders, summarised: Folders, target: Path, stored: Path
) -> list[str]:
    titles = Titles(config, catalogue(config.models))
    tables = study_tables(titles, ingested, compared, summarised)
    with staged(stored) as draft:
        draft.write_bytes(pickle.dumps(tables))
    return write_tables(titles, tables, target)
