"""The file names of tables and figures. The workflow needs them before the files are made."""

from tstubmodels.config.schema import Config

CSV_ONLY = ("predictions", "coverage", "verification", "assumptions", "ranking-pairs", "trends")
FOR_PAPER = (
    *("summary", "summary-pooled", "summary-by-mode", "summary-by-authors", "summary-by-programme"),
    *("summary-by-subset", "ranking", "ranking-by-series", "reliability", "calibration", "residuals", "modes"),
)
FIGURE_SUFFIXES = (".pdf", ".svg", ".png", ".csv", ".caption.txt")
INDEX = "figures.txt"  # lists the names of the automatic figures in its folder
BETA_FIGURE = "beta-against-load-ratio"  # in the folder of each entry of `reliability`
SERIES_IN_OVERVIEW = 8  # for each family; figures of later series are drawn only on request


def has_materials(config: Config) -> bool:
    return bool(config.steels) or any(series.coupons or series.join for series in config.series.values())


def table_files(config: Config) -> list[str]:
    for_paper = [*FOR_PAPER, *(["materials"] if has_materials(config) else [])]
    for_paper += [*(f"ratios-{name}" for name in config.series), *(f"custom/{name}" for name in config.tables.custom)]
    for_paper += [f"validation-{name}" for name in config.models.validating]
    formatted = [f"{name}.{suffix}" for name in for_paper for suffix in ("csv", "md", "tex")]
    return [*(f"{name}.csv" for name in CSV_ONLY), *formatted, "tables.xlsx", "references.bib"]


def series_with_figures(config: Config) -> list[str]:
    """Simulations and coupons are in no pooled figure, so their series are always drawn."""
    most = None if config.figures.automatic == "all" else SERIES_IN_OVERVIEW
    first = {name for series in config.series.values() for name in config.series_of(series.family)[:most]}
    own = {name for name, series in config.series.items() if series.origin != "test" or series.coupons or config.steels}
    return [name for name in config.series if name in first or name in own or config.validating(name)]
