"""The workflow's step that draws a finished sweep."""

from collections.abc import Mapping
from pathlib import Path

from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.paper.gallery import open_gallery
from tstubmodels.report.figures.paper.styles import styles_of_series
from tstubmodels.report.figures.sweeps.overlays import Overlaid
from tstubmodels.report.figures.sweeps.sweep_plots import draw_sweep
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load
from tstubmodels.sweep.define.design import make_design


def sweep_figures_step(
    config: Config, name: str, places: Mapping[str, int], ingested: Folders, results: Path, target: Path, only: str = ""
) -> list[str]:
    models = fitted_models(config)
    design = make_design(config.sweeps[name], models)
    overlays = {
        series: Overlaid(config.series[series].origin, load(folder, "specimens"), load(folder, "curves"))
        for series, folder in ingested.items()
    }
    with open_gallery(target, config, models, only) as gallery:
        try:
            draw_sweep(gallery, design, results, overlays, styles_of_series(gallery.titles, places))
        except InputError as error:
            raise InputError(*(f"config, sweeps.{name}: {message}" for message in error.messages)) from None
    return gallery.notices
