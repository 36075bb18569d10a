"""Francavilla, Latour, Piluso & Rizzano (2016), Steel and Composite Structures.

The hinge is in hinge.py, the flange in francavilla_beam.py, and the solution of Eq. 21 in francavilla_solver.py.
"""

from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.families.common import CARBON_STEEL, as_records
from tstubmodels.families.tstub.fields import PRYING_FACTOR, prying_factor
from tstubmodels.families.tstub.mechanics import francavilla_solver as solver
from tstubmodels.families.tstub.mechanics.in_series import Spring
from tstubmodels.families.tstub.rules import MILD_STEEL, PAIR, SMALL_DISPLACEMENT

CURVE_POINTS = 202


def fracture(
    t_f: Array, b: Array, m: Array, e_min: Array, f_y: Array, f_u_true: Array, E: Array, E_h: Array, E_u: Array,
    eps_h: Array, eps_u: Array, n_bolts: Array, A_s: Array, f_yb: Array, f_ub: Array, d_w: Array, L_b: Array,
    eps_ub_min: Array, eps_ub_max: Array,
) -> Result:  # fmt: skip
    """For a moment M at the stem and a bolt force B = q d_w, spread under the washer:

        Q = (B m − M) / (m + n*)      F = 2 (B − Q)      ψ M = Q n* − B d_w/8        Eq. 21, 25
        θ1 = L1 G(M) / t_f            θ2 = (L2 + L3) G(ψM) / t_f                     Eq. 8 to 12
        elastic opening at the bolt + (θ1 − θ2) n* = bolt elongation under B         Eq. 15 to 21

    n* is e_min if the slope at the flange tip is not negative. Otherwise n* is the point of zero slope. The flange
    breaks at M = M_u. The bolt breaks at an elongation of ε_ub L_b / 2 for each T-stub. As in Table 3, resistance and
    displacement are the means of two results: with the least and the greatest bolt elongation, A_min and A_max.
    """
    cases = as_records(
        f_y=f_y, f_u_true=f_u_true, E=E, E_h=E_h, E_u=E_u, eps_h=eps_h, eps_u=eps_u, t_f=t_f, b=b, m=m, e=e_min,
        d_w=d_w, A_side=n_bolts / 2 * A_s, f_yb=f_yb, f_ub=f_ub, L_b=L_b,
        stretch_min=eps_ub_min * L_b / 2, stretch_max=eps_ub_max * L_b / 2,
    )  # fmt: skip
    at_min, at_max = solver.failures(cases)
    return {
        "resistance": (at_min["F"] + at_max["F"]) / 2,
        "displacement": (at_min["delta"] + at_max["delta"]) / 2,
        "mode": at_min["kind"],
        "mode_max": at_max["kind"],
        "F_min": at_min["F"],
        "F_max": at_max["F"],
        "displacement_min": at_min["delta"],
        "displacement_max": at_max["delta"],
        "stiffness": lambda: solver.initial_stiffnesses(cases),
        "prying_force": np.maximum(at_max["Q"], 0),
        "prying_factor": lambda: prying_factor(at_max["F"], np.maximum(at_max["Q"], 0)),
        "q": at_max["B"] / d_w,
        "M": at_max["M"],
        "n_star": at_max["n"],
        "psi": at_max["psi"],
        "theta_1": at_max["theta_1"],
        "theta_2": at_max["theta_2"],
        "spring": lambda points: Spring(*solver.curves(cases, points)[:3]),
        "curves": lambda: solver.curves(cases, CURVE_POINTS),
    }


def stiffness(
    t_f: Array, b: Array, m: Array, e_min: Array, E: Array, n_bolts: Array, A_s: Array, d_w: Array, L_b: Array
) -> Result:  # fmt: skip
    """The initial slope of the curve. The response is elastic, so the strengths used here do not affect the result."""
    cases = as_records(
        f_y=E / 700, f_u_true=E / 400, E=E, E_h=E / 70, E_u=E / 500, eps_h=0.01, eps_u=0.7, t_f=t_f, b=b, m=m, e=e_min,
        d_w=d_w, A_side=n_bolts / 2 * A_s, f_yb=E / 300, f_ub=E / 250, L_b=L_b, stretch_min=0.0, stretch_max=0.0,
    )  # fmt: skip
    return {"stiffness": solver.initial_stiffnesses(cases)}


def curve(**inputs: Any) -> tuple[Array, ...]:
    force, flange, bolts, in_bolts = fracture(**inputs)["curves"]()
    return 2 * flange + bolts, force, in_bolts


_MODES = {"flange fracture": "flange", "bolt fracture": "flange and bolts", "bolt fracture, no prying": "bolts"}

FRANCAVILLA = Model(
    name="francavilla-2016",
    title="Francavilla et al. (2016)",
    family="tstub",
    level="ultimate",
    source="Francavilla2016",
    summary="Force–displacement curve to the fracture of flange or bolt, with a moving prying force.",
    function=fracture,
    curve=curve,
    alone={"stiffness": stiffness},
    modes=_MODES,
    outputs=(
        Output("displacement", "length", "displacement of the coupled T-stubs at fracture", "Table 3"),
        Output("stiffness", "stiffness", "initial slope of the curve", "Eq. 21"),
        Output("F_min", "force", "load at the first fracture with A_min; `mode` names this fracture", "Eq. 21"),
        Output("F_max", "force", "load at the first fracture with A_max", "Eq. 21"),
        Output("displacement_min", "length", "displacement at fracture with A_min", "Eq. 13"),
        Output("displacement_max", "length", "displacement at fracture with A_max", "Eq. 13"),
        Output(
            "mode_max",
            "choice",
            "what breaks with A_max; the outputs below belong to this fracture",
            labels=tuple(_MODES),
        ),
        Output("prying_force", "force", "prying force Q on one side", "Eq. 25"),
        Output("q", "stiffness", "bolt force per unit length of the washer", "Eq. 22 to 24"),
        Output("M", "moment", "moment at the stem"),
        Output("n_star", "length", "distance n* from the bolt to the prying force", "Eq. 21"),
        Output("psi", "ratio", "moment at the bolts / moment at the stem", "Eq. 21"),
        Output("theta_1", "ratio", "plastic rotation at the stem, in radians", "Eq. 9 to 12"),
        Output("theta_2", "ratio", "plastic rotation at the bolts, in radians", "Eq. 9 to 12"),
        PRYING_FACTOR,
    ),
    limits=(
        Limit("the washer lies on the flange (d_w/2 ≤ m, e)", lambda d_w, m, e_min: d_w / 2 <= np.minimum(m, e_min)),
        Limit(
            "beam pattern (width per bolt ≤ 4m + 1.25e)", lambda b, n_bolts, m, e: 2 * b / n_bolts <= 4 * m + 1.25 * e
        ),
        Limit("rotation as in the tests (θ1 ≤ 0.9 rad)", lambda theta_1: theta_1 <= 0.9),
        Limit("shear is negligible (m ≥ 1.5 t_f)", lambda m, t_f: m >= 1.5 * t_f),
        MILD_STEEL,
        PAIR,
        SMALL_DISPLACEMENT,
        CARBON_STEEL,
    ),
    departures=(
        "The last term of Eq. 7 is subtracted. The third length of Eq. 8 is L3.",
        "Eq. 16 is B = B_y + 0.1 K_0 (δ − δ_y). Eq. 24, which repeats Eq. 23, is q = B_u/d_w.",
        "ψ comes from the third equation of Eq. 21. Eq. 25 prints ψ with the wrong sign.",
        "We derive the deflections from beam theory, and do not use Eq. 22, Eq. 23 and Annex B.",
        "Each T-stub takes half of the bolt elongation. Eq. 19 omits the factor 1/2.",
        "If a thick flange loses contact, Eq. 21 has no solution. Then Q = 0 and B = M/m, up to the bolt strength.",
        "L1 is m when the moment at the bolts is sagging (ψ < 0).",
        "Several bolt rows act as one bolt with their total area. The limits on m/t_f and θ1 are our own: the paper "
        "warns of shear and of large displacements, but gives no numbers.",
    ),
)
