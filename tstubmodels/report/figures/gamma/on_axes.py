"""The γ plots for notebooks, drawn on the caller's own axes."""

from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import words_for
from tstubmodels.config.sections.outputs import Figures
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.fields import INCH
from tstubmodels.report.figures.gamma.gamma_plots import draw_distribution, draw_ratios, in_axis_units
from tstubmodels.report.figures.paper.gallery import ONE_AND_A_HALF, ONE_COLUMN, legend_below, paper_style
from tstubmodels.report.figures.paper.styles import (
    Styles,
    group_keys,
    mechanism_shape,
    mode_shapes,
    with_markers,
    with_styles,
)
from tstubmodels.report.titles import Titles


def _new_axes(width: float, height: float) -> Axes:
    from matplotlib import pyplot  # so that a notebook shows the figure

    return pyplot.subplots(figsize=(width / INCH, height / INCH), layout="constrained")[1]


def _test_against_prediction(axes: Axes, rows: pd.DataFrame, styles: Styles, titles: Titles) -> list[Line2D]:
    # The model may be unknown to the study. Then the markers come from the mechanisms in the rows.
    shapes = {row.mode: mechanism_shape(family_named(row.family), row.mechanism) for row in rows.itertuples()}
    if model := titles.models.get(rows["model"].iloc[0]):
        shapes = mode_shapes(model) | {mode: shape for mode, shape in shapes.items() if mode not in model.modes}
    return draw_ratios(axes, rows.assign(as_printed=False), shapes, styles, titles)


def _side_by_side(axes: Axes, rows: pd.DataFrame, styles: Styles, titles: Titles) -> list[Line2D]:
    """Levels, quantities and origins are never pooled, so each gets its own box and label."""
    rows, keys = with_markers(rows.sort_values(["quantity", "level"], kind="stable").assign(marker="o"), {"o": ""})
    rows, styles = with_styles(rows, styles)
    labels = rows["model"].map(titles.model)
    for column in ("quantity", "level", "origin"):
        if rows[column].nunique() > 1:
            labels += ", " + rows[column].str.replace("_", " ")
    rows = rows.assign(model=rows["model"] + " " + rows["quantity"] + " " + rows["level"] + " " + rows["origin"])
    arrow_keys = draw_distribution(axes, rows, labels[~rows["model"].duplicated()].tolist())
    axes.set_xlabel(rf"$\gamma$ = {words_for(rows['origin']).value} / predicted")
    return group_keys(styles) + keys + arrow_keys


def plot_on_axes(axes: Axes | None, rows: pd.DataFrame, titles: Titles, styles: Styles, settings: Figures) -> Axes:
    boxes = len(rows[["model", "quantity"]].drop_duplicates())
    has_values = rows[["test", "predicted"]].notna().all(axis=None) and (rows["family"] != "").all()
    is_single = boxes == 1 and has_values
    is_new_figure = axes is None
    if axes is None:
        axes = _new_axes(ONE_COLUMN, 86) if is_single else _new_axes(ONE_AND_A_HALF, 20 + 7 * boxes)
    with paper_style(settings):
        if is_single:
            keys = _test_against_prediction(axes, in_axis_units(rows, settings.units), styles, titles)
        else:
            keys = _side_by_side(axes, rows, styles, titles)
        # Matplotlib makes the ticks later, after this style has ended, so their font is set here.
        style: Any = mpl.rcParams
        axes.tick_params(labelfontfamily=style["font.family"], labelsize=style["font.size"], direction="in")
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set(family=style["font.family"], math_fontfamily=style["mathtext.fontset"])
        if is_new_figure:
            legend_below(axes.figure, keys)  # type: ignore[arg-type]
        else:
            axes.legend(handles=keys)
    return axes
