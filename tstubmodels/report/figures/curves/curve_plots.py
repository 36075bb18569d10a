"""`kind: curves`, and the automatic figures of predicted and measured curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.analyse.conditions import groups_by
from tstubmodels.compare.origins import TEST, WORDS
from tstubmodels.compare.run.predicted_curves import curve_columns, with_plateaus
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.base import Place, key
from tstubmodels.config.selections import OF_A_MODEL, Scope
from tstubmodels.core.declare.family import Channel, Family
from tstubmodels.core.declare.fields import KINDS
from tstubmodels.core.errors import InputError
from tstubmodels.report.caveats import limit_notes, plateau_notes
from tstubmodels.report.figures.curves.curve_pages import (
    AT_RESISTANCE,
    MOST_SPECIMENS,
    Page,
    draw_page,
    draw_up_to,
    longest_drawn,
    pages,
    point_or_line,
    source_styles,
    specimen_styles,
    with_subscripts,
)
from tstubmodels.report.figures.paper.gallery import Gallery
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.figures.source import Kind, Layout, Source
from tstubmodels.report.file_names import SERIES_IN_OVERVIEW
from tstubmodels.report.titles import capitalised

_KEYS = ["series", "specimen"]
_OF_PREDICTIONS = ("model", "level", *OF_A_MODEL)
_MOST_INPUTS = 3  # in the label of a sampled specimen
_LEAST_LOAD = 0.1  # of the peak. Below it, a ratio to the load shows only noise and the preload.


class CurvePanels(Layout):
    panels: str | None = key(
        None, "Each specimen has a panel. `none` gives one panel, and a label or a field gives one for each value."
    )
    colour: str | None = key(None, "A label or a field that the colours show, or `series`.")
    x: str | None = key(None, "The [channel](curves.md#bolt-forces) on the x axis; by default the deformation.")
    y: str | None = key(None, "The channel on the y axis; by default the load.")

    @property
    def groups(self) -> list[str]:
        return [by for by in self.grouping.values() if by not in ("none", "series")]

    @property
    def grouping(self) -> dict[str, str]:
        """The keys `panels` and `colour`, where they have an effect."""
        given = {"panels": self.panels, "colour": self.colour}
        return {name: by for name, by in given.items() if by and by not in _OF_PREDICTIONS}

    @property
    def is_without_models(self) -> bool:
        return "models" in self.model_fields_set and not self.models

    def check_scope(self, at: Place, scope: Scope) -> None:
        if scope.family.curve is None:
            return at.error(f"the {scope.family.name} family has no curves. Choose another kind.")
        channels = [channel.name for channel in scope.family.curve.channels]
        for axis, name in (("x", self.x), ("y", self.y)):
            at.refuse_unknown("channel", [name] if name else [], channels, axis)
        if (self.x or channels[0]) == (self.y or channels[1]):
            at.error("`x` and `y` are the same channel. Give two different ones.")
        for name in (name for name in ("panels", "colour") if getattr(self, name) in _OF_PREDICTIONS):
            at.no_effect("`kind: curves` groups specimens, not predictions", name)
        if self.columns and self.panels == "none":
            at.no_effect("there is only one panel", "columns")
        if self.only and self.is_without_models:
            at.error("`only` lists predictions, but `models` is empty. Select the specimens with `where`.")
        for model in map(at.models.__getitem__, self.models):
            if not (model.has_curve or model.is_simulation or self.x or self.y):
                at.no_effect(f"{model.name} gives no curve", "models", model.name)


def draw(page: Page) -> None:
    gallery, (x, _), x_range = page.gallery, page.axes, page.layout.x_range
    titles, of_specimens = gallery.titles, specimen_styles(page.curves)
    of_sources = source_styles(page.curves, titles)
    is_deformation = x.kind in ("length", "rotation")

    def draw_panel(axes: Axes, in_panel: pd.DataFrame) -> dict[str, Line2D]:
        keys, specimen_keys = {}, {}
        end = longest_drawn(in_panel) if is_deformation and not x_range else np.inf
        for (specimen, source, kind), points in in_panel.groupby(["label", "source", "kind"], sort=False):
            style, label = point_or_line(str(source), str(kind), titles, of_sources)
            if has_only_x := points["y"].isna().all():
                style, label = {"color": "black", "linestyle": ":"}, f"{source}, {x.title} at failure"
            own = of_specimens.get(str(specimen))
            neutral: Any = {"color": "0.3"} if own or label.startswith("predicted") else {}
            keys[label] = Line2D([], [], label=plain(label), **(style | neutral))
            if own:
                style = style | (own if kind == "curve" else {"color": own["color"]})
                specimen_keys[str(specimen)] = Line2D([], [], label=with_subscripts(plain(specimen)), **own)
                specimen_keys[str(specimen)].set_markevery(None)
            if has_only_x:
                axes.axvline(points["x"].iloc[0], **style)
            else:
                keys |= draw_up_to(axes, points, style, end)
        return keys | specimen_keys

    if is_deformation:
        axis_end = x_range[1] / gallery.on_axis(1.0, x.kind) if x_range else 0.0
        in_panels = (with_plateaus(of, x.name, titles.models.values(), axis_end) for _, of in page.panels())
        page = page._replace(curves=pd.concat(in_panels))
    draw_page(page, draw_panel)


def _notes(gallery: Gallery, curves: pd.DataFrame, predictions: pd.DataFrame) -> str:
    models = gallery.titles.models
    notes = plateau_notes(gallery.titles, (models[name] for name in curves["source"].unique() if name in models))
    if (curves["kind"] == "test point").any():
        notes.append(
            "A specimen's end is marked at its peak and its deformation at failure, which may be off the curve."
        )
    drawn = curves[["specimen", "source", "label", *(["series"] if "series" in curves else [])]].drop_duplicates()
    rows = predictions[predictions["outside_range"] != ""].merge(drawn.rename(columns={"source": "model"}))
    if limits := limit_notes(rows, (models[name] for name in rows["model"].unique())):
        notes += [f"Specimens outside the range of at least one model: {'; '.join(rows['label'].unique())}.", *limits]
    return "".join(f" {note}" for note in notes)


def _labels(gallery: Gallery, family: Family, series: str, specimens: pd.DataFrame) -> Mapping[str, str]:
    """By name. The name of a sampled specimen means nothing to a reader, so its label has the inputs that vary."""
    names = specimens["specimen"]
    inputs = [name for name in specimens if name in family.all_fields and family.all_fields[name].is_input]
    varying = [name for name in inputs if family.all_fields[name].kind != "text" and specimens[name].nunique() > 1]
    if not (gallery.titles.config.is_sampled(series) and varying):
        return dict(zip(names, names, strict=True))

    def in_words(name: str, value: float) -> str:
        field = family.all_fields[name]
        if field.choices:
            return field.choices[int(value)]
        shown = f"{gallery.on_axis(value, field.kind):.4g} {gallery.unit(field.kind)[0]}".strip()
        return f"{gallery.titles.symbol(field)} = {shown}"

    main = varying if len(varying) <= _MOST_INPUTS else [name for name in family.trends if name in varying][:2]
    rows = specimens[main].to_dict("records")
    labels = [", ".join(in_words(str(name), v) for name, v in row.items() if not np.isnan(v)) for row in rows]
    if main != varying or len(set(labels)) < len(labels):
        labels = [f"{name}: {label}".removesuffix(": ") for name, label in zip(names, labels, strict=True)]
    return dict(zip(names, labels, strict=True))


def _labelled(
    gallery: Gallery, family: Family, series: str, curves: pd.DataFrame, specimens: pd.DataFrame
) -> pd.DataFrame:
    """A series' own curves are stored with the source "test". Figures show which of them are simulated."""
    labels = _labels(gallery, family, series, specimens[specimens["specimen"].isin(curves["specimen"])])
    source = curves["source"].astype(str).replace(TEST, gallery.titles.config.series[series].origin)
    return curves.assign(source=source, label=curves["specimen"].astype(str).map(labels))


def curve_plots(
    gallery: Gallery,
    family: Family,
    series: str,
    specimens: pd.DataFrame,
    curves: pd.DataFrame,
    predictions: pd.DataFrame,
    place: int,
) -> None:
    """`place` is the position of the series among those of its family."""
    if family.curve is None or not (curves["kind"] == "curve").any():
        return
    titles, curves = gallery.titles, _labelled(gallery, family, series, curves, specimens)

    def draw_pages(name: str, chosen: pd.DataFrame, caption: str, in_overview: int) -> None:
        if chosen["specimen"].nunique() > MOST_SPECIMENS:
            caption += f" Only the first {MOST_SPECIMENS} specimens of the series are drawn."
        for number, (page, shown) in enumerate(pages(name, chosen, MOST_SPECIMENS)):
            if gallery.wants(page, in_overview=number < in_overview):
                layout = CurvePanels(caption=caption + _notes(gallery, shown, predictions))
                draw(Page(gallery, page, layout, family.axes, shown))

    is_in_overview = place < SERIES_IN_OVERVIEW and not titles.config.is_sampled(series)
    draw_pages("curves", curves, f"{titles.series(series)}. {family.curve.caption}.", int(is_in_overview))
    for other in titles.config.validating(series):
        has_partner = curves["specimen"].isin(curves.loc[curves["source"] == other, "specimen"])
        pairs = curves[has_partner & curves["source"].isin([TEST, other]) & (curves["kind"] == "curve")]
        caption = f"{titles.series(series)}: the curve of each test, and of its simulation in {titles.series(other)}."
        draw_pages(f"validation-{other}", pairs, caption, MOST_SPECIMENS)


def _points_at_resistance(family: Family, predictions: pd.DataFrame) -> pd.DataFrame:
    """A model without a curve may still give a further channel, such as the prying factor, at its resistance."""
    assert family.curve is not None
    further = [channel.name for channel in family.curve.channels[2:]]
    channels = {q.name: q.output for q in family.quantities if q.output in further}
    rows = predictions[predictions["quantity"].isin(channels)].drop_duplicates([*_KEYS, "model"])
    loads = predictions.loc[predictions["quantity"] == family.strength.name, [*_KEYS, "model", "predicted"]]
    points = rows.assign(channel=rows["quantity"].map(channels)).pivot(
        index=[*_KEYS, "model"], columns="channel", values="predicted"
    )
    points = points.reset_index().merge(loads).rename(columns={"model": "source"})
    load = points.pop("predicted") * KINDS[family.strength.kind][2]
    return points.assign(kind=AT_RESISTANCE, **{family.curve.y.name: load})


def _in_channels(family: Family, curves: pd.DataFrame, axes: tuple[Channel, Channel]) -> pd.DataFrame:
    """The points that have a value on both axes."""
    assert family.curve is not None
    curves = curves.assign(**family.curve.derived(curves))
    if any(channel.kind == "ratio" for channel in axes):
        load = curves[family.curve.y.name]
        peak = load.groupby([curves[column] for column in (*_KEYS, "source")]).transform("max")
        curves = curves[load >= _LEAST_LOAD * peak]
    return curves.dropna(subset=[channel.name for channel in axes])


def _grouped(source: Source, layout: CurvePanels, curves: pd.DataFrame) -> pd.DataFrame:
    """With the columns `panel` and `colour_group`, where the layout asks for them."""
    terms, titles = source.terms(layout), source.gallery.titles
    specimens = curves.drop_duplicates(_KEYS)[[*_KEYS, "label"]].merge(terms.specimen_rows(curves["series"].unique()))
    specimens = terms.added(specimens, layout.groups)

    def group(by: str) -> Any:
        if by == "series":
            return specimens["series"].map(titles.series)
        return "" if by == "none" else groups_by(by, specimens, terms.fields)

    panels, colour = layout.grouping.get("panels"), layout.grouping.get("colour", "none")
    columns = {"label": specimens["label"]} | ({"panel": group(panels)} if panels else {})
    if colour != "none":
        columns["colour_group"] = group(colour)
        columns["label"] = specimens["label"] + " (" + columns["colour_group"] + ")"
    elif panels and len(specimens) > 1:
        columns["label"] = columns["label"].map(titles.specimen)
        columns["colour_group"] = columns["label"]
    return curves.drop(columns="label").merge(specimens[_KEYS].assign(**columns))


def prepare(source: Source, layout: CurvePanels) -> Page:
    gallery, titles, scope = source.gallery, source.gallery.titles, source.scope(layout)
    family, terms = scope.family, source.terms(layout)
    assert family.curve is not None
    if layout.is_without_models:
        chosen, rows = terms.meeting(layout.where, terms.specimen_rows(scope.series)), source.predictions[:0]
    else:
        chosen = rows = source.rows(layout)
    curves = stack(source.curves(name).assign(series=name) for name in chosen["series"].unique())
    channels = {channel.name: channel for channel in family.curve.channels}
    axes = x, y = channels[layout.x or family.curve.x.name], channels[layout.y or family.curve.y.name]
    if axes != family.axes:
        points = _points_at_resistance(family, source.predictions[source.predictions["family"] == family.name])
        curves = curves.reindex(columns=["series", *curve_columns(family)])
        with_curves = curves.loc[curves[list(channels)[2:]].notna().any(axis=1), "source"]
        curves = stack([curves, points[~points["source"].isin(with_curves)]], list(curves.columns))
        curves = _in_channels(family, curves.astype(dict.fromkeys(channels, float)), axes)
    curves = curves.merge(chosen[_KEYS].drop_duplicates())
    curves = curves[curves["source"].isin([TEST, *rows["model"].unique()])]
    if not (curves["kind"] == "curve").any():
        what = "a curve or a measured deformation" if axes == family.axes else f"a curve of {y.name} against {x.name}"
        raise InputError(f"none of these tests has {what}. Choose other tests.")
    if (count := len(curves.drop_duplicates(_KEYS))) > MOST_SPECIMENS:
        raise InputError(f"{count} specimens do not fit in one figure. Select at most {MOST_SPECIMENS} with `where`.")
    if axes != family.axes:
        lacking = (name for name in layout.models if name not in set(curves["source"]))
        source.warnings += [f"{name} is not shown, because it gives no {y.name} against {x.name}." for name in lacking]

    by_series = {str(name): of for name, of in curves.groupby("series", sort=False)}
    curves = stack(_labelled(gallery, family, name, of, source.specimens[name]) for name, of in by_series.items())
    if len(by_series) > 1:
        curves["label"] = curves["series"].map(titles.series) + ", " + curves["label"]
    if axes != family.axes:
        shows = f"{capitalised(y.title)} against {x.title}"
    elif layout.is_without_models:
        shows = " and ".join(WORDS[origin].adjective for origin in curves["source"].unique()).capitalize() + " curves"
    else:
        shows = family.curve.caption
    default = f"{'; '.join(map(titles.series, by_series))}. {shows}.{_notes(gallery, curves, rows)}"
    layout = layout.model_copy(update={"caption": layout.caption or default})
    return Page(gallery, source.name, layout, axes, _grouped(source, layout, curves))


KIND = Kind(CurvePanels, prepare, draw)
