"""The frame of a figure with several panels: which rows go in which panel, their styles, the caption and legend."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.analyse.conditions import groups_by
from tstubmodels.compare.analyse.residuals import term_values
from tstubmodels.compare.origins import WORDS, words_for
from tstubmodels.compare.run.predictions import quantity_of
from tstubmodels.config.catalogue import terms_of
from tstubmodels.config.sections.base import Place, key, term_fields
from tstubmodels.config.selections import Scope
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.gamma.gamma_plots import caption_notes, draw_arrows, in_axis_units
from tstubmodels.report.figures.paper.gallery import Gallery, legend_below, lettered, panels, width_for, wrapped
from tstubmodels.report.figures.paper.point_names import name_points
from tstubmodels.report.figures.paper.styles import (
    GroupStyle,
    Styles,
    draw_points,
    group_keys,
    mechanism_shape,
    size_for,
    styles_of_series,
    with_markers,
    with_programme_styles,
    with_styles,
)
from tstubmodels.report.figures.source import Layout, Source
from tstubmodels.report.titles import with_unit

_SHAPES = "osD^vPh<"
_SHAPE_MEANINGS = {"mechanism": "predicted mechanism", "mode": "predicted mode", "observed": "observed failure mode"}
_CSV = [
    "series",
    "programme",
    "specimen",
    "model",
    "unit",
    "test",
    "predicted",
    "gamma",
    "mode",
    "stopped",
    "lower_bound",
    "level",
    "origin",
]


PREDICTED = "predicted"  # as the `x` of a trend
_GROUPINGS = ("model", "series", "programme", "mode", "mechanism", "observed", "level", "none")


class Points(Layout):
    """The keys of the figures of γ."""

    usual_panels: ClassVar[str] = "model"
    label_width: ClassVar[int] = 14  # mm, to the left of the panels
    has_y_axis: ClassVar[bool] = True  # with numbers
    colour: str = key(
        "series",
        "What colours show: `series`, `programme`, `model`, `mode`, `mechanism`, `observed`, `level`, `none`, or a "
        "[label or field](groups.md). "
        "Without this key, a series of several programmes has a colour for each.",
    )
    shape: str = key("mechanism", "What marker shapes show. The choices are those of `colour`.")
    panels: str | None = key(None, "What panels show, as for `colour`. By default `model`; for a distribution `level`.")
    outliers: int = key(
        0, "The number of tests to name in each panel. Those furthest from the median γ are named.", ge=0, le=20
    )
    statistics: bool = key(True, "Print n, mean and CoV in each panel.")

    @property
    def groups(self) -> list[str]:
        return [by for by in (self.colour, self.shape, self.panels) if by and by not in _GROUPINGS]

    def check_scope(self, at: Place, scope: Scope) -> None:
        mixes_models = self.has_y_axis and self.panels not in (None, "model") and len(self.models) > 1
        if mixes_models and self.statistics and "statistics" in self.model_fields_set:
            at.no_effect("a panel with several models gets no statistics", "statistics")
        if self.log in ("y", "both") and not self.has_y_axis:
            at.no_effect(
                f"the only axis of `kind: {self.kind}` with numbers is x, which is made logarithmic", "log", "y"
            )
        if self.columns and self.panels == "none":
            at.no_effect("there is only one panel", "columns")


class OnAxis(NamedTuple):
    values: Array
    symbol: str
    unit: str


class Composition:
    """`rows` are predictions of one quantity. They get the columns `panel`, `style_number` and `marker`."""

    def __init__(self, gallery: Gallery, name: str, layout: Points, rows: pd.DataFrame, styles: Styles) -> None:
        self.gallery, self.titles, self.name, self.layout = gallery, gallery.titles, name, layout
        self.quantity, self.family = quantity_of(rows), family_named(rows["family"].iloc[0])
        self.fields = terms_of(self.family.name, self.titles.models.values())
        self.words = words_for(rows["origin"])
        symbol, subscript = self.quantity.symbol, self.words.subscript
        self.gamma_label = rf"$\gamma = {symbol}_\mathrm{{{subscript}}}$ / ${symbol}_\mathrm{{pred}}$"
        self.rows = in_axis_units(rows, gallery.units).assign(as_printed=False)
        self.rows["panel"], self.panel_titles = self._groups(layout.panels or layout.usual_panels)
        self.data, self.terms = self.rows[_CSV], list[str]()  # the figure's CSV file, and the terms on the x axes
        self._styles = styles
        self.legend_keys = self._assign_colours(styles) + self._assign_markers()
        self.arrow_keys: list[Line2D] = []
        self.not_drawn: list[str] = []  # sentences for the caption

    @staticmethod
    def of(source: Source, layout: Points) -> "Composition":
        styles = styles_of_series(source.gallery.titles, source.places)
        return Composition(source.gallery, source.name, layout, source.rows(layout), styles)

    def with_one_model_in_a_panel(self) -> "Composition":
        if any(rows["model"].nunique() > 1 for rows in self.panel_rows):
            remedy = "Name one model, or set `panels: model`."
            raise InputError(f"`kind: {self.layout.kind}` can show only one model in a panel. {remedy}")
        return self

    def keep(self, is_kept: pd.Series | Array) -> None:
        """Remove the other rows from the figure, its legend, its caption and its data."""
        self.rows, self.data = self.rows[is_kept].copy(), self.data[is_kept]
        self.legend_keys = self._assign_colours(self._styles) + self._assign_markers()

    def _groups(self, by: str) -> tuple[pd.Series, dict[str, str]]:
        """Each row's group, and each group's title. Two groups may have the same title."""
        rows = self.rows
        if by == "none":
            return pd.Series("", index=rows.index), {"": ""}
        if by not in _GROUPINGS:
            groups = groups_by(by, rows, self.fields)
            return groups, {name: name for name in groups.unique()}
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

    def _assign_colours(self, styles: Styles) -> list[Line2D]:
        by = self.layout.colour
        if "colour" not in self.layout.model_fields_set:
            self.rows, styles = with_programme_styles(self.rows, styles, self.titles)
            return group_keys(styles)
        self.rows["colour_group"], titles = self._groups(by)
        if by != "series":
            styles = {name: GroupStyle(title, number) for number, (name, title) in enumerate(titles.items())}
        plural = {"series": "series", "observed": "failure modes"}.get(by, f"{by}s" if by in _GROUPINGS else "groups")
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

    def against(self, terms: list[str]) -> "Composition":
        """Repeat each panel for each term. The rows get the columns `term`, `x` and `x_label`."""
        if len(terms) == 1:  # then a specimen without x is in no panel, so it must leave the legend too
            self.keep(self._can_draw(terms[0], self.term_on_axis(terms[0]).values))
        copies, self.terms = [], terms
        for term in terms:
            x, symbol, unit = self.term_on_axis(term)
            choices = self.choices_of(term)
            if term != PREDICTED:  # the data have that column already
                self.data = self.data.assign(**{with_unit(term, unit): self.rows[term].map(choices) if choices else x})
            copies.append(self.rows.assign(term=term, x=x, x_label=with_unit(symbol, unit))[self._can_draw(term, x)])
        panels = list(self.rows["panel"].unique())
        self.rows = pd.concat(copies).sort_values(
            "panel", key=lambda c: c.map(panels.index), kind="stable", ignore_index=True
        )
        return self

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

    @contextmanager
    def figure(
        self, caption: str, columns: int, width: float, height: float, **shared: Any
    ) -> Iterator[list[tuple[Axes, pd.DataFrame]]]:
        """Yield each panel with its rows, then add the legend and save the figure."""
        with self.gallery.figure(self.name, width, self.layout.height or height, caption, self.data) as figure:
            panel_rows = self.panel_rows
            grid = list(zip(panels(figure, len(panel_rows), columns, **shared), panel_rows, strict=True))
            title_width = (width - self.layout.label_width) / columns - 2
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

    def draw_tests(self, axes: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
        count = len(self.panel_rows)
        draw_points(axes, rows, x, y, crowding=min(count, 3))
        self.arrow_keys = draw_arrows(axes, rows, x, y, short=count > 1) or self.arrow_keys

    def write_statistics(self, axes: Axes, rows: pd.DataFrame, text: str, corner: tuple[float, float]) -> None:
        """A panel with several models gets no statistics, because each test would be counted more than once."""
        if self.layout.statistics and rows["model"].nunique() == 1:
            ha, va = "right" if corner[0] > 0.5 else "left", "top" if corner[1] > 0.5 else "bottom"
            note = axes.text(*corner, text, transform=axes.transAxes, ha=ha, va=va, ma="left", in_layout=False)
            note.set(**size_for(text))
            note.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5})
            note.set_zorder(2.2)  # over the lines, and under the points

    def name_outliers(self, axes: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
        """Call this last, because the names must avoid the other texts and stay within the axis limits."""
        distance = np.log(rows["gamma"] / rows["gamma"].median()).abs()
        outliers = rows.loc[distance.nlargest(self.layout.outliers).index]
        names = [(row["specimen"], (row[x], row[y])) for _, row in outliers.iterrows()]
        name_points(axes, names, rows[[x, y]].to_numpy(float))


def statistics(rows: pd.DataFrame, before_mean: str = "\n", before_cov: str = "\n") -> str:
    """If there are both tests and simulations, each kind has its own statistics."""
    texts = {}
    for origin, of_origin in rows.groupby("origin", sort=False):
        gamma, bound = of_origin["gamma"], "≥ " if of_origin["lower_bound"].any() else ""
        cov = f"{before_cov}CoV {gamma.std() / gamma.mean():.0%}" if len(gamma) > 1 else ""
        texts[WORDS[str(origin)].many] = f"$n$ = {len(gamma)}{before_mean}mean {bound}{gamma.mean():.2f}{cov}"
    return "\n".join(f"{many}:\n{text}" if len(texts) > 1 else text for many, text in texts.items())


def label_edges(grid: list[tuple[Axes, pd.DataFrame]], columns: int, x: str, y: str = "") -> None:
    for axes, _ in grid[-columns:]:
        axes.set_xlabel(x)
    for axes, _ in grid[::columns]:
        axes.set_ylabel(y)
