"""The moment–rotation curve of a joint up to its first fracture, from the curves of its T-stubs."""

from dataclasses import replace
from functools import partial, reduce
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Fit, Limit, Model, Quote, Result
from tstubmodels.core.declare.rules import taking, times
from tstubmodels.core.errors import InputError
from tstubmodels.families.common import CARBON_STEEL, assumed
from tstubmodels.families.joint.family import MOST_ROWS
from tstubmodels.families.joint.mechanics import rows as share
from tstubmodels.families.joint.mechanics.components import Components
from tstubmodels.families.joint.mechanics.curve_constants import DUCTILITY, MEASURED
from tstubmodels.families.joint.mechanics.curve_notes import notes_on
from tstubmodels.families.joint.mechanics.equivalent_tstubs import mechanism_of, tstub_of_a_row
from tstubmodels.families.joint.mechanics.inputs import DuctileJoint
from tstubmodels.families.joint.mechanics.rows import Force
from tstubmodels.families.joint.mechanics.springs import equivalent_row, panel_flexibility, web_flexibility
from tstubmodels.families.joint.models.en1993 import ULTIMATE
from tstubmodels.families.tstub.mechanics.in_series import InSeries, has_spring, interpolate, per_case
from tstubmodels.families.tstub.models import francavilla, piluso
from tstubmodels.families.tstub.rules import MILD_STEEL, is_mild

_ROW_POINTS = 34
_STEPS = np.linspace(0, 1, 61) ** 3  # the steps are small at first, where the curve bends


class RowCurve(NamedTuple):
    stretch: Array
    force: Array
    capacity: Array  # the elongation at fracture
    cause: Array


def _row_curve(joint: DuctileJoint, parts: Components, row: int) -> RowCurve:
    """The curve of one bolt row: end plate, bolts, column flange and column web in series."""
    plate, flange = parts.flanges
    of_plate = tstub_of_a_row(parts.tstub, plate, row, joint.plate_inputs)
    if not has_spring(of_plate):
        raise InputError(f"{parts.tstub.name} gives no curve for the rows. Choose Francavilla's or Piluso's model.")
    of_column = tstub_of_a_row(parts.tstub, flange, row, joint.column_inputs) if flange else of_plate
    both = InSeries((of_plate, of_column), _ROW_POINTS)
    web = per_case(web_flexibility(joint, parts.flanges, row) / joint.E)

    def stretch(of_weaker_pair: Array, force: Array) -> Array:
        if joint.configuration == "rigid-base":
            return of_weaker_pair - both.weaker.flange_at(force)
        return both.displacement(of_weaker_pair, force) + force * web

    pair = 2 * both.weaker.flange + both.weaker.bolts
    load = both.of_weaker(per_case(of_plate["resistance"]), per_case(of_column["resistance"]))
    breaks_at = both.of_weaker(per_case(of_plate["displacement"]), per_case(of_column["displacement"]))
    breaks_at = np.fmin(breaks_at, pair[:, -1:])  # Piluso's type 3 has no displacement of its own
    causes = share.PLATE_CAUSES.take(mechanism_of(of_plate)), share.FLANGE_CAUSES.take(mechanism_of(of_column))
    cause = both.of_weaker(*map(per_case, causes))
    # Piluso's bolts are elastic. A bolt does not break before it has reached its least elongation.
    bolts_break = (cause != share.PLATE_1) & (cause != share.FLANGE_1)
    breaks_at = np.maximum(breaks_at, bolts_break * per_case(joint.eps_ub_min * joint.L_b))
    return RowCurve(stretch(pair, both.weaker.force), both.weaker.force, stretch(breaks_at, load), cause)


def _reserve_of_webs(parts: Components, forces: list[Array]) -> Force:
    """The smallest ratio of resistance to force among the webs and the beam flange, and the component that has it."""
    in_all = parts.in_all()
    reserve = Force(per_case(in_all.value) / sum(forces), per_case(in_all.cause))
    for first, last in combinations_with_replacement(range(len(forces)), 2):
        load = sum(forces[first : last + 1])
        reserve = reserve.at_most(per_case(parts.beam_web(first, last)) / load, share.BEAM_WEB)
        reserve = reserve.at_most(per_case(parts.column_web(first, last)) / load, share.COLUMN_WEB)
    return reserve


@taking(DuctileJoint, n1=np.array(0.0))
def to_fracture(joint: DuctileJoint, *, tstub: Model) -> Result:
    """The plate rotates by θ about the middle of the compression flange, so row r elongates by θ h_r. The force F_r
    follows from the curve of the row, in which end plate, bolts, column flange and column web act in series. Plate
    and column flange are T-stubs of the model `tstub`. Their width is the effective length of Table 6.11.

        M = Σ F_r h_r          φ = θ + ΣF_r (1/k1 + 1/k2) / (E z)

    The curve ends when a row breaks, and φ is then the rotation capacity. If a web or the beam's flange reaches
    its resistance with f_u first, the curve ends there, and there is no rotation capacity.
    """
    parts, levers = Components(joint, tstub), [per_case(lever) for lever in joint.levers]
    rows = [_row_curve(joint, parts, row) for row in range(len(levers))]

    def forces_at(theta: Array) -> list[Array]:
        return [interpolate(theta * lever, row.stretch, row.force) for row, lever in zip(rows, levers, strict=True)]

    breaks = (Force(row.capacity / lever, row.cause) for row, lever in zip(rows, levers, strict=True))
    first_break = reduce(lambda a, b: a.at_most(*b), breaks)
    use = 1 / _reserve_of_webs(parts, forces_at(first_break.value * _STEPS)).value
    webs_hold = use.max(axis=1, keepdims=True) <= 1
    end = np.where(webs_hold, 1, interpolate(np.ones((1, 1)), use, _STEPS[None]))

    theta = first_break.value * end * _STEPS
    forces = forces_at(theta)
    moment: Any = sum(force * lever for force, lever in zip(forces, levers, strict=True))
    z, of_rows = equivalent_row(joint.levers, [row.stretch[:, 1] / row.force[:, 1] for row in rows])
    of_panel = panel_flexibility(joint, z) / joint.E
    rotation = theta + sum(forces) * per_case(of_panel / z)
    at_the_end = [force[:, -1:] for force in forces]
    result: Result = {
        "moment": moment[:, -1],
        "mode": np.where(webs_hold, first_break.cause, _reserve_of_webs(parts, at_the_end).cause)[:, 0],
        "rotation": np.where(webs_hold, rotation[:, -1:], np.nan)[:, 0],
        "rotational_stiffness": z**2 / (of_rows + of_panel),
        "curve": (rotation, moment),
    }
    for number, (row, force, lever) in enumerate(zip(rows, at_the_end, levers, strict=True), start=1):
        columns = {"h": lever, "F": force, "stretch": theta[:, -1:] * lever, "capacity": row.capacity}
        result |= {f"{name}_row_{number}": values[:, 0] for name, values in columns.items()}
    return result


def curve(**inputs: Any) -> tuple[Array, Array]:
    return to_fracture(**inputs)["curve"]


def _row_outputs(row: int) -> tuple[Output, ...]:
    return (
        Output(f"h_row_{row}", "length", "lever arm; this and the next three exist for rows 1 to 6", working=True),
        Output(f"capacity_row_{row}", "length", "elongation at which the row breaks", working=True),
        Output(f"stretch_row_{row}", "length", "elongation of the row at the end of the curve", working=True),
        Output(f"F_row_{row}", "force", "force in the row at the end of the curve"),
    )


# The ductility of Salerno's rolled T-stubs is far too high for a welded end plate. So each model has a fitted value.
_ASSUMED_DUCTILITY = assumed(
    "eps_u",
    "the option assumed_eps_u, which is fitted to the rotation capacities of SRConED's programmes before 1996",
    lambda assumed_eps_u: assumed_eps_u,
    times(0.5, 2),
)


def _has_its_own_ductility(
    eps_u: Array, assumed_eps_u: float, f_y: Array, steel: Array | None = None, f_y_c: Array | None = None,
    steel_c: Array | None = None,
) -> Array:  # fmt: skip
    return (eps_u != assumed_eps_u) | is_mild(f_y, steel, f_y_c, steel_c)


def _fitted(name: str, tstub: Model) -> dict[str, Any]:
    found = DUCTILITY[name]
    without = {programme: {"assumed_eps_u": value} for programme, value in found["without"].items()}
    basis = f"from the {MEASURED[name]['rotation'][0]} tests since 1996, which were not used in the fit"
    return {
        "name": name,
        "options": {"tstub": tstub, "assumed_eps_u": found["value"]},
        "fit": Fit({"assumed_eps_u": (0.05, 0.3)}, without, to_quote={"rotation": Quote(found["late_error"], basis)}),
    }


FRANCAVILLA_CURVE = Model(
    **_fitted("francavilla-joint-curve", francavilla.FRANCAVILLA),
    title="Joint curve from Francavilla's T-stubs",
    family="joint",
    level="ultimate",
    source=francavilla.FRANCAVILLA.source,
    summary="Moment–rotation curve to the first fracture, with the rotation capacity, from francavilla-2016.",
    function=to_fracture,
    curve=curve,
    curve_notes=partial(notes_on, curve),
    rules=(_ASSUMED_DUCTILITY,),
    reads=ULTIMATE.reads,
    modes=share.MODES,
    outputs=(
        Output("rotation", "rotation", "rotation capacity; NaN if a web or the beam's flange governs"),
        Output("rotational_stiffness", "rotational_stiffness", "initial slope of the curve"),
        *(output for row in range(1, MOST_ROWS + 1) for output in _row_outputs(row)),
    ),
    limits=(
        Limit("no axial force", lambda N_beam: N_beam == 0),
        Limit("no backing plates", lambda t_bp: t_bp == 0),
        Limit("rotation as in tests of joints (φ ≤ 0.15 rad)", lambda rotation: ~(rotation > 0.15)),
        replace(MILD_STEEL, holds=_has_its_own_ductility),
        CARBON_STEEL,
    ),
    departures=(
        "The paper covers only T-stubs; the way they are assembled into a joint is our own. Mode 1 is a fracture of "
        "the end plate or column flange, and mode 2 is a fracture of the bolts.",
        "The webs stay elastic. If the web panel of the real joint yields, the predicted rotation is too low.",
        "The model ignores weld fracture, thread stripping and large displacements. The assumed eps_u allows for "
        "these on average, so it is far below the value of a coupon. With a coupon's eps_u, the rotation capacity "
        "of a welded end plate is much too high.",
        "An axial force and backing plates are ignored.",
    ),
)

PILUSO_CURVE = replace(
    FRANCAVILLA_CURVE,
    **_fitted("piluso-joint-curve", piluso.STRESS_AREA),
    title="Joint curve from Piluso's T-stubs",
    source=piluso.PILUSO.source,
    summary="As francavilla-joint-curve, but with the T-stubs of piluso-2001-stress-area.",
    departures=(
        *FRANCAVILLA_CURVE.departures,
        "Piluso's bolts are elastic, so the top row of a thick plate would break before the other rows carry much "
        "load. If the bolts of a row govern, we let the row elongate at its failure load to at least eps_ub_min L_b.",
    ),
)
