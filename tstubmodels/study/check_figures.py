"""Find the errors of line plots and custom figures, without drawing them."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.analyse.chosen_specimens import chosen_breakdowns, chosen_classes, chosen_drawings
from tstubmodels.compare.run.predicted_curves import curve_table
from tstubmodels.config.schema import CustomFigure
from tstubmodels.core.family import family_named
from tstubmodels.ingest.series import Loaded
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


def check_lines(study: Study, titles: Titles) -> None:
    for name, sweep in study.config.sweeps.items():
        design = make_design(sweep, titles.models)
        for number, plot in enumerate(design.lines):
            with study.collecting(f"{study.where('sweeps', name, 'lines', str(number))}: "):
                line_points(titles, design, plot)


def check_specimen_figure(titles: Titles, figure: CustomFigure, specimens: Mapping[str, pd.DataFrame]) -> list[str]:
    """Returns the warnings. Raises InputError."""
    if figure.kind == "components":
        return chosen_breakdowns(titles.config, titles.models, figure, specimens).warnings
    if figure.kind == "classification":
        return chosen_classes(titles.config, titles.models, figure, specimens).warnings
    chosen = chosen_drawings(titles.config, titles.models, figure, specimens)
    with paper_style(titles.config.figures):
        arranged(titles, figure, chosen.shown)
    return chosen.warnings


def check_prediction_figure(
    titles: Titles, figure: CustomFigure, rows: pd.DataFrame, loaded: Mapping[str, Loaded]
) -> None:
    """`rows` are the figure's predictions. Raises InputError."""
    names = list(rows["series"].unique())
    if figure.kind == "curves":
        family, models = family_named(rows["family"].iloc[0]), [titles.models[n] for n in rows["model"].unique()]
        curves_to_draw({n: curve_table(family, loaded[n].specimens, loaded[n].curves, models) for n in names}, rows)
    else:
        unsaved = Gallery(Path(), titles.config.figures.units, titles)
        check_kind(Composition(unsaved, "", figure, rows, styles_of_series(titles, dict.fromkeys(names, 0))))
