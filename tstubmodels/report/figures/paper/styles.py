"""The colours, markers and line styles of series, models and modes. They are the same in every figure."""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tstubmodels.compare.origins import TEST
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.model import Model
from tstubmodels.report.titles import Titles

# One string for each mechanism of a family. If a model has several modes of one mechanism, they use the later shapes.
_SHAPES = ("oP*h", "s^v<>", "Ddp", "><8", "pH")
_SIMULATED = "+x1234|_"  # markers of lines only. Tests have closed shapes.
_FILLS = ("full", "none", "left", "bottom", "right", "top")
_DASHES = ("-", "--", "-.", ":", (0, (8, 1.5)), (0, (5, 1.2, 1, 1.2, 1, 1.2)), (0, (2, 3)))
# Paul Tol's light and muted schemes, in an order in which neighbours differ in hue and in lightness.
_AREAS = ("#EEDD88", "#77AADD", "#AA4499", "#44BB99", "#EE8866", "#332288", "#FFAABB", "#117733", "#BBBBBB", "#999933")
_FURTHER = ("#882255", "#999933", "#332288", "#44AA99", "#774411")  # for lines, after the colours of the style
_MOST_STYLES = 8  # with more groups than this, only the largest get their own style and legend key
_OTHERS = -1  # the style number that the smaller groups then share
_MANY_POINTS = 2000  # more points than this are drawn as a bitmap inside the PDF and SVG files


def plain(text: object) -> str:
    """Escape dollar signs, so that matplotlib does not read the text as mathematics."""
    return str(text).replace("$", r"\$")


def size_for(*texts: object) -> dict[str, Any]:
    """A text with a subscript gets the size of an axis label, because no letter may be smaller than 7 pt."""
    has_subscript = any(re.search(r"(?<!\\)\$\w_", str(text)) for text in texts)
    return {"fontsize": mpl.rcParams["axes.labelsize"]} if has_subscript else {}


def colour(index: int) -> str:
    colours = mpl.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
    return colours[index % len(colours)]


def _group_style(number: int) -> dict[str, Any]:
    """Groups differ in both colour and fill, so that greyscale print loses nothing. The shape shows the mode."""
    if number == _OTHERS:
        return {"color": "0.55", "fillstyle": "none", "linestyle": "none"}
    return {"color": colour(number), "fillstyle": _FILLS[number % len(_FILLS)], "linestyle": "none"}


def line_colours(count: int) -> list[Any]:
    """The style's colours if there are enough, and otherwise the darker part of its colour map."""
    if count <= len(mpl.rcParams["axes.prop_cycle"]):
        return [colour(index) for index in range(count)]
    return [tuple(shade) for shade in mpl.colormaps[mpl.rcParams["image.cmap"]](np.linspace(0, 0.85, count))]


def series_marker(origin: str, index: int) -> dict[str, Any]:
    """For a figure whose colours show something else. `index` counts the series of this origin."""
    if origin == TEST:
        return {"marker": "o", "fillstyle": _FILLS[index % len(_FILLS)], "linestyle": "none"}
    return {"marker": _SIMULATED[index % len(_SIMULATED)], "linestyle": "none", "markersize": 5.5}


def model_style(index: int) -> dict[str, Any]:
    dashes = _DASHES[index] if index < len(_DASHES) else (0, (index, 1.2, 2.5, 1.2))
    further = index - len(mpl.rcParams["axes.prop_cycle"])
    return {"color": colour(index) if further < 0 else _FURTHER[further % len(_FURTHER)], "linestyle": dashes}


class GroupStyle(NamedTuple):
    """The legend title of a group of tests, usually a series, and the number that selects its colour and fill."""

    title: str
    number: int
    marker: str = "o"  # in the legend


Styles = Mapping[str, GroupStyle]


def styles_of_series(titles: Titles, numbers: Mapping[str, int]) -> Styles:
    return {name: GroupStyle(titles.series(name), number) for name, number in numbers.items()}


def with_styles(
    rows: pd.DataFrame, styles: Styles, by: str = "series", plural: str = "series"
) -> tuple[pd.DataFrame, dict[str, GroupStyle]]:
    """Add the column `style_number`. Also returns the styles in use, renumbered if two groups would look alike."""
    sizes = rows[by].value_counts(sort=False)
    used = {str(name): styles[str(name)] for name in sizes.index}
    if len(used) > _MOST_STYLES:
        largest = list(sizes.sort_values(ascending=False, kind="stable").index[: len(_FILLS)])
        others = GroupStyle(f"{len(used) - len(largest)} other {plural}", _OTHERS)
        used = dict.fromkeys(used, others) | {name: GroupStyle(used[name].title, i) for i, name in enumerate(largest)}
    elif len({style.number % len(_FILLS) for style in used.values()}) < min(len(used), len(_FILLS)):
        used = {name: GroupStyle(style.title, i) for i, (name, style) in enumerate(used.items())}
    return _with_numbers(rows, used, by)


def with_programme_styles(
    rows: pd.DataFrame, styles: Styles, titles: Titles
) -> tuple[pd.DataFrame, dict[str, GroupStyle]]:
    """As `with_styles` for series, but a series of several programmes, such as a database, is divided into them."""
    programmes = rows.get("programme", rows["series"]).fillna("")  # a printed prediction has none
    is_divided = programmes.mask(programmes == "").groupby(rows["series"]).transform("nunique") > 1
    whole = list(rows.loc[~is_divided, "series"].unique())
    if not is_divided.any() or len(whole) >= len(_FILLS):
        return with_styles(rows, styles)
    rows = rows.assign(style_group=rows["series"].mask(is_divided, rows["series"] + " " + programmes))
    used = {name: GroupStyle(styles[name].title, number) for number, name in enumerate(whole)}
    groups = rows[is_divided & (programmes != "")].groupby(["series", "programme", "origin"], sort=False)
    sizes = groups["specimen"].nunique().sort_values(ascending=False, kind="stable")
    for series, programme, origin in sizes.index[: len(_FILLS) - len(whole)]:
        title = titles.programme(programme, origin)
        if any(style.title == title for style in used.values()):
            title = f"{programme}, {styles[series].title}"
        used[f"{series} {programme}"] = GroupStyle(title, len(used))
    for series, rest in rows[~rows["style_group"].isin(used)].groupby("series", sort=False):
        count = rest["style_group"].nunique()
        title = f"{styles[str(series)].title}, {count} other programme{'s' if count > 1 else ''}"
        used |= dict.fromkeys(rest["style_group"], GroupStyle(title, _OTHERS))
    return _with_numbers(rows, used, "style_group")


def _with_numbers(
    rows: pd.DataFrame, used: dict[str, GroupStyle], by: str
) -> tuple[pd.DataFrame, dict[str, GroupStyle]]:
    for name in set(used) - set(rows.loc[rows["origin"] == TEST, by]):
        if used[name].number != _OTHERS:
            used[name] = used[name]._replace(marker=_SIMULATED[0])
    return rows.assign(style_number=[used[name].number for name in rows[by]]), used


def draw_points(axes: Axes, rows: pd.DataFrame, x: str, y: str, crowding: float = 1, **style: Any) -> None:
    """`rows` needs the columns `style_number` and `marker`. Markers shrink above 60 / `crowding` points."""
    size = mpl.rcParams["lines.markersize"] * np.clip((60 / max(crowding * len(rows), 1)) ** 0.3, 0.5, 1)
    style = {"markersize": size, "rasterized": len(rows) > _MANY_POINTS} | style
    for (_, marker), points in rows.groupby(["style_number", "marker"], sort=False):
        number = points["style_number"].iloc[0]
        zorder = 2.5 if number == _OTHERS else 3
        axes.plot(points[x], points[y], marker=marker, zorder=zorder, **style, **_group_style(number))


def area_colours(labels: Sequence[str], model: Model | None) -> list[str]:
    """The first mode of each mechanism has the same colour for every model. Other labels get the remaining colours."""
    mechanisms = model.family_spec.mechanisms if model else ()
    label_mechanisms = [model.modes.get(label, "") if model else "" for label in labels]
    reserved = {label_mechanisms.index(name): i for i, name in enumerate(mechanisms) if name in label_mechanisms}
    remaining = (i for i in itertools.count() if i not in reserved.values())
    numbers = [reserved[i] if i in reserved else next(remaining) for i in range(len(labels))]
    return [_AREAS[number % len(_AREAS)] for number in numbers]


def mechanism_shape(family: Family, mechanism: str, nth: int = 0) -> str:
    if mechanism not in family.mechanisms:
        return "X"
    shapes = _SHAPES[family.mechanisms.index(mechanism) % len(_SHAPES)]
    return shapes[nth % len(shapes)]


def mode_shapes(model: Model) -> dict[str, str]:
    """The marker of each mode of a model, and of the unknown mode ""."""
    shapes = dict.fromkeys((*model.all_outputs["mode"].labels, ""), "X" if model.modes else "o")
    for mode, mechanism in model.modes.items():
        same_mechanism = [other for other in model.modes if model.modes[other] == mechanism]
        shapes[mode] = mechanism_shape(model.family_spec, mechanism, same_mechanism.index(mode))
    return shapes


def legend_key(label: str, marker: str = "o", **style: Any) -> Line2D:
    """Without a `style`, the key is grey and shows only the shape."""
    style = {"linestyle": "none", "color": "0.35"} | (style or {"markerfacecolor": "0.8"})
    return Line2D([], [], marker=marker, label=plain(label), **style)


def with_markers(
    rows: pd.DataFrame, labels: Mapping[str, str], has_series_keys: bool = False
) -> tuple[pd.DataFrame, list[Line2D]]:
    """Give the simulations their own markers, and make the legend keys.

    `rows` have the `marker` that a test would have. `labels` has the meaning of each marker, or "" for none.
    """
    is_test = rows["origin"] == TEST
    tested, simulated = set(rows.loc[is_test, "marker"]), set(rows.loc[~is_test, "marker"])
    own = dict(zip((marker for marker in labels if marker in simulated), itertools.cycle(_SIMULATED)))
    keys = [(labels[m] or ("test" if simulated else ""), m) for m in labels if m in tested]
    for of_test, marker in own.items():
        if labels[of_test] or tested or not has_series_keys:  # the key of a simulated series says "simulated" itself
            keys.append((f"{labels[of_test]}, simulated".removeprefix(", "), marker))
    rows = rows.assign(marker=rows["marker"].where(is_test, rows["marker"].map(own)))
    return rows, [legend_key(label, marker) for label, marker in keys if label]


def group_keys(styles: Styles) -> list[Line2D]:
    others_last = sorted(dict.fromkeys(styles.values()), key=lambda style: style.number == _OTHERS)
    return [legend_key(style.title, style.marker, **_group_style(style.number)) for style in others_last if style.title]
