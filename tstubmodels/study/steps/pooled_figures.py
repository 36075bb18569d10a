"""The workflow's step that draws all series of a family together."""

from collections.abc import Mapping
from pathlib import Path

from tstubmodels.compare.analyse.repeats import counted_once
from tstubmodels.compare.analyse.summaries import main_inputs
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.report.figures.gamma.gamma_plots import gamma_plots
from tstubmodels.report.figures.gamma.pooled import pooled_plots
from tstubmodels.report.figures.paper.gallery import open_gallery
from tstubmodels.report.figures.paper.styles import styles_of_series
from tstubmodels.report.printed import with_printed
from tstubmodels.study.intermediate import Folders, load_all, load_specimens


def pooled_figures_step(
    config: Config, name: str, places: Mapping[str, int], ingested: Folders, compared: Folders, target: Path,
    only: str = "",
) -> list[str]:  # fmt: skip
    predictions, printed = load_all(compared.values(), "predictions"), load_all(compared.values(), "as_printed")
    predictions = counted_once(predictions, config.series)
    inputs = main_inputs(family_named(name), load_specimens(ingested), config.statistics)
    with open_gallery(target, config, catalogue(config.models), only) as gallery:
        styles = styles_of_series(gallery.titles, places)
        gamma_plots(gallery, with_printed(predictions, printed), styles)
        pooled_plots(gallery, predictions.merge(inputs, on=["series", "specimen"]), styles)
    return gallery.notices
