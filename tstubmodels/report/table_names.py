"""The files in results/tables, which the workflow must know before they are made."""

from collections.abc import Iterable

CSV_ONLY = ("predictions", "coverage", "verification", "assumptions", "ranking-pairs", "trends", "summary-by-subset")
FOR_PAPER = (
    *("summary", "summary-pooled", "summary-by-mode", "summary-by-authors"),
    *("ranking", "reliability", "calibration", "modes", "summary-by-programme", "ranking-by-series"),
)


def table_files(series: Iterable[str]) -> list[str]:
    for_paper = [*FOR_PAPER, *(f"ratios-{name}" for name in series)]
    formatted = [f"{name}.{suffix}" for name in for_paper for suffix in ("csv", "md", "tex")]
    return [*(f"{name}.csv" for name in CSV_ONLY), *formatted, "tables.xlsx", "references.bib"]
