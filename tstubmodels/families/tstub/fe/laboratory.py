"""The virtual laboratory for T-stubs: what it accepts, when a specimen fails, and how accurate it is."""

import dataclasses
import math
from collections.abc import Sequence

from tstubmodels.core.declare.family import Piece
from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Fit, Limit, Model, specimen_key
from tstubmodels.core.declare.rules import Rule, taking, times
from tstubmodels.families.common import CARBON_STEEL, assumed, between
from tstubmodels.families.tstub.fe.mesh import DENSITIES
from tstubmodels.families.tstub.fe.model import tstub_solid
from tstubmodels.families.tstub.fe.on_column import OnColumn, on_column_solid
from tstubmodels.families.tstub.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.families.tstub.rules import MILD_STEEL
from tstubmodels.fe.laboratory import Accuracy, Curve, Inputs, Laboratory, Strength, not_callable
from tstubmodels.fe.solid import Solid

# The strain of the flange's gauge at fracture, over eps_u. It is the geometric mean at the ultimate displacements of
# the eight Salerno tests whose flange broke. Each of these tests is compared with the mean of the other seven.
FRACTURE_RATIO = 0.343
_WITHOUT = {"4": 0.341, "5": 0.345, "7": 0.342, "8": 0.346, "9": 0.339, "10": 0.356, "11": 0.340, "12": 0.335}
_LEAST_PRYING = 0.01  # of the bolt force
_MODES = {"flange fracture": "flange", "bolt fracture": "flange and bolts", "bolt fracture, no prying": "bolts"}
_MODES |= {"stem fracture": "stem", "weld fracture": "welds", "column flange fracture": "flange"}
# The shapes of the tests that the model was validated on.
_VALIDATED = (
    Limit("0.46 ≤ t_f/d_b ≤ 2", lambda t_f, d_b: between(t_f / d_b, 0.46, 2)),
    Limit("1.6 ≤ m/d_b ≤ 3.1", lambda m, d_b: between(m / d_b, 1.6, 3.1)),
    Limit("0.8 ≤ e/d_b ≤ 3.1", lambda e, d_b: between(e / d_b, 0.8, 3.1)),
    Limit("3.7 ≤ width per row/d_b ≤ 8", lambda b, n_bolts, d_b: between(2 * b / n_bolts / d_b, 3.7, 8)),
    Limit("two bolts in a row", lambda n1: n1 == 0),
    Limit("a pair of T-stubs, not a rigid base", lambda rigid_base: rigid_base == 0),
    Limit("a column without stiffeners", lambda m_2_c: m_2_c == 0),
)


def _specimen(inputs: Inputs, is_elastic: bool) -> Specimen:
    kind = Specimen if is_elastic else PlasticSpecimen
    return kind(**{field.name: inputs[field.name] for field in dataclasses.fields(kind) if field.name in inputs})


def _refusal(pieces: Sequence[Piece], inputs: Inputs) -> str:
    s, given = _specimen(inputs, is_elastic=True), pieces[0].given
    narrower = min(s.e, inputs.get("e_c", s.e))
    reasons = {
        "stiffeners of the T-stub and the rows of a longer plate are not modelled": pieces[0].branches["row"]
        != "isolated",
        "backing plates are not modelled": inputs.get("t_bp", 0) > 0,
        "a narrower plate under the flange (e_min) is not modelled": inputs.get("e_min", s.e) < narrower,
        f"{s.n_bolts:g} bolts are not one or two rows of {4 if s.n1 else 2}": s.rows not in (1, 2),
        "two rows need their pitch": s.rows == 2 and "pitch" not in given,
        "the washer or the bolt head lies on the fillet": s.m_stem - s.leg < s.washer_radius,
        "the washers or the bolt heads overlap": 0 < s.n1 < 2.05 * s.washer_radius
        or 0 < s.bolt_y < 1.025 * s.washer_radius,
        "the hole is too close to an edge to be meshed": min(s.e, s.b / 2 - s.bolt_y) < 0.6 * s.d_0,
        "the hole is not wider than the bolt": s.d_0 < 2.1 * s.shank_radius,
        "L_b is too short for the bolt to pass through the flange": len(pieces) == 1 and s.anchor_z > 0,
        "the preload is above the yield force of the bolt": s.preload > s.A_s * inputs.get("f_yb", math.inf),
    }
    if len(pieces) > 1:
        pair = OnColumn.of(s, inputs)
        are_known = all({"t_w", "section", "gauge"} & set(piece.given) for piece in pieces)
        own, of_column = pair.own_bolt_xs
        reasons["the T-stub and the column have different bolt gauges"] = are_known and abs(own - of_column) > 1
        reasons |= pair.refusals()
    return next((reason for reason, holds in reasons.items() if holds), "")


def _solid(inputs: Inputs, coupon: Array | None, mesh: str, is_elastic: bool) -> Solid:
    s = _specimen(inputs, is_elastic)
    if "t_f_c" in inputs:
        return on_column_solid(OnColumn.of(s, inputs), coupon, mesh)
    return tstub_solid(s, coupon, DENSITIES[mesh])


def _fracture_strains(inputs: Inputs, fracture_ratio: float) -> dict[str, float]:
    """The bolt breaks at the mean of its least and greatest elongation, as in Francavilla et al. (2016)."""
    elongation = (inputs["eps_ub_min"] + inputs["eps_ub_max"]) / 2
    of_column = {"column flange": fracture_ratio * inputs["eps_u_c"]} if "t_f_c" in inputs else {}
    return {"flange": fracture_ratio * inputs["eps_u"], "bolt": math.log1p(elongation)} | of_column


def _elastic_parts(inputs: Inputs) -> dict[str, Strength]:
    """A fillet weld across the load breaks at 0.6 × 1.5 f_u on its throat.

    This is Eq. J2-5 of AISC 360, from a secondary source.
    The stem and the welds are assumed to be as strong as the steel of the flange.
    """
    stem, throats = inputs["b"] * inputs["t_w"], 2 * inputs["b"] * inputs.get("a_weld", 0)
    parts = {"stem": Strength(stem * inputs["f_y"], stem * inputs["f_u"])}
    return parts | ({"weld": Strength(math.inf, 0.9 * throats * inputs["f_u"])} if throats else {})


def _mode(gauge: str, curve: Curve) -> str:
    has_no_prying = gauge == "bolt" and curve["prying_force"][-1] < _LEAST_PRYING * curve["bolt_force"][-1]
    return f"{gauge} fracture" + (", no prying" if has_no_prying else "")


def _seconds(inputs: Inputs, mesh: str) -> float:
    return 20 * (inputs["n_bolts"] / 2) ** 1.2 * (6 if mesh == "fine" else 1)


@taking(PlasticSpecimen)
def _to_failure(
    specimen: PlasticSpecimen,
    *,
    fracture_ratio: float,
    t_bp: float = 0,
    e_min: float = 0,
    m_2: float = 0,
    e_1: float = 0,
) -> None:
    not_callable()


@taking(Specimen)
def _stiffness(specimen: Specimen, *, t_bp: float = 0, e_min: float = 0, m_2: float = 0, e_1: float = 0) -> None:
    not_callable()


LABORATORY = Laboratory(
    declaration=Model(
        name="calculix",
        family="tstub",
        level="ultimate",
        title="Finite-element model",
        source="The finite-element model of tstubmodels, solved with CalculiX.",
        summary="A solid model with contact, plasticity and large displacements. See docs/virtual-laboratory.md.",
        function=_to_failure,
        alone={"stiffness": _stiffness},
        is_simulation=True,
        modes=_MODES,
        outputs=(
            Output("plastic_resistance", "force", "plastic resistance, read from the curve as for a test"),
            Output("displacement", "length", "displacement at failure"),
            Output("stiffness", "stiffness", "initial stiffness"),
            Output("ultimate_prying_factor", "ratio", "force in all bolts / load, at the failure load"),
            Output("plastic_prying_factor", "ratio", "force in all bolts / load, at the plastic resistance"),
        ),
        rules=(
            Rule("t_w", "derived", "gauge − 2 m_stem", lambda gauge, m_stem: gauge - 2 * m_stem),
            assumed("t_w", "0.6 t_f, as in a rolled section", lambda t_f: 0.6 * t_f, times(0.8, 1.7)),
        ),
        limits=(MILD_STEEL, *_VALIDATED, CARBON_STEEL),
        options={"fracture_ratio": FRACTURE_RATIO},
        fit=Fit(
            {"fracture_ratio": (0.0, 1.0)},
            {specimen_key("salerno", name): {"fracture_ratio": ratio} for name, ratio in _WITHOUT.items()},
        ),
    ),
    recipe=1,
    refusal=_refusal,
    solid=_solid,
    fracture_strains=_fracture_strains,
    elastic_parts=_elastic_parts,
    mode=_mode,
    further_kinds=dict.fromkeys(("bolt_force", "prying_force"), "force")
    | dict.fromkeys(("ultimate_prying_factor", "plastic_prying_factor"), "ratio"),
    seconds=_seconds,
    accuracy={
        "resistance": Accuracy(23, 1.01, 0.10),
        "displacement": Accuracy(12, 0.97, 0.16),
        "stiffness": Accuracy(25, 0.86, 0.13),
    },
)
