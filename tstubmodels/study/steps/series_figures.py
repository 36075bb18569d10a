"""The workflow's step that draws one series."""

from collections.abc import Mapping
from pathlib import Path

from tstubmodels.compare.analyse.summaries import main_inputs
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.report.figures.curves.coupon_plots import coupon_plots
from tstubmodels.report.figures.curves.curve_plots import curve_plots
from tstubmodels.report.figures.curves.reduction_plots import reduction_plots
from tstubmodels.report.figures.curves.simulation_plots import simulation_plots
from tstubmodels.report.figures.gamma.gamma_plots import gamma_plots
from tstubmodels.report.figures.gamma.pooled import pooled_plots
from tstubmodels.report.figures.paper.gallery import open_gallery
from tstubmodels.report.figures.paper.styles import styles_of_series
from tstubmodels.report.printed import with_printed
from tstubmodels.study.intermediate import load, load_outcomes


def series_figures_step(
    config: Config,
    name: str,
    places: Mapping[str, int],
    ingested: Path,
    compared: Path,
    target: Path,
    only: str = "",
    simulated: Path | None = None,
) -> list[str]:
    models, series = catalogue(config.models), config.series[name]
    family, predictions = family_named(series.family), load(compared, "predictions")
    with open_gallery(target, config, models, only) as gallery:
        styles = styles_of_series(gallery.titles, places)
        gamma_plots(gallery, with_printed(predictions, load(compared, "as_printed")), styles)
        specimens = load(ingested, "specimens")
        curve_plots(gallery, family, name, specimens, load(compared, "curves"), predictions, places[name])
        if series.curves:
            reduction_plots(gallery, family, load(ingested, "curves"), name)
        coupon_plots(gallery, load(ingested, "coupons"), name)
        simulation_plots(gallery, load_outcomes(simulated), load(compared, "curves"), name)
        if series.origin == "simulation":  # it is not in the pooled figures, so it gets such figures of its own
            inputs = main_inputs(family, {name: specimens}, config.statistics)
            pooled_plots(gallery, predictions.merge(inputs, on=["series", "specimen"]), styles)
    return gallery.notices
