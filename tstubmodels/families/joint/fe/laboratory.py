"""The virtual laboratory for end-plate joints: what it accepts, when a joint fails, and how accurate it is."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from tstubmodels.core.declare.family import Channel, Piece
from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model
from tstubmodels.core.declare.rules import taking
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.joint.family import MOST_ROWS
from tstubmodels.families.joint.fe.model import joint_solid
from tstubmodels.families.joint.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.families.joint.mechanics.curve_notes import PANEL
from tstubmodels.families.joint.models.en1993 import STOCKY_WEB
from tstubmodels.families.tstub.fe.laboratory import FRACTURE_RATIO
from tstubmodels.families.tstub.rules import MILD_STEEL, RULES
from tstubmodels.fe.bolted_plate import LEAST_CLEARANCE
from tstubmodels.fe.laboratory import Accuracy, Curve, Inputs, Laboratory, not_callable
from tstubmodels.fe.solid import Solid

# Of 20, 30, 40 and 50 mrad, this gave the least error in the peak moments of ten SRConED tests from before 1996.
ROTATION_LIMIT = 0.04
_MODES = {
    "bolt": ("bolt fracture", "bolts"),
    "end plate": ("end plate fracture", "end plate"),
    "column flange": ("column flange fracture", "column flange"),
    "rotation": ("rotation limit", ""),
    "members": ("beam or column yields", "webs or beam"),
}
_ROW_FORCES = {f"bolt_force_row_{row}": row for row in range(1, MOST_ROWS + 1)}
_NOT_MODELLED = {
    "n1": "rows of four bolts are not modelled",
    "t_bp": "backing plates are not modelled",
    "doublers": "supplementary web plates are not modelled",
    "N_beam": "an axial force in the beam is not modelled",
}


def _specimen(inputs: Inputs, is_elastic: bool) -> Specimen:
    kind = Specimen if is_elastic else PlasticSpecimen
    return kind(**{field.name: inputs[field.name] for field in dataclasses.fields(kind) if field.name in inputs})


def _refusal(pieces: Sequence[Piece], inputs: Inputs) -> str:
    s = _specimen(inputs, is_elastic=True)
    holes, column, toes, least = s.holes, s.column, s.flange_toes, LEAST_CLEARANCE * s.d_0
    to_flanges = min(max(low - y, y - high) for y in holes.ys for low, high in (toes[:2], toes[2:]))
    to_edges = [s.b_p / 2 - holes.x, s.y_1 - s.plate_ends[0]]
    to_edges += [s.b_f_c / 2 - holes.x, math.inf if s.e_1 is None else s.e_1] if column else []
    column_top = s.y_1 - s.e_1 if column and s.e_1 is not None else -math.inf
    reasons = {reason: inputs.get(name, 0) != 0 for name, reason in _NOT_MODELLED.items()} | {
        "a hole is too close to the welds of the beam to be meshed": min(to_flanges, holes.x - s.web_toe) < least,
        "a hole is too close to the column's fillets to be meshed": bool(column and not column.is_clear_of(holes)),
        "a hole is too close to an edge to be meshed": min(to_edges) < least,
        "the bolt heads overlap": any(b - a < 2.1 * holes.seat_radius for a, b in pairwise(holes.ys)),
        "the beam is much wider than the end plate": s.b_beam > 1.15 * s.b_p,
        "the welds of the web are as wide as the beam": s.b_beam < 3 * s.web_toe,
        "the column ends below its stiffener": bool(s.tension_stiffener) and column_top > 0,
        "the hole is not wider than the bolt": math.pi * s.d_0**2 / 4 < 1.1 * s.A_s,
        "L_b is too short for the bolt to pass through the plates": s.L_b < s.t_p + (s.t_f_c if column else s.t_p),
        "the preload is above the yield force of the bolt": s.preload > s.A_s * inputs.get("f_yb", math.inf),
    }
    if isinstance(plastic := _specimen(inputs, "f_y" not in inputs), PlasticSpecimen):
        steels = map(plastic.steel, ("", "_beam", "_c") if column else ("", "_beam"))
        reasons["the hardening modulus E_h is too low for f_u"] = any(math.isnan(steel.f_u_true) for steel in steels)
    return next((reason for reason, holds in reasons.items() if holds), "")


def _solid(inputs: Inputs, coupon: Array | None, mesh: str, is_elastic: bool) -> Solid:
    return joint_solid(_specimen(inputs, is_elastic), coupon, mesh)


def _limits(inputs: Inputs, fracture_ratio: float, rotation_limit: float) -> dict[str, float]:
    s = _specimen(inputs, is_elastic=False)
    assert isinstance(s, PlasticSpecimen)
    plates = dict.fromkeys(("end plate", "column flange") if s.column else ("end plate",), fracture_ratio * s.eps_u)
    return {"bolt": math.log1p(s.bolt_elongation), "rotation": rotation_limit, "members": rotation_limit} | plates


def _stiffness(curve: Curve) -> float:
    """The secant at a third of the peak. With preload, the curve has no straight part."""
    third = curve["moment"].max() / 3
    return float(third / np.interp(third, np.maximum.accumulate(curve["moment"]), curve["rotation"]))


def _forces_at_the_peak(curve: Curve) -> dict[str, float]:
    return {name: curve[name][curve["moment"].argmax()] for name in ("bolt_force", *_ROW_FORCES) if name in curve}


def _seconds(inputs: Inputs, mesh: str) -> float:
    return (20 + 12 * len(_specimen(inputs, is_elastic=True).holes.ys)) * (10 if mesh == "fine" else 1)


def _notes(model: Model, branches: Mapping[str, str]) -> list[str]:
    return [PANEL[branches["configuration"]], LABORATORY.accuracy_note]


@taking(PlasticSpecimen)
def _to_failure(
    specimen: PlasticSpecimen, *, fracture_ratio: float, rotation_limit: float, f_column: float = 0, n1: float = 0,
    t_bp: float = 0, doublers: float = 0, N_beam: float = 0,
) -> None:  # fmt: skip
    not_callable()


@taking(Specimen)
def _elastic(specimen: Specimen, *, n1: float = 0, t_bp: float = 0, doublers: float = 0, N_beam: float = 0) -> None:
    not_callable()


LABORATORY = Laboratory(
    declaration=Model(
        name="calculix-joint",
        family="joint",
        level="ultimate",
        title="Finite-element joint",
        source="The finite-element model of tstubmodels, solved with CalculiX.",
        summary="A solid model with contact, plasticity and large displacements. See docs/simulated-joints.md.",
        function=_to_failure,
        alone={"rotational_stiffness": _elastic},
        reads={"f_column": "f_u_c"},
        is_simulation=True,
        modes=dict(_MODES.values()),
        outputs=(
            Output("plastic_moment", "moment", "plastic moment, read from the curve as for a test"),
            Output("rotation", "rotation", "rotation at failure, or the limit of rotation"),
            Output("rotational_stiffness", "rotational_stiffness", "secant stiffness at a third of the peak moment"),
            Output("bolt_force", "force", "force in all bolts at the peak moment, with prying"),
            *(Output(name, "force", f"force in the two bolts of row {row}") for name, row in _ROW_FORCES.items()),
        ),
        rules=tuple(rule for rule in RULES if rule.field == "f_yb"),
        limits=(MILD_STEEL, STOCKY_WEB, Limit("a flush end plate", lambda y_1: y_1 > 0), CARBON_STEEL),
        options={"fracture_ratio": FRACTURE_RATIO, "rotation_limit": ROTATION_LIMIT},
        curve_notes=_notes,
    ),
    recipe=1,
    refusal=_refusal,
    solid=_solid,
    fracture_strains=_limits,
    elastic_parts=lambda _: {},
    mode=lambda gauge, _: _MODES[gauge][0],
    further_kinds=dict.fromkeys(("bolt_force", *_ROW_FORCES), "force"),
    further_channels=(
        Channel("bolt_force", "force", "", "force in all bolts"),
        *(Channel(name, "force", f"B_{row}", f"bolts of row {row}") for name, row in _ROW_FORCES.items()),
    ),
    further_results=_forces_at_the_peak,
    stiffness=_stiffness,
    reaches_test_end=False,
    seconds=_seconds,
    # On SRConED's programmes from 1996, which had no part in choosing the settings.
    accuracy={
        "moment": Accuracy(37, 0.91, 0.20),
        "plastic_moment": Accuracy(36, 0.86, 0.22),
        "rotational_stiffness": Accuracy(33, 0.91, 0.44),
    },
    caveat="These are flush end plates, for which the simulation is no more accurate than EN 1993-1-8. For extended "
    "plates, it gave three times the measured stiffness. The limit of rotation is not a rotation capacity.",
)
