"""How a series, a model and a mode look, the same in every figure."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.lines import Line2D

from tstubmodels.config.schema import Config
from tstubmodels.core.family import Family
from tstubmodels.core.model import Model

# By the place of the mechanism in its family; further shapes and shades serve a model's further modes of it.
_SHAPES = ("oP*h", "s^v<>", "Ddp", "H8pPd")
_SHADES = ((1.0, 0.88), (0.68, 0.3), (0.0, 0.16), (0.2, 0.25))
_FILLS = ("full", "none", "left", "bottom", "right", "top")
_DASHES = ("-", "--", "-.", ":")


def plain(text: object) -> str:
    """Text that matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def colour(index: int) -> str:
    colours = mpl.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
    return colours[index % len(colours)]


def series_style(index: int) -> dict[str, Any]:
    """Colour and fill both tell a series, so that greyscale loses nothing. Shape is kept for the mode."""
    return {"color": colour(index), "fillstyle": _FILLS[index % len(_FILLS)], "linestyle": "none"}


def model_style(index: int) -> dict[str, Any]:
    return {"color": colour(index), "linestyle": _DASHES[index % len(_DASHES)]}


class Look(NamedTuple):
    """How a series appears in every figure."""

    title: str
    place: int


def series_looks(config: Config, places: Mapping[str, int]) -> dict[str, Look]:
    return {name: Look(config.series[name].title or name, place) for name, place in places.items()}


def mechanism_shape(family: Family, mechanism: str, nth: int = 0) -> str:
    if mechanism not in family.mechanisms:
        return "X"
    shapes = _SHAPES[family.mechanisms.index(mechanism) % len(_SHAPES)]
    return shapes[nth % len(shapes)]


def _siblings(model: Model, mode: str) -> list[str]:
    return [other for other, mechanism in model.modes.items() if mechanism == model.modes[mode]]


def mode_shape(model: Model, mode: str) -> str:
    if mode not in model.modes:
        return "X" if model.modes else "o"
    return mechanism_shape(model.family_spec, model.modes[mode], _siblings(model, mode).index(mode))


def mode_shade(model: Model, mode: str) -> float:
    """A place on the colour map, whose lightness alone tells the modes apart."""
    first, last = _SHADES[model.family_spec.mechanisms.index(model.modes[mode]) % len(_SHADES)]
    siblings = _siblings(model, mode)
    return (
        first + (last - first) * siblings.index(mode) / (len(siblings) - 1)
        if len(siblings) > 1
        else (first + 0.2 * (last - first))
    )


def mode_name(mode: str) -> str:
    return f"mode {mode}" if 0 < len(mode) <= 3 else mode


def legend_key(label: str, marker: str = "o", **style: Any) -> Line2D:
    style = {"linestyle": "none", "color": "0.35"} | style
    return Line2D([], [], marker=marker, label=plain(label), **style)
