"""Murray & Shoemaker (2002), AISC Design Guide 16: yield lines of the end plate, and bolts with prying.

The equations, and the printed values that they are checked against, come from a secondary source: OpenConex.
"""

import numpy as np

from tstubmodels.core.declare.fields import INCH, Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.core.declare.rules import times
from tstubmodels.families.common import CARBON_STEEL, assumed


def yield_lines(
    h_beam: Array, t_f_beam: Array, t_p: Array, b_p: Array, gauge: Array, f_y: Array, d_b: Array, A_b: Array,
    f_ub: Array, preload: Array, phi: Array, phi_b: Array, y_1: Array, y_2: Array | None = None,
    y_3: Array | None = None, y_4: Array | None = None, y_5: Array | None = None, y_6: Array | None = None,
    e_x: Array | None = None, *, gamma_r: float,
) -> Result:  # fmt: skip
    """h is the distance from a row to the underside of the beam, and d to the middle of the bottom flange. Row 0 is
    outside the beam. Rows 1 to n are inside, over a length P. With s = √(b_p g)/2, p_f ≤ s, P_t = 0.75 f_ub A_b:

        Y = b_p/2 (h_1/p_f + h_n/s) + 2/g [h_1 (p_f + 3P/4) + h_n (s + P/4)]
            + g/2 if n > 1, + b_p/2 (h_0/p_fo − 1/2) if extended              Tables 3-2, 3-3, 4-2, 4-4, 4-5
        M_pl = f_y t_p² Y / γ_r                  M_np = 2 P_t Σd              Eq. 2-5
        M_q = 2 Σ max(P_t − Q_max, T_b) d                                     Eq. 2-11 to 2-19

    If φ_b M_np ≤ φ f_y t_p² Y / 1.11, the plate is thick, and M_np replaces M_q. The second inner row of an extended
    plate carries only its pretension T_b. γ_r applies to flush plates only; it is 1.25 if the joint must be rigid.
    """
    ys = [y for y in (y_1, y_2, y_3, y_4, y_5, y_6) if y is not None]
    levers = [h_beam - t_f_beam / 2 - y for y in ys]  # the guide's d
    extended, g = y_1 < 0, gauge
    y_first = np.where(extended, ys[min(1, len(ys) - 1)], y_1)  # the first row between the flanges
    y_last = ys[-1]
    h_0, h_1, h_n = h_beam - y_1, h_beam - y_first, h_beam - y_last
    p_fi, p_fo = y_first - t_f_beam, -y_1  # from the tension flange to the inner and to the outer bolts
    P = y_last - y_first
    s = np.sqrt(b_p * g) / 2
    p_f = np.minimum(p_fi, s)

    Y_inner = b_p / 2 * (h_1 / p_f + h_n / s) + 2 / g * (h_1 * (p_f + 0.75 * P) + h_n * (s + 0.25 * P))
    Y_outer = b_p / 2 * (h_0 / p_fo - 0.5)
    Y = np.where(y_last > 0, Y_inner + (P > 0) * g / 2, 0) + np.where(extended, Y_outer, 0)
    M_pl = phi * f_y * t_p**2 * Y

    F_t = 0.75 * f_ub
    P_t = F_t * A_b
    a_i = (3.682 * (t_p / d_b) ** 3 - 0.085) * INCH
    a_o = a_i if e_x is None else np.minimum(a_i, e_x)
    Q_i = _prying_force(p_fi, a_i, t_p, b_p, d_b, f_y, F_t)
    Q_o = _prying_force(p_fo, a_o, t_p, b_p, d_b, f_y, F_t)
    T_b = np.minimum(preload, P_t)
    inner, outer = np.fmax(P_t - Q_i, T_b), np.fmax(P_t - Q_o, T_b)  # T_b where Q_max is NaN
    bolt_forces = [np.where(extended, outer, inner), inner, np.where(extended, T_b, inner), inner, inner, inner]
    M_q = phi_b * 2 * sum(force * lever for force, lever in zip(bolt_forces, levers, strict=False))
    M_np = phi_b * 2 * P_t * sum(levers)

    is_thick = M_np <= M_pl / 1.11
    M_pl = M_pl / np.where(extended, 1, gamma_r)
    moment, mode = governing(M_pl, np.where(is_thick, np.inf, M_q), np.where(is_thick, M_np, np.inf))
    return {
        "moment": moment,
        "mode": mode,
        "M_pl": M_pl,
        "M_np": M_np,
        "M_q": M_q,
        "Y": Y,
        "Q_max": Q_i,
        "Q_max_outer": np.where(extended, Q_o, np.nan),
    }


def _prying_force(p_f: Array, a: Array, t_p: Array, b_p: Array, d_b: Array, f_y: Array, F_t: Array) -> Array:
    """Q_max on one bolt. It is NaN where the guide's formula has no real value."""
    w = b_p / 2 - (d_b + INCH / 16)
    F = (t_p**2 * f_y * (0.85 * b_p / 2 + 0.80 * w) + np.pi * d_b**3 * F_t / 8) / (4 * p_f)
    radicand = f_y**2 - 3 * (F / (w * t_p)) ** 2
    return np.where((radicand > 0) & (a > 0), w * t_p**2 / (4 * a) * np.sqrt(radicand), np.nan)


def _has_prying_forces(Q_max: Array, Q_max_outer: Array, y_1: Array) -> Array:
    return np.isfinite(Q_max) & (np.isfinite(Q_max_outer) | (y_1 > 0))


DESIGN_GUIDE_16 = Model(
    name="aisc-dg16-joint",
    title="AISC Design Guide 16",
    family="joint",
    level="design",
    source="Murray2002",
    summary="Yield lines of the end plate, and the bolts with prying. The column is not checked.",
    function=yield_lines,
    options={"gamma_r": 1.0},
    modes={"end plate": "end plate", "bolts with prying": "bolts", "bolts": "bolts"},
    rules=(assumed("preload", "0.7 A_s f_ub, fully pretensioned", lambda A_s, f_ub: 0.7 * A_s * f_ub, times(0.25, 1)),),
    outputs=(
        Output("M_pl", "moment", "the end plate yields"),
        Output("M_np", "moment", "the bolts break without prying; applies to a thick plate", "Eq. 2-5"),
        Output("M_q", "moment", "the bolts break with prying; applies to a thin plate", "Eq. 2-18, 2-19"),
        Output("Y", "length", "yield-line parameter", working=True),
        Output("Q_max", "force", "prying force on an inner bolt", "Eq. 2-11", working=True),
        Output("Q_max_outer", "force", "prying force on an outer bolt of an extended plate", working=True),
    ),
    limits=(
        Limit("the column's flange is as thick as the plate", lambda t_f_c, t_p: t_f_c >= t_p),
        Limit("at most two rows if flush", lambda y_1, y_3: y_1 < 0),
        Limit("at most four rows", lambda y_5: np.False_),
        Limit("b_p ≤ b_beam + 1 in", lambda b_p, b_beam: b_p <= b_beam + INCH),
        Limit("Q_max has a value", _has_prying_forces),
        Limit("no axial force", lambda N_beam: N_beam == 0),
        CARBON_STEEL,
    ),
    departures=(
        "`phi` is the factor for the plate and `phi_b` for the bolts. The guide uses the opposite names.",
        "The guide's stiffened end plates are not included. Column, beam, welds and shear are not checked. The limit "
        "on the thickness of the column flange is our own.",
        "The strength jumps where a thin plate becomes a thick one. The formula for a_i is empirical, in inches.",
    ),
)
