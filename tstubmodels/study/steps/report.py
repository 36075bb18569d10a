"""The steps that write the tables and the page."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.formats import Table
from tstubmodels.report.page import write_page
from tstubmodels.report.tables import result_tables, write_tables
from tstubmodels.study.folder import tidy_results
from tstubmodels.study.frames import load_all, load_folder


def _tables(config: Config, compared: Mapping[str, Path], statistics: Path) -> dict[str, Table]:
    catalogue(config.models)  # a user's file may declare the family of a series
    of_series = {name: load_folder(folder) for name, folder in compared.items()}
    return result_tables(config, of_series, load_folder(statistics))


def tables_step(config: Config, compared: Mapping[str, Path], statistics: Path, target: Path) -> None:
    write_tables(config, _tables(config, compared, statistics), target)


def page_step(
    config: Config, compared: Mapping[str, Path], statistics: Path, inputs: Iterable[Path], target: Path
) -> None:
    warnings = list(load_all(compared.values(), "warnings").get("warning", []))
    tidy_results(config, target.parent)  # last of all jobs, so a run that fails has removed nothing
    write_page(config, _tables(config, compared, statistics), warnings, inputs, target)
