"""Eccentric bolt groups by the instantaneous centre: Crawford & Kulak (1971), as the AISC Manual uses it."""

import math
from dataclasses import replace

import numpy as np

from tstubmodels.core.compiled import as_rows, compiler
from tstubmodels.core.fields import Array, Output
from tstubmodels.core.model import Model, Result
from tstubmodels.core.rules import Rule

kernel = compiler()

MU_DELTA_MAX = 10 * 0.34  # the curve's 10 per inch, times the farthest bolt's 0.34 in
POWER = 0.55
R_MAX = (1 - math.exp(-MU_DELTA_MAX)) ** POWER
_TOLERANCE = 1e-7
_MOST_STEPS = 200


@kernel
def _place_bolts(xy: Array, lines: int, rows: int, rows_inner: int, gauge: float, span: float) -> tuple[int, float]:
    """Fill xy with positions about the centroid, over the radius of gyration. Gives the count and that radius."""
    count = 0
    for line in range(lines):
        in_line = rows if line == 0 else rows_inner
        for row in range(in_line):
            xy[count, 0] = line * gauge
            xy[count, 1] = span * (row / (in_line - 1) - 0.5) if in_line > 1 else 0.0
            count += 1
    centroid = gauge * rows_inner * lines * (lines - 1) / 2 / count
    squares = 0.0
    for i in range(count):
        xy[i, 0] -= centroid
        squares += xy[i, 0] ** 2 + xy[i, 1] ** 2
    radius = math.sqrt(squares / count)
    for i in range(count):
        xy[i, 0] /= radius
        xy[i, 1] /= radius
    return count, radius


@kernel
def _resultants(xy: Array, count: int, axes: Array, a: float, b: float, out: Array) -> None:
    """Bolt forces for the motion axes[0] + a axes[1] + b axes[2], each axis being (u_x, u_y, rotation).

    out[j] is their resultant along axes[j], followed by its derivatives in a and b.
    """
    u_x = axes[0, 0] + a * axes[1, 0] + b * axes[2, 0]
    u_y = axes[0, 1] + a * axes[1, 1] + b * axes[2, 1]
    turn = axes[0, 2] + a * axes[1, 2] + b * axes[2, 2]
    farthest, largest = 0, 0.0
    for i in range(count):
        squared = (u_x - turn * xy[i, 1]) ** 2 + (u_y + turn * xy[i, 0]) ** 2
        if squared > largest:
            farthest, largest = i, squared
    largest = math.sqrt(largest)

    out[:] = 0.0
    growth_a = growth_b = 0.0  # of the farthest bolt's movement, relative to it
    for k in range(count):
        i = (farthest + k) % count
        x, y = xy[i, 0], xy[i, 1]
        d_x, d_y = u_x - turn * y, u_y + turn * x
        d = math.sqrt(d_x * d_x + d_y * d_y) + 1e-30
        c, s, arm = d_x / d, d_y / d, (d_y * x - d_x * y) / d
        mu_delta = MU_DELTA_MAX * d / largest
        rising = -math.expm1(-mu_delta)
        R = rising**POWER
        R_log_slope = POWER * R * (1 - rising) * mu_delta / rising  # Δ dR/dΔ
        along = (
            axes[0, 0] * c + axes[0, 1] * s + axes[0, 2] * arm,
            axes[1, 0] * c + axes[1, 1] * s + axes[1, 2] * arm,
            axes[2, 0] * c + axes[2, 1] * s + axes[2, 2] * arm,
        )
        across = (
            axes[0, 1] * c - axes[0, 0] * s + axes[0, 2] * (c * x + s * y),
            axes[1, 1] * c - axes[1, 0] * s + axes[1, 2] * (c * x + s * y),
            axes[2, 1] * c - axes[2, 0] * s + axes[2, 2] * (c * x + s * y),
        )
        if k == 0:
            growth_a, growth_b = along[1] / d, along[2] / d
        for j in range(3):
            out[j, 0] += R * along[j]
            out[j, 1] += R_log_slope * (along[1] / d - growth_a) * along[j] + R * across[1] / d * across[j]
            out[j, 2] += R_log_slope * (along[2] / d - growth_b) * along[j] + R * across[2] / d * across[j]


@kernel
def _solve(xy: Array, count: int, e: float, angle: float, axes: Array, W: Array) -> float:
    """C by Newton's method on the plate's motion, which stays finite when the centre is far away."""
    sin, cos = math.sin(angle), math.cos(angle)
    size = math.hypot(1.0, e * cos)
    force, moment = 1 / size, e * cos / size
    # The load, and two axes at right angles to it, along which the bolt forces must cancel.
    axes[0, 0], axes[0, 1], axes[0, 2] = force * sin, force * cos, moment
    axes[1, 0], axes[1, 1], axes[1, 2] = cos, -sin, 0.0
    axes[2, 0], axes[2, 1], axes[2, 2] = -moment * sin, -moment * cos, force

    a = b = step_a = step_b = 0.0  # the elastic solution
    best = math.inf
    for _ in range(_MOST_STEPS):
        _resultants(xy, count, axes, a + step_a, b + step_b, W)
        misfit = math.hypot(W[1, 0], W[2, 0]) / W[0, 0]
        moved = abs(step_a) + abs(step_b)
        if misfit < _TOLERANCE or (0 < moved < 1e-11 and misfit < 1e-4):
            return (W[0, 0] + (a + step_a) * W[1, 0] + (b + step_b) * W[2, 0]) / size  # by virtual work
        # Full steps hop from side to side of a centre that lies on a bolt, where R is infinitely steep.
        if misfit > 0.7 * best and moved > 1e-12:
            step_a, step_b = 0.5 * step_a, 0.5 * step_b
            best *= 1.2
            continue
        a, b, best = a + step_a, b + step_b, misfit
        determinant = W[1, 1] * W[2, 2] - W[1, 2] * W[2, 1]
        step_a = (W[1, 2] * W[2, 0] - W[2, 2] * W[1, 0]) / determinant
        step_b = (W[2, 1] * W[1, 0] - W[1, 1] * W[2, 0]) / determinant
    return math.nan


@kernel
def _coefficients(cases: Array, most_bolts: int) -> Array:
    C = np.full(len(cases), np.nan)
    xy, axes, W = np.empty((most_bolts, 2)), np.empty((3, 3)), np.empty((3, 3))
    for i in range(len(cases)):
        lines, rows, rows_inner, gauge, span, e, angle = cases[i]
        count, radius = _place_bolts(xy, int(lines), int(rows), int(rows_inner), gauge, span)
        if e == 0 or angle >= math.pi / 2:
            C[i] = count * R_MAX
        elif radius == 0:  # one bolt carries no moment
            C[i] = 0.0
        else:
            C[i] = _solve(xy, count, e / radius, angle, axes, W)
    return C


def bolt_count(rows: Array, rows_inner: Array, lines: Array) -> Array:
    return rows + (lines - 1) * rows_inner


def instantaneous_centre(
    rows: Array, rows_inner: Array, lines: Array, span: Array, eccentricity: Array, angle: Array,
    gauge: Array | None = None,
) -> Result:  # fmt: skip
    """The plate turns about the point at which the bolt forces balance the load. Each bolt carries

        R = R_ult (1 − exp(−10 Δ))^0.55

    with Δ in inches, in proportion to its distance from that point and 0.34 in at the farthest bolt.
    C = P / R_ult, and E_r = C / number of bolts. The load passes through a point at the height of the
    centroid, `eccentricity` from it, on the side of the first line (the beam end).
    """
    count = bolt_count(rows, rows_inner, lines)
    cases = as_rows(lines, rows, rows_inner, 0.0 if gauge is None else gauge, span, -eccentricity, np.radians(angle))
    C = _coefficients(cases, int(np.max(count)))
    return {"C": C, "E_r": C / count, "mode": (eccentricity == 0) | (angle == 90)}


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
        Output("C", "ratio", "strength of the group over that of one bolt", "Part 7"),
        Output("E_r", "ratio", "C per bolt"),
    ),
    predicts_resistance=False,
    departures=(
        "With no eccentricity C is 0.9815 times the number of bolts, the limit of the method, so that C is "
        "continuous. The Manual takes the number of bolts itself for a concentric load.",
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
)
