"""The dimensions and materials of a joint, as its finite-element model needs them. y runs down from the beam's top."""

from dataclasses import dataclass

import numpy as np

from tstubmodels.families.joint.family import CONFIGURATIONS, ON_A_COLUMN, ROWS
from tstubmodels.families.tstub.rules import true_strength
from tstubmodels.fe.bolted_plate import Holes, seat_radius
from tstubmodels.fe.steel import Steel
from tstubmodels.fe.tee import Tee

_LEAST_STRIP = 2.0  # mm. A weld takes up any narrower strip of plate beside it.


@dataclass(frozen=True, kw_only=True)
class Specimen:
    """The attributes are fields, in N, mm and MPa."""

    configuration: float
    h_beam: float
    b_beam: float
    t_f_beam: float
    t_w_beam: float
    t_p: float
    b_p: float
    overhang: float
    a_flange: float
    a_compression: float
    a_web: float
    E: float

    gauge: float
    y_1: float
    y_2: float | None = None
    y_3: float | None = None
    y_4: float | None = None
    y_5: float | None = None
    y_6: float | None = None
    e_x: float = 0.0
    d_b: float
    d_0: float
    A_s: float
    d_w: float
    t_washer: float
    L_b: float
    preload: float

    h_c: float = 0.0
    b_f_c: float = 0.0
    t_f_c: float = 0.0
    t_w_c: float = 0.0
    r_c: float = 0.0
    e_1: float | None = None
    tension_stiffener: float
    compression_stiffener: float

    @property
    def kind(self) -> str:
        return CONFIGURATIONS[int(self.configuration)]

    @property
    def column(self) -> Tee | None:
        return Tee(self.t_f_c, self.b_f_c / 2, self.t_w_c, self.r_c, False, -1) if self.kind in ON_A_COLUMN else None

    @property
    def holes(self) -> Holes:
        ys = [y for name in ROWS if (y := getattr(self, name)) is not None]
        return Holes(self.gauge / 2, ys, self.d_0, seat_radius(self.d_b, self.d_0, self.d_w, self.t_washer))

    @property
    def lever(self) -> float:
        """Between the middles of the beam's flanges."""
        return self.h_beam - self.t_f_beam

    @property
    def plate_ends(self) -> tuple[float, float]:
        """A flush plate is assumed to overhang both flanges equally."""
        return self.y_1 - self.e_x if self.y_1 < 0 else -self.overhang, self.h_beam + self.overhang

    @property
    def web_toe(self) -> float:
        return self.t_w_beam / 2 + np.sqrt(2) * self.a_web

    @property
    def flange_faces(self) -> list[float]:
        return [0.0, self.t_f_beam, self.lever, self.h_beam]

    @property
    def flange_toes(self) -> list[float]:
        """Of the welds at these faces. A weld ends at the edge of the plate."""
        legs = np.sqrt(2) * np.array([-self.a_flange, self.a_flange, -self.a_compression, self.a_compression])
        (first, second, third, last), (top, bottom) = (self.flange_faces + legs).tolist(), self.plate_ends
        return [
            top if first < top + _LEAST_STRIP else first,
            second,
            third,
            bottom if last > bottom - _LEAST_STRIP else last,
        ]

    @property
    def stiffeners(self) -> list[int]:
        """0 is the one at the tension flange, and 1 the one at the compression flange."""
        return [place for place, has in enumerate((self.tension_stiffener, self.compression_stiffener)) if has]


@dataclass(frozen=True, kw_only=True)
class PlasticSpecimen(Specimen):
    """With the further fields that a simulation to failure needs. All parts have the ductility of the end plate."""

    f_y: float
    f_u: float
    f_y_beam: float
    f_u_beam: float
    f_y_c: float = 0.0
    f_u_c: float = 0.0
    E_h: float
    E_u: float
    eps_h: float
    eps_u: float
    f_yb: float
    f_ub: float
    eps_ub_min: float
    eps_ub_max: float

    @property
    def bolt_elongation(self) -> float:
        """At fracture, as for a T-stub."""
        return (self.eps_ub_min + self.eps_ub_max) / 2

    def steel(self, suffix: str) -> Steel:
        f_y, f_u = getattr(self, f"f_y{suffix}"), getattr(self, f"f_u{suffix}")
        f_u_true = float(true_strength(*map(np.array, (f_u, f_y, self.E_h, self.eps_h))))
        return Steel(E=self.E, f_y=f_y, f_u=f_u, f_u_true=f_u_true, E_h=self.E_h, E_u=self.E_u, eps_h=self.eps_h)
