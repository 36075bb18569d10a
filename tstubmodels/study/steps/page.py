"""The workflow's last step, which writes the page and the Word file."""

import json
import pickle
import shutil
from pathlib import Path

from tstubmodels.cache.atomic import staged
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.manuscript import write_manuscript
from tstubmodels.report.page.explorer import SeriesDetails, explorer_data
from tstubmodels.report.page.index_html import shown_figures, write_page
from tstubmodels.report.titles import Titles
from tstubmodels.study.closing_lines import summary_of_run
from tstubmodels.study.intermediate import Folders, load, load_all
from tstubmodels.study.jobs import SUMMARY
from tstubmodels.study.results_folder import tidy_results


def series_details(ingested: Path, compared: Path) -> SeriesDetails:
    parts = (json.loads(load(compared, name)["json"].iloc[0]) for name in ("details", "simulations", "pictures"))
    return SeriesDetails(load(ingested, "specimens"), *parts)


def page_step(
    config: Config, inputs: list[str], ingested: Folders, compared: Folders, stored: Path, reliability: Folders,
    outputs: list[str],
) -> None:  # fmt: skip
    """`inputs` are the user's files. `outputs` are the page, the Word file, and a folder for copies of the figures."""
    target, paper, copies = map(Path, outputs)
    titles = Titles(config, catalogue(config.models))
    tables = pickle.loads(stored.read_bytes())
    for name, file in reliability.items():
        tables |= {f"reliability/{name}/{table.name}": table for table in pickle.loads(file.read_bytes())}
    warnings = list(load_all(compared.values(), "warnings").get("warning", []))
    details = {name: series_details(ingested[name], folder) for name, folder in compared.items()}
    explorer = explorer_data(titles, tables["predictions"].frame, details)
    tidy_results(config)  # last of all jobs, so a run that fails has removed nothing
    figures = shown_figures(config, target.parent)
    write_page(titles, tables, figures, explorer, warnings, map(Path, inputs), target)
    write_manuscript(titles, tables, figures, paper)
    with staged(copies, folder=True) as draft:
        for folder, drawn in figures.items():
            place = draft / (folder if "/" in folder else f"{folder}/figures")
            place.mkdir(parents=True)
            for figure in drawn:
                shutil.copy(target.parent / f"{figure.path}.png", place)
    with staged(SUMMARY) as draft:
        draft.write_text(summary_of_run(config, tables["predictions"].frame, tables["coverage"].frame), "utf-8")
