"""Assemble the tables of a study, and write their files."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.origins import WORDS, words_for
from tstubmodels.compare.run.predictions import LIMITS, not_simulated
from tstubmodels.config.selections import scope_of
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.fields import KINDS
from tstubmodels.core.errors import InputError, warn
from tstubmodels.report.citations import bibtex, bibtex_keys
from tstubmodels.report.printed import with_printed
from tstubmodels.report.tables.custom import table_of
from tstubmodels.report.tables.for_paper import AS_PRINTED, PaperTables
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.tables.writing import write_formats
from tstubmodels.report.tables.xlsx import write_workbook
from tstubmodels.report.titles import Titles

Frames = Mapping[str, pd.DataFrame]
_SUMMARIES = {
    "summary": "Statistics of {gamma} for each series.",
    "summary-pooled": "Statistics of γ, pooled over the test series of each family.",
    "summary-by-mode": "Models of one limit state, compared only with the {many} that failed in that mode.",
    "summary-by-authors": "Each model on the tests by its own authors, and on independent tests.",
    "summary-by-programme": "Statistics of γ for each programme.",
    "summary-by-subset": "Statistics of γ by tag and by governing mode.",
}
_RANKINGS = {
    "ranking": "Ranking of the models of each level. They are compared on the same tests, without lower bounds.",
    "ranking-by-series": "Ranking of the models within each series.",
}
_CSV_ONLY = {
    "predictions": "One row for each specimen, model and quantity.",
    "coverage": "Specimens that a model could not predict, and the reason.",
    "verification": "Predictions printed in the publications, compared with ours.",
    "assumptions": "How much γ changes over the plausible range of each assumed input.",
    "ranking-pairs": "The difference in the typical deviation of ln γ, for each pair of models of the same level.",
    "trends": "Slope of γ against each main input, per unit of that input.",
}


def _summary(paper: PaperTables, name: str, frame: pd.DataFrame) -> Table:
    words = words_for(frame["origin"])
    return paper.summary(name, _SUMMARIES[name].format(gamma=words.gamma, many=words.many), frame)


def _ratios(paper: PaperTables, series: str, frames: Frames) -> Table:
    ours, printed = (frames[name][frames[name]["series"] == series] for name in ("predictions", "as_printed"))
    unit = KINDS[family_named(paper.config.series[series].family).strength.kind][1]
    rows = with_printed(ours, printed.assign(model=printed["model"] + AS_PRINTED, unit=unit)) if len(printed) else ours
    gamma = WORDS[paper.config.series[series].origin].gamma
    return paper.ratios(f"ratios-{series}", f"{paper.titles.series(series)}: {gamma}.", rows)


def result_tables(titles: Titles, frames: Frames) -> dict[str, Table]:
    """`frames` has the predictions and statistics of all series, by name."""
    paper = PaperTables(titles)
    tables = [
        *(_summary(paper, name, frames[name.replace("-", "_")]) for name in _SUMMARIES),
        *(paper.ranking(name, caption, frames[name.replace("-", "_")]) for name, caption in _RANKINGS.items()),
        paper.reliability(frames["reliability"]),
        paper.calibration(frames["calibration"]),
        paper.residuals(frames["residuals"]),
        paper.modes(frames["modes"]),
        *(_ratios(paper, series, frames) for series in titles.config.series),
        *(
            Table(name, caption, frames[name.replace("-", "_")].drop(columns=LIMITS, errors="ignore"))
            for name, caption in _CSV_ONLY.items()
        ),
    ]
    return {table.name: table for table in tables}


def custom_table(titles: Titles, name: str, frames: Frames, specimens: Frames) -> Table:
    config, wanted = titles.config, titles.config.tables.custom[name]
    try:
        table, warnings = table_of(titles, name, frames, specimens)
    except InputError as error:
        missing = not_simulated(frames["coverage"])
        if missing["series"].isin(scope_of(config, titles.models, wanted).series).any():
            warn([f"config, tables.custom.{name}: has no results, because simulations are missing."])
            return Table(f"custom/{name}", "This table needs the simulations that are listed here.", missing, missing)
        raise InputError(*(f"config, tables.custom.{name}: {message}" for message in error.messages)) from None
    warn(f"config, tables.custom.{name}: {text}" for text in warnings)
    return table


def write_tables(titles: Titles, tables: Mapping[str, Table], target: Path) -> list[str]:
    """Replace the folder `target` with these tables. Returns the warnings."""
    sources = [(titles.series(name), series.source) for name, series in titles.config.series.items()]
    sources += [(titles.model(n), titles.models[n].source) for n in tables["predictions"].frame["model"].unique()]
    keys = bibtex_keys([*(source for _, source in sources), "EN1990"])
    # The source of a built-in fitted model is its test database. Citing it would credit the model to the wrong authors.
    fitted = [titles.model(name) for name, model in titles.models.items() if model.fit and not model.base]
    # A model and a series may have the same title but different sources. Then neither is cited in a cell.
    ambiguous = {title for title, source in sources if dict(sources)[title] != source}
    cited = {title: keys[source] for title, source in sources if source and title not in {*fitted, *ambiguous}}
    with staged(target, folder=True) as draft:
        unsupported = set().union(*(write_formats(table, draft, cited) for table in tables.values()))
        write_workbook(tables.values(), draft / "tables.xlsx")
        (draft / "references.bib").write_text(bibtex(keys), encoding="utf-8")
    shown = " ".join(sorted(unsupported)[:20])
    remedy = "Use XeLaTeX or LuaLaTeX with a font that has them, or change the `titles` in the config."
    return [f"pdfLaTeX cannot set {shown}, so it prints a plain letter or '?' instead. {remedy}"] if shown else []
