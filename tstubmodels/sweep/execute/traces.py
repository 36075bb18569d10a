"""Follow the models along one input, and locate each change of mode by bisection.

The result does not depend on the sweep's grid: the input's range is scanned in fine steps of its own.
"""

import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tstubmodels.core.declare.fields import Array, header
from tstubmodels.core.run.labels import decode
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.cases import evaluate_cases

SCAN_STEPS = 2000  # a mode that appears and disappears again within one step is missed
_DRAWN_EVERY = 10  # steps of the scan
_BISECTIONS = 20  # then a change is known to 5e-10 of the range


class Trace(NamedTuple):
    # The columns are `line` (a row of `combinations`), `x`, `is_built`, and the wanted fields and outputs.
    # The rows are in the order of line and x. Both sides of every change are among them.
    points: pd.DataFrame
    combinations: pd.DataFrame
    left_out: list[str]  # the reasons why some points cannot be built


def combinations_of(axes: Sequence[Axis]) -> pd.DataFrame:
    """A row for each combination of the values of these listed inputs. Without inputs, there is one row."""
    rows = list(itertools.product(*(axis.distinct_levels for axis in axes)))
    return pd.DataFrame(rows, columns=[axis.name for axis in axes], index=range(len(rows)))


def _scan(x: Axis) -> tuple[Array, Array]:
    """The values of x to try, and the fewer values that are enough for a smooth line."""
    if x.is_discrete:
        values = x.distinct_levels if x.field.choices else np.sort(x.distinct_levels)
        return values, values
    low, high = x.bounds or (x.distinct_levels.min(), x.distinct_levels.max())
    steps = (np.geomspace if x.log else np.linspace)(low, high, SCAN_STEPS + 1)
    listed = x.distinct_levels if len(x.distinct_levels) <= SCAN_STEPS else np.empty(0)
    return np.union1d(steps, listed), np.union1d(steps[::_DRAWN_EVERY], listed)


def _before_a_change(points: pd.DataFrame, states: list[str]) -> Array:
    """The positions of the points whose state differs from that of the next point of their line."""
    state = np.where(points[["is_built"]], points[states], -1)
    is_same_line = np.diff(points["line"]) == 0
    return np.flatnonzero(is_same_line & (state[1:] != state[:-1]).any(axis=1))


def trace(design: Design, x: Axis, listed: Sequence[Axis], sources: Collection[str] = ()) -> Trace:
    """`listed` are all other inputs that vary. A change is one of mode, of the broken limits, or of being possible."""
    combinations, left_out = combinations_of(listed), {}
    states = [f"{model}:{output}" for model in design.models for output in ("mode", "outside_range")]

    def evaluated(line: Array, values: Array) -> pd.DataFrame:
        inputs = {axis.name: combinations[axis.name].to_numpy()[line] for axis in listed} | {x.name: values}
        block = evaluate_cases(design, len(line), inputs, {*states, *sources})
        left_out.update(block.left_out)
        found = {name: np.broadcast_to(block.sources[name], len(line)) for name in sorted(block.sources)}
        is_built = True if block.valid is None else np.isin(np.arange(len(line)), block.valid)
        return pd.DataFrame({"line": line, "x": values, "is_built": is_built} | found)

    scanned, drawn = _scan(x)
    points = evaluated(np.repeat(combinations.index.to_numpy(), len(scanned)), np.tile(scanned, len(combinations)))
    before = _before_a_change(points, states)
    for _ in range(0 if x.is_discrete or not len(before) else _BISECTIONS):
        line, values = points["line"].to_numpy(), points["x"].to_numpy()
        middles = evaluated(line[before], (values[before] + values[before + 1]) / 2)
        points = pd.concat([points, middles]).sort_values(["line", "x"], ignore_index=True)
        before = _before_a_change(points, states)  # a third mode may have appeared between two others
    is_kept = points["x"].isin(drawn) | points.index.isin([*before, *(before + 1)])
    return Trace(points[is_kept].reset_index(drop=True), combinations, list(left_out))


def mode_changes(points: pd.DataFrame, model: str) -> Array:
    """The positions of the first points with a new mode. There is no change across cases that cannot be built."""
    is_built = points["is_built"].to_numpy()
    is_joined = (np.diff(points["line"]) == 0) & is_built[1:] & is_built[:-1]
    return 1 + np.flatnonzero(is_joined & (np.diff(points[f"{model}:mode"]) != 0))


def transitions(design: Design) -> pd.DataFrame:
    """Each change of mode of each model, along the `x` of each line plot, in table units."""
    tables = []
    for x in dict.fromkeys(plot.x for plot in design.lines if plot.x):
        listed = [axis for axis in design.varying if axis is not x]
        points, combinations, _ = trace(design, x, listed)
        for name, model in design.models.items():
            after = mode_changes(points, name)
            modes, broken = (points[f"{name}:{output}"].to_numpy() for output in ("mode", "outside_range"))
            inputs = combinations.loc[points["line"].iloc[after]].assign(**{x.name: points["x"].to_numpy()[after]})
            labels = np.array(model.all_outputs["mode"].labels)
            table = {"model": name, "from_mode": labels[modes[after - 1]], "to_mode": labels[modes[after]]}
            table |= {header(a.name, a.kind): a.in_table(inputs[a.name].to_numpy()) for a in (x, *listed)}
            outside = decode(model, "outside_range", broken[after - 1] | broken[after])
            tables.append(pd.DataFrame(table | {"along": x.name, "outside_range": outside}))
    return pd.concat(tables, ignore_index=True)
