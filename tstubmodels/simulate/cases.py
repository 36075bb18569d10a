"""A case is all that decides one simulation. Its result is stored under the digest of the case."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property

import numpy as np

from tstubmodels.cache.digests import digest
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.run.evaluate import broken_limits, field_values, input_errors
from tstubmodels.core.run.plan import Part, assumed_fields, missing_inputs, plan
from tstubmodels.fe.laboratory import Laboratory, laboratories
from tstubmodels.fe.solid import Solid
from tstubmodels.parts.steel import grade_of


@dataclass(frozen=True)
class Case:
    family: str
    mesh: str
    inputs: dict[str, float]
    is_elastic: bool = False  # the strengths are not known, so it gives only the stiffness
    coupon: list[list[float]] | None = None  # engineering plastic strain and stress
    least_displacement: float = 0.0  # a test's displacement at failure, up to which the curve goes in any case

    @property
    def laboratory(self) -> Laboratory:
        return laboratories()[self.family]

    @cached_property
    def key(self) -> str:
        return digest(asdict(self), self.laboratory.recipe)

    @property
    def seconds(self) -> float:
        """A typical time on one core."""
        return self.laboratory.seconds(self.inputs, self.mesh) * (0.1 if self.is_elastic else 1)

    def solid(self, is_elastic: bool) -> Solid:
        coupon = None if self.coupon is None else np.array(self.coupon)
        return self.laboratory.solid(self.inputs, coupon, self.mesh, is_elastic)


@dataclass(frozen=True)
class Request:
    """A specimen to simulate. It has either a case, or the reason why it has none."""

    specimen: str
    given: dict[str, float]  # its own fields
    case: Case | None = None
    refusal: str = ""
    missing: str = ""  # the inputs that a simulation to failure lacks
    assumed: str = ""
    broken_limits: int = 0  # one bit for each limit of the declaration
    options: dict[str, float] = field(default_factory=dict)  # of the criterion of failure
    limited: dict[str, float] = field(default_factory=dict)  # the fields for limits that also read a result


def rounded(value: float, digits: int = 6) -> float:
    """The last bits of a derived value differ between processors, and must not change the key."""
    return float(f"{value:.{digits}g}")


def _code(model: Model, part: Part, branch: str) -> float:
    return float(model.all_fields[branch].choices.index(part.piece.branches[branch]))


def _inputs(model: Model, part: Part, values: Mapping[str, Array]) -> dict[str, float]:
    branches = {name: _code(model, part, name) for name in model.inputs if name in part.piece.branches}
    return branches | {name: rounded(values[name].item()) for name in model.inputs if name in part.used}


def request_for(
    family: str, mesh: str, specimen: str, given: Mapping[str, float], programme: str = "", coupon: Array | None = None
) -> Request:
    """`given` has the specimen's fields, without missing values."""
    laboratory, arrays = laboratories()[family], {name: np.array([value]) for name, value in given.items()}
    model = laboratory.declaration.for_programme(programme, specimen)
    options = {name: float(value) for name, value in model.options.items() if isinstance(value, float)}
    missing = ", ".join(missing_inputs(plan(model, arrays)))
    if missing:
        model = model.giving_only(laboratory.axes.stiffness)
    parts = plan(model, arrays)
    if lacking := missing_inputs(parts):
        return Request(specimen, dict(given), refusal=f"{', '.join(lacking)} must be given", missing=missing)
    with np.errstate(all="ignore"):
        of_parts = [(part, field_values(part, arrays, model)) for part in parts]
        problems = [problem for part, values in of_parts for problem in input_errors(model, part, values)]
    inputs, values = _inputs(model, *of_parts[0]), of_parts[0][1]
    for part, own in of_parts[1:]:  # a further piece adds the fields that it has under names of its own
        renamed = part.piece.renamed
        inputs |= {renamed[name]: value for name, value in _inputs(model, part, own).items() if name in renamed}
        inputs |= {renamed[name]: _code(model, part, name) for name in part.piece.branches if name in renamed}
    if refusal := next(iter(problems), "") or laboratory.refusal([part.piece for part in parts], inputs):
        return Request(specimen, dict(given), refusal=refusal)

    of_test = model.family_spec.quantity(laboratory.axes.deformation).test
    measured_end = given.get(of_test, 0.0) if laboratory.reaches_test_end else 0.0
    if coupon is None and "steel" in given and not (missing or {"E_h", "eps_h", "f_u_true"} & set(given)):
        coupon = grade_of(given["steel"]).curve(inputs["f_y"], inputs["f_u"])
    points = None if coupon is None else [list(map(rounded, row)) for row in coupon.tolist()]
    case = (
        Case(family, mesh, inputs, True)
        if missing
        else Case(family, mesh, inputs, False, points, rounded(measured_end))
    )
    broken = int(np.ravel(broken_limits(laboratory.declaration, values))[0])
    limited = {name: float(np.ravel(values[name])[0]) for name in model.names_in_limits if name in values}
    assumed = ", ".join(assumed_fields(parts))
    return Request(specimen, dict(given), case, "", missing, assumed, broken, options, limited)


def rows_of(columns: Mapping[str, Array], size: int) -> Iterator[dict[str, float]]:
    for row in range(size):
        yield {name: float(values[row]) for name, values in columns.items() if not np.isnan(values[row])}


def requests_as_json(requests: list[Request]) -> str:
    return json.dumps(list(map(asdict, requests)))


def requests_from_json(text: str) -> list[Request]:
    return [Request(**entry | {"case": entry["case"] and Case(**entry["case"])}) for entry in json.loads(text)]
