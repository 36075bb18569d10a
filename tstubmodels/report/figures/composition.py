"""The frame of a figure with several panels: which rows go in which panel, their styles, the caption and legend."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.analyse.residuals import term_values
from tstubmodels.compare.origins import WORDS, words_for
from tstubmodels.compare.run.predictions import quantity_of
from tstubmodels.config.catalogue import terms_of
from tstubmodels.config.schema import PREDICTED, CustomFigure, term_fields
from tstubmodels.core.errors import InputError
from tstubmodels.core.family import family_named
from tstubmodels.core.fields import Array
from tstubmodels.report.figures.gallery import Gallery, legend_below, lettered, panels, width_for, wrapped
from tstubmodels.report.figures.gamma_plots import caption_notes, in_axis_units
from tstubmodels.report.figures.point_names import name_points
from tstubmodels.report.figures.styles import (
    GroupStyle,
    Styles,
    group_keys,
    mechanism_shape,
    with_markers,
    with_programme_styles,
    with_styles,
)
from tstubmodels.report.titles import with_unit

_SHAPES = "osD^vPh<"
_SHAPE_MEANINGS = {"mechanism": "predicted mechanism", "mode": "predicted mode", "observed": "observed failure mode"}
_CSV = ["series", "programme", "specimen", "model", "unit", "test", "predicted", "gamma", "mode", "lower_bound"]


class OnAxis(NamedTuple):
    values: Array
    symbol: str
    unit: str


class Composition:
    """`rows` are predictions of one quantity. They get the columns `panel`, `style_number` and `marker`."""

    def __init__(self, gallery: Gallery, name: str, layout: CustomFigure, rows: pd.DataFrame, styles: Styles) -> None:
        self.gallery, self.titles, self.name, self.layout = gallery, gallery.titles, name, layout
        self.quantity, self.family = quantity_of(rows), family_named(rows["family"].iloc[0])
        self.fields = terms_of(self.family.name, self.titles.models.values())
        self.words = words_for(rows["origin"])
        symbol, subscript = self.quantity.symbol, self.words.subscript
        self.gamma_label = rf"$\gamma = {symbol}_\mathrm{{{subscript}}}$ / ${symbol}_\mathrm{{pred}}$"
        self.rows = in_axis_units(rows, gallery.units).assign(as_printed=False)
        panels_by = layout.panels or ("level" if layout.kind == "distribution" else "model")
        self.rows["panel"], self.panel_titles = self._groups(panels_by)
        if layout.kind == "distribution" and rows["origin"].nunique() > 1:
            self._divide_panels_by_origin()  # a box must not mix tests and simulations
        self._styles = styles
        self.legend_keys = self._assign_colours(styles) + self._assign_markers()
        self.arrow_keys: list[Line2D] = []
        self.not_drawn: list[str] = []  # sentences for the caption

    def keep(self, is_kept: pd.Series | Array) -> None:
        """Remove the other rows from the figure, its legend, its caption and its data."""
        self.rows = self.rows[is_kept].copy()
        self.legend_keys = self._assign_colours(self._styles) + self._assign_markers()

    def _groups(self, by: str) -> tuple[pd.Series, dict[str, str]]:
        """Each row's group, and each group's title. Two groups may have the same title."""
        rows = self.rows
        if by == "none":
            return pd.Series("", index=rows.index), {"": ""}
        if by == "mode":  # the config can give one mode a different title for each model
            pairs = zip(rows["mode"], rows["model"], strict=True)
            titles = [self.titles.mode(mode, model) or "mode not known" for mode, model in pairs]
            groups = rows["mode"] + ": " + titles
            return groups, dict(zip(groups, titles, strict=True))
        if by == "programme":  # tests and their simulations may have the same one
            groups = rows["programme"] + ": " + rows["origin"]
            return groups, dict(zip(groups, map(self.titles.programme, rows["programme"], rows["origin"]), strict=True))
        title: Any = {
            "model": self.titles.model,
            "series": self.titles.series,
            "mechanism": lambda name: self.titles.mode(name) or "mode not known",
            "observed": self.titles.observed,
            "level": lambda name: f"{name.capitalize()} level",
        }[by]
        return rows[by], {name: title(name) for name in rows[by].unique()}

    def _divide_panels_by_origin(self) -> None:
        self.panel_titles = {
            f"{panel}: {origin}": f"{title}, {words.many}".removeprefix(", ")
            for panel, title in self.panel_titles.items()
            for origin, words in WORDS.items()
        }
        self.rows["panel"] += ": " + self.rows["origin"]

    def _assign_colours(self, styles: Styles) -> list[Line2D]:
        by = self.layout.colour
        if "colour" not in self.layout.model_fields_set:
            self.rows, styles = with_programme_styles(self.rows, styles, self.titles)
            return group_keys(styles)
        self.rows["colour_group"], titles = self._groups(by)
        if by != "series":
            styles = {name: GroupStyle(title, number) for number, (name, title) in enumerate(titles.items())}
        plural = {"series": "series", "observed": "failure modes"}.get(by, f"{by}s")
        self.rows, styles = with_styles(self.rows, styles, "colour_group", plural)
        return group_keys(styles)

    def _assign_markers(self) -> list[Line2D]:
        by = self.layout.shape
        groups, titles = self._groups(by)
        if by in ("mechanism", "observed"):
            shapes = {name: mechanism_shape(self.family, name) for name in titles}
            if set(shapes.values()) == {"X"}:  # no mechanism is known
                shapes = dict.fromkeys(shapes, "o")
        else:
            shapes = {name: _SHAPES[i] if i < len(_SHAPES) else "X" for i, name in enumerate(titles)}
        self.rows["marker"] = groups.map(shapes)
        labels = {shape: titles[name] for name, shape in shapes.items()}
        if list(shapes.values()).count("X") > 1:
            labels["X"] = "others"
        if by == "none" or set(labels.values()) == {"mode not known"}:
            labels = dict.fromkeys(labels, "")
        self.rows, keys = with_markers(self.rows, labels, has_series_keys=self.layout.colour == "series")
        return keys

    def choices_of(self, term: str) -> dict[float, str]:
        """If the term is a choice, such as `bolt_class`: the codes that occur, in their order, with their texts."""
        choices = self.fields[term].choices if term in self.fields else ()
        return {code: choices[int(code)] for code in np.unique(self.rows[term].dropna())} if choices else {}

    def term_in_words(self, term: str) -> str:
        if term == PREDICTED:
            return f"Predicted {self.titles.quantity(self.quantity)}"
        return " / ".join(self.titles.field(self.fields[name]) for name in term_fields([term]))

    def term_on_axis(self, term: str) -> OnAxis:
        """A term is a field, the ratio of two, or the prediction. The choices of a field are at 0, 1, 2 and so on."""
        if term == PREDICTED:
            symbol = rf"${self.quantity.symbol}_\mathrm{{pred}}$"
            return OnAxis(self.rows[term].to_numpy(float), symbol, self.gallery.unit(self.quantity.kind)[0])
        fields = [self.fields[name] for name in term_fields([term])]
        values, units = term_values(self.rows, term), [self.gallery.unit(field.kind)[0] for field in fields]
        if choices := self.choices_of(term):
            values = np.where(np.isnan(values), np.nan, np.searchsorted(list(choices), values))
        for field, power in zip(fields, (1, -1), strict=False):  # the numerator, and any denominator
            values = values * self.gallery.on_axis(1.0, field.kind) ** power
        unit = "" if len(units) == 2 and units[0] == units[1] else "/".join(filter(None, units))
        return OnAxis(values, " / ".join(map(self.gallery.symbol, fields)), unit)

    def term_columns(self, terms: Sequence[str]) -> dict[str, Any]:
        """For a CSV file. A term with a unit has two columns, because earlier releases had only the bare name."""
        bare, with_units = {}, {}
        for term in terms:
            values, _, unit = self.term_on_axis(term)
            choices = self.choices_of(term)
            bare[term] = with_units[with_unit(term, unit)] = self.rows[term].map(choices) if choices else values
        return bare | with_units

    def is_logarithmic(self, term: str) -> bool:
        return self.layout.log in ("x", "both") and not self.choices_of(term)

    def _can_draw(self, term: str, x: Array) -> Array:
        """Which values the axis can show. The others are counted in `not_drawn`."""
        is_known = np.isfinite(x)
        can_draw = is_known & (x > 0) if self.is_logarithmic(term) else is_known
        if not is_known.any():
            raise InputError(f"x: no {self.words.one} has a value of {term}. Choose another field.")
        if not can_draw.any():
            raise InputError(f"x: {term} is never above 0, so it cannot have a logarithmic axis. Use `log: y`.")
        for reason, is_left_out in (("has no value", ~is_known), ("is not above 0", is_known & ~can_draw)):
            if len(rows := self.rows[is_left_out].drop_duplicates(["series", "specimen"])):
                count = words_for(rows["origin"]).counted(len(rows))
                self.not_drawn.append(f"Not drawn, because {term} {reason}: {count}.")
        return can_draw

    def plot_against(self, terms: Sequence[str]) -> None:
        """Repeat each panel for each term. The rows get the columns `term`, `x` and `x_label`."""
        if len(terms) == 1:  # then a specimen without x is in no panel, so it must leave the legend too
            self.keep(self._can_draw(terms[0], self.term_on_axis(terms[0]).values))
        copies = []
        for term in terms:
            x, symbol, unit = self.term_on_axis(term)
            copies.append(self.rows.assign(term=term, x=x, x_label=with_unit(symbol, unit))[self._can_draw(term, x)])
        panels = list(self.rows["panel"].unique())
        self.rows = pd.concat(copies).sort_values(
            "panel", key=lambda c: c.map(panels.index), kind="stable", ignore_index=True
        )

    @property
    def panel_rows(self) -> list[pd.DataFrame]:
        by = [column for column in ("panel", "term") if column in self.rows]
        return [rows for _, rows in self.rows.groupby(by, sort=False)]

    def grid_size(self, most_columns: int = 4) -> tuple[int, int, float]:
        """The numbers of columns and of lines of panels, and the figure's width in mm."""
        count = len(self.panel_rows)
        if self.layout.width:
            most_columns = min(most_columns, max(int(self.layout.width // 42), 1))  # a panel needs 42 mm
        lines = math.ceil(count / most_columns)
        columns = min(self.layout.columns or math.ceil(count / lines), count)
        return columns, math.ceil(count / columns), self.layout.width or width_for(columns)

    def caption(self, subject: str, explanation: str) -> str:
        rows, shape = self.rows.drop_duplicates(["series", "specimen", "model"]), self.layout.shape
        models = [self.titles.model(name) for name in rows["model"].unique()]
        sentences = [
            f"{subject}. Model{'s' if len(models) > 1 else ''}: {'; '.join(models)}.",
            self.titles.sources(rows),
            f"Only some of the {self.words.many} are shown." if self.layout.where or self.layout.only else "",
            *self.not_drawn,
            explanation,
            f"Marker shapes show the {_SHAPE_MEANINGS[shape]}." if shape in _SHAPE_MEANINGS else "",
            caption_notes(self.titles, rows),
        ]
        return self.layout.caption or " ".join(filter(None, sentences))

    @property
    def data(self) -> pd.DataFrame:
        """The default content of the figure's CSV file."""
        return self.rows[[*_CSV, "origin"]]

    @contextmanager
    def figure(
        self, caption: str, data: pd.DataFrame, columns: int, width: float, height: float, **shared: Any
    ) -> Iterator[list[tuple[Axes, pd.DataFrame]]]:
        """Yield each panel with its rows, then add the legend and save the figure."""
        with self.gallery.figure(self.name, width, self.layout.height or height, caption, data) as figure:
            panel_rows = self.panel_rows
            grid = list(zip(panels(figure, len(panel_rows), columns, **shared), panel_rows, strict=True))
            title_width = (width - (45 if self.layout.kind in ("programmes", "distribution") else 14)) / columns - 2
            has_common_title = len(grid) > 1 and self.rows["panel"].nunique() == 1  # the panels differ only in x
            if has_common_title:
                figure.suptitle(wrapped(self.panel_titles[self.rows["panel"].iloc[0]], width))
            for number, (axes, rows) in enumerate(grid):
                title = "" if has_common_title else self.panel_titles[rows["panel"].iloc[0]]
                axes.set_title(wrapped(lettered(number, len(grid), title), title_width), loc="left")
            for axes, _ in grid[-columns:]:  # includes the panels above a gap in the last line
                axes.tick_params(labelbottom=True)
            yield grid
            legend_below(figure, self.legend_keys + self.arrow_keys)

    def write_statistics(self, axes: Axes, rows: pd.DataFrame, text: str, corner: tuple[float, float]) -> None:
        """A panel with several models gets no statistics, because each test would be counted more than once."""
        if self.layout.statistics and rows["model"].nunique() == 1:
            ha, va = "right" if corner[0] > 0.5 else "left", "top" if corner[1] > 0.5 else "bottom"
            note = axes.text(*corner, text, transform=axes.transAxes, ha=ha, va=va, ma="left", in_layout=False)
            note.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5})
            note.set_zorder(2.2)  # over the lines, and under the points

    def name_outliers(self, axes: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
        """Call this last, because the names must avoid the other texts and stay within the axis limits."""
        distance = np.log(rows["gamma"] / rows["gamma"].median()).abs()
        outliers = rows.loc[distance.nlargest(self.layout.outliers).index]
        names = [(row["specimen"], (row[x], row[y])) for _, row in outliers.iterrows()]
        name_points(axes, names, rows[[x, y]].to_numpy(float))
