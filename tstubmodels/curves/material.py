"""The stress–strain laws of steel: the law of the curve models, and the rounded curve of stainless steel."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

PROOF_STRAIN = 0.002
_BELOW_PROOF = np.array([2e-5, 1e-4, 3e-4, 8e-4])  # plastic strains


class Material(NamedTuple):
    """The law of the curve models. In true stress it is flat up to eps_h, and has the slopes E_h and E_u after that."""

    f_y: float
    f_u: float
    eps_h: float
    eps_m: float  # the true strain at which the engineering stress reaches f_u, and E_h changes to E_u
    E: float

    @property
    def f_u_true(self) -> float:
        return self.f_u * float(np.exp(self.eps_m))

    @property
    def E_h(self) -> float:
        return (self.f_u_true - self.f_y) / (self.eps_m - self.eps_h)

    @property
    def E_u(self) -> float:
        """When necking starts, the slope of the true stress equals the true stress (Considère's condition)."""
        return self.f_u_true

    def engineering_stress(self, strain: Array, E_u: float | None = None) -> Array:
        true_strain, last = np.log1p(strain), self.f_u_true + (E_u or self.E_u)
        corners = [0, self.f_y / self.E, max(self.eps_h, self.f_y / self.E), self.eps_m, self.eps_m + 1]
        true_stress = np.interp(true_strain, corners, [0, self.f_y, self.f_y, self.f_u_true, last])
        return true_stress / (1 + strain)


def closest_law(f_y: float, f_u: float, eps_h: float, E: float, hardening: Array) -> Material:
    """Choose eps_m by least squares, between yield and the peak. `hardening` is plastic strain and stress."""
    plastic = np.linspace(PROOF_STRAIN, hardening[0, -1], 100)
    stress = np.interp(plastic, *hardening)
    strain = plastic + stress / E
    last = max(float(np.log1p(strain[-1])), 1.5 * eps_h)
    laws = [Material(f_y, f_u, eps_h, float(eps_m), E) for eps_m in np.linspace(eps_h, last, 201)[1:]]
    laws = [law for law in laws if law.E_h > 1.02 * law.f_u_true] or laws[:1]  # otherwise it would exceed f_u
    return min(laws, key=lambda law: float(np.square(law.engineering_stress(strain) - stress).sum()))


def knee(f_y: float, n: float) -> Array:
    """Plastic strain and stress below the proof stress, by the law of Ramberg and Osgood."""
    return np.array([_BELOW_PROOF, f_y * (_BELOW_PROOF / PROOF_STRAIN) ** (1 / n)])


def rounded_curve(f_y: float, f_u: float, E: float, n: float, ductility: float = 1.0) -> Array:
    """Engineering plastic strain and stress, by Arrayago, Real & Gardner (2015), from a secondary source.

    `ductility` scales the strain at f_u, which is 1 − f_y/f_u for austenitic steel.
    """
    E_y, m, eps_u = E / (1 + PROOF_STRAIN * n * E / f_y), 1 + 2.8 * f_y / f_u, ductility * (1 - f_y / f_u)
    share = np.linspace(0, 1, 16) ** 1.25
    plastic = PROOF_STRAIN + share * (f_u - f_y) * (1 / E_y - 1 / E) + eps_u * share**m
    return np.hstack([knee(f_y, n), [plastic, f_y + share * (f_u - f_y)]])


def hot_rolled_curve(f_y: float, f_u: float, E: float) -> Array:
    """Engineering plastic strain and stress of carbon steel, by Yun & Gardner (2017).

    The two strains are from a secondary source, and the shape between them is from memory.
    """
    eps_sh, eps_u = np.clip(0.1 * f_y / f_u - 0.055, 0.015, 0.03), max(0.6 * (1 - f_y / f_u), 0.06)
    share = np.array([0, 0.04, 0.12, 0.2, 0.28, 0.38, 0.5, 0.65, 0.82, 1])
    shape = 0.4 * share + 2 * share / (1 + 400 * share**5) ** 0.2
    stress = f_y + (f_u - f_y) * shape / shape[-1]
    return np.array([eps_sh + share * (eps_u - eps_sh) - stress / E, stress])
