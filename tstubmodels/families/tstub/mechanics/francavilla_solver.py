"""Solve the compatibility conditions (Eq. 21) of Francavilla et al. (2016) for the beam of francavilla_beam.py.

There are two unknowns: n, and either B or M. For a fixed n, Newton's method finds B or M; bisection takes over if a
step leaves the known bounds. n is either at one end of its range, or is found by an outer root search.
"""

import math
from typing import Any

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array
from tstubmodels.families.tstub.mechanics import bracket, francavilla_beam, hinge
from tstubmodels.families.tstub.mechanics.bracket import MOST_STEPS, TOLERANCE, narrow, start_search
from tstubmodels.families.tstub.mechanics.francavilla_beam import State, TStub, beam, bolt_stretch, opening_rate

kernel = compiler(hinge.__file__, francavilla_beam.__file__, bracket.__file__)

FLANGE, BOLT, BOLT_NO_PRYING = 0, 1, 2
_NEWTON_STEPS = 30


@kernel
def _touches_at_the_tip(tstub: TStub, tip: State) -> bool:
    return tip.slope >= 0 or tstub.e <= tstub.d_w / 2


@kernel
def in_contact(tstub: TStub, M: float, G: float, B: float) -> State:
    """Last of Eq. 21: the prying force is at the tip, or where the slope is zero, but not under the washer."""
    tip = beam(tstub, M, G, B, tstub.e)
    if _touches_at_the_tip(tstub, tip):
        return tip
    state = beam(tstub, M, G, B, tstub.d_w / 2)
    if state.slope <= 0:
        return state
    search = start_search(state.n, state.slope, tip.n, tip.slope)
    for _ in range(MOST_STEPS):
        state = beam(tstub, M, G, B, search.x)
        search = narrow(search, state.slope)
        if search.done:
            return state
    return beam(tstub, M, G, math.nan, tstub.e)


@kernel
def _force_at(tstub: TStub, M: float, G: float, n: float, M_2: float) -> State:
    """Solve the fourth of Eq. 21 for B at a fixed n. M_2 is a first estimate of the moment at the bolts.

    B is at least M/m (the flange has lost contact) and at most B_u (the bolt elongates at constant force).
    """
    least, most = M / tstub.m, tstub.B_u
    low, high = 0.0, math.inf  # the forces tried so far on each side of the root
    B = (M_2 * (tstub.m + n) + M * n) / (tstub.m * n - tstub.d_w * (tstub.m + n) / 8)
    for _ in range(MOST_STEPS):
        B = min(max(B, least), most)
        state = beam(tstub, M, G, B, n)
        misfit = state.opening - bolt_stretch(tstub, B)
        low, high = (B, high) if misfit > 0 else (low, B)
        step = misfit / ((10 if tstub.B_y < B else 1) / tstub.K_0 - opening_rate(tstub, state, 0.0, 0.0, 1.0))
        if abs(step) < TOLERANCE * B or high <= least or low >= most or high - low < TOLERANCE * B:
            return state
        B += step
        if not low < B < high:
            B = 0.5 * (low + min(high, 2 * most))
    return beam(tstub, M, G, math.nan, n)


@kernel
def at_moment(tstub: TStub, M: float, G: float) -> State:
    """The state at a moment M ≤ B_u m. G is `hinge.rotation` at M."""
    # First estimate: the hinge at the bolts rotates as much as the hinge at the stem.
    n = min(tstub.d_w / 2, tstub.e)
    M_2 = hinge.moment_near(G * tstub.m / (tstub.m + 2 * n), tstub.steel) * tstub.M_y
    near = _force_at(tstub, M, G, n, min(M_2, M))
    if near.slope <= 0 or tstub.e <= tstub.d_w / 2:
        return near
    state = _force_at(tstub, M, G, tstub.e, near.psi * M)
    if state.slope >= 0:
        return state
    search = start_search(near.n, near.slope, state.n, state.slope)
    for _ in range(MOST_STEPS):
        state = _force_at(tstub, M, G, search.x, state.psi * M)
        search = narrow(search, state.slope)
        if search.done or abs(state.slope) < TOLERANCE * near.slope:
            return state
    return beam(tstub, M, G, math.nan, tstub.e)


@kernel
def stretch_of(tstub: TStub, state: State) -> float:
    """The bolt elongation. At B = B_u the force is constant, and the bolt follows the opening of the flange."""
    return max(state.opening, bolt_stretch(tstub, state.B)) if tstub.B_u == state.B else bolt_stretch(tstub, state.B)


@kernel
def _moment_at_the_tip(tstub: TStub, B: float, stretch: float, high: float) -> tuple[State, bool]:
    """The state with this bolt force, this elongation and n = e, and whether that state is the solution."""
    m, n, low = tstub.m, tstub.e, 0.0
    # First estimate: the bolt elongation sets the rotation at the stem, or the moment at the bolts is 0.8 M.
    M = hinge.moment_near(stretch / n * tstub.t / m * 1.5, tstub.steel) * tstub.M_y
    M = max(M, B * (m * n - tstub.d_w * (m + n) / 8) / (0.8 * m + 1.8 * n))
    for _ in range(_NEWTON_STEPS):
        if not low < M < high:
            M = 0.5 * (low + high)
        G, rate = hinge.rotation_and_rate(M / tstub.M_y, tstub.steel)
        state = beam(tstub, M, G, B, n)
        step = (stretch - state.opening) / opening_rate(tstub, state, rate, 1.0, 0.0)
        if abs(step) < TOLERANCE * M:
            return state, _touches_at_the_tip(tstub, state)
        low, high = (M, high) if state.opening < stretch else (low, M)
        M += step
    return state, False


@kernel
def _bolt_breaks(tstub: TStub, B: float, stretch: float, top: State) -> State:
    """The state at bolt fracture. `top` is an upper bound: it has the same B, and an opening above `stretch`."""
    state, is_solved = _moment_at_the_tip(tstub, B, stretch, top.M)
    if is_solved:
        return state
    search = start_search(0.0, -stretch, top.M, top.opening - stretch)
    for _ in range(MOST_STEPS):
        state = in_contact(tstub, search.x, hinge.rotation(search.x / tstub.M_y, tstub.steel), B)
        search = narrow(search, state.opening - stretch)
        if search.done:
            return state
    return beam(tstub, top.M, 0.0, math.nan, tstub.e)


@kernel
def at_failure(tstub: TStub, stretch_u: float) -> tuple[State, float, int]:
    """The state at the first fracture, the bolt elongation, and the kind of fracture."""
    B, steel = francavilla_beam.bolt_force(tstub, stretch_u), tstub.steel
    M = min(steel.mu_u * tstub.M_y, B * tstub.m)
    flange_can_break = B * tstub.m > M
    G_u, _ = hinge.rotation_at(steel.kappa_u, steel.mu_u, steel)
    G = G_u if flange_can_break else hinge.rotation(M / tstub.M_y, steel)
    tip = beam(tstub, M, G, B, tstub.e)
    if flange_can_break and not (tip.opening > stretch_u and _touches_at_the_tip(tstub, tip)):
        state = at_moment(tstub, M, G)
        if not stretch_of(tstub, state) > stretch_u:
            return state, stretch_of(tstub, state), FLANGE
    top = tip if _touches_at_the_tip(tstub, tip) else in_contact(tstub, M, G, B)
    if top.opening <= stretch_u and not flange_can_break:
        return top, stretch_u, BOLT_NO_PRYING
    return _bolt_breaks(tstub, B, stretch_u, top), stretch_u, BOLT


_FAILURE_FIELDS = ("F", "delta", "kind", "Q", "B", "M", "n", "psi", "theta_1", "theta_2")
FAILURE = np.dtype((np.record, [(name, float) for name in _FAILURE_FIELDS]))


@kernel
def _store(out: Any, state: State, stretch: float, kind: int) -> None:
    out.F, out.Q, out.B, out.M = state.F, state.Q, state.B, state.M
    out.n, out.psi, out.theta_1, out.theta_2 = state.n, state.psi, state.theta_1, state.theta_2
    out.delta, out.kind = 2 * (stretch + state.rise), kind


@kernel
def failures(cases: Array) -> tuple[Array, Array]:
    """The FAILURE records with the least and the greatest bolt elongation. NaN means that no solution was found."""
    at_min, at_max = np.empty(len(cases), FAILURE), np.empty(len(cases), FAILURE)
    for i, case in enumerate(cases):
        tstub = francavilla_beam.tstub_of(case)
        state, stretch, kind = at_failure(tstub, case.stretch_min)
        _store(at_min[i], state, stretch, kind)
        if kind != FLANGE and case.stretch_max != case.stretch_min:
            state, stretch, kind = at_failure(tstub, case.stretch_max)
        _store(at_max[i], state, stretch, kind)
    return at_min, at_max


@kernel
def curves(cases: Array, points: int) -> tuple[Array, Array, Array, Array]:
    """The force, the rise of one flange, the elongation of a whole bolt and the force in all bolts.

    They are in equal steps of M up to fracture.
    """
    shape = (len(cases), points)
    force, flange, bolts, in_bolts = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for i, case in enumerate(cases):
        tstub = francavilla_beam.tstub_of(case)
        last, last_stretch, _ = at_failure(tstub, case.stretch_max)
        # The second-last point is just below the final M: without prying, the bolts then elongate at constant load.
        for k in range(1, points):
            state, stretch = last, last_stretch
            if k < points - 1:
                M = last.M * min(k / (points - 2), 1 - 1e-9)
                state = at_moment(tstub, M, hinge.rotation(M / tstub.M_y, tstub.steel))
                stretch = stretch_of(tstub, state)
            force[i, k], flange[i, k], bolts[i, k] = state.F, state.rise, 2 * stretch
            in_bolts[i, k] = 2 * state.B
    return force, flange, bolts, in_bolts


@kernel
def _elastic(tstub: TStub, B: float, n: float) -> State:
    """The elastic state in which the flange opens as far as the bolt stretches. The opening is linear in M."""
    lifted = beam(tstub, B * tstub.m, 0.0, B, n)
    excess = max(lifted.opening - B / tstub.K_0, 0.0)
    return beam(tstub, lifted.M - excess / opening_rate(tstub, lifted, 0.0, 1.0, 0.0), 0.0, B, n)


@kernel
def at_a_small_load(tstub: TStub) -> State:
    """An elastic state. It finds n as `in_contact` does, but also satisfies the bolt's compatibility at each n."""
    B = 0.01 * min(tstub.M_y / (tstub.m + tstub.e), tstub.B_y)
    tip = _elastic(tstub, B, tstub.e)
    if _touches_at_the_tip(tstub, tip):
        return tip
    state = _elastic(tstub, B, tstub.d_w / 2)
    if state.slope <= 0:
        return state
    search = start_search(state.n, state.slope, tip.n, tip.slope)
    for _ in range(MOST_STEPS):
        state = _elastic(tstub, B, search.x)
        search = narrow(search, state.slope)
        if search.done:
            break
    return state


@kernel
def initial_stiffnesses(cases: Array) -> Array:
    out = np.empty(len(cases))
    for i, case in enumerate(cases):
        tstub = francavilla_beam.tstub_of(case)
        state = at_a_small_load(tstub)
        out[i] = state.F / (2 * (state.B / tstub.K_0 + state.rise))
    return out
