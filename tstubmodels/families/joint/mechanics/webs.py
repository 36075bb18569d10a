"""The webs of column and beam, and the beam's flange: EN 1993-1-8:2005, 6.2.6 and Table 6.11."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array


class Section(NamedTuple):
    h: Array
    b: Array
    t_f: Array
    t_w: Array
    r: Array

    @property
    def area(self) -> Array:
        return 2 * self.b * self.t_f + (self.h - 2 * self.t_f) * self.t_w + (4 - np.pi) * self.r**2

    @property
    def W_pl(self) -> Array:
        web = self.h - 2 * self.t_f
        fillets = (4 - np.pi) * self.r**2 * (web / 2 - 0.2234 * self.r)
        return self.b * self.t_f * (self.h - self.t_f) + self.t_w * web**2 / 4 + fillets

    @property
    def I_y(self) -> Array:
        web = self.h - 2 * self.t_f
        fillets = 0.03 * self.r**4 + (4 - np.pi) * self.r**2 * (web / 2 - 0.2234 * self.r) ** 2
        return (self.b * self.h**3 - (self.b - self.t_w) * web**3) / 12 + fillets


class ColumnWeb:
    """β is 1 for a one-sided joint, and 0 for a two-sided one with equal moments."""

    def __init__(self, column: Section, doublers: Array, beta: float) -> None:
        self.column, self.beta = column, beta
        self.d_c = column.h - 2 * (column.t_f + column.r)
        self.t = column.t_w * (1 + doublers / 2)  # 6.2.6.2(6)
        A_vc = column.area - 2 * column.b * column.t_f + (column.t_w + 2 * column.r) * column.t_f
        self.A_vc = A_vc + (doublers > 0) * self.d_c * column.t_w  # 6.2.6.1(6): a second plate adds nothing

    def with_fillet_welded_doublers(self, grade: Array) -> Array:
        """The thickness in tension by 6.2.6.3(8), which is the same for one doubler and for two."""
        return np.minimum(self.t, np.where(grade < 420, 1.4, 1.3) * self.column.t_w)

    def omega(self, b_eff: Array, t: Array) -> Array:
        """Table 6.3."""
        return 1 / np.sqrt(1 + 1.3 * self.beta * (b_eff * t / self.A_vc) ** 2)

    def yield_force(self, b_eff: Array, t: Array, f: Array) -> Array:
        """Eq. 6.15."""
        return self.omega(b_eff, t) * b_eff * t * f

    def buckling(self, b_eff: Array, f: Array, E: Array) -> tuple[Array, Array]:
        """The slenderness λ_p and the reduction factor ρ, by Eq. 6.13."""
        slenderness = 0.932 * np.sqrt(b_eff * self.d_c * f / E) / self.t
        return slenderness, np.where(slenderness > 0.72, np.minimum((slenderness - 0.2) / slenderness**2, 1), 1)

    def in_compression(self, b_eff: Array, f: Array, E: Array, gamma_M0: Array, gamma_M1: Array) -> Array:
        """Eq. 6.9, with k_wc = 1."""
        _, rho = self.buckling(b_eff, f, E)
        return self.yield_force(b_eff, self.t, f) * np.minimum(1 / gamma_M0, rho / gamma_M1)

    def in_shear(self, f: Array, is_framed: Array, d_s: Array, t_stiffener: Array) -> Array:
        """V_wp/β by Eq. 6.7, plus Eq. 6.8 if there are two stiffeners. They have the column's width and steel."""
        if not self.beta:
            return np.array(np.inf)
        M_pl_fc = self.column.b * self.column.t_f**2 * f / 4
        M_pl_st = self.column.b * t_stiffener**2 * f / 4
        V_wp_add = np.minimum(4 * M_pl_fc, 2 * M_pl_fc + 2 * M_pl_st) / d_s
        return 0.9 * f * self.A_vc / np.sqrt(3) + is_framed * V_wp_add

    def k(self, b_eff: Array) -> Array:
        """k2 or k3."""
        return 0.7 * b_eff * self.t / self.d_c


def beam_in_compression(beam: Section, f: Array) -> Array:
    """Eq. 6.21 with the plastic moment. In a beam deeper than 600 mm, the web gives at most 20 %."""
    whole = beam.W_pl * f / (beam.h - beam.t_f)
    return np.where(beam.h > 600, np.minimum(whole, beam.b * beam.t_f * f / 0.8), whole)
