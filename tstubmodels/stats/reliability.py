"""Design values from tests: EN 1990 Annex D.8 (from memory), and the resistance factor of AISC 360."""

import numpy as np

from tstubmodels.core.declare.fields import Array

K_INFINITY, K_D_INFINITY = 1.64, 3.04
MANY_TESTS = 100  # from this number of tests, D.8 uses only the two factors above
# Tables D1 and D2 for an unknown V, as D.8 requires. The values come from a secondary source.
_N = np.array([3, 4, 5, 6, 8, 10, 20, 30, np.inf])
_K_N = np.array([3.37, 2.63, 2.33, 2.18, 2.00, 1.92, 1.76, 1.73, K_INFINITY])
_K_DN = np.array([11.40, 7.85, 6.36, 5.07, 4.51, 3.64, 3.44, K_D_INFINITY])  # from n = 4


def fractile_factors(n: float) -> tuple[float, float]:
    """k_n and k_d,n, interpolated in 1/n. NaN for fewer tests than the tables have."""
    if n >= MANY_TESTS:
        return K_INFINITY, K_D_INFINITY
    return np.interp(-1 / n, -1 / _N, _K_N, left=np.nan), np.interp(-1 / n, -1 / _N[1:], _K_DN, left=np.nan)


def annex_d(
    r_e: Array, r_t: Array, V_rt: float, n_effective: float | None = None, V_sim: float = 0
) -> dict[str, float]:
    """`characteristic` and `design` multiply the model's resistance at the mean values of its variables.

    `n_effective` replaces the number of tests in k_n and k_d,n if the tests are not independent.
    If `r_e` are simulated, `V_sim` is the scatter of tests about the simulations, which adds to V_δ.
    """
    b = (r_e * r_t).sum() / (r_t**2).sum()
    s_delta_squared = np.log(r_e / (b * r_t)).var(ddof=1) + np.log1p(V_sim**2) if len(r_e) > 1 else np.nan
    V_delta = np.sqrt(np.expm1(s_delta_squared))
    Q_delta, Q_rt = np.sqrt(s_delta_squared), np.sqrt(np.log1p(V_rt**2))
    Q = np.hypot(Q_delta, Q_rt)  # that is, 1 + V_r² = (1 + V_δ²)(1 + V_rt²)
    alpha_delta, alpha_rt = (Q_delta / Q, Q_rt / Q) if Q != 0 else (0.0, 0.0)
    k_n, k_dn = fractile_factors(n_effective or len(r_e))
    characteristic = b * np.exp(-K_INFINITY * alpha_rt * Q_rt - k_n * alpha_delta * Q_delta - Q**2 / 2)
    design = b * np.exp(-K_D_INFINITY * alpha_rt * Q_rt - k_dn * alpha_delta * Q_delta - Q**2 / 2)
    return {
        "b": b,
        "V_delta": V_delta,
        "V_rt": V_rt,
        "V_r": np.sqrt(np.expm1(Q**2)),
        "k_n": k_n,
        "k_dn": k_dn,
        "characteristic": characteristic,
        "design": design,
        "gamma_M": characteristic / design,
    }


# The loads for which AISC 360 is calibrated (Commentary, B3), for a nominal dead load of 1. Their means and
# scatter are those of NBS Special Publication 577, from memory.
LIVE_OVER_DEAD = 3
_FACTORED_LOAD = 1.2 + 1.6 * LIVE_OVER_DEAD
_Q_M = 1.05 + 1.00 * LIVE_OVER_DEAD
_V_Q = np.hypot(1.05 * 0.10, 1.00 * LIVE_OVER_DEAD * 0.25) / _Q_M


def _margin_and_scatter(gamma: Array, bias: float, V_rt: float) -> tuple[float, float]:
    """R_m/Q_m for a design with φ = 1, and √(V_R² + V_Q²)."""
    V_R = np.hypot(gamma.std(ddof=1) / gamma.mean(), V_rt) if len(gamma) > 1 else np.nan
    return gamma.mean() * bias * _FACTORED_LOAD / _Q_M, np.hypot(V_R, _V_Q)


def reliability_index(gamma: Array, bias: float, V_rt: float, phi: float) -> float:
    """β = ln(R_m/Q_m) / √(V_R² + V_Q²), Eq. C-B3-2 of the Commentary on AISC 360-22."""
    margin, scatter = _margin_and_scatter(gamma, bias, V_rt)
    return np.log(margin / phi) / scatter


def resistance_factor(gamma: Array, bias: float, V_rt: float, beta: float) -> float:
    """The φ that gives this `reliability_index`."""
    margin, scatter = _margin_and_scatter(gamma, bias, V_rt)
    return margin * np.exp(-beta * scatter)
