"""Four bolts in a row: Demonceau et al. (2010), as quoted by Marković et al., Tables 1 and 2.

The package has no tests of this type. The model is verified against limiting cases, but not validated by tests.
The paper's e1 (inner to outer bolt) is `n1` here, and its e2 (outer bolt to edge) is `e`.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.core.declare.rules import Condition, Rule
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.tstub.mechanics.alpha import alpha_chart, alpha_draft
from tstubmodels.families.tstub.mechanics.en1993_lengths import length_rules

INNER_BOLTS = 4  # the last of the modes


def circular_extension(m: Array, n1: Array, e: Array, gauge: Array) -> Array:
    """The least of lengths I to IV."""
    half = np.pi * m
    return reduce(np.minimum, (4 * half, half + gauge + 2 * n1, 2 * (half + n1), half + 2 * (n1 + e)))


def extension(m: Array, n1: Array, e: Array, e_x: Array, gauge: Array) -> Array:
    """The least of lengths V to IX."""
    half = 2 * m + 0.625 * e_x
    return reduce(np.minimum, (half + n1 + e, 2 * half + n1, half + n1 + gauge / 2, n1 + e + gauge / 2, 4 * half))


def circular(m: Array, n1: Array, pitch: Array | None = None) -> Array:
    """Length X; if a pitch is given, the row is in a group, and lengths XII and XIII also apply."""
    alone = 4 * np.pi * m
    return alone if pitch is None else reduce(np.minimum, (alone, np.pi * m + pitch + n1, 2 * (np.pi * m + pitch)))


def stiffened(m: Array, n1: Array, e: Array, alpha: Array, pitch: Array | None = None) -> Array:
    """Length XI; if a pitch is given, the row is in a group, and length XIV also applies."""
    alone = alpha * m
    return alone if pitch is None else np.minimum(alone, alone + 0.5 * pitch - (2 * m + 0.625 * (n1 + e)))


def inner(m: Array, n1: Array, e: Array, pitch: Array | None = None) -> Array:
    """Lengths XI and XIV far from any stiffener, where αm is 4m + 1.25(n1 + e)."""
    return stiffened(m, n1, e, 4 + 1.25 * (n1 + e) / m, pitch)


def _alpha_rule(form: str, function: Callable[..., Array]) -> Rule:
    def alpha(m: Array, n1: Array, e: Array, m_2: Array) -> Array:
        return np.maximum(function(m, n1 + e, m_2), 4 + 1.25 * (n1 + e) / m)

    text = f"{form}, with n1 + e for e; at least the α of an unstiffened row"
    return Rule("alpha", "derived", text, alpha, when=Condition("alpha_form", form))


def isolated(m: Array, n1: Array, e: Array, b: Array) -> Array:
    """4m + 1.25(n1 + e), as for an inner row of EN 1993-1-8, but at most the width b."""
    return np.minimum(b, 4 * m + 1.25 * (n1 + e))


def circular_isolated(m: Array) -> Array:
    """Length X."""
    return 4 * np.pi * m


def mode_1(M_pl_1: Array, m: Array, n: Array, d_w: Array) -> Array:
    e_w = d_w / 4
    return (8 * n - 2 * e_w) * M_pl_1 / (2 * m * n - e_w * (m + n))


def four_bolts(
    t_f: Array, m: Array, n1: Array, e_min: Array, l_eff_1: Array, l_eff_2: Array, f_y: Array, n_bolts: Array,
    A_s: Array, f_ub: Array, d_w: Array, gamma_M0: Array, gamma_M2: Array, row: str, *, k2: float,
) -> Result:  # fmt: skip
    """With ΣB the strength of all the bolts, n = min(n1 + e, 1.25 m) and n2 = min(e, 1.25 m + n1):

        mode 1:    method 2 of EN 1993-1-8
        mode 2p:   [2 M_pl,2 + (ΣB/2)(n1² + 2 n2² + 2 n1 n2) / (n1 + n2)] / (m + n1 + n2)
        mode 2np:  [2 M_pl,1 + (ΣB/2) n1] / (m + n1)
        mode 3:    0.9 ΣB

    The result is never taken below the resistance with the inner bolts alone: more bolts cannot weaken a T-stub.
    An extension row bends about the beam flange, so it is a two-bolt T-stub with these lengths and ΣB.
    """
    m_pl = 0.25 * t_f**2 * f_y / gamma_M0
    M_pl_1, M_pl_2 = l_eff_1 * m_pl, l_eff_2 * m_pl
    sum_B = n_bolts * k2 * A_s * f_ub / gamma_M2
    result: Result = {"l_eff_1": l_eff_1, "l_eff_2": l_eff_2}

    if row == "extension":
        n = np.minimum(e_min, 1.25 * m)
        F_T1, F_T2p, F_T3 = mode_1(M_pl_1, m, n, d_w), (2 * M_pl_2 + n * sum_B) / (m + n), sum_B
        F, mode = governing(F_T1, F_T2p, np.inf, F_T3)
    else:
        n, n2 = np.minimum(n1 + e_min, 1.25 * m), np.minimum(e_min, 1.25 * m + n1)
        F_T1 = mode_1(M_pl_1, m, n, d_w)
        F_T2p = (2 * M_pl_2 + sum_B / 2 * (n1**2 + 2 * n2**2 + 2 * n1 * n2) / (n1 + n2)) / (m + n1 + n2)
        F_T2np = (2 * M_pl_1 + sum_B / 2 * n1) / (m + n1)
        F_T3 = 0.9 * sum_B
        M_pl_two = np.minimum(l_eff_1, 2 * np.pi * m) * m_pl
        F_two_bolts, _ = governing(mode_1(M_pl_two, m, n, d_w), (2 * M_pl_2 + n * sum_B / 2) / (m + n), sum_B / 2)
        F, mode = governing(F_T1, F_T2p, F_T2np, F_T3)
        mode = np.where(F_two_bolts > F, INNER_BOLTS, mode)
        F = np.maximum(F, F_two_bolts)
        result |= {"F_T2np": F_T2np, "F_two_bolts": F_two_bolts}
    return result | {"resistance": F, "mode": mode, "F_T1": F_T1, "F_T2p": F_T2p, "F_T3": F_T3}


FOUR_BOLT = Model(
    name="demonceau-four-bolt",
    title="Demonceau et al. (2010)",
    family="tstub",
    level="plastic",
    source="Markovic",
    summary="Four bolts in a row, after Demonceau et al. (2010). Verified, but not validated by tests.",
    function=four_bolts,
    options={"k2": 0.9},
    rules=(
        _alpha_rule("chart", alpha_chart),
        _alpha_rule("draft-2019", alpha_draft),
        *length_rules(
            {
                "isolated": (circular_isolated, isolated),
                "inner": (circular, inner),
                "stiffened": (circular, stiffened),
                "extension": (circular_extension, extension),
            }
        ),
    ),
    modes={
        "1": "flange",
        "2p": "flange and bolts",
        "2np": "flange and bolts",
        "3": "bolts",
        "inner bolts": "flange and bolts",
    },
    outputs=(
        Output("F_T1", "force", "mode 1: the flange yields", "Table 1"),
        Output("F_T2p", "force", "mode 2 with prying", "Table 1"),
        Output("F_T2np", "force", "mode 2 without prying; not for an extension row", "Table 1"),
        Output("F_T3", "force", "mode 3: the bolts fail", "Table 1"),
        Output(
            "F_two_bolts", "force", "resistance of the same plate with only the inner bolts, with prying", "Table 1"
        ),
        Output("l_eff_1", "length", "effective length in modes 1 and 2np", "Table 2", working=True),
        Output("l_eff_2", "length", "effective length in mode 2p", "Table 2", working=True),
    ),
    limits=(Limit("one row of four bolts", lambda n_bolts: n_bolts == 4), CARBON_STEEL),
    departures=(
        "Mode 2 in Table 1 is unreadable in our copy, so we derived both of its formulas from equilibrium.",
        "Length XIV has a minus sign before its bracket, by analogy with EN 1993-1-8 Table 6.6.",
        "We read the second minimum for the external row as l_eff,nc. Length XII is printed with m_x; we use m.",
        "The paper gives no length for an unstiffened row. For α, e starts at the inner bolt, as length XIV implies.",
        "If n1 + e > 3.2 × m, α may exceed the chart's limit of 8. Otherwise a stiffener would shorten the length.",
        "For a small n1, mode 2np gives less than the resistance with two bolts. We use that resistance as a minimum.",
        "The checks are indirect: six end-plate joints (docs/srconed.md) and simulations (docs/design-formula.md).",
    ),
)
