"""The line plots of a sweep: which input is on the x axis, and which inputs make the lines and the panels."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tstubmodels.config.sections import sweeps
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import suggest
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.case_columns import Column, parse_column

CURVE = "curve"  # `MODEL:curve` is the whole force–displacement or moment–rotation curve
MOST_LINES = 12  # in a panel
MOST_PANELS = 12


@dataclass(frozen=True, eq=False)
class LinePlot:
    settings: sweeps.LinePlot
    show: tuple[Column, ...]
    x: Axis | None  # None for curves, whose x axis is the deformation
    by: Axis | None  # a line for each of its values; without it, a line for each column
    others: tuple[Axis, ...]  # the other inputs that vary: a panel for each combination of their values

    @property
    def listed(self) -> list[Axis]:
        """The inputs that are constant along a line."""
        return [*self.others, *([self.by] if self.by else [])]


def _input(key: str, text: str, axes: Sequence[Axis]) -> Axis:
    sources = tuple(part.strip() for part in text.split("/", 1))
    for axis in axes:
        if axis.sources == sources:
            return axis
    varying = [axis.name for axis in axes if axis.varies]
    raise ValueError(f"`{key}` must be an input of the sweep, and '{text}' is not. {suggest(text, varying)}")


def _column(text: str, fields: Mapping[str, Field], models: Mapping[str, Model]) -> Column:
    name, _, output = text.strip().rpartition(":")
    if output != CURVE or "/" in text:
        column = parse_column(text, fields, models)
        if column.labels:
            raise ValueError(f"'{text}' is not a number. Show a resistance; its line marks each change of mode.")
        return column
    if name not in models:
        raise ValueError(f"'{name}' is not among the sweep's models. {suggest(name, models)}")
    if not models[name].has_curve:
        raise ValueError(f"{name} gives no curve. Show one of its outputs, or choose another model.")
    return Column(text, CURVE, (f"{name}:{CURVE}",))


def _x_and_by(given: sweeps.LinePlot, axes: Sequence[Axis]) -> tuple[Axis, Axis | None]:
    if given.x is None:
        raise ValueError("`x` is missing. Name the input for the horizontal axis.")
    x = _input("x", given.x, axes)
    if x.distribution or not x.varies or (x.levels is not None and x.levels.min() == x.levels.max()):
        raise ValueError(f"`x` needs a range or a list of values. Give {x.name} one in the inputs.")
    return x, _input("by", given.by, axes) if given.by else None


def _check_size(plot: LinePlot) -> None:
    if plot.by and not 0 < len(plot.by.distinct_levels) <= MOST_LINES:
        raise ValueError(f"each value of {plot.by.name} gets a line, so give it a list of at most {MOST_LINES} values.")
    if len(plot.show) > MOST_LINES:
        raise ValueError(f"`show` has more than {MOST_LINES} columns. Divide them among several entries.")
    panels = math.prod(len(axis.distinct_levels) for axis in plot.others)
    panels *= len(plot.show) if plot.by else len({column.kind for column in plot.show})
    if not 0 < panels <= MOST_PANELS:
        names = ", ".join(axis.name for axis in plot.others)
        raise ValueError(
            f"the other inputs are constant along a line, but these vary: {names}. Give each one value, "
            f"or short lists that make at most {MOST_PANELS} panels."
        )


def make_line_plot(
    given: sweeps.LinePlot, axes: Sequence[Axis], fields: Mapping[str, Field], models: Mapping[str, Model]
) -> LinePlot:
    """Raises ValueError with a remedy."""
    family = next(iter(models.values())).family_spec
    show = tuple(_column(text, fields, models) for text in dict.fromkeys(given.show))
    if given.x and given.x == given.by:
        raise ValueError("`x` and `by` name the same input. Change or remove `by`.")
    if all(column.kind != CURVE for column in show):
        x, by = _x_and_by(given, axes)
        if given.tests and not any(column.measured_as(models) for column in show):
            measured = ", ".join(dict.fromkeys(quantity.output for quantity in family.quantities))
            raise ValueError(f"tests do not measure what is shown. Remove `tests`, or show one of: {measured}.")
        plot = LinePlot(given, show, x, by, tuple(a for a in axes if a.varies and a is not x and a is not by))
    elif family.curve and all(column.kind == CURVE for column in show):
        # Either key may name the input that has a curve for each value. If both do, `by` makes the panels.
        keys = {"x": given.x, "by": given.by}
        named = [_input(key, text, axes) for key, text in keys.items() if text and text != family.curve.x.name]
        by = named[0] if named else None
        plot = LinePlot(given, show, None, by, tuple(a for a in axes if a.varies and a is not by))
    else:
        raise ValueError("curves and outputs have different axes. Make an entry for each.")
    for key, limits in (("x_range", given.x_range), ("y_range", given.y_range)):
        least = 0 if key == "x_range" and plot.x and plot.x.log else -math.inf
        if limits and not least < limits[0] < limits[1]:
            raise ValueError(f"{key} must go from low to high, and be above 0 on a logarithmic axis.")
    _check_size(plot)
    return plot
