"""The component method, with `fitted-tstub` for the resistance and the stiffness of the bolt rows."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.core.declare.rules import taking
from tstubmodels.families.joint.mechanics.equivalent_tstubs import is_in_range, tstub_of_a_row
from tstubmodels.families.joint.mechanics.inputs import Geometry, Joint
from tstubmodels.families.joint.mechanics.springs import equivalent_row, panel_flexibility, web_flexibility
from tstubmodels.families.joint.mechanics.yield_lines import Flange, Flanges, flanges_of
from tstubmodels.families.joint.models import en1993
from tstubmodels.families.tstub.models import fitted


@dataclass(frozen=True, kw_only=True)
class _GeometryWithBolts(Geometry):
    d_b: Array
    d_w: Array


def _row_flexibility(joint: _GeometryWithBolts | Joint, flanges: Flanges, row: int, tstub: Model) -> Array:
    """1/k of the plate, the column flange and the bolts. Each flange counts as half of a pair of such flanges."""

    def of_a_pair(flange: Flange, L_b: Array, **fillet: Array) -> Array:
        known = {"d_b": joint.d_b, "d_w": joint.d_w, "A_s": joint.A_s, "L_b": L_b, "E": joint.E, **fillet}
        return joint.E / tstub_of_a_row(tstub.giving_only("stiffness"), flange, row, known)["stiffness"]

    weld = np.maximum(joint.a_web, 1e-6)
    if flanges.column:
        of_column = of_a_pair(flanges.column, joint.L_b, r=joint.r_c)
        return (of_a_pair(flanges.plate, joint.L_b, a_weld=weld) + of_column) / 2
    if joint.configuration == "splice":
        return of_a_pair(flanges.plate, joint.L_b, a_weld=weld)
    return of_a_pair(flanges.plate, 2 * joint.L_b, a_weld=weld) / 2  # on a rigid base, one plate takes the whole bolt


def _stiffness(joint: _GeometryWithBolts | Joint, *, tstub: Model) -> Result:
    flanges, rows = flanges_of(joint), range(len(joint.ys))
    of_rows = [_row_flexibility(joint, flanges, row, tstub) + web_flexibility(joint, flanges, row) for row in rows]
    z, flexibility = equivalent_row(joint.levers, of_rows)
    return {"rotational_stiffness": joint.E * z**2 / (flexibility + panel_flexibility(joint, z))}


def _rows_are_in_range(joint: Joint, tstub: Model) -> Array:
    plate, column = flanges_of(joint)
    flanges = [(plate, joint.plate_inputs), *([(column, joint.column_inputs)] if column else [])]
    each = (is_in_range(tstub, flange, row, known) for flange, known in flanges for row in range(len(joint.ys)))
    return reduce(np.logical_and, each)


@taking(Joint)
def components(joint: Joint, *, tstub: Model) -> Result:
    """The moment is that of en1993-joint with the T-stub model `tstub`, whose width b is the length l_eff,1.

    In the stiffness, the same T-stubs replace k4, k5 and k10. The webs keep k1, k2 and k3 of Table 6.11.
    """
    result = en1993.component_method(joint, tstub=tstub)
    own = {"rows_in_range": lambda: _rows_are_in_range(joint, tstub), **_stiffness(joint, tstub=tstub)}
    return {"moment": result["moment"], "mode": result["mode"], **own}


WITH_FITTED_TSTUBS = replace(
    en1993.METHOD_1,
    name="fitted-tstub-joint",
    title="Joint with the fitted T-stub formulas",
    source=fitted.FITTED.source,
    summary="en1993-joint with fitted-tstub for the resistance and the stiffness of the bolt rows.",
    function=components,
    alone={"rotational_stiffness": taking(_GeometryWithBolts)(_stiffness)},
    options={"tstub": fitted.FITTED},
    outputs=(
        Output("rotational_stiffness", "rotational_stiffness", "initial stiffness"),
        Output("rows_in_range", "ratio", "1 if the T-stubs of all rows are in the range of their model", working=True),
    ),
    limits=(
        *en1993.METHOD_1.limits,
        Limit(
            "the T-stub of each row is in the range of the fitted T-stub formula",
            lambda rows_in_range: rows_in_range == 1,
        ),
    ),
    curve=None,
    plateau=False,
    departures=("No joint was used to fit the T-stub formulas.", *en1993.METHOD_1.departures),
)
