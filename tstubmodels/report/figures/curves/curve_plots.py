"""`kind: curves`, and the automatic figures of predicted and measured curves."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.compare.run.predicted_curves import with_plateaus
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.base import Place, key
from tstubmodels.config.selections import Scope
from tstubmodels.core.declare.family import Channel, Family
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.report.caveats import limit_notes, plateau_notes
from tstubmodels.report.figures.paper.gallery import (
    Gallery,
    legend_below,
    lettered,
    panels,
    set_ranges,
    width_for,
    wrapped,
)
from tstubmodels.report.figures.paper.styles import colour, legend_key, mechanism_shape, model_style, plain
from tstubmodels.report.figures.source import Kind, Layout, Source
from tstubmodels.report.file_names import SERIES_IN_OVERVIEW
from tstubmodels.report.titles import Titles

PANELS = 12  # in one figure
MOST_SPECIMENS = 48
_NAMING = ("series", "specimen", "source", "kind")  # the columns that say whose curve a point belongs to


class CurvePanels(Layout):
    panels: str | None = key(None, "Each specimen has a panel. With `none`, all curves are in one panel.")

    def check_scope(self, at: Place, scope: Scope) -> None:
        if scope.family.curve is None:
            at.error(f"the {scope.family.name} family has no curves. Choose another kind.")
        if self.panels not in (None, "none"):
            at.no_effect("`kind: curves` has a panel for each specimen, or one for all with `panels: none`", "panels")
        if self.columns and self.panels == "none":
            at.no_effect("there is only one panel", "columns")
        for name in (name for name in self.models if not (at.models[name].has_curve or at.models[name].is_simulation)):
            at.no_effect(f"{name} gives no curve", "models", name)


class Page(NamedTuple):
    """One figure. `curves` is in N, mm and rad."""

    gallery: Gallery
    name: str
    layout: CurvePanels
    axes: tuple[Channel, Channel]
    curves: pd.DataFrame

    def panels(self) -> list[tuple[Any, pd.DataFrame]]:
        return (
            [("", self.curves)] if self.layout.panels == "none" else list(self.curves.groupby("specimen", sort=False))
        )


def record_style(origin: str) -> tuple[dict[str, Any], str]:
    """The style and legend label of a measured or simulated curve."""
    style = {"color": "0.65", "linewidth": 1.4, "zorder": 1, "linestyle": "-" if origin == TEST else (0, (1, 0.7))}
    return style, f"{WORDS[origin].adjective} curve"


def end_of_curve(model: Model, mode: str) -> tuple[str, str]:
    """The legend label and the marker of a predicted failure. Each label has its own marker."""
    family = model.family_spec
    assert family.curve is not None
    fractures = family.curve.fractures
    fracture = fractures.get(model.modes.get(mode, ""), "failure")
    first_mechanism = next((mechanism for mechanism in fractures if fractures[mechanism] == fracture), "")
    return f"predicted {fracture}", mechanism_shape(family, first_mechanism)


def _style(source: str, kind: str, titles: Titles) -> tuple[dict[str, Any], str]:
    """The style and legend label of a curve or of its end point. `source` is an origin, or the name of a model."""
    if source in WORDS and kind == "curve":
        return record_style(source)
    if source in WORDS:
        style = {"color": "black", "marker": "*" if source == TEST else "+", "markersize": 7, "linestyle": "none"}
        return style | {"zorder": 4}, f"end of the {WORDS[source].one}"
    models, family = titles.models, titles.models[source].family_spec
    with_curves = [m for m in models.values() if (m.has_curve or m.is_simulation) and m.family == family.name]
    style = model_style(sorted(with_curves, key=lambda model: model.curve is None).index(models[source]))
    if kind == "curve":
        return style, titles.model(source)
    label, marker = end_of_curve(models[source], kind)
    return style | {
        "linestyle": "none",
        "marker": marker,
        "markerfacecolor": "white",
        "markersize": 4,
        "zorder": 3,
    }, label


_Draw = Callable[[Axes, pd.DataFrame], dict[str, Line2D]]  # draws one panel, and returns its legend keys


def draw_page(page: Page, draw_panel: _Draw) -> None:
    """`draw_panel` gets the points with the columns `x` and `y`, in the units of the axes."""
    gallery, name, layout, (x, y), curves = page
    specimens = page.panels()
    data = gallery.channels_on_axes(curves[[c for c in curves if c in (*_NAMING, x.name, y.name)]], (x, y))
    columns = min(len(specimens), layout.columns or 4)
    width = layout.width or width_for(columns)
    height = layout.height or (75 if layout.panels == "none" else 14 + 42 * math.ceil(len(specimens) / columns))
    with gallery.figure(name, width, height, layout.caption, data) as figure:
        keys: dict[str, Line2D] = {}
        grid = panels(figure, len(specimens), columns)
        for number, (axes, (specimen, points)) in enumerate(zip(grid, specimens, strict=True)):
            on_axes = {name: gallery.on_axis(points[c.name], c.kind) for name, c in (("x", x), ("y", y))}
            keys |= draw_panel(axes, points.assign(**on_axes))
            axes.set_title(wrapped(lettered(number, len(grid), str(specimen)), width / columns - 5), loc="left")
            axes.margins(0.08)
            axes.set(xlim=(0, None), ylim=(0, None))
            axes.xaxis.set_major_locator(MaxNLocator(4))
            axes.yaxis.set_major_locator(MaxNLocator(5))
            set_ranges(axes, layout.log, layout.x_range, layout.y_range)
        figure.supylabel(gallery.label(f"${y.symbol}$", y.kind))
        for axes in figure.axes[-columns:]:
            axes.set_xlabel(gallery.label(f"${x.symbol}$", x.kind))
        legend_below(figure, sorted(keys.values(), key=lambda key: key.get_marker() != "None"))


def pages(name: str, curves: pd.DataFrame, most: int | None) -> Iterator[tuple[str, pd.DataFrame]]:
    specimens = list(dict.fromkeys(curves["specimen"].tolist()))[:most]
    for page, start in enumerate(range(0, len(specimens), PANELS), start=1):
        yield f"{name}-{page}", curves[curves["specimen"].isin(specimens[start : start + PANELS])]


def draw(page: Page) -> None:
    gallery, (x, _), x_range = page.gallery, page.axes, page.layout.x_range

    def draw_panel(axes: Axes, in_panel: pd.DataFrame) -> dict[str, Line2D]:
        """In a panel of several specimens, the colour shows the specimen, not the model."""
        keys, specimen_keys, specimens = {}, {}, list(in_panel["specimen"].unique())
        for (specimen, source, kind), points in in_panel.groupby(["specimen", "source", "kind"], sort=False):
            style, label = _style(str(source), str(kind), gallery.titles)
            if points["y"].isna().all():  # only the deformation was measured
                style, label = {"color": "black", "linestyle": ":"}, f"{source}, {x.title} at failure"
            neutral: Any = {"color": "0.3"} if label.startswith("predicted") or len(specimens) > 1 else {}
            keys[label] = Line2D([], [], label=plain(label), **(style | neutral))
            if len(specimens) > 1:
                style["color"] = colour(specimens.index(specimen))
                specimen_keys[f"specimen {specimen}"] = legend_key(
                    f"specimen {specimen}", "", linestyle="-", linewidth=4, color=style["color"]
                )
            if points["y"].isna().all():
                axes.axvline(points["x"].iloc[0], **style)
            axes.plot(points["x"], points["y"], **style)
        return keys | specimen_keys

    axis_end = x_range[1] / gallery.on_axis(1.0, x.kind) if x_range else 0.0
    curves = pd.concat(with_plateaus(of, x.name, gallery.titles.models.values(), axis_end) for _, of in page.panels())
    draw_page(page._replace(curves=curves), draw_panel)


def _notes(gallery: Gallery, curves: pd.DataFrame, predictions: pd.DataFrame) -> str:
    models = gallery.titles.models
    notes = plateau_notes(gallery.titles, (models[name] for name in curves["source"].unique() if name in models))
    if (curves["kind"] == "test point").any():
        notes.append(
            "A specimen's end is marked at its peak and its deformation at failure, which may be off the curve."
        )
    drawn = curves[["specimen", "source"]].drop_duplicates().rename(columns={"source": "model"})
    rows = predictions[predictions["outside_range"] != ""].merge(drawn)
    if limits := limit_notes(rows, (models[name] for name in rows["model"].unique())):
        notes += [
            f"Specimens outside the range of at least one model: {', '.join(rows['specimen'].unique())}.",
            *limits,
        ]
    return "".join(f" {note}" for note in notes)


def _with_origin(curves: pd.DataFrame, origin: Any) -> pd.DataFrame:
    """A series' own curves are stored with the source "test". Figures show which of them are simulated."""
    return curves.assign(source=curves["source"].astype(str).mask(curves["source"] == TEST, origin))


def curve_plots(
    gallery: Gallery, family: Family, curves: pd.DataFrame, predictions: pd.DataFrame, series: str, place: int
) -> None:
    """`place` is the position of the series among those of its family."""
    if family.curve is None or not (curves["kind"] == "curve").any():
        return
    curves = _with_origin(curves, gallery.titles.config.series[series].origin)
    caption = f"{gallery.titles.series(series)}. {family.curve.caption}."
    if curves["specimen"].nunique() > MOST_SPECIMENS:
        caption += f" Only the first {MOST_SPECIMENS} specimens of the series are drawn."
    for name, shown in pages("curves", curves, MOST_SPECIMENS):
        is_first = name == "curves-1" and place < SERIES_IN_OVERVIEW
        if gallery.wants(name, in_overview=is_first and not gallery.titles.config.is_sampled(series)):
            layout = CurvePanels(caption=caption + _notes(gallery, shown, predictions))
            draw(Page(gallery, name, layout, family.axes, shown))


def prepare(source: Source, layout: CurvePanels) -> Page:
    gallery, titles, rows, family = (
        source.gallery,
        source.gallery.titles,
        source.rows(layout),
        source.scope(layout).family,
    )
    curves = stack(source.curves(name).assign(series=name) for name in rows["series"].unique())
    curves = curves.merge(rows[["series", "specimen"]].drop_duplicates())
    curves = curves[curves["source"].isin([TEST, *rows["model"].unique()])]
    if not (curves["kind"] == "curve").any():
        raise InputError("none of these tests has a curve or a measured deformation. Choose other tests.")
    if (count := len(curves.drop_duplicates(["series", "specimen"]))) > MOST_SPECIMENS:
        raise InputError(f"{count} specimens do not fit in one figure. Select at most {MOST_SPECIMENS} with `where`.")
    series = curves["series"].unique()
    curves = _with_origin(curves, curves["series"].map(lambda name: titles.config.series[name].origin))
    if len(series) > 1:
        curves, rows = (
            frame.assign(specimen=frame["series"].map(titles.series) + ", " + frame["specimen"])
            for frame in (curves, rows)
        )
    assert family.curve is not None
    default = f"{'; '.join(map(titles.series, series))}. {family.curve.caption}."
    layout = layout.model_copy(update={"caption": layout.caption or default + _notes(gallery, curves, rows)})
    return Page(gallery, source.name, layout, family.axes, curves)


KIND = Kind(CurvePanels, prepare, draw)
