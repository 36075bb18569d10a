"""The workflow's steps that draw the comparisons, many figures to a job."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.compare.summaries import trend_fields
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.family import family_named
from tstubmodels.report.curve_figures import curve_plots, reduction_plots
from tstubmodels.report.gallery import open_gallery
from tstubmodels.report.gamma_figures import distribution_plot, gamma_plot, trend_plot
from tstubmodels.report.looks import series_looks
from tstubmodels.study.frames import load, load_all


def _drawn(compared: list[Path]) -> pd.DataFrame:
    """Our predictions, and the printed ones for specimens that we cannot recompute."""
    printed = load_all(compared, "as_printed")
    printed = printed.assign(
        gamma=printed["test"] / printed["predicted"],
        stopped=False,
        lower_bound=False,
        outside_range="",
        rests_on="",
        as_printed=True,
    )
    return stack([load_all(compared, "predictions").assign(as_printed=False), printed])


def series_figures_step(config: Config, places: Mapping[str, int], compared: Path, target: Path) -> None:
    models, looks = catalogue(config.models), series_looks(config, places)
    with open_gallery(target, config.figures) as gallery:
        for (model, _), rows in _drawn([compared]).groupby(["model", "quantity"], sort=False):
            gamma_plot(gallery, rows, models[str(model)], looks)
        (name,) = places
        family = family_named(config.series[name].family)
        curve_plots(gallery, family, load(compared, "curves"), looks[name].title, models)
        if curves := config.series[name].curves:
            reduction_plots(gallery, family, load(compared, "reductions"), looks[name].title, curves.plastic)


def pooled_figures_step(
    config: Config, places: Mapping[str, int], compared: list[Path], statistics: Path, target: Path
) -> None:
    models, looks, settings = catalogue(config.models), series_looks(config, places), config.statistics
    drawn = _drawn(compared)
    ours = drawn[~drawn["as_printed"]].merge(load(statistics, "inputs"), on=["series", "specimen"])
    with open_gallery(target, config.figures) as gallery:
        for (model, _), rows in drawn.groupby(["model", "quantity"], sort=False):
            gamma_plot(gallery, rows, models[str(model)], looks)
        for (model, _), rows in ours.groupby(["model", "quantity"], sort=False):
            names = trend_fields(models[str(model)].family_spec, settings)
            trend_plot(gallery, rows, models[str(model)], looks, names, settings.confidence)
        for _, rows in ours.groupby("quantity", sort=False):
            distribution_plot(gallery, rows, looks)
