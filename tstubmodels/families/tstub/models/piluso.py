"""Piluso, Faella & Rizzano (2001), J. Struct. Eng. 127(6), 686–704. The equations come from secondary sources."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.families.common import CARBON_STEEL, as_records
from tstubmodels.families.tstub.fields import PRYING_FACTOR, prying_factor
from tstubmodels.families.tstub.mechanics import hinge
from tstubmodels.families.tstub.mechanics.in_series import Spring, per_case
from tstubmodels.families.tstub.rules import MILD_STEEL, PAIR, SMALL_DISPLACEMENT

CURVE_POINTS = 101
TYPE_1, TYPE_2, TYPE_3 = range(3)


def _zeta(m: Array, r: Array, t_f: Array) -> Array:
    """The flange is taken as clamped at ζ r from the face of the stem."""
    return 0.16 * (m + 0.8 * r) / t_f - 0.08


def _greatest_shift(m: Array, r: Array) -> Array:
    """The value of ζ r at which d(m′/t_f)/dt_f = 0. Above this value, a thinner flange would be stiffer."""
    return (m + 0.72 * r) / 2


def _is_clamped_in_the_fillet(m: Array, r: Array, t_f: Array) -> Array:
    return _zeta(m, r, t_f) * r <= np.minimum(r, _greatest_shift(m, r))


class _Flange(NamedTuple):
    material: dict[str, Array]  # the arguments of `hinge.steel`
    t_f: Array
    m: Array
    n: Array
    psi: Array
    mu_u: Array  # M_u/M_y
    F_u: Array  # the load at which M = M_u
    flexibility: Array  # elastic opening per unit load

    def opening(self, force: Array) -> Array:
        """The elastic and plastic displacement of one flange."""
        t_f, m, n, psi, xi = self.t_f, self.m, self.n, self.psi, force / self.F_u
        G_1 = hinge.rotations(as_records(mu=xi * self.mu_u, **self.material))
        G_2 = hinge.rotations(as_records(mu=psi * xi * self.mu_u, **self.material))
        theta_1 = m / (t_f * (1 + psi)) * G_1
        theta_2 = m / t_f * (psi / (1 + psi) + n / m) * G_2
        return force * self.flexibility + theta_1 * m + np.maximum(theta_1 - theta_2, 0) * n

    def spring(self, F: Array, bolt_flexibility: Array, points: int) -> Spring:
        forces = np.outer(np.linspace(0, 1, points), F)
        return Spring(forces.T, np.transpose([self.opening(force) for force in forces]), (forces * bolt_flexibility).T)


def ultimate(
    t_f: Array, b: Array, m: Array, e_min: Array, r: Array, f_y: Array, f_u_true: Array, E: Array, E_h: Array,
    E_u: Array, eps_h: Array, eps_u: Array, n_bolts: Array, A_b: Array, A_bolt: Array, f_bolt: Array, d_w: Array,
    d_h: Array, t_head: Array, t_nut: Array, L_b: Array | None = None,
) -> Result:  # fmt: skip
    """With b_eff = min(b, d_h + 2m) for each row, M_y = b_eff t² f_y / 6, λ = n/m and β = 2 M_u / (B_u m):

        type 1, β ≤ 2λ/(1 + 2λ) [1 − (1 + λ) d_w/(8n)]:  F = M (32n − 2d_w) / (8mn − (m + n) d_w), ψ = 1
        type 2, β ≤ 2:                                   F = 2M (1 + ψ)/m, ψ = (2 − β) λ / (β (1 + λ))
        type 3:                                          F = 2 B_u

    θ1 = m G(ξ) / (t (1 + ψ)) and θ2 = (m/t)(ψ/(1 + ψ) + λ) G(ψξ), with ξ = M/M_u. The plastic displacement
    of one T-stub is δ_p = θ1 m + max(θ1 − θ2, 0) n. The displacement of a pair is δ = F δ_y/F_y + 2δ_p. Type 3 has
    no curve, so its displacement is NaN.

    One flange has the stiffness 0.5 E b_eff t³/m′³, with m′ = m + 0.8r − ζr and ζ = 0.16 (m + 0.8r)/t − 0.08.
    """
    n, rows = e_min, n_bolts / 2
    material = {"f_y": f_y, "f_u_true": f_u_true, "E": E, "E_h": E_h, "E_u": E_u, "eps_h": eps_h, "eps_u": eps_u}
    mu_u = hinge.ultimate_moments(as_records(**material))
    b_eff = np.minimum(b, rows * (d_h + 2 * m))
    M_y = b_eff * t_f**2 * f_y / 6
    B_u = rows * A_bolt * f_bolt
    lambda_, beta = n / m, 2 * mu_u * M_y / (B_u * m)

    type_1 = beta <= 2 * lambda_ / (1 + 2 * lambda_) * (1 - (1 + lambda_) * d_w / (8 * n))
    type_3 = beta > 2
    psi_2 = np.maximum((2 - beta) * lambda_ / (beta * (1 + lambda_)), 0)
    psi = np.where(type_1, 1.0, psi_2)
    F_1 = mu_u * M_y * (32 * n - 2 * d_w) / (8 * m * n - (m + n) * d_w)
    F_2 = 2 * mu_u * M_y * (1 + psi_2) / m
    F_flange = np.where(type_1, F_1, F_2)  # the load at ξ = 1
    F = np.where(type_3, 2 * B_u, F_flange)

    m_prime = m + 0.8 * r - np.minimum(_zeta(m, r, t_f) * r, _greatest_shift(m, r))
    flange = _Flange(material, t_f, m, n, psi, mu_u, F_flange, flexibility=m_prime**3 / (0.5 * E * b_eff * t_f**3))
    bolt_length = 2 * t_f + (t_nut + t_head) / 2 if L_b is None else L_b
    F_y = F_flange / mu_u
    bolt_flexibility = (F_y / 2 + psi * M_y / n) * bolt_length / (E * rows * A_b) / F_y

    return {
        "resistance": F,
        "mode": np.select([type_3, type_1], [TYPE_3, TYPE_1], TYPE_2),
        "displacement": lambda: np.where(type_3, np.nan, 2 * flange.opening(F) + F * bolt_flexibility),
        "stiffness": lambda: np.where(type_3, np.nan, 1 / (2 * flange.flexibility + bolt_flexibility)),
        "spring": partial(flange.spring, F, bolt_flexibility),
        "F_1": F_1,
        "F_2": F_2,
        "F_3": 2 * B_u,
        "M_u_over_M_y": mu_u,
        "beta": beta,
        "lambda": lambda_,
        "psi": psi,
        "b_eff": b_eff,
        "prying_factor": lambda: prying_factor(F, psi * mu_u * M_y / n),
    }


def curve(**inputs: Any) -> tuple[Array, Array]:
    result = ultimate(**inputs)
    force, flange, bolts = result["spring"](CURVE_POINTS)
    return np.where(per_case(result["mode"] == TYPE_3), np.nan, 2 * flange + bolts), force


PILUSO = Model(
    name="piluso-2001",
    title="Piluso et al. (2001)",
    family="tstub",
    level="ultimate",
    source="Piluso2001",
    summary="Closed-form curve up to fracture. As in the paper, B_u is the shank area times the nominal f_ub.",
    function=ultimate,
    curve=curve,
    reads={"A_bolt": "A_b", "f_bolt": "f_ub_nominal"},
    modes={"1": "flange", "2": "flange and bolts", "3": "bolts"},
    outputs=(
        Output("displacement", "length", "displacement of the coupled T-stubs at failure; NaN in type 3"),
        Output("stiffness", "stiffness", "initial stiffness of the coupled T-stubs; NaN in type 3"),
        Output("F_1", "force", "type 1: the flange breaks; β selects the type", "type 1"),
        Output("F_2", "force", "type 2: the bolts break, with a hinge at the stem", "type 2"),
        Output("F_3", "force", "type 3: the bolts break", "type 3"),
        Output("M_u_over_M_y", "ratio", "ultimate moment / moment at first yield", working=True),
        Output("beta", "ratio", "β = 2 M_u / (B_u m)", working=True),
        Output("lambda", "ratio", "λ = n/m", working=True),
        Output("psi", "ratio", "moment at the bolts / moment at the stem", working=True),
        Output("b_eff", "length", "effective width", working=True),
        PRYING_FACTOR,
    ),
    limits=(
        Limit("one bolt a side", lambda n_bolts: n_bolts == 2),
        Limit(
            "flange not too thin for the stiffness formula (ζ ≤ 1)", _is_clamped_in_the_fillet, outputs=("stiffness",)
        ),
        MILD_STEEL,
        PAIR,
        SMALL_DISPLACEMENT,
        CARBON_STEEL,
    ),
    departures=(
        "The paper has one bolt on each side. For more rows, we add up the widths and the bolt strengths.",
        "With the printed formula, the stiffness of a thin flange grows without limit as the flange gets thinner. We "
        "limit ζr to (m + 0.72r)/2, where that growth starts, and mark the case as outside the range.",
        "The paper's bolt length, 2t + (t_nut + t_head)/2, is used only if neither L_b nor the grip is given.",
    ),
)

STRESS_AREA = replace(
    PILUSO,
    name="piluso-2001-stress-area",
    title="Piluso et al. (2001), stress area",
    summary="As piluso-2001, but B_u is the stress area times the actual f_ub.",
    reads={"A_bolt": "A_s", "f_bolt": "f_ub"},
)
