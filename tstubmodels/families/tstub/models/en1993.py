"""EN 1993-1-8:2005, 6.2.4 and Table 6.2 (resistance) and Table 6.11 (stiffness)."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tstubmodels.core.declare.fields import Array, Output, detail
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.families.common import CARBON_STEEL, is_grade_up_to
from tstubmodels.families.tstub.fields import PRYING_FACTOR, prying_factor
from tstubmodels.families.tstub.mechanics.en1993_lengths import LENGTHS
from tstubmodels.families.tstub.rules import PAIR
from tstubmodels.families.tstub.sheets import en1993 as en1993_sheet

PRYING = ("assumed: L_b not given", "yes", "no", "assumed")
NOT_CHECKED, DEVELOPS, ABSENT, ASSUMED = range(len(PRYING))


def table_6_2(
    t_f: Array, m: Array, e_min: Array, l_eff_1: Array, l_eff_2: Array, f_y: Array, n_bolts: Array, A_s: Array,
    f_ub: Array, d_w: Array | None, E: Array, gamma_M0: Array, gamma_M2: Array,
    L_b: Array | None = None, t_bp: Array | None = None, f_y_bp: Array | None = None,
    *, k2: float, assume_prying: bool,
) -> Result:  # fmt: skip
    """Table 6.2, with M_pl = 0.25 Σl_eff t_f² f_y / γM0, F_t = k2 f_ub A_s / γM2, n = min(e_min, 1.25 m), e_w = d_w/4:

        mode 1, method 1:  (4 M_pl,1 + 2 M_bp) / m
        mode 1, method 2:  ((8n − 2e_w) M_pl,1 + 4n M_bp) / (2mn − e_w (m + n))
        mode 2:            (2 M_pl,2 + n ΣF_t) / (m + n)
        mode 3:            ΣF_t
        mode 1-2:          2 M_pl,1 / m; it replaces modes 1 and 2 if L_b > L_b* = 8.8 m³ A_s n_b / (Σl_eff,1 t_f³)

    The prying force on one side is Q = (F m / 2 − M_pl) / n. For n_b bolt rows, k4 = k5 = 0.9 Σl_eff,1 t_f³ / m³ and
    k10 = 1.6 A_s n_b / L_b. The stiffness is E / (1/k4 + 1/k10) for one T-stub, and E / (2/k4 + 1/k10) for a pair.
    """
    # The symbols that the lower part of the table defines
    m_pl = 0.25 * t_f**2 * f_y / gamma_M0  # plastic moment per unit length
    M_pl_1 = l_eff_1 * m_pl
    M_pl_2 = l_eff_2 * m_pl
    M_bp = 0.0 if t_bp is None or f_y_bp is None else 0.25 * l_eff_1 * t_bp**2 * f_y_bp / gamma_M0
    n = np.minimum(e_min, 1.25 * m)
    sum_F_t = n_bolts * k2 * f_ub * A_s / gamma_M2  # Table 3.4

    # The column "Prying forces may develop"
    if d_w is None:  # method 1
        F_T1 = (4 * M_pl_1 + 2 * M_bp) / m
    else:  # method 2
        e_w = d_w / 4
        F_T1 = ((8 * n - 2 * e_w) * M_pl_1 + 4 * n * M_bp) / (2 * m * n - e_w * (m + n))
    F_T2 = (2 * M_pl_2 + n * sum_F_t) / (m + n)
    F_T3 = sum_F_t

    # The column "No prying forces"
    F_T12 = 2 * M_pl_1 / m

    # The resistance is the smallest value in the column that applies. A mode of the other column is set to infinity.
    if L_b is None or assume_prying:
        prying: Array | int = NOT_CHECKED if L_b is None else ASSUMED
        F, mode = governing(F_T1, F_T2, F_T3)
    else:
        develops = L_b <= L_b_star(m, A_s, n_bolts, l_eff_1, t_f)
        prying = np.where(develops, DEVELOPS, ABSENT)
        F, mode = governing(
            np.where(develops, F_T1, np.inf), np.where(develops, F_T2, np.inf), F_T3, np.where(develops, np.inf, F_T12)
        )

    result: Result = {"resistance": F, "mode": mode, "prying": prying, "F_T1": F_T1, "F_T2": F_T2, "F_T3": F_T3}
    result |= {"n": n, "l_eff_1": l_eff_1, "l_eff_2": l_eff_2, "M_pl_1": M_pl_1, "M_pl_2": M_pl_2, "M_bp": M_bp}
    if L_b is not None:
        result["F_T12"] = F_T12
        result |= _on_request(_STIFFNESSES, partial(stiffness, t_f, m, l_eff_1, n_bolts, A_s, L_b, E))
    working = partial(_working_values, F, mode, F_T1, F_T2, F_T3, M_pl_1, M_pl_2, m, n, t_f, l_eff_1, n_bolts, A_s)
    return result | _on_request(_WORKING_VALUES, working)


def L_b_star(m: Array, A_s: Array, n_bolts: Array, l_eff_1: Array, t_f: Array) -> Array:
    """Table 6.2: the greatest bolt length with which prying forces develop."""
    n_b = n_bolts / 2
    return 8.8 * _cube(m / t_f) * A_s * n_b / l_eff_1


def k_4(l_eff: Array, t: Array, m: Array) -> Array:
    """Table 6.11: k4 of a column flange in bending, and k5 of an end plate."""
    return 0.9 * l_eff * _cube(t / m)


def k_10(A_s: Array, n_bolts: Array | float, L_b: Array) -> Array:
    """Table 6.11: bolts in tension. The table's value is for one row of two bolts."""
    return 1.6 * A_s * (n_bolts / 2) / L_b


def stiffness(t_f: Array, m: Array, l_eff_1: Array, n_bolts: Array, A_s: Array, L_b: Array, E: Array) -> Result:
    """The stiffness of two coupled T-stubs, by Table 6.11: E / (2/k4 + 1/k10)."""
    k4, k10 = k_4(l_eff_1, t_f, m), k_10(A_s, n_bolts, L_b)
    return {"stiffness": E / (2 / k4 + 1 / k10), "stiffness_tee": E / (1 / k4 + 1 / k10), "k_flange": k4, "k10": k10}


_STIFFNESSES = ("stiffness", "stiffness_tee", "k10")
_WORKING_VALUES = (
    *("prying_force", "prying_factor", "bolt_force", "Q_1", "Q_2", "B_1", "B_2"),
    *("L_b_star", "k_flange", "beta", "lambda"),
)


def _working_values(
    F: Array, mode: Array, F_T1: Array, F_T2: Array, F_T3: Array, M_pl_1: Array, M_pl_2: Array, m: Array, n: Array,
    t_f: Array, l_eff_1: Array, n_bolts: Array, A_s: Array,
) -> Result:  # fmt: skip
    Q_1 = (F_T1 * m / 2 - M_pl_1) / n
    Q_2 = (F_T2 * m / 2 - M_pl_2) / n
    Q = np.select([mode == 0, mode == 1], [Q_1, Q_2], 0.0)  # the modes are numbered from 0
    return {
        "prying_force": Q,
        "prying_factor": prying_factor(F, Q),
        "bolt_force": (F + 2 * Q) / n_bolts,
        "Q_1": Q_1,
        "Q_2": Q_2,
        "B_1": (F_T1 + 2 * Q_1) / n_bolts,
        "B_2": F_T3 / n_bolts,
        "L_b_star": L_b_star(m, A_s, n_bolts, l_eff_1, t_f),
        "k_flange": k_4(l_eff_1, t_f, m),
        "beta": 4 * M_pl_1 / (m * F_T3),
        "lambda": n / m,
    }


def _on_request(names: tuple[str, ...], compute: Callable[[], Result]) -> Result:
    """Outputs that are computed only if one of them is asked for. Most calls need only the resistance."""
    once = cache(compute)
    return {name: lambda name=name: once()[name] for name in names}


def _cube(x: Array) -> Array:
    return x * x * x  # numpy's x**3 is ten times slower


_working = partial(Output, working=True)

UP_TO_S700 = "grade up to S700 (f_y < 890 MPa if the grade is not given)"  # EN 1993-1-12; the next grade is S890
is_up_to_S700 = partial(is_grade_up_to, 700, 890)

_LIMITS = (
    Limit("e ≥ 1.2 d_0", lambda e, d_0: e >= 1.2 * d_0),
    Limit(UP_TO_S700, lambda f_y=None, steel=None: is_up_to_S700(f_y, steel)),
    Limit("l_eff ≤ b", lambda l_eff_2, b: l_eff_2 <= b * (1 + 1e-9)),
    PAIR,
    CARBON_STEEL,
)

METHOD_2 = Model(
    name="en1993-method2",
    title="EN 1993-1-8, method 2",
    family="tstub",
    level="plastic",
    source="EN1993-1-8",
    summary="Table 6.2, with the bolt force spread under the washer in mode 1.",
    function=table_6_2,
    alone={"stiffness": stiffness},
    sheets={table_6_2: en1993_sheet.whole, stiffness: en1993_sheet.stiffness_alone},
    plateau=True,
    options={"k2": 0.9, "assume_prying": False},
    rules=LENGTHS,
    modes={"1": "flange", "2": "flange and bolts", "3": "bolts", "1-2": "flange"},
    outputs=(
        Output("F_T1", "force", "mode 1: the flange yields", "Table 6.2"),
        Output("F_T2", "force", "mode 2: the bolts fail and the flange yields", "Table 6.2"),
        Output("F_T3", "force", "mode 3: the bolts fail", "Table 6.2"),
        Output("F_T12", "force", "mode 1-2, which applies only if there is no prying", "Table 6.2", needs="L_b"),
        Output("prying", "choice", "whether prying develops", "Table 6.2", PRYING),
        Output("stiffness", "stiffness", "initial stiffness of two coupled T-stubs", "Table 6.11", needs="L_b"),
        _working("stiffness_tee", "stiffness", "stiffness of one T-stub on a rigid base", "Table 6.11", needs="L_b"),
        _working("prying_force", "force", "prying force on one side, in the governing mode"),
        _working("bolt_force", "force", "force in one bolt, in the governing mode"),
        _working("Q_1", "force", "prying force on one side in mode 1"),
        _working("Q_2", "force", "prying force on one side in mode 2; negative if mode 3 occurs first"),
        _working("B_1", "force", "force in one bolt in mode 1"),
        _working("B_2", "force", "force in one bolt in modes 2 and 3, F_t"),
        _working("n", "length", "distance from the bolt to the prying force", "Table 6.2"),
        _working("l_eff_1", "length", "effective length in mode 1", "Tables 6.4 to 6.6"),
        _working("l_eff_2", "length", "effective length in mode 2", "Tables 6.4 to 6.6"),
        _working("M_pl_1", "moment", "plastic moment in mode 1", "Table 6.2"),
        _working("L_b_star", "length", "greatest bolt length with which prying develops", "Table 6.2"),
        _working("k_flange", "length", "stiffness coefficient k4 or k5", "Table 6.11"),
        _working("k10", "length", "stiffness coefficient of all the bolts", "Table 6.11", needs="L_b"),
        _working("beta", "ratio", "β = 4 M_pl,1 / (m ΣF_t)"),
        _working("lambda", "ratio", "λ = n/m"),
        PRYING_FACTOR,
        detail("m", "length", "distance from the bolt to the hinge at the stem", "Figure 6.2"),
        detail("e_min", "length", "least edge distance of the two flanges", "Figure 6.8"),
        detail("alpha", "ratio", "α of a row beside a stiffener", "Figure 6.11"),
        detail("l_eff_cp", "length", "effective length of the circular patterns", "Tables 6.4 to 6.6"),
        detail("l_eff_nc", "length", "effective length of the non-circular patterns", "Tables 6.4 to 6.6"),
        detail("M_pl_2", "moment", "plastic moment in mode 2", "Table 6.2"),
        detail("M_bp", "moment", "plastic moment of the backing plates", "Table 6.2"),
    ),
    limits=(*_LIMITS, Limit("d_w/2 ≤ m", lambda d_w, m: d_w / 2 <= m)),
    departures=(
        "L_b* includes the number of bolt rows n_b, as in the corrected standard. The one-row worked example omits it.",
        "The case without prying applies whenever L_b > L_b*. Note 1 of Table 6.2 allows you to assume prying in "
        "beam-to-column joints and splices. To do so, set the option assume_prying.",
        "A group of bolt rows is treated as one T-stub. If the rows differ, also check each row alone: the sum of the "
        "single rows can be 10 % lower.",
        "k4, k5 and k10 always have the values for the case with prying. Preload is ignored.",
    ),
)

METHOD_1 = replace(
    METHOD_2,
    name="en1993-method1",
    title="EN 1993-1-8, method 1",
    summary="Table 6.2, with the bolt force on the bolt axis in mode 1.",
    reads={"d_w": None},
    limits=_LIMITS,
)

ULTIMATE = replace(
    METHOD_1,
    name="en1993-ultimate",
    title="EN 1993-1-8, ultimate",
    level="ultimate",
    summary="Method 1 with f_u in place of f_y, and with the full tensile strength of the bolts.",
    options={"k2": 1.0, "assume_prying": False},
    reads={"d_w": None, "f_y": "f_u"},
    plateau=False,
    departures=("This variant is not in the standard.", *METHOD_2.departures),
)
