"""Figures of predicted and measured curves, and of how values are read from a measured curve."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.compare.run.predicted_curves import with_plateaus
from tstubmodels.compare.stacking import stack
from tstubmodels.config.schema import CustomFigure
from tstubmodels.core.errors import InputError
from tstubmodels.core.family import Family, family_named
from tstubmodels.core.model import Model
from tstubmodels.report.caveats import limit_notes, plateau_notes
from tstubmodels.report.figures.gallery import Gallery, legend_below, lettered, panels, set_ranges, width_for, wrapped
from tstubmodels.report.figures.styles import colour, legend_key, mechanism_shape, model_style, plain
from tstubmodels.report.file_names import SERIES_IN_OVERVIEW
from tstubmodels.report.titles import Titles

PANELS = 12  # in one figure
MOST_SPECIMENS = 48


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


def _page(gallery: Gallery, family: Family, name: str, curves: pd.DataFrame, draw: _Draw, layout: CustomFigure) -> None:
    """Draw one figure, with a panel for each specimen. `curves` has `x` and `y` in N, mm and rad."""
    assert family.curve is not None
    x, y = family.quantity(family.curve.deformation), family.quantity(family.curve.peak)
    curves = curves.assign(x=gallery.on_axis(curves["x"], x.kind), y=gallery.on_axis(curves["y"], y.kind))
    headings = {"x": gallery.label(family.curve.x, x.kind), "y": gallery.label(family.curve.y, y.kind)}
    specimens = [("", curves)] if layout.panels == "none" else list(curves.groupby("specimen", sort=False))
    columns = min(len(specimens), layout.columns or 4)
    width = layout.width or width_for(columns)
    height = layout.height or (75 if layout.panels == "none" else 14 + 42 * math.ceil(len(specimens) / columns))
    with gallery.figure(name, width, height, layout.caption, curves.rename(columns=headings)) as figure:
        keys: dict[str, Line2D] = {}
        grid = panels(figure, len(specimens), columns)
        for number, (axes, (specimen, points)) in enumerate(zip(grid, specimens, strict=True)):
            keys |= draw(axes, points)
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


def _pages(name: str, curves: pd.DataFrame, most: int | None) -> Iterator[tuple[str, pd.DataFrame]]:
    specimens = list(dict.fromkeys(curves["specimen"].tolist()))[:most]
    for page, start in enumerate(range(0, len(specimens), PANELS), start=1):
        yield f"{name}-{page}", curves[curves["specimen"].isin(specimens[start : start + PANELS])]


def _curve_page(gallery: Gallery, family: Family, name: str, curves: pd.DataFrame, layout: CustomFigure) -> None:
    assert family.curve is not None
    quantity = family.quantity(family.curve.deformation)
    deformation, x_kind = gallery.titles.quantity(quantity), quantity.kind

    def draw(axes: Axes, in_panel: pd.DataFrame) -> dict[str, Line2D]:
        """In a panel of several specimens, the colour shows the specimen, not the model."""
        keys, specimen_keys, specimens = {}, {}, list(in_panel["specimen"].unique())
        for (specimen, source, kind), points in in_panel.groupby(["specimen", "source", "kind"], sort=False):
            style, label = _style(str(source), str(kind), gallery.titles)
            if points["y"].isna().all():  # only the deformation was measured
                style, label = {"color": "black", "linestyle": ":"}, f"{source}, {deformation} at failure"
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

    in_panels = [curves] if layout.panels == "none" else [of for _, of in curves.groupby("specimen", sort=False)]
    axis_end = layout.x_range[1] / gallery.on_axis(1.0, x_kind) if layout.x_range else 0.0
    curves = pd.concat(with_plateaus(of, gallery.titles.models.values(), axis_end) for of in in_panels)
    _page(gallery, family, name, curves, draw, layout)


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
    for name, shown in _pages("curves", curves, MOST_SPECIMENS):
        is_first = name == "curves-1" and place < SERIES_IN_OVERVIEW
        if gallery.wants(name, in_overview=is_first and not gallery.titles.config.is_sampled(series)):
            layout = CustomFigure(caption=caption + _notes(gallery, shown, predictions))
            _curve_page(gallery, family, name, shown, layout)


def curves_to_draw(of_series: Mapping[str, pd.DataFrame], rows: pd.DataFrame) -> pd.DataFrame:
    """The curves of the specimens and models in the predictions `rows`. Raises InputError if they make no figure."""
    curves = stack(frame.assign(series=name) for name, frame in of_series.items())
    curves = curves.merge(rows[["series", "specimen"]].drop_duplicates())
    curves = curves[curves["source"].isin([TEST, *rows["model"].unique()])]
    if not (curves["kind"] == "curve").any():
        raise InputError("none of these tests has a curve or a measured deformation. Choose other tests.")
    if (count := len(curves.drop_duplicates(["series", "specimen"]))) > MOST_SPECIMENS:
        raise InputError(f"{count} specimens do not fit in one figure. Select at most {MOST_SPECIMENS} with `where`.")
    return curves


def chosen_curves(gallery: Gallery, name: str, layout: CustomFigure, curves: pd.DataFrame, rows: pd.DataFrame) -> None:
    """Draw a custom figure of `kind: curves`. `rows` are the predictions; they may be from several series."""
    series = curves["series"].unique()
    curves = _with_origin(curves, curves["series"].map(lambda name: gallery.titles.config.series[name].origin))
    if len(series) > 1:
        curves, rows = (
            frame.assign(specimen=frame["series"].map(gallery.titles.series) + ", " + frame["specimen"])
            for frame in (curves, rows)
        )
    family = family_named(gallery.titles.config.series[series[0]].family)
    assert family.curve is not None
    default = f"{'; '.join(map(gallery.titles.series, series))}. {family.curve.caption}."
    caption = layout.caption or default + _notes(gallery, curves, rows)
    _curve_page(gallery, family, name, curves, layout.model_copy(update={"caption": caption}))


_DEFINITIONS = {
    "tangents": "the intersection of the elastic line and the tangent just after the knee",
    "eccs": "the intersection of the elastic line and the tangent with one tenth of the elastic slope (ECCS)",
    "equal-areas": "the knee of the bilinear curve that has the same area as the curve, up to the peak",
    "limit": "the load at the deformation limit",
}


def _draw_reduction(axes: Axes, of_specimen: pd.DataFrame) -> dict[str, Line2D]:
    point = {"linestyle": "none", "color": "black", "markersize": 4, "zorder": 4}
    styles: dict[str, tuple[str, dict[str, Any]]] = {
        "record": ("record", {"color": "0.75", "linewidth": 0.5}),
        "envelope": ("envelope", {"color": "0.3", "linewidth": 1.1}),
        "line 1": ("elastic line", {"color": colour(0), "linestyle": "--", "linewidth": 0.7}),
        "line 2": ("second line", {"color": colour(1), "linestyle": "-.", "linewidth": 0.7}),
        "secant": ("secant", {"color": colour(2), "marker": "s", "markersize": 2.5, "markevery": [1]}),
        "plastic": ("plastic resistance", point | {"marker": "o", "markerfacecolor": "white"}),
        "peak": ("peak", point | {"marker": "^"}),
        "failure": ("failure", point | {"marker": "x"}),
    }
    keys = {}
    for kind, points in of_specimen.groupby("kind", sort=False):
        label, style = styles[str(kind)]
        (keys[label],) = axes.plot(points["x"], points["y"], label=label, **style)
    return keys


def reduction_plots(gallery: Gallery, family: Family, pieces: pd.DataFrame, series: str) -> None:
    settings = gallery.titles.config.series[series]
    assert settings.curves is not None
    caption = (
        f"{gallery.titles.series(series)}: how values are read from each {WORDS[settings.origin].adjective} curve, "
        "after removing any offset and initial slack. "
        f"The plastic resistance is {_DEFINITIONS[settings.curves.plastic]}."
    )
    for name, shown in _pages("reduction", pieces, most=None):
        if gallery.wants(name):
            _page(gallery, family, name, shown, _draw_reduction, CustomFigure(caption=caption))
