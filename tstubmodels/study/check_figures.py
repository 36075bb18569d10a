"""Find the errors of line plots and custom figures, without drawing them."""

from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.analyse.chosen_specimens import chosen_breakdowns, chosen_classes, chosen_drawings
from tstubmodels.compare.analyse.selection import selected, without_rows
from tstubmodels.compare.run.predicted_curves import curve_table
from tstubmodels.config.schema import CustomFigure
from tstubmodels.core.family import family_named
from tstubmodels.report.figures.composition import Composition
from tstubmodels.report.figures.curve_plots import curves_to_draw
from tstubmodels.report.figures.drawing_plots import arranged
from tstubmodels.report.figures.gallery import Gallery, paper_style
from tstubmodels.report.figures.kinds import check_kind
from tstubmodels.report.figures.line_points import line_points
from tstubmodels.report.figures.styles import styles_of_series
from tstubmodels.report.titles import Titles
from tstubmodels.study.opening import Study
from tstubmodels.sweep.define.design import make_design


def check_lines(study: Study, titles: Titles, sweeps: Collection[str]) -> None:
    for name, sweep in study.config.sweeps.items():
        if name not in sweeps or not sweep.lines:
            continue
        design = make_design(sweep, titles.models)
        for number, plot in enumerate(design.lines):
            with study.collecting(f"{study.where('sweeps', name, 'lines', str(number))}: "):
                line_points(titles, design, plot)


def _check_specimen_figure(titles: Titles, figure: CustomFigure, specimens: Mapping[str, pd.DataFrame]) -> list[str]:
    if figure.kind == "components":
        return chosen_breakdowns(titles.config, titles.models, figure, specimens).warnings
    if figure.kind == "classification":
        return chosen_classes(titles.config, titles.models, figure, specimens).warnings
    chosen = chosen_drawings(titles.config, titles.models, figure, specimens)
    with paper_style(titles.config.figures):
        arranged(titles, figure, chosen.shown)
    return chosen.warnings


def check_figure(
    titles: Titles,
    figure: CustomFigure,
    predictions: pd.DataFrame,
    specimens: Mapping[str, pd.DataFrame],
    measured_curves: Mapping[str, pd.DataFrame],
) -> list[str]:
    """Returns the warnings. Raises InputError."""
    if figure.shows_specimens:
        return _check_specimen_figure(titles, figure, specimens)
    rows = selected(titles.config, titles.models, figure, predictions, specimens, figure.x_terms)
    series = list(rows["series"].unique())
    if figure.kind == "curves":
        family = family_named(rows["family"].iloc[0])
        models = [titles.models[name] for name in rows["model"].unique()]
        curves = {name: curve_table(family, specimens[name], measured_curves[name], models) for name in series}
        curves_to_draw(curves, rows)
    else:
        unsaved = Gallery(Path(), titles.config.figures.units, titles)
        check_kind(Composition(unsaved, "", figure, rows, styles_of_series(titles, dict.fromkeys(series, 0))))
    return without_rows(figure, rows)
