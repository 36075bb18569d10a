"""The result tables, and their files."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.files import staged
from tstubmodels.config.schema import Config
from tstubmodels.report.formats import Table, write_formats, write_workbook
from tstubmodels.report.paper_tables import PaperTables
from tstubmodels.report.references import bibtex

Frames = Mapping[str, pd.DataFrame]


def result_tables(config: Config, compared: Mapping[str, Frames], statistics: Frames) -> dict[str, Table]:
    paper = PaperTables(config)

    def each_series(name: str, *columns: str) -> pd.DataFrame:
        frame = stack(frames[name] for frames in compared.values())
        return frame if len(frame.columns) else pd.DataFrame(columns=list(columns))

    def summary(name: str, caption: str) -> Table:
        return paper.summary(name, caption, statistics[name.replace("-", "_")])

    predictions, modes = statistics["predictions"], statistics["modes"]
    tables = [
        summary("summary", "Statistics of γ = test / predicted for each series."),
        summary("summary-pooled", "Statistics of γ, pooled over each family."),
        summary("summary-by-mode", "Limit-state models on only the tests that failed in their way."),
        summary("summary-by-authors", "Each model on its authors' own tests, and on others'."),
        summary("summary-by-programme", "Statistics of γ for each programme."),
        paper.ranking(
            "ranking", "Models of one level, ranked on the failed specimens that they share.", statistics["ranking"]
        ),
        paper.ranking("ranking-by-series", "The ranking within each series.", statistics["ranking_by_series"]),
        paper.reliability(statistics["reliability"]),
        paper.calibration(statistics["calibration"]),
        Table(
            "modes",
            "Predicted against observed mode.",
            modes,
            modes.drop(columns="predicted_mechanism").rename(columns={"predicted_mode": "predicted"}),
        ),
        *(
            paper.ratios(
                name,
                predictions[predictions["series"] == name],
                compared[name]["as_printed"],
            )
            for name in config.series
        ),
        Table("summary-by-subset", "Statistics of γ by tag and by governing mode.", statistics["summary_by_subset"]),
        Table("predictions", "Each specimen, model and quantity.", predictions),
        Table(
            "coverage",
            "Specimens that a model could not describe, and why.",
            each_series("coverage", "series", "model", "missing", "reason"),
        ),
        Table(
            "verification",
            "Printed predictions beside ours.",
            each_series("verification", "series", "status", "discrepancy", "reason"),
        ),
        Table(
            "assumptions",
            "How far γ moves over the plausible range of each assumed input.",
            each_series("assumptions", "series"),
        ),
        Table(
            "ranking-pairs",
            "Paired differences of score between models of one level.",
            statistics["ranking_pairs"],
        ),
        Table("trends", "Slope of γ with each main input, per table unit.", statistics["trends"]),
    ]
    return {table.name: table for table in tables}


def write_tables(config: Config, tables: Mapping[str, Table], target: Path) -> None:
    models = catalogue(config.models)
    sources = [series.source for series in config.series.values()]
    sources += [models[name].source for name in tables["predictions"].frame["model"].unique()] + ["EN1990"]
    with staged(target, folder=True) as draft:
        for table in tables.values():
            write_formats(table, draft)
        write_workbook(tables.values(), draft / "tables.xlsx")
        (draft / "references.bib").write_text(bibtex(sources), encoding="utf-8")
