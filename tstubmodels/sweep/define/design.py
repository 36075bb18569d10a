"""Turn a sweep's config into everything that a worker needs, and check it."""

import math
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.config_reader import dotted
from tstubmodels.config.sections import sweeps
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import KINDS, Array, Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.run.plan import Part, geometry_plan, missing_inputs, plan
from tstubmodels.sweep.define.axes import Axis, make_axis
from tstubmodels.sweep.define.case_columns import SPREAD, Column, parse_column
from tstubmodels.sweep.define.lines import LinePlot, make_line_plot
from tstubmodels.sweep.define.maps import Bins, Map

MOST_CELLS = 1_000_000  # of one map
_Parsed = TypeVar("_Parsed")


@dataclass(eq=False)
class Design:
    settings: sweeps.Sweep
    models: dict[str, Model]
    fields: dict[str, Field]
    axes: list[Axis] = field(default_factory=list)  # each ratio after the field that it is a multiple of
    columns: list[Column] = field(default_factory=list)
    maps: list[Map] = field(default_factory=list)
    lines: list[LinePlot] = field(default_factory=list)
    sensitivity: list[Column] = field(default_factory=list)
    parts: dict[str, tuple[Part, ...]] = field(default_factory=dict)
    cases: int = 0

    @property
    def family(self) -> Family:
        return next(iter(self.models.values())).family_spec

    @cached_property
    def varying(self) -> list[Axis]:
        """In the order of their names, so that the order of the config's lines does not change the cases."""
        return sorted((axis for axis in self.axes if axis.varies), key=lambda axis: axis.name)

    @property
    def chunk_size(self) -> int:
        """A power of two, as Sobol points need. It depends on the number of cases only, not on the workers."""
        return 2 ** min(max((self.cases // 32).bit_length(), 12), 20)

    @property
    def chunks(self) -> int:
        return -(-self.cases // self.chunk_size)

    @cached_property
    def sources(self) -> set[str]:
        mapped = [column for m in self.maps for column in (m.show, *(bins.column for bins in m.bins))]
        return {source for column in (*self.columns, *mapped, *self.sensitivity) for source in column.sources}


def _bins(design: Design, text: str, count: int, limits: tuple[float, float] | None) -> Bins:
    column = parse_column(text, design.fields, design.models)
    axis = next((a for a in design.axes if a.sources == column.sources), None)
    if axis and axis.levels is not None and column.labels:
        codes = list(dict.fromkeys(axis.levels.tolist()))
        order = np.array([codes.index(code) if code in codes else -1 for code in range(len(column.labels) + 1)])
        return Bins(column, np.arange(len(codes) + 1) - 0.5, tuple(column.labels[code] for code in codes), order)
    size = KINDS[column.kind][2]
    if axis and axis.levels is not None and not limits:
        levels = np.unique(axis.levels)
        steps = np.diff(levels) if len(levels) > 1 else np.ones(1)
        edges = np.append(levels[0] - steps[0] / 2, levels + np.append(np.diff(levels), steps[-1]) / 2)
        return Bins(column, edges, tuple(f"{level / size:g}" for level in levels))
    bounds = (limits[0] * size, limits[1] * size) if limits else axis.bounds if axis else None
    if column.labels or not bounds or bounds[0] >= bounds[1]:
        raise ValueError(
            f"'{text}' is not an input with a list or a range. Give its x_range or y_range, from low to high."
        )
    return Bins(column, np.linspace(*bounds, count + 1))


def _map(design: Design, given: sweeps.Map) -> Map:
    panels = _bins(design, given.by, 1, None) if given.by else None
    if panels and not 0 < len(panels.labels) <= 12:
        raise ValueError("`by` must be an input with a list of at most 12 values.")
    x, y = (_bins(design, given.x, given.bins, given.x_range), _bins(design, given.y, given.bins, given.y_range))
    found = Map(x, y, panels, parse_column(given.show, design.fields, design.models), given.tests)
    if found.size > MOST_CELLS:
        raise ValueError(
            f"{found.size:,} cells are above the limit of {MOST_CELLS:,}. Give x_range and y_range, and fewer bins."
        )
    return found


def _has(design: Design, given: Mapping[str, Array], name: str) -> bool:
    return name in given or any(step.field == name for step in geometry_plan(design.family, given, (name,))[0].steps)


def _order_axes(design: Design, axes: list[Axis]) -> dict[str, Array]:
    """Fill `design.axes`, and give one stand-in case from which the models are planned."""
    given: dict[str, Array] = {}
    waiting = sorted(axes, key=lambda axis: axis.name)
    while waiting:
        pending = {axis.field.name for axis in waiting}
        ready = [a for a in waiting if not a.over]
        ready = ready or [a for a in waiting if a.over not in pending and _has(design, given, a.over)]
        if not ready:
            raise ValueError(f"the ratio {waiting[0].name} needs '{waiting[0].over}', which is not given. Add it.")
        for axis in ready:
            if axis.field.name in given:
                raise ValueError(f"{axis.field.name} is given twice. Remove one.")
            if axis.field.role == "branch" and axis.varies:
                raise ValueError(f"{axis.name} takes one value. Make a sweep for each.")
            given[axis.field.name] = axis.at(np.zeros(1))
            design.axes.append(axis)
            waiting.remove(axis)
    return given


def _count_cases(design: Design) -> int:
    settings = design.settings
    if settings.sampling != "grid":
        if settings.cases is None:
            raise ValueError(f"{settings.sampling} sampling needs `cases`. Add it.")
        return settings.cases
    if endless := [axis.name for axis in design.axes if axis.levels is None]:
        raise ValueError(f"a grid needs a list or `steps` for {', '.join(endless)}. Add it, or set `sampling`.")
    if settings.cases is not None:
        raise ValueError("a grid's size follows from its inputs. Remove `cases`, or set `sampling`.")
    return math.prod(len(axis.levels) for axis in design.axes if axis.levels is not None)


def _refuse_if_too_large(design: Design, limits: sweeps.Dask) -> None:
    if design.cases > limits.max_cases:
        raise ValueError(
            f"{design.cases:,} cases are above the limit of {limits.max_cases:,}. Use fewer, or raise dask.max_cases."
        )
    if design.settings.keep_cases:
        size = 8e-9 * design.cases * (len(design.varying) + len(design.columns))
        room = min(limits.max_disk_gb, shutil.disk_usage(".").free / 1e9)
        if size > room:
            raise ValueError(
                f"keeping {design.cases:,} cases takes up to {size:.3g} GB, but {room:.3g} GB are allowed or free. "
                "Use fewer, drop keep_cases, or raise dask.max_disk_gb."
            )


def _standard_columns(models: Mapping[str, Model]) -> list[str]:
    names = []
    first_of_level: dict[str, str] = {}  # level → the column that the level's other models are divided by
    for name, model in models.items():
        main = f"{name}:{model.strength if model.predicts_resistance else model.outputs[0].name}"
        names += [main, f"{name}:mode"]
        if model.predicts_resistance:
            first = first_of_level.setdefault(model.level, main)
            if first != main:
                names.append(f"{main} / {first}")
    if len(first_of_level) == 1 and sum(model.predicts_resistance for model in models.values()) > 2:
        names.append(SPREAD)
    return names


def _check_sources(design: Design, given: Mapping[str, Array]) -> None:
    of_lines = {source for plot in design.lines if plot.x for column in plot.show for source in column.sources}
    for source in sorted(design.sources | of_lines):
        model, _, output = source.rpartition(":")
        if not model and not _has(design, given, source):
            raise ValueError(f"column '{source}' does not follow from the inputs. Add it to them.")
        if model:
            parts, declared = design.parts[model], design.models[model].all_outputs.get(output)
            # Only an assembly of several parts gives outputs that the model does not declare.
            if len(parts) == 1 and declared is None:
                raise ValueError(f"column '{source}' is not given for this kind of specimen. Remove it.")
            if declared and (lacking := declared.lacks(parts[0].used)):
                raise ValueError(f"column '{source}' needs the input {', '.join(lacking)}. Add it.")


def make_design(
    settings: sweeps.Sweep,
    known: Mapping[str, Model],
    limits: sweeps.Dask | None = None,
    where: Callable[..., str] = dotted,
) -> Design:
    """Raises InputError with every error found. `where` names a key of the sweep in a message."""
    errors = [f"{where('models')}: unknown model '{n}'. {suggest(n, known)}" for n in settings.models if n not in known]
    models = {name: known[name] for name in settings.models if name in known}
    if len({model.family for model in models.values()}) > 1:
        errors.append(f"{where('models')}: these are of two families. Make a sweep for each.")
    if errors:
        raise InputError(*errors)
    design = Design(settings, models, fields_of(known[settings.models[0]].family, models.values()))

    def attempt(keys: tuple[str, ...], parse: Callable[..., _Parsed], *arguments: object) -> list[_Parsed]:
        try:
            return [parse(*arguments)]
        except ValueError as error:
            errors.append(f"{where(*keys)}: {str(error).rstrip('.')}.".replace("?.", "?"))
            return []

    def stop_at_errors() -> None:
        if errors:
            raise InputError(*errors)

    def columns(key: str, names: list[str]) -> list[Column]:
        return [c for name in dict.fromkeys(names) for c in attempt((key,), parse_column, name, design.fields, models)]

    axes = [a for n, axis in settings.inputs.items() for a in attempt(("inputs", n), make_axis, n, axis, design.fields)]
    design.columns = columns("columns", _standard_columns(models) + settings.columns)
    design.sensitivity = columns("sensitivity", settings.sensitivity)
    stop_at_errors()
    stand_in = attempt(("inputs",), _order_axes, design, axes)
    design.cases = sum(attempt((), _count_cases, design))
    if limits:
        attempt((), _refuse_if_too_large, design, limits)
    design.maps = [m for i, given in enumerate(settings.maps) for m in attempt(("maps", str(i)), _map, design, given)]
    for i, plot in enumerate(settings.lines if stand_in else []):
        design.lines += attempt(("lines", str(i)), make_line_plot, plot, design.axes, design.fields, models)
    if any(column.labels for column in design.sensitivity) or (design.sensitivity and len(design.varying) < 2):
        errors.append(f"{where('sensitivity')}: Sobol indices need a numeric column and two inputs that vary.")
    stop_at_errors()
    for name, model in models.items():
        # The family's geometry is wanted even by a model that ignores it, to tell which cases can be built.
        design.parts[name] = plan(model, stand_in[0], design.family.geometry)
        if missing := missing_inputs(design.parts[name]):
            errors.append(f"{where('inputs')}: {name} needs {', '.join(missing)}. Add to the inputs.")
    stop_at_errors()
    attempt((), _check_sources, design, stand_in[0])
    stop_at_errors()
    return design
