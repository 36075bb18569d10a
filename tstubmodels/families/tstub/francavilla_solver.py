"""Equilibrium and compatibility of one side of a tee: Eq. 21 of Francavilla et al. (2016).

M is the moment at the stem, B = q d_w the force of the side's bolts, and n the paper's n*. Given M and B,
equilibrium is explicit and n is one root; the bolt's compatibility is a second root around it.
"""

import math
from typing import NamedTuple

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.fields import Array
from tstubmodels.families.tstub import hinge
from tstubmodels.families.tstub.hinge import Steel

kernel = compiler(hinge.__file__)

FLANGE, BOLT, BOLT_NO_PRYING = 0, 1, 2
_TOLERANCE = 1e-10
_MOST_STEPS = 100


class Tee(NamedTuple):
    steel: Steel
    t: float
    m: float
    e: float
    d_w: float
    EI: float
    M_y: float
    K_0: float
    B_y: float
    B_u: float


class State(NamedTuple):
    F: float
    Q: float
    B: float
    M: float
    n: float
    psi: float
    theta_1: float
    theta_2: float
    slope: float  # of the flange at the prying force
    opening: float  # of the flange at the bolt, if it touches at n
    rise: float  # of the stem above the bolt line


class Bracket(NamedTuple):
    """Chandrupatla's root search. The root lies between a and b; x is the next point, or the answer."""

    a: float
    f_a: float
    b: float
    f_b: float
    x: float
    done: bool


@kernel
def bracket(a: float, f_a: float, b: float, f_b: float) -> Bracket:
    return Bracket(a, f_a, b, f_b, 0.5 * (a + b), False)


@kernel
def narrow(old: Bracket, f_x: float) -> Bracket:
    a, f_a = old.x, f_x
    if (f_x > 0) == (old.f_a > 0):
        b, f_b, c, f_c = old.b, old.f_b, old.a, old.f_a
    else:
        b, f_b, c, f_c = old.a, old.f_a, old.b, old.f_b
    least_step = _TOLERANCE * abs(a) / abs(b - a)
    if least_step > 0.5 or f_a == 0:
        return Bracket(a, f_a, b, f_b, a, True)
    xi, phi = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
    step = 0.5
    if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:  # inverse quadratic interpolation is safe
        step = f_a / (f_b - f_a) * f_c / (f_b - f_c) + (c - a) / (b - a) * f_a / (f_c - f_a) * f_b / (f_c - f_b)
    return Bracket(a, f_a, b, f_b, a + min(max(step, least_step), 1 - least_step) * (b - a), False)


@kernel
def tee_of(row: Array) -> Tee:
    """From a row of the arguments of `hinge.steel`, then t_f, b, m, e, d_w, A_s of one side, f_yb, f_ub, L_b."""
    f_y, E, t, b, A = row[0], row[2], row[7], row[8], row[12]
    K_0 = 2 * E * A / row[15]  # Eq. 18
    EI, M_y = E * b * t**3 / 12, b * t * t * f_y / 6
    return Tee(hinge.steel_of(row), t, row[9], row[10], row[11], EI, M_y, K_0, A * row[13], A * row[14])


@kernel
def bolt_stretch(tee: Tee, B: float) -> float:
    """The inverse of Eq. 15 and 16, for one tee."""
    return (B + 9 * max(B - tee.B_y, 0.0)) / tee.K_0


@kernel
def bolt_force(tee: Tee, stretch: float) -> float:
    """Eq. 15 to 17."""
    return min(tee.K_0 * stretch, 0.9 * tee.B_y + 0.1 * tee.K_0 * stretch, tee.B_u)


@kernel
def beam(tee: Tee, M: float, G: float, B: float, n: float) -> State:
    """The flange with its prying force at n. G is the rotation function at M."""
    m, d_w = tee.m, tee.d_w
    L = m + n
    Q = (B * m - M) / L  # Eq. 25
    psi = (Q * n - B * d_w / 8) / M  # third of Eq. 21
    L_1 = m / (1 + max(psi, 0.0))  # Eq. 8
    theta_1 = L_1 / tee.t * G
    theta_2 = (m - L_1 + n) / tee.t * hinge.rotation(psi * M / tee.M_y, tee.steel)

    # EI v″ = Q z − (moment of the washer's load), with v = 0 at z = 0 and v′ = 0 at the stem.
    # A washer wider than 2n starts before z = 0, by `over`.
    over = max(d_w / 2 - n, 0.0)
    q = B / d_w
    slope = (B * (m * m / 2 + d_w * d_w / 24) - q * over**3 / 6 - Q * L * L / 2) / tee.EI
    linear = slope + q * over**3 / 6 / tee.EI
    v_bolt = linear * n + (Q * n**3 / 6 - q * (d_w**4 / 16 - over**4) / 24) / tee.EI
    v_stem = linear * L + (Q * L**3 / 6 - B * m * (m * m / 6 + d_w * d_w / 24) + q * over**4 / 24) / tee.EI

    kink = theta_1 - theta_2
    rise = v_stem - v_bolt + theta_1 * m
    return State(2 * (B - Q), Q, B, M, n, psi, theta_1, theta_2, slope + kink, v_bolt + kink * n, rise)


@kernel
def in_contact(tee: Tee, M: float, G: float, B: float) -> State:
    """Last of Eq. 21: the prying force is at the tip, or where the slope is zero, but not under the washer."""
    tip = beam(tee, M, G, B, tee.e)
    if tip.slope >= 0 or tee.e <= tee.d_w / 2:
        return tip
    state = beam(tee, M, G, B, tee.d_w / 2)
    if state.slope <= 0:
        return state
    search = bracket(state.n, state.slope, tip.n, tip.slope)
    for _ in range(_MOST_STEPS):
        state = beam(tee, M, G, B, search.x)
        search = narrow(search, state.slope)
        if search.done:
            return state
    return beam(tee, M, G, math.nan, tee.e)


@kernel
def at_moment(tee: Tee, M: float) -> tuple[State, float]:
    """The state and the bolt's stretch at a moment M ≤ B_u m: the fourth of Eq. 21."""
    G = hinge.rotation(M / tee.M_y, tee.steel)
    lifted = in_contact(tee, M, G, M / tee.m)
    lifted_misfit = lifted.opening - bolt_stretch(tee, lifted.B)
    if lifted_misfit <= 0:  # the bolt stretches more than the flange opens: no prying
        return lifted, bolt_stretch(tee, lifted.B)
    state = in_contact(tee, M, G, tee.B_u)
    misfit = state.opening - bolt_stretch(tee, tee.B_u)
    if misfit >= 0:  # the bolt is on its plateau
        return state, state.opening
    search = bracket(lifted.B, lifted_misfit, tee.B_u, misfit)
    for _ in range(_MOST_STEPS):
        state = in_contact(tee, M, G, search.x)
        search = narrow(search, state.opening - bolt_stretch(tee, state.B))
        if search.done:
            return state, bolt_stretch(tee, state.B)
    return state, math.nan


@kernel
def _at_bolt_force(tee: Tee, M: float, B: float) -> State:
    return in_contact(tee, M, hinge.rotation(M / tee.M_y, tee.steel), B)


@kernel
def at_failure(tee: Tee, stretch_u: float) -> tuple[State, float, int]:
    """The state, the bolt's stretch and the kind of the first fracture."""
    B = bolt_force(tee, stretch_u)
    M_u = tee.steel.mu_u * tee.M_y
    state = _at_bolt_force(tee, min(M_u, B * tee.m), B)
    if state.opening <= stretch_u:
        if B * tee.m <= M_u:
            return state, stretch_u, BOLT_NO_PRYING
        state, stretch = at_moment(tee, M_u)
        return state, stretch, FLANGE
    low = _at_bolt_force(tee, 1e-6 * state.M, B)
    search = bracket(low.M, low.opening - stretch_u, state.M, state.opening - stretch_u)
    for _ in range(_MOST_STEPS):
        state = _at_bolt_force(tee, search.x, B)
        search = narrow(search, state.opening - stretch_u)
        if search.done:
            return state, stretch_u, BOLT
    return state, math.nan, BOLT


FAILURE_COLUMNS = ("F", "delta", "kind", "Q", "B", "M", "n", "psi", "theta_1", "theta_2")


@kernel
def failures(rows: Array) -> Array:
    """FAILURE_COLUMNS for each of the two bolt stretches that end a row. NaN means no convergence."""
    out = np.empty((2, len(FAILURE_COLUMNS), len(rows)))
    for i in range(len(rows)):
        tee = tee_of(rows[i])
        state, stretch, kind = at_failure(tee, rows[i, 16])
        for j in range(2):
            if j == 1 and kind != FLANGE and rows[i, 17] != rows[i, 16]:
                state, stretch, kind = at_failure(tee, rows[i, 17])
            F = state.F if math.isfinite(stretch) else math.nan
            delta = 2 * (stretch + state.rise)
            values = (
                F,
                delta,
                float(kind),
                state.Q,
                state.B,
                state.M,
                state.n,
                state.psi,
                state.theta_1,
                state.theta_2,
            )
            for k in range(len(values)):
                out[j, k, i] = values[k]
    return out


@kernel
def curves(rows: Array, points: int) -> Array:
    """Displacement and force in equal steps of M, up to fracture at the larger bolt stretch."""
    out = np.zeros((2, len(rows), points))
    for i in range(len(rows)):
        tee = tee_of(rows[i])
        last, last_stretch, _ = at_failure(tee, rows[i, 17])
        # The last step but one stops just short, because bolts without prying then stretch at constant load.
        for k in range(1, points):
            state, stretch = last, last_stretch
            if k < points - 1:
                state, stretch = at_moment(tee, last.M * min(k / (points - 2), 1 - 1e-9))
            out[0, i, k], out[1, i, k] = 2 * (stretch + state.rise), state.F
    return out


@kernel
def initial_stiffnesses(rows: Array) -> Array:
    out = np.empty(len(rows))
    for i in range(len(rows)):
        tee = tee_of(rows[i])
        state, stretch = at_moment(tee, 0.01 * min(tee.M_y, tee.B_y * tee.m))
        out[i] = state.F / (2 * (stretch + state.rise))
    return out
