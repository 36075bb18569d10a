"""The workflow's step that draws one figure of `figures.custom`."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.analyse.chosen_specimens import chosen_breakdowns, chosen_classes, chosen_drawings
from tstubmodels.compare.analyse.selection import selected, without_rows
from tstubmodels.compare.run.predictions import not_simulated
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.class_plots import classification_figure
from tstubmodels.report.figures.component_plots import components_figure
from tstubmodels.report.figures.composition import Composition
from tstubmodels.report.figures.curve_plots import chosen_curves, curves_to_draw
from tstubmodels.report.figures.drawing_plots import drawing_figure
from tstubmodels.report.figures.gallery import ONE_COLUMN, Gallery, open_gallery
from tstubmodels.report.figures.kinds import draw_kind
from tstubmodels.report.figures.styles import styles_of_series
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load, load_all, load_specimens

_NOT_DRAWN = "This figure needs simulations that are missing."


def _draw(
    gallery: Gallery, name: str, places: Mapping[str, int], specimens: Mapping[str, pd.DataFrame], compared: Folders
) -> list[str]:
    """Returns the warnings."""
    config, models = gallery.titles.config, gallery.titles.models
    layout = config.figures.custom[name]
    if layout.kind == "drawing":
        drawings, gaps, warnings = chosen_drawings(config, models, layout, specimens)
        drawing_figure(gallery, name, layout, drawings, gaps)
        return warnings
    if layout.kind == "components":
        runs, gaps, warnings = chosen_breakdowns(config, models, layout, specimens)
        components_figure(gallery, name, layout, runs, gaps)
        return warnings
    if layout.kind == "classification":
        classified, gaps, warnings = chosen_classes(config, models, layout, specimens)
        classification_figure(gallery, name, layout, classified, gaps)
        return warnings
    predictions, terms = load_all(compared.values(), "predictions"), layout.x_terms
    rows = selected(config, models, layout, predictions, specimens, terms)
    if layout.kind == "curves":
        curves = curves_to_draw({series: load(folder, "curves") for series, folder in compared.items()}, rows)
        chosen_curves(gallery, name, layout, curves, rows)
    else:
        draw_kind(Composition(gallery, name, layout, rows, styles_of_series(gallery.titles, places)))
    return without_rows(layout, rows)


def custom_figure_step(
    config: Config, name: str, places: Mapping[str, int], ingested: Folders, compared: Folders, target: Path
) -> list[str]:
    layout = config.figures.custom[name]
    models = fitted_models(config) if layout.runs_models else catalogue(config.models)
    with open_gallery(target, config, models, only=name) as gallery:
        try:
            warnings = _draw(gallery, name, places, load_specimens(ingested), compared)
        except InputError as error:
            if not_simulated(load_all(compared.values(), "coverage")).empty:
                raise InputError(*(f"config, figures.custom.{name}: {text}" for text in error.messages)) from None
            warnings = ["not drawn, because simulations are missing."]
            with gallery.figure(name, ONE_COLUMN, 20, _NOT_DRAWN, pd.DataFrame()) as figure:
                axes = figure.subplots()
                axes.set_axis_off()
                axes.text(0.5, 0.5, _NOT_DRAWN, ha="center", va="center")
    return gallery.notices + [f"config, figures.custom.{name}: {text}" for text in warnings]
