"""Eccentric bolt groups by the instantaneous centre: Crawford & Kulak (1971), as the AISC Manual uses it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tstubmodels.core.compiled import as_rows, compiler
from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Model, Result
from tstubmodels.core.declare.rules import Rule
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.web.mechanics.block import bolt_count

kernel = compiler()

MU_DELTA_MAX = 10 * 0.34  # the curve's 10 per inch, times the farthest bolt's 0.34 in
POWER = 0.55
R_MAX = (1 - math.exp(-MU_DELTA_MAX)) ** POWER
_TOLERANCE = 1e-7
_MOST_STEPS = 200


class _Motion(NamedTuple):
    """A movement of the plate: two translations, and a rotation about the centroid of the bolts."""

    u_x: float
    u_y: float
    turn: float


@kernel
def _place_bolts(lines: int, rows: int, rows_inner: int, gauge: float, span: float) -> tuple[Array, Array]:
    """The coordinates x and y of each bolt, from the centroid of the group."""
    count = rows + (lines - 1) * rows_inner
    centroid = gauge * rows_inner * lines * (lines - 1) / 2 / count
    x, y, bolt = np.empty(count), np.empty(count), 0
    for line in range(lines):
        in_line = rows if line == 0 else rows_inner
        for row in range(in_line):
            x[bolt] = line * gauge - centroid
            y[bolt] = span * (row / (in_line - 1) - 0.5) if in_line > 1 else 0.0
            bolt += 1
    return x, y


@kernel
def _components(axis: _Motion, cos: float, sin: float, x: float, y: float) -> tuple[float, float]:
    """How far `axis` moves the bolt at (x, y) along the direction (cos, sin), and across it."""
    d_x, d_y = axis.u_x - axis.turn * y, axis.u_y + axis.turn * x
    return d_x * cos + d_y * sin, d_y * cos - d_x * sin


@kernel
def _resultants(
    x: Array, y: Array, load: _Motion, axis_a: _Motion, axis_b: _Motion, a: float, b: float
) -> tuple[float, ...]:
    """The sum of the bolt forces when the plate moves by load + a axis_a + b axis_b.

    P, F_a and F_b are its components along these three motions. K_ab is dF_a/db, and so on.
    """
    u_x = load.u_x + a * axis_a.u_x + b * axis_b.u_x
    u_y = load.u_y + a * axis_a.u_y + b * axis_b.u_y
    turn = load.turn + a * axis_a.turn + b * axis_b.turn
    farthest, largest = 0, 0.0
    for i in range(len(x)):
        squared = (u_x - turn * y[i]) ** 2 + (u_y + turn * x[i]) ** 2
        if squared > largest:
            farthest, largest = i, squared

    P = F_a = F_b = K_aa = K_ab = K_ba = K_bb = 0.0
    for k in range(len(x)):
        i = (farthest + k) % len(x)  # the farthest bolt comes first, because it sets the scale for the others
        d_x, d_y = u_x - turn * y[i], u_y + turn * x[i]
        d = math.sqrt(d_x * d_x + d_y * d_y) + 1e-30
        mu_delta = MU_DELTA_MAX * d / math.sqrt(largest)
        rising = -math.expm1(-mu_delta)
        R = rising**POWER
        along_load, _ = _components(load, d_x / d, d_y / d, x[i], y[i])
        along_a, across_a = _components(axis_a, d_x / d, d_y / d, x[i], y[i])
        along_b, across_b = _components(axis_b, d_x / d, d_y / d, x[i], y[i])
        P, F_a, F_b = P + R * along_load, F_a + R * along_a, F_b + R * along_b

        if k == 0:
            growth_a, growth_b = along_a / d, along_b / d  # relative growth of the farthest bolt's movement
        R_log_slope = POWER * R * (1 - rising) * mu_delta / rising  # Δ dR/dΔ
        dR_da, dR_db = R_log_slope * (along_a / d - growth_a), R_log_slope * (along_b / d - growth_b)
        K_aa += dR_da * along_a + R * across_a / d * across_a
        K_ab += dR_db * along_a + R * across_b / d * across_a
        K_ba += dR_da * along_b + R * across_a / d * across_b
        K_bb += dR_db * along_b + R * across_b / d * across_b
    return P, F_a, F_b, K_aa, K_ab, K_ba, K_bb


@kernel
def _solve(x: Array, y: Array, e: float, angle: float) -> float:
    """Find C by Newton's method. The unknown is the plate's motion, which is finite even if the centre is far away."""
    sin, cos = math.sin(angle), math.cos(angle)
    size = math.hypot(1.0, e * cos)
    force, moment = 1 / size, e * cos / size
    load = _Motion(force * sin, force * cos, moment)
    # These two axes are at right angles to the load, so the bolt forces along them must add up to zero.
    axis_a, axis_b = _Motion(cos, -sin, 0.0), _Motion(-moment * sin, -moment * cos, force)

    a = b = step_a = step_b = 0.0  # the elastic solution
    best = math.inf
    for _ in range(_MOST_STEPS):
        P, F_a, F_b, K_aa, K_ab, K_ba, K_bb = _resultants(x, y, load, axis_a, axis_b, a + step_a, b + step_b)
        misfit = math.hypot(F_a, F_b) / P
        moved = abs(step_a) + abs(step_b)
        if misfit < _TOLERANCE or (0 < moved < 1e-11 and misfit < 1e-4):
            return (P + (a + step_a) * F_a + (b + step_b) * F_b) / size  # by virtual work
        # If the centre lies on a bolt, R is infinitely steep there. Full steps would jump from one side to the other.
        if misfit > 0.7 * best and moved > 1e-12:
            step_a, step_b = 0.5 * step_a, 0.5 * step_b
            best *= 1.2
            continue
        a, b, best = a + step_a, b + step_b, misfit
        determinant = K_aa * K_bb - K_ab * K_ba
        step_a = (K_ab * F_b - K_bb * F_a) / determinant
        step_b = (K_ba * F_a - K_aa * F_b) / determinant
    return math.nan


@kernel
def _coefficients(cases: Array) -> Array:
    C = np.empty(len(cases))
    for i, (lines, rows, rows_inner, gauge, span, e, angle) in enumerate(cases):
        x, y = _place_bolts(int(lines), int(rows), int(rows_inner), gauge, span)
        radius = math.sqrt(np.mean(x**2 + y**2))  # the radius of gyration is the solver's unit of length
        if e == 0 or angle >= math.pi / 2:
            C[i] = len(x) * R_MAX
        elif radius == 0:  # a single bolt cannot carry a moment
            C[i] = 0.0
        else:
            C[i] = _solve(x / radius, y / radius, e / radius, angle)
    return C


def instantaneous_centre(
    rows: Array, rows_inner: Array, lines: Array, span: Array, eccentricity: Array, angle: Array,
    gauge: Array | None = None,
) -> Result:  # fmt: skip
    """The plate rotates about the point at which the bolt forces balance the load. Each bolt carries

        R = R_ult (1 − exp(−10 Δ))^0.55

    The deformation Δ, in inches, is proportional to the distance from that point, and is 0.34 at the farthest bolt.
    C = P / R_ult, and E_r = C / number of bolts. The load passes through a point at the height of the
    centroid, at the distance `eccentricity` from it, on the side of the first line (the beam end).
    """
    cases = as_rows(lines, rows, rows_inner, 0.0 if gauge is None else gauge, span, -eccentricity, np.radians(angle))
    C = _coefficients(cases)
    return {"C": C, "E_r": C / bolt_count(rows, rows_inner, lines), "mode": (eccentricity == 0) | (angle == 90)}


def group_load(
    rows: Array, rows_inner: Array, lines: Array, span: Array, eccentricity: Array, angle: Array, R_bolt: Array,
    groups: Array, gauge: Array | None = None,
) -> Result:  # fmt: skip
    """P = C R_ult for each group, with C of `bolt-group-ic` and one bolt's measured strength."""
    result = instantaneous_centre(rows, rows_inner, lines, span, eccentricity, angle, gauge)
    return result | {"resistance": groups * result["C"] * R_bolt}


def _eccentricity_factor(
    rows: Array, rows_inner: Array, lines: Array, span: Array, eccentricity: Array, angle: Array,
    gauge: Array | None = None,
) -> Array:  # fmt: skip
    return instantaneous_centre(rows, rows_inner, lines, span, eccentricity, angle, gauge)["E_r"]


ECCENTRICITY_RULES = (Rule("E_r", "derived", "C per bolt, by bolt-group-ic", _eccentricity_factor),)

BOLT_GROUP = Model(
    name="bolt-group-ic",
    title="Instantaneous centre, coefficient",
    family="web",
    level="ultimate",
    source="AISCManual",
    summary="The coefficient C of a rectangular bolt group under an eccentric, inclined load.",
    function=instantaneous_centre,
    modes={"rotation": "bolt or hole", "translation": "bolt or hole"},
    outputs=(
        Output("C", "ratio", "strength of the group / strength of one bolt", "Part 7"),
        Output("E_r", "ratio", "C per bolt"),
    ),
    predicts_resistance=False,
    departures=(
        "Without eccentricity, C is 0.9815 times the number of bolts. This is the limiting value of the method, so C "
        "is continuous. For a concentric load, the Manual takes C as the number of bolts.",
    ),
)

GROUP_LOAD = replace(
    BOLT_GROUP,
    name="bolt-group-ic-load",
    title="Instantaneous centre",
    summary="The load that breaks an eccentric bolt group: C times one bolt's strength.",
    function=group_load,
    predicts_resistance=True,
    limit_state="bolt or hole",
    limits=(*BOLT_GROUP.limits, CARBON_STEEL),
)
