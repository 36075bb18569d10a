"""One side of a T-stub as a beam with two plastic hinges, by Francavilla et al. (2016).

M is the moment at the stem, B = q d_w is the force in the bolts of that side, and n is the paper's n*. With these three
values, the other forces and the deflections have explicit formulas.
"""

from typing import Any, NamedTuple

from tstubmodels.core.compiled import compiler
from tstubmodels.families.tstub.mechanics import hinge
from tstubmodels.families.tstub.mechanics.hinge import Steel

kernel = compiler(hinge.__file__)


class TStub(NamedTuple):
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
    opening: float  # of the flange at the bolt, if the flange is in contact at n
    rise: float  # of the stem above the bolt line
    rate_2: float  # dG/dμ of the hinge at the bolts


@kernel
def tstub_of(case: Any) -> TStub:
    """`case` is one record of the inputs. Its A_side is the stress area of all the bolts on one side."""
    steel = hinge.steel(case.f_y, case.f_u_true, case.E, case.E_h, case.E_u, case.eps_h, case.eps_u)
    t, A = case.t_f, case.A_side
    EI, M_y = case.E * case.b * t**3 / 12, case.b * t * t * case.f_y / 6
    K_0 = 2 * case.E * A / case.L_b  # Eq. 18
    return TStub(steel, t, case.m, case.e, case.d_w, EI, M_y, K_0, B_y=A * case.f_yb, B_u=A * case.f_ub)


@kernel
def bolt_stretch(tstub: TStub, B: float) -> float:
    """The bolt elongation that belongs to one T-stub: the inverse of Eq. 15 and 16."""
    return (B + 9 * max(B - tstub.B_y, 0.0)) / tstub.K_0


@kernel
def bolt_force(tstub: TStub, stretch: float) -> float:
    """Eq. 15 to 17."""
    return min(tstub.K_0 * stretch, 0.9 * tstub.B_y + 0.1 * tstub.K_0 * stretch, tstub.B_u)


@kernel
def beam(tstub: TStub, M: float, G: float, B: float, n: float) -> State:
    """The state of the flange when the prying force acts at n. G is `hinge.rotation` at the moment M."""
    m, d_w = tstub.m, tstub.d_w
    L = m + n
    Q = (B * m - M) / L  # Eq. 25
    psi = (Q * n - B * d_w / 8) / M  # third of Eq. 21
    L_1 = m / (1 + max(psi, 0.0))  # Eq. 8
    theta_1 = L_1 / tstub.t * G
    G_2, rate_2 = hinge.rotation_and_rate(psi * M / tstub.M_y, tstub.steel)
    theta_2 = (m - L_1 + n) / tstub.t * G_2

    # EI v″ = Q z − (moment of the washer's load), with v = 0 at z = 0 and v′ = 0 at the stem.
    # If the washer is wider than 2n, its load starts a distance `over` before z = 0.
    over = max(d_w / 2 - n, 0.0)
    q = B / d_w
    slope = (B * (m * m / 2 + d_w * d_w / 24) - q * over**3 / 6 - Q * L * L / 2) / tstub.EI
    linear = slope + q * over**3 / 6 / tstub.EI
    v_bolt = linear * n + (Q * n**3 / 6 - q * (d_w**4 / 16 - over**4) / 24) / tstub.EI
    v_stem = linear * L + (Q * L**3 / 6 - B * m * (m * m / 6 + d_w * d_w / 24) + q * over**4 / 24) / tstub.EI

    kink = theta_1 - theta_2
    rise = v_stem - v_bolt + theta_1 * m
    return State(2 * (B - Q), Q, B, M, n, psi, theta_1, theta_2, slope + kink, v_bolt + kink * n, rise, rate_2)


@kernel
def opening_rate(tstub: TStub, at: State, rate_1: float, dM: float, dB: float) -> float:
    """The change of `opening` with dM and dB at a fixed n, for Newton's method. `rate_1` is dG/dμ at M."""
    m, n, L = tstub.m, at.n, tstub.m + at.n
    dQ = (dB * m - dM) / L
    dM_2 = dQ * n - dB * tstub.d_w / 8
    L_1 = m / (1 + max(at.psi, 0.0))
    L_2 = L - L_1
    dL_1 = -L_1 * L_1 / m * (dM_2 - at.psi * dM) / at.M if at.psi > 0 else 0.0
    of_hinges = dL_1 * (at.theta_1 / L_1 + at.theta_2 / L_2)
    of_hinges += (L_1 * rate_1 * dM - L_2 * at.rate_2 * dM_2) / (tstub.t * tstub.M_y)

    per_Q = (n**3 / 6 - n * L * L / 2) / tstub.EI
    per_B = (at.opening - (at.theta_1 - at.theta_2) * n - at.Q * per_Q) / at.B
    return of_hinges * n + per_Q * dQ + per_B * dB
