"""From a stored simulation to its failure load, mode and other results."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from tstubmodels.compare.run.predictions import NOT_SIMULATED
from tstubmodels.core.declare.fields import KINDS, Array, in_table_units
from tstubmodels.core.run.evaluate import broken_limits
from tstubmodels.curves.reduction import FAILURE_DROP, Definition, reduce_curve
from tstubmodels.simulate.cases import Request
from tstubmodels.simulate.record import Record, stored_record

CONVERGED = "converged"


@dataclass(frozen=True)
class Outcome:
    request: Request
    status: str
    record: Record | None = None
    values: dict[str, float] = field(default_factory=dict)  # a failed simulation has none
    mode: str = ""
    curve: dict[str, Array] = field(default_factory=dict)  # up to failure, or as far as the solver got

    @property
    def is_missing(self) -> bool:
        """The solver has not given a result yet, and the next run tries again."""
        return self.status.startswith(NOT_SIMULATED)


def _crossing(values: Array, level: float) -> float:
    """The fractional index at which the values first reach the level, or infinity."""
    if not (values >= level).any():
        return np.inf
    after = max(int(np.argmax(values >= level)), 1)
    return after - (values[after] - level) / (values[after] - values[after - 1])


def _failure(request: Request, record: Record) -> tuple[float, str]:
    """The fractional index of the point of failure, and the gauge or part that is nearest to fracture there."""
    assert request.case is not None
    limits = request.case.laboratory.fracture_strains(request.case.inputs, **request.options)
    readings = record.strains | record.curve  # a gauge that is also a channel has more digits there
    damage = {name: np.array(readings[name]) / limit for name, limit in limits.items()}
    load = np.array(record.curve[request.case.laboratory.axes.y.name])
    damage |= {
        name: load / part.breaks for name, part in request.case.laboratory.elastic_parts(request.case.inputs).items()
    }
    force = load[1:]
    dropped = 1 + _crossing(-force / np.maximum.accumulate(force), -FAILURE_DROP)
    end = min(dropped, *(_crossing(values, 1) for values in damage.values()), len(force))
    return end, max(damage, key=lambda name: np.interp(end, np.arange(len(force) + 1), damage[name]))


def _up_to(curve: Mapping[str, Array], end: float) -> dict[str, Array]:
    points: Array = np.r_[np.arange(np.ceil(end)), end]
    return {name: np.interp(points, np.arange(len(values)), values) for name, values in curve.items()}


def outcome_of(
    request: Request, definition: Definition = "tangents", limit: float = np.nan, reasons: Mapping[str, str] = {}
) -> Outcome:
    """`definition` and `limit` are those of the plastic resistance, as for a measured curve.

    `reasons` says, by key, why a simulation has no stored result.
    """
    if request.case is None:
        return Outcome(request, f"refused: {request.refusal}")
    if not (record := stored_record(request.case.key)):
        return Outcome(request, f"{NOT_SIMULATED}: {reasons.get(request.case.key) or 'there is no stored result'}")
    laboratory, axes = request.case.laboratory, request.case.laboratory.axes
    curve = {name: np.array(values) for name, values in record.curve.items()}
    if record.problem:
        x = in_table_units(curve.get(axes.x.name, np.empty(0)), axes.x.kind)
        reached = f" at {x[-1]:.3g} {KINDS[axes.x.kind][1]}" if len(x) else ""
        return Outcome(request, f"failed{reached}: {record.problem}", record, curve=curve)
    stiffness = record.stiffness or np.nan
    if request.case.is_elastic:
        return Outcome(request, CONVERGED, record, {axes.stiffness: stiffness}, curve=curve)

    end, gauge = _failure(request, record)
    readings = _up_to({name: np.array(values) for name, values in record.strains.items()}, end)
    curve = _up_to(curve, end)
    x, y = curve[axes.x.name], curve[axes.y.name]
    plastic = reduce_curve(x, y, definition, limit).plastic
    # The curve has no knee where a part yields that the mesh keeps elastic.
    for part in laboratory.elastic_parts(request.case.inputs).values():
        plastic = np.fmin(plastic, part.yields) if part.yields <= y.max() else plastic
    stiffness = laboratory.stiffness(curve) if laboratory.stiffness else stiffness
    values = {axes.peak: y.max(), axes.plastic: plastic, axes.deformation: x[-1], axes.stiffness: stiffness}
    values |= axes.further_results(curve, plastic) | laboratory.further_results(curve)
    known = {name: np.array(value) for name, value in (request.limited | values).items()}
    request = replace(request, broken_limits=request.broken_limits | int(broken_limits(laboratory.declaration, known)))
    return Outcome(request, CONVERGED, record, values, laboratory.mode(gauge, readings | curve), curve)
