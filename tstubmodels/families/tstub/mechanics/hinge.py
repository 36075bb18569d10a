"""The plastic hinge of Piluso et al. (2001), as Francavilla et al. (2016) give it in Eq. 3 to 12 and Annex A.

κ is the curvature χ/χ_y and μ the moment M/M_y of a rectangular section with a four-branch true stress law.
"""

import math
from typing import NamedTuple

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array

kernel = compiler()


class Steel(NamedTuple):
    eps_y: float
    kappa_h: float
    kappa_m: float
    kappa_u: float
    h: float  # E_h / E
    g: float  # (E_h − E_u) / E
    mu_h: float
    mu_m: float
    mu_u: float


@kernel
def _branch(kappa: float, start: float) -> float:
    return 0.5 * (kappa - start) * (1 - start / kappa) * (2 + start / kappa) if kappa > start else 0.0


@kernel
def moment(kappa: float, kappa_h: float, kappa_m: float, h: float, g: float) -> float:
    """Eq. 4 to 7. The last term of Eq. 7 is subtracted: the modulus falls from E_h to E_u."""
    if kappa <= 1:
        return kappa
    return 0.5 * (3 - 1 / kappa**2) + h * _branch(kappa, kappa_h) - g * _branch(kappa, kappa_m)


@kernel
def steel(f_y: float, f_u_true: float, E: float, E_h: float, E_u: float, eps_h: float, eps_u: float) -> Steel:
    eps_y = f_y / E
    kappa_h = max(eps_h / eps_y, 1.0)
    kappa_m = kappa_h + (f_u_true - f_y) / E_h / eps_y
    kappa_u = eps_u / eps_y
    h, g = E_h / E, (E_h - E_u) / E
    return Steel(
        eps_y, kappa_h, kappa_m, kappa_u, h, g,
        moment(kappa_h, kappa_h, kappa_m, h, g),
        moment(kappa_m, kappa_h, kappa_m, h, g),
        moment(kappa_u, kappa_h, kappa_m, h, g),
    )  # fmt: skip


@kernel
def curvature(mu: float, s: Steel) -> float:
    """The inverse of `moment` above yield. Eq. 6 and 7 times κ² are cubics κ³ + 3pκ² + 2r = 0."""
    if mu <= s.mu_h:
        return 1 / math.sqrt(3 - 2 * mu)
    g = s.g if mu > s.mu_m else 0.0
    p = (3 - 2 * mu - 3 * s.h * s.kappa_h + 3 * g * s.kappa_m) / (6 * (s.h - g))
    r = (s.h * s.kappa_h**3 - g * s.kappa_m**3 - 1) / (4 * (s.h - g))
    discriminant = r * (r + 2 * p**3)
    if discriminant > 0 and r < 0:
        u = np.cbrt(math.sqrt(discriminant) - r - p**3)
        return u + p * p / u - p
    cosine = min(max(-(r + p**3) / abs(p) ** 3, -1.0), 1.0)
    return 2 * abs(p) * math.cos(math.acos(cosine) / 3) - p


@kernel
def rotation_at(kappa: float, mu: float, s: Steel) -> tuple[float, float]:
    """G at a point (κ, μ) past yield, and dG/dμ."""
    hardening = s.h * max(kappa - s.kappa_h, 0.0) ** 3 - s.g * max(kappa - s.kappa_m, 0.0) ** 3
    work = (3 * kappa - 3 + (1 + hardening) / kappa) / mu
    return s.eps_y * (2 * kappa - work - 1), s.eps_y * work / mu


@kernel
def rotation_and_rate(mu: float, s: Steel) -> tuple[float, float]:
    return rotation_at(curvature(mu, s), mu, s) if mu > 1 else (0.0, 0.0)


@kernel
def rotation(mu: float, s: Steel) -> float:
    """D, F or G of Annex A (Eq. 8a, 12a, 17a): a cantilever of length L rotates by L/t_f times this value."""
    return rotation_and_rate(mu, s)[0]


@kernel
def moment_near(G: float, s: Steel) -> float:
    """An estimate of the μ that gives the rotation G. It assumes that the steel hardens with E_h from the start."""
    g = max(G, 0.0) / s.eps_y
    return moment(max(0.5 * (g + math.sqrt(g * g + 6 * g / s.h)), 1.0), s.kappa_h, s.kappa_m, s.h, s.g)


@kernel
def ultimate_moments(cases: Array) -> Array:
    """M_u/M_y for each record. A record holds the arguments of `steel`."""
    return np.array([steel(c.f_y, c.f_u_true, c.E, c.E_h, c.E_u, c.eps_h, c.eps_u).mu_u for c in cases])


@kernel
def rotations(cases: Array) -> Array:
    """`rotation` for each record. A record holds `mu` and the arguments of `steel`."""
    return np.array([rotation(c.mu, steel(c.f_y, c.f_u_true, c.E, c.E_h, c.E_u, c.eps_h, c.eps_u)) for c in cases])
