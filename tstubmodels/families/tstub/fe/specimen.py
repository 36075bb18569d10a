"""The dimensions and materials of a T-stub, as its finite-element model needs them."""

from dataclasses import dataclass

import numpy as np

from tstubmodels.fe.steel import Steel


@dataclass(frozen=True, kw_only=True)
class Specimen:
    """The attributes are fields, in N, mm and MPa."""

    t_f: float
    b: float
    m_stem: float
    e: float
    r: float
    t_w: float
    E: float
    n_bolts: float
    d_b: float
    d_0: float
    A_s: float
    d_h: float
    t_head: float
    t_nut: float
    d_w: float
    t_washer: float
    L_b: float
    a_weld: float = 0.0
    pitch: float = 0.0
    n1: float = 0.0
    preload: float = 0.0
    rigid_base: float = 0.0

    @property
    def is_welded(self) -> bool:
        return self.a_weld > 0

    @property
    def rows(self) -> float:
        return self.n_bolts / (4 if self.n1 else 2)

    @property
    def has_half_bolts(self) -> bool:
        """A single row lies in the plane of symmetry."""
        return self.rows == 1

    @property
    def bolt_xs(self) -> list[float]:
        inner = self.t_w / 2 + self.m_stem
        return [inner, inner + self.n1] if self.n1 else [inner]

    @property
    def bolt_y(self) -> float:
        return 0.0 if self.has_half_bolts else self.pitch / 2

    @property
    def half_length(self) -> float:
        return self.bolt_xs[-1] + self.e

    @property
    def leg(self) -> float:
        """The width of the fillet or the weld."""
        return float(np.sqrt(2)) * self.a_weld if self.is_welded else self.r

    @property
    def m(self) -> float:
        return self.m_stem - 0.8 * self.leg

    @property
    def shank_radius(self) -> float:
        return float(np.sqrt(self.A_s / np.pi))

    @property
    def head_radius(self) -> float:
        """Of the face under the head, which is 5 % smaller than the width across the flats."""
        return max(0.95 * self.d_h / 1.13, 1.1 * self.d_0) / 2

    @property
    def washer_radius(self) -> float:
        return max(self.d_w / 2, 1.1 * self.head_radius) if self.t_washer else self.head_radius

    @property
    def head_height(self) -> float:
        return (self.t_head + self.t_nut) / 2

    @property
    def head_z(self) -> float:
        return self.t_f + self.t_washer

    @property
    def anchor_z(self) -> float:
        """The shank has the whole elongation length L_b, so that it also stands for the threads, head and nut."""
        return self.head_z - self.elongation_length

    @property
    def elongation_length(self) -> float:
        """Each T-stub of a pair has half of the bolt."""
        return self.L_b if self.rigid_base else self.L_b / 2


@dataclass(frozen=True, kw_only=True)
class PlasticSpecimen(Steel, Specimen):
    """With the further fields that a simulation to failure needs."""

    eps_u: float
    f_yb: float
    f_ub: float
    eps_ub_min: float
    eps_ub_max: float
