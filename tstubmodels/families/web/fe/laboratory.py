"""The virtual laboratory for beam webs: what it accepts, what it gives, and how accurate it is."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from tstubmodels.core.declare.family import Channel, Piece
from tstubmodels.core.declare.fields import INCH, KSI, Array, Output
from tstubmodels.core.declare.model import Fit, Limit, Model
from tstubmodels.core.declare.rules import taking, times
from tstubmodels.families.common import CARBON_STEEL, assumed, between
from tstubmodels.families.web.fe import failure
from tstubmodels.families.web.fe.mesh import DENSITIES
from tstubmodels.families.web.fe.model import web_solid
from tstubmodels.families.web.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.families.web.mechanics.block import bolt_count, fullest_line, spacing
from tstubmodels.families.web.mechanics.cope import STRONGER_COPE
from tstubmodels.fe.laboratory import Accuracy, Curve, Inputs, Laboratory, not_callable
from tstubmodels.fe.solid import Solid

# The true strain of a hole's gauge at failure. With it, the geometric mean of γ is 1 for the 32 Alberta and Texas
# tests that failed at the connection. Each programme is compared with the value that the other gives.
FRACTURE_STRAIN = 0.353
_WITHOUT = {"alberta": 0.357, "Texas": 0.348}
_MOST_BOLTS = 24
_BOLTS = range(1, _MOST_BOLTS + 1)


def _bolts_are_stronger(
    greatest_bolt_force: Array, A_b: Array, shear_planes: Array, threads_in_shear: Array,
    f_ub: Array | float = 120 * KSI, R_bolt: Array | None = None,
) -> Array:  # fmt: skip
    """The stresses of AISC 360, without its factor of 0.9 for an uneven load, which the simulation has already."""
    strength = np.where(threads_in_shear, 0.5, 0.625) * f_ub * A_b * shear_planes
    return greatest_bolt_force <= (strength if R_bolt is None else R_bolt)


_LIMITS = (
    STRONGER_COPE,
    Limit("no bolt shears first (A325 unless given)", _bolts_are_stronger, outputs=("resistance",)),
    Limit(
        "eccentricity ≤ 65 mm beyond the first bolt line, where the simulated reaction acts",
        lambda eccentricity, lines, gauge=0.0: eccentricity <= 65 + (lines - 1) * gauge / 2,
    ),
    # The shapes and steels of the tests that the model was validated on.
    Limit("0.27 ≤ t_w/d_b ≤ 0.59", lambda t_w, d_b: between(t_w / d_b, 0.27, 0.59)),
    Limit("1.14 ≤ e_end/d_0 ≤ 2.5", lambda e_end, d_0: between(e_end / d_0, 1.14, 2.5)),
    Limit("e_top/d_0 ≥ 1.18", lambda e_top, d_0: between(e_top / d_0, 1.18, np.inf)),
    Limit(
        "2 to 5 bolts in a line, at least 3.6 d_0 apart",
        lambda rows, rows_inner, lines, span, d_0: (
            between(rows, 2, 5) & between(spacing(span, fullest_line(rows, rows_inner, lines)) / d_0, 3.6, np.inf)
        ),
    ),
    Limit("f_y ≤ 380 MPa", lambda f_y: between(f_y, 0, 380)),
    CARBON_STEEL,
)


def _specimen(inputs: Inputs, is_elastic: bool) -> Specimen:
    kind = Specimen if is_elastic else PlasticSpecimen
    return kind(**{field.name: inputs[field.name] for field in dataclasses.fields(kind) if field.name in inputs})


def _refusal(pieces: Sequence[Piece], inputs: Inputs) -> str:
    s = _specimen(inputs, is_elastic=True)
    reasons = {
        "more than two bolt lines are not modelled": s.lines > 2,
        f"more than {_MOST_BOLTS} bolts are not modelled": len(s.holes) > _MOST_BOLTS,
        "an inclined load (angle) is not modelled": inputs.get("angle", 0) != 0,
        "several bolt groups (groups) are not modelled": inputs.get("groups", 1) != 1,
        "the holes need a size (d_0)": s.d_0 == 0,
        "the cope does not cut through the top flange": s.is_coped and s.cope_depth < s.t_f_beam,
        "the cope ends before the first hole does": s.is_coped and s.cope_length < s.e_end + s.d_0 / 2,
        "a hole is too close to an edge, a flange or another hole to be meshed": s.least_ligament < 0.25 * s.d_0,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def _solid(inputs: Inputs, coupon: Array | None, mesh: str, is_elastic: bool) -> Solid:
    return web_solid(_specimen(inputs, is_elastic), coupon, DENSITIES[mesh])


def _results(curve: Curve) -> dict[str, float]:
    """As in the Texas report, a web that fails before 1/4 in has its highest load as the load at 1/4 in."""
    displacement, force = curve["displacement"], curve["force"]
    reached = np.interp(INCH / 4, np.maximum.accumulate(displacement), np.maximum.accumulate(force))
    numbers = [number for number in _BOLTS if f"bolt_{number}_vertical" in curve]
    bolts = np.array([np.hypot(curve[f"bolt_{n}_vertical"], curve[f"bolt_{n}_horizontal"]) for n in numbers])
    return {"quarter_inch_load": float(reached), "greatest_bolt_force": float(bolts.max())}


def _seconds(inputs: Inputs, mesh: str) -> float:
    bolts = float(bolt_count(*np.array([inputs[name] for name in ("rows", "rows_inner", "lines")])))
    return (4 + 4 * bolts) * (4 if mesh == "fine" else 1)


def _usual_depth(t_w: Array, cope_depth: Array, e_top: Array, span: Array, d_b: Array) -> Array:
    return np.maximum(50 * t_w, cope_depth + e_top + span + 6 * d_b)


def _usual_cope_length(
    cope_depth: Array, e_end: Array, lines: Array, slot: Array, d_0: Array, gauge: Array | float = 0.0
) -> Array:
    return (cope_depth > 0) * (e_end + (lines - 1) * gauge + np.maximum(slot, d_0) + 2 * d_0)


@taking(PlasticSpecimen)
def _to_failure(specimen: PlasticSpecimen, *, fracture_strain: float, angle: float = 0, groups: float = 1) -> None:
    not_callable()


@taking(Specimen)
def _stiffness(specimen: Specimen, *, angle: float = 0, groups: float = 1) -> None:
    not_callable()


LABORATORY = Laboratory(
    declaration=Model(
        name="calculix-web",
        family="web",
        level="ultimate",
        title="Finite-element model",
        source="The finite-element model of tstubmodels, solved with CalculiX.",
        summary="A plastic web with large displacements, on rigid bolts. See docs/simulated-webs.md.",
        function=_to_failure,
        alone={"stiffness": _stiffness},
        is_simulation=True,
        modes=failure.MODES,
        outputs=(
            Output("quarter_inch_load", "force", "highest load up to a displacement of 1/4 in (6.35 mm)"),
            Output("plastic_resistance", "force", "plastic resistance, read from the curve as for a test"),
            Output("displacement", "length", "displacement of the bolts against the beam, at failure"),
            Output("stiffness", "stiffness", "initial stiffness of the web alone, on rigid bolts"),
            Output("greatest_bolt_force", "force", "greatest force in one bolt, up to failure"),
        ),
        rules=(
            assumed("depth", "50 t_w, but at least 6 d_b below the bottom bolt", _usual_depth, times(0.8, 1.3)),
            assumed("cope_length", "to 2.5 d_0 behind the last hole", _usual_cope_length, times(0.8, 1.5)),
        ),
        limits=_LIMITS,
        options={"fracture_strain": FRACTURE_STRAIN},
        fit=Fit(
            {"fracture_strain": (0.0, 1.0)},
            {programme: {"fracture_strain": strain} for programme, strain in _WITHOUT.items()},
        ),
    ),
    recipe=1,
    refusal=_refusal,
    solid=_solid,
    fracture_strains=failure.limits,
    elastic_parts=lambda _: {},
    mode=failure.mode,
    further_kinds=dict.fromkeys(("quarter_inch_load", "greatest_bolt_force"), "force"),
    further_channels=(
        *(Channel(f"bolt_{n}_vertical", "force", f"V_{{{n}}}", f"bolt {n}") for n in _BOLTS),
        *(Channel(f"bolt_{n}_horizontal", "force", "", f"bolt {n}, along the beam") for n in _BOLTS),
    ),
    further_results=_results,
    stiffness=lambda curve: float(curve["force"][1] / curve["displacement"][1]),
    reaches_test_end=False,
    seconds=_seconds,
    accuracy={"resistance": Accuracy(32, 1.00, 0.09), "quarter_inch_load": Accuracy(22, 0.94, 0.12)},
    caveat="No test validates its stiffness, plastic resistance or displacement at failure. The bolts are rigid and "
    "fit perfectly, so a real connection is much softer.",
)
