"""The workflow's step that writes the tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.compare.predictions import COVERAGE_COLUMNS, PREDICTION_COLUMNS, typed
from tstubmodels.compare.verification import VERIFICATION_COLUMNS
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.formats import Table
from tstubmodels.report.tables import custom_table, result_tables, write_tables
from tstubmodels.report.titles import Titles
from tstubmodels.study.frames import load_all, load_folder, load_specimens
from tstubmodels.study.steps.statistics import statistics as statistics_of

Folders = Mapping[str, Path]
_OF_EACH_SERIES = {
    "coverage": COVERAGE_COLUMNS,
    "verification": VERIFICATION_COLUMNS,
    "assumptions": ["series"],
    "as_printed": ["series"],
}


def _joined(config: Config, statistics: Folders) -> dict[str, pd.DataFrame]:
    """The families' tables, with the series in the order of the config and the pooled rows last."""
    families = [load_folder(folder) for folder in statistics.values()]
    if not families:
        empty = typed(pd.DataFrame(columns=PREDICTION_COLUMNS))
        return statistics_of(empty, pd.DataFrame(), pd.DataFrame(), {}, config.statistics, [])
    order = [*config.series, *(f"all {series.family}" for series in config.series.values())]
    places = {name: place for place, name in enumerate(dict.fromkeys(order))}
    frames = {name: stack(family[name] for family in families) for name in families[0]}
    for name, frame in frames.items():
        if frame.columns[0] == "series":
            frames[name] = frame.sort_values("series", key=lambda s: s.map(places), kind="stable", ignore_index=True)
    return frames


def study_tables(titles: Titles, ingested: Folders, compared: Folders, statistics: Folders) -> dict[str, Table]:
    frames = _joined(titles.config, statistics)
    for name, columns in _OF_EACH_SERIES.items():
        frames[name] = load_all(compared.values(), name) if compared else pd.DataFrame(columns=columns)
    specimens = load_specimens(ingested) if titles.config.tables.custom else {}
    custom = (custom_table(titles, name, frames["predictions"], specimens) for name in titles.config.tables.custom)
    return result_tables(titles, frames) | {table.name: table for table in custom}


def tables_step(config: Config, ingested: Folders, compared: Folders, statistics: Folders, target: Path) -> list[str]:
    titles = Titles(config, catalogue(config.models))
    return write_tables(titles, study_tables(titles, ingested, compared, statistics), target)
