"""The workflow's step that draws one figure of `figures.custom`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from tstubmodels.compare.run.predictions import not_simulated
from tstubmodels.config.config_reader import dotted
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.kinds import KINDS, layout_of
from tstubmodels.report.figures.paper.gallery import ONE_COLUMN, open_gallery
from tstubmodels.report.figures.source import Source
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load, load_all, load_specimens

_NOT_DRAWN = "This figure needs simulations that are missing."


def custom_figure_step(
    config: Config, name: str, places: Mapping[str, int], ingested: Folders, compared: Folders, target: Path
) -> list[str]:
    layout, _ = layout_of(config.figures.custom[name], partial(dotted, "figures", "custom", name))
    specimens, predictions = load_specimens(ingested), load_all(compared.values(), "predictions")
    with open_gallery(target, config, fitted_models(config), only=name) as gallery:
        source = Source(gallery, name, places, specimens, predictions, lambda series: load(compared[series], "curves"))
        try:
            KINDS[layout.kind].draw(KINDS[layout.kind].prepare(source, layout))
        except InputError as error:
            if not_simulated(load_all(compared.values(), "coverage")).empty:
                raise InputError(*(f"config, figures.custom.{name}: {text}" for text in error.messages)) from None
            source.warnings = ["not drawn, because simulations are missing."]
            with gallery.figure(name, ONE_COLUMN, 20, _NOT_DRAWN, pd.DataFrame()) as figure:
                axes = figure.subplots()
                axes.set_axis_off()
                axes.text(0.5, 0.5, _NOT_DRAWN, ha="center", va="center")
    return gallery.notices + [f"config, figures.custom.{name}: {text}" for text in source.warnings]
