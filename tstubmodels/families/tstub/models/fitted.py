"""Our own formulas for the stiffness and the plastic resistance. docs/design-formula.md says how they were made."""

from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Fit, Limit, Model, Quote, Result, governing
from tstubmodels.families.common import CARBON_STEEL, between
from tstubmodels.families.tstub.models.fitted_constants import VALUES, WITHOUT
from tstubmodels.families.tstub.rules import PAIR


def _effective_width(b: Array, spread: Array) -> Array:
    """A narrow flange bends over its whole width b, and a wide one over the `spread` of the bolt forces."""
    return b * spread / np.hypot(b, spread)


def _bearing_diameter(d_w: Array, d_h: Array, t_washer: Array) -> Array:
    """As in EN 1993-1-8, the head takes the place of a missing washer."""
    return np.where(t_washer > 0, d_w, d_h)


def stiffness(
    t_f: Array, b: Array, m: Array, r: Array, E: Array, n_bolts: Array, A_s: Array, L_b: Array, d_w: Array, d_h: Array,
    t_washer: Array, a_weld: Array | None = None,
    *, bending: float, thickness: float, fillet: float, elastic_width: float,
) -> Result:  # fmt: skip
    free = np.maximum(m - _bearing_diameter(d_w, d_h, t_washer) / 2, 0)
    a = free + thickness * t_f + (fillet * r if a_weld is None else 0)
    l_el = _effective_width(b, n_bolts / 2 * elastic_width * (m + t_f))
    flexibility = bending * (a / t_f) ** 3 / l_el + L_b / (n_bolts * A_s)
    return {"stiffness": E / flexibility, "a": a, "l_el": l_el}


def formulas(
    t_f: Array, b: Array, m: Array, e_min: Array, r: Array, f_y: Array, E: Array, n_bolts: Array, A_s: Array,
    f_ub: Array, L_b: Array, d_w: Array, d_h: Array, t_washer: Array, gamma_M0: Array, gamma_M2: Array,
    a_weld: Array | None = None,
    *, hinge: float, washer: float, plastic_width: float, bending: float, thickness: float, fillet: float,
    elastic_width: float,
) -> Result:  # fmt: skip
    """For n_b rows, with the effective width l(s) = b s / √(b² + s²). Without a washer, d_w is the head's d_h.

    The plastic resistance is the least of three modes, as in EN 1993-1-8, with n = min(e, 1.25 m):

        M = hinge · l(plastic_width · n_b m) t_f² f_y / 4        ΣB = n_bolts A_s f_ub
        mode 1:  4 M / (m − washer · d_w)
        mode 2:  (2 M + n ΣB) / (m + n)
        mode 3:  ΣB

    For the stiffness of a pair, each flange is a beam of span a that is clamped at both ends. The span runs from the
    edge of the washer to the stem. It is lengthened for shear, and for the rotation of the clamped ends:

        a = m − d_w/2 + thickness · t_f + fillet · r             r is 0 for a welded T-stub
        1/K = bending · a³ / (E l(elastic_width · n_b (m + t_f)) t_f³) + L_b / (E n_bolts A_s)
    """
    l_pl = _effective_width(b, n_bolts / 2 * plastic_width * m)
    M, sum_B = hinge * l_pl * t_f**2 * f_y / 4 / gamma_M0, n_bolts * A_s * f_ub / gamma_M2
    n = np.minimum(e_min, 1.25 * m)
    lever = m - np.minimum(washer * _bearing_diameter(d_w, d_h, t_washer), m / 2)  # the cap is far outside the range
    F_1, F_2 = 4 * M / lever, (2 * M + n * sum_B) / (m + n)
    F, mode = governing(F_1, F_2, sum_B)
    elastic = stiffness(
        t_f, b, m, r, E, n_bolts, A_s, L_b, d_w, d_h, t_washer, a_weld,
        bending=bending, thickness=thickness, fillet=fillet, elastic_width=elastic_width,
    )  # fmt: skip
    return {"resistance": F, "mode": mode, "F_1": F_1, "F_2": F_2, "F_3": sum_B, "l_pl": l_pl, **elastic}


def _is_plain(m_2: Any = None, e_1: Any = None, e_x: Any = None, t_bp: Any = 0) -> Any:
    return np.equal(t_bp, 0) & (m_2 is None and e_1 is None and e_x is None)


def _has_even_rows(n_bolts: Array, b: Array, d_b: Array, pitch: Array | float = 0.0) -> Array:
    return (n_bolts != 4) | (between(b / d_b, 6, 14) & between(np.asarray(pitch / b), 0.42, 0.58))


def _has_a_usual_fillet(r: Array, d_b: Array, t_f: Array, a_weld: Array | None = None) -> Array:
    return between(r / d_b, 0.4, 1.2) if a_weld is None else between(a_weld / t_f, 0.3, 0.7)


FITTED = Model(
    name="fitted-tstub",
    title="Fitted T-stub formulas",
    family="tstub",
    level="plastic",
    source="The finite-element study of tstubmodels (docs/design-formula.md).",
    summary="Closed forms for plastic resistance and stiffness, with seven constants fitted to simulations.",
    function=formulas,
    alone={"stiffness": stiffness},
    plateau=True,
    options=VALUES,
    fit=Fit(
        {
            **{"hinge": (0.8, 2), "washer": (0, 0.5), "plastic_width": (2, 20)},
            **{"bending": (0.2, 4), "thickness": (0, 4), "fillet": (0, 1), "elastic_width": (0.5, 6)},
        },
        WITHOUT,
        to_quote={
            "plastic_resistance": Quote(0.073, "from 40 simulations that were set aside; no test has checked it"),
            "stiffness": Quote(0.181, "from 25 Delft tests. The errors against simulations are smaller"),
        },
    ),
    modes={"1": "flange", "2": "flange and bolts", "3": "bolts"},
    outputs=(
        Output("stiffness", "stiffness", "initial stiffness of the two coupled T-stubs"),
        Output("F_1", "force", "mode 1: the flange yields"),
        Output("F_2", "force", "mode 2: the bolts reach their strength, with a hinge at the stem"),
        Output("F_3", "force", "mode 3: the bolts reach their strength"),
        Output("l_pl", "length", "effective width for the resistance", working=True),
        Output("l_el", "length", "effective width for the stiffness", working=True),
        Output("a", "length", "span of the flange for the stiffness", working=True),
    ),
    limits=(
        Limit("0.4 ≤ t_f/d_b ≤ 2", lambda t_f, d_b: between(t_f / d_b, 0.4, 2)),
        Limit("1.5 ≤ m/d_b ≤ 4.5", lambda m, d_b: between(m / d_b, 1.5, 4.5)),
        Limit("1.3 ≤ e/d_b ≤ 3.5", lambda e, d_b: between(e / d_b, 1.3, 3.5)),
        Limit("3 ≤ width per row/d_b ≤ 16", lambda b, n_bolts, d_b: between(2 * b / n_bolts / d_b, 3, 16)),
        Limit("one or two rows", lambda n_bolts: n_bolts <= 4),
        Limit("for two rows, 6 ≤ b/d_b ≤ 14 and a given pitch of 0.42 b to 0.58 b", _has_even_rows),
        Limit("0.4 ≤ r/d_b ≤ 1.2 if rolled, or 0.3 ≤ a_weld/t_f ≤ 0.7 if welded", _has_a_usual_fillet),
        Limit("0.55 ≤ t_w/t_f ≤ 1", lambda t_w, t_f: between(t_w / t_f, 0.55, 1)),
        Limit("800 ≤ f_ub ≤ 1000 MPa", lambda f_ub: between(f_ub, 800, 1000), outputs=("resistance",)),
        Limit("no stiffener, backing plate or end row", _is_plain),
        Limit("215 ≤ f_y ≤ 690 MPa", lambda f_y: between(f_y, 215, 690), outputs=("resistance",)),
        Limit("bolts without preload", lambda preload: preload == 0, outputs=("stiffness",)),
        PAIR,
        CARBON_STEEL,
    ),
    departures=(
        "The constants are fitted to simulations, not to tests, so the formulas share the simulations' error.",
        "The resistance is the knee of the curve, by the intersection of tangents. It is a mean, not a design value.",
    ),
)
