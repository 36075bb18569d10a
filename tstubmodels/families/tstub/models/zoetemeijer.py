"""de Back & Zoetemeijer (1972), Stevin report 6-72-13, chapters 2 and 7 and Appendix A.

The report's symbols are for one side of the stem: T is half the load, and B_u the strength of the bolts there.
"""

from dataclasses import replace

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.tstub.fields import PRYING_FACTOR, prying_factor

MODE_A, MODE_B, MODE_C, BOLTS_TOO_WEAK = range(4)


def _lever_and_net_ratio(
    b: Array, m: Array, e_min: Array, n_bolts: Array, d_0: Array, limit_n: bool, holes: bool
) -> tuple[Array, Array]:
    n = np.minimum(e_min, 1.25 * m) if limit_n else e_min  # Appendix A, after McGuire
    k = 1 - holes * n_bolts / 2 * d_0 / b
    return n, k


def mechanisms(
    t_f: Array, b: Array, m: Array, e_min: Array, f_y: Array, n_bolts: Array, A_s: Array, f_ub: Array, d_0: Array,
    *, hardening: float, bolt_factor: float, elastic: bool, limit_n: bool, holes: bool,
) -> Result:  # fmt: skip
    """With M = hardening · b t² f_y / 4 (or / 6, if elastic), M′ = k M and B = bolt_factor · B_u:

        A:  T = B                       no prying
        B:  T m − (B − T) n = M         Eq. 1a, 1b
        C:  T m = M + M′                Eq. 2a, 2b

    k is the net width divided by the gross width, and n = e_min. The resistance is 2T.
    """
    n, k = _lever_and_net_ratio(b, m, e_min, n_bolts, d_0, limit_n, holes)
    B_u = n_bolts / 2 * A_s * f_ub
    B = bolt_factor * B_u
    M = hardening / (6 if elastic else 4) * b * t_f**2 * f_y

    F_A = 2 * B
    F_B = 2 * (M + B * n) / (m + n)
    F_C = 2 * (1 + k) * M / m
    F, mode = governing(F_A, F_B, F_C)

    def Q() -> Array:
        return np.maximum(F / 2 * m - M, 0) / n

    return {
        "resistance": F,
        "mode": mode,
        "F_A": F_A,
        "F_B": F_B,
        "F_C": F_C,
        "prying_force": Q,
        "prying_factor": lambda: prying_factor(F, Q()),
        "T_over_B_u": lambda: F / 2 / B_u,
        "n": n,
        "k": k,
        "M": M,
    }


def thickness(
    F_Ed: Array, b: Array, m: Array, e_min: Array, f_y: Array, n_bolts: Array, A_s: Array, f_ub: Array, d_0: Array,
    *, hardening: float, bolt_factor: float, elastic: bool, limit_n: bool, holes: bool,
) -> Result:  # fmt: skip
    """The spare bolt strength Q = B − T lowers the moment that the flange must resist, until mechanism C forms:

        M = max(T m − Q n, T m / (1 + k))        t = √(4 M / (hardening · b f_y))

    If T > B, no thickness is sufficient. The result is then NaN, with the mode "bolts too weak".
    """
    n, k = _lever_and_net_ratio(b, m, e_min, n_bolts, d_0, limit_n, holes)
    T = F_Ed / 2
    Q = bolt_factor * n_bolts / 2 * A_s * f_ub - T
    M_B, M_C = T * m - Q * n, T * m / (1 + k)
    M = np.where(Q >= 0, np.maximum(M_B, M_C), np.nan)
    return {
        "t_required": np.sqrt((6 if elastic else 4) * M / (hardening * b * f_y)),
        "mode": np.select([Q < 0, Q == 0, M_B >= M_C], [BOLTS_TOO_WEAK, MODE_A, MODE_B], MODE_C),
        "prying_force": (T * m - M) / n,
    }


def _outputs(equation_1: str, equation_2: str) -> tuple[Output, ...]:
    return (
        Output("F_A", "force", "mechanism A: bolts, no prying", f"condition of {equation_1}"),
        Output("F_B", "force", "mechanism B: bolts, with a hinge at the stem", equation_1),
        Output("F_C", "force", "mechanism C: hinges at the stem and the bolts", equation_2),
        _PRYING,
        Output("T_over_B_u", "ratio", "fraction of the bolt strength that carries the load"),
        Output("n", "length", "distance from the bolt to the prying force", working=True),
        Output("k", "ratio", "net width / gross width", working=True),
        Output("M", "moment", "moment at the stem hinge, including `hardening`", working=True),
        PRYING_FACTOR,
    )


_PRYING = Output("prying_force", "force", "prying force Q on one side")
_MODES = {"A": "bolts", "B": "flange and bolts", "C": "flange"}

ULTIMATE = Model(
    name="zoetemeijer-ultimate",
    title="Zoetemeijer, ultimate",
    family="tstub",
    level="ultimate",
    source="deBack1972",
    summary="Failure load, with 4/3 of the plastic moment and the bolts' full strength.",
    function=mechanisms,
    options={"hardening": 4 / 3, "bolt_factor": 1.0, "elastic": False, "limit_n": False, "holes": True},
    modes=_MODES,
    outputs=_outputs("Eq. 1a", "Eq. 2a"),
    limits=(Limit("n ≤ 1.25 m", lambda n, m: n <= 1.25 * m), CARBON_STEEL),
    departures=(
        "The report's length a + l√2 is for two bolt rows. For any other number, a is the distance from the first row "
        "to the last. The length is at most l√2 for each row.",
    ),
)

YIELD = replace(
    ULTIMATE,
    name="zoetemeijer-yield",
    title="Zoetemeijer, yield",
    level="plastic",
    summary="Load at which large deformations begin, with the plastic moment and 3/4 of the bolts' strength.",
    options={**ULTIMATE.options, "hardening": 1.0, "bolt_factor": 0.75},
    outputs=_outputs("Eq. 1b", "Eq. 2b"),
)

SERVICE = replace(
    ULTIMATE,
    name="zoetemeijer-service",
    title="Zoetemeijer, service",
    level="allowable",
    summary="Service load, with the elastic moment and half the bolts' strength.",
    options={**ULTIMATE.options, "hardening": 1.0, "bolt_factor": 0.5, "elastic": True},
    outputs=_outputs("ch. 7, first service formula", "ch. 7, second service formula"),
    departures=("The allowable bolt force is B_u/2, as the report's 3/4 B_u ≈ 1.5 B̄ implies.",),
)

THICKNESS = Model(
    name="zoetemeijer-thickness",
    title="Zoetemeijer, thickness",
    family="tstub",
    level="ultimate",
    source="deBack1972",
    summary="The design procedure of Appendix A: the flange thickness that is needed for a given load and bolt.",
    function=thickness,
    options=ULTIMATE.options,
    modes=_MODES | {"bolts too weak": "bolts"},
    outputs=(Output("t_required", "length", "minimum flange thickness", "Appendix A"), _PRYING),
    predicts_resistance=False,
)
