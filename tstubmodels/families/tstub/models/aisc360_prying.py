"""Prying action by Part 9 of the AISC Steel Construction Manual. The equations come from secondary sources."""

from dataclasses import replace

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.tstub.fields import PRYING_FACTOR, prying_factor


def prying(
    t_f: Array, b: Array, m_stem: Array, e_min: Array, f_u: Array, n_bolts: Array, d_b: Array, d_0: Array,
    A_bolt: Array, f_ub: Array, phi: Array, phi_b: Array, F_Ed: Array | None = None, *, tension_ratio: float,
) -> Result:  # fmt: skip
    """For one bolt, with the Manual's b = m_stem and a = e_min, and with p as the tributary width of the bolt:

        b′ = b − d/2      a′ = min(a, 1.25 b) + d/2      ρ = b′/a′      δ = 1 − d′/p
        B = φ_b · tension_ratio · f_ub A        t_c = √(4 B b′ / (φ p F_u))
        α′ = ((t_c/t)² − 1) / (δ (1 + ρ))       T = B if α′ < 0, else B (t/t_c)² (1 + δ min(α′, 1))

    T is computed as the smallest of three limit states. If F_Ed is given, the required thickness is computed too.
    """
    p = 2 * b / n_bolts
    b_prime = m_stem - d_b / 2
    rho = b_prime / (np.minimum(e_min, 1.25 * m_stem) + d_b / 2)
    delta = 1 - d_0 / p
    B = phi_b * tension_ratio * f_ub * A_bolt
    T_0 = phi * p * f_u * t_f**2 / (4 * b_prime)  # B (t/t_c)²

    F_flange = n_bolts * T_0 * (1 + delta)
    F_prying = n_bolts * (B + rho * T_0) / (1 + rho)  # T_0 (1 + δα′)
    F_bolts = n_bolts * B
    F, mode = governing(F_flange, F_prying, F_bolts)

    def Q() -> Array:
        return rho * np.maximum(F - n_bolts * T_0, 0) / 2

    result: Result = {
        "resistance": F,
        "mode": mode,
        "F_flange": F_flange,
        "F_prying": F_prying,
        "F_bolts": F_bolts,
        "prying_force": Q,
        "prying_factor": lambda: prying_factor(F, Q()),
        "rho": rho,
        "delta": delta,
        "t_c": lambda: t_f * np.sqrt(B / T_0),
        "alpha_prime": lambda: (B / T_0 - 1) / (delta * (1 + rho)),
    }
    if F_Ed is not None:
        T = F_Ed / n_bolts
        T_0_needed = np.maximum(T / (1 + delta), T - (B - T) / rho)
        result["t_required"] = np.where(T <= B, t_f * np.sqrt(T_0_needed / T_0), np.nan)
    return result


DESIGN = Model(
    name="aisc360-prying",
    title="AISC prying",
    family="tstub",
    level="design",
    source="AISCManual",
    summary="Available strength with prying, with F_nt = 0.75 f_ub on the shank area.",
    function=prying,
    options={"tension_ratio": 0.75},
    reads={"A_bolt": "A_b"},
    modes={"flange": "flange", "bolts with prying": "flange and bolts", "bolts": "bolts"},
    outputs=(
        Output("F_flange", "force", "the flange yields, α′ > 1", "Part 9"),
        Output("F_prying", "force", "the bolts fail with prying, 0 ≤ α′ ≤ 1", "Part 9"),
        Output("F_bolts", "force", "the bolts fail, α′ < 0", "AISC 360 J3-1"),
        Output("prying_force", "force", "prying force on one side", "Part 9"),
        Output("t_required", "length", "t_min for F_Ed; NaN if the bolts are too weak", "Part 9", needs="F_Ed"),
        Output("rho", "ratio", "ρ = b′/a′", working=True),
        Output("delta", "ratio", "δ = net width / gross width", working=True),
        Output("t_c", "length", "thickness at which prying vanishes", working=True),
        Output("alpha_prime", "ratio", "α′", working=True),
        PRYING_FACTOR,
    ),
    limits=(
        Limit("width per bolt ≤ 3.5 m_stem", lambda b, n_bolts, m_stem: 2 * b / n_bolts <= 3.5 * m_stem),
        CARBON_STEEL,
    ),
    departures=(
        "p is the whole width per bolt. The Manual's limit on p is not applied, but a case above it is marked.",
    ),
)

ULTIMATE = replace(
    DESIGN,
    name="aisc360-prying-ultimate",
    title="AISC prying, ultimate",
    level="ultimate",
    summary="As aisc360-prying, but with the full tensile strength of the bolts on the stress area.",
    options={"tension_ratio": 1.0},
    reads={"A_bolt": "A_s"},
    departures=("This variant is not in the Manual.", *DESIGN.departures),
)
