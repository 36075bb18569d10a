"""The inputs of the joint models. Each attribute is a field of the family; a default of None makes it optional."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tstubmodels.core.arrays import where
from tstubmodels.core.declare.fields import Array
from tstubmodels.families.joint.family import ON_A_COLUMN
from tstubmodels.families.joint.mechanics.webs import ColumnWeb, Section
from tstubmodels.parts.steel import nominal_yield


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """The inputs that the stiffness needs."""

    configuration: str
    alpha_form: str

    h_beam: Array
    t_f_beam: Array
    t_w_beam: Array

    t_p: Array
    b_p: Array
    overhang: Array
    a_flange: Array
    a_compression: Array
    a_web: Array

    y_1: Array
    y_2: Array | None = None
    y_3: Array | None = None
    y_4: Array | None = None
    y_5: Array | None = None
    y_6: Array | None = None
    e_x: Array | None = None
    gauge: Array
    n1: Array
    A_s: Array
    L_b: Array
    E: Array

    # A joint on a column needs the next five fields.
    h_c: Any = None
    b_f_c: Any = None
    t_f_c: Any = None
    t_w_c: Any = None
    r_c: Any = None
    e_1: Array | None = None
    tension_stiffener: Array
    compression_stiffener: Array
    doublers: Array

    @cached_property
    def ys(self) -> list[Array]:
        return [y for y in (self.y_1, self.y_2, self.y_3, self.y_4, self.y_5, self.y_6) if y is not None]

    @cached_property
    def levers(self) -> list[Array]:
        """The lever arms: from each bolt row to the middle of the compression flange."""
        return [self.h_beam - self.t_f_beam / 2 - y for y in self.ys]

    @cached_property
    def web(self) -> ColumnWeb | None:
        if self.configuration not in ON_A_COLUMN:
            return None
        column = Section(self.h_c, self.b_f_c, self.t_f_c, self.t_w_c, self.r_c)
        return ColumnWeb(column, self.doublers, beta=float(self.configuration == "one-sided"))

    @cached_property
    def b_eff_c(self) -> Array:
        """The length of the column's web in compression, by Eq. 6.11."""
        leg = np.sqrt(2) * self.a_compression
        s_p = self.t_p + np.clip(self.overhang - leg, 0, self.t_p)
        return self.t_f_beam + 2 * leg + 5 * (self.t_f_c + self.r_c) + s_p

    @property
    def e_plate(self) -> Array:
        return (self.b_p - self.gauge) / 2 - self.n1

    @property
    def e_column(self) -> Any:
        return (self.b_f_c - self.gauge) / 2 - self.n1 if self.web else np.inf


@dataclass(frozen=True, kw_only=True)
class Joint(Geometry):
    b_beam: Array
    r_beam: Array
    d_b: Array
    d_w: Array
    t_bp: Array | None = None
    fillet_welded_doublers: Array

    # Each model reads either f_y or f_u of the part for these strengths, depending on the model's level.
    f_plate: Array
    f_beam: Array
    f_column: Any = None

    f_y: Array
    f_u: Array | None = None
    f_y_c: Any = None
    steel_c: Array | None = None
    f_u_c: Array | None = None
    f_y_bp: Array | None = None
    f_ub: Array
    bolt_class: Array | None = None

    N_beam: Array
    gamma_M0: Array
    gamma_M1: Array
    gamma_M2: Array

    @property
    def beam(self) -> Section:
        return Section(self.h_beam, self.b_beam, self.t_f_beam, self.t_w_beam, self.r_beam)

    @cached_property
    def t_w_in_tension(self) -> Array:
        """The effective thickness of the column's web."""
        assert self.web is not None
        fillet_welded = self.web.with_fillet_welded_doublers(nominal_yield(self.f_y_c, self.steel_c))
        return where(self.fillet_welded_doublers, fillet_welded, self.web.t)

    def _shared_inputs(self) -> dict[str, Array | None]:
        names = ("d_b", "A_s", "f_ub", "d_w", "L_b", "E", "bolt_class", "gamma_M0", "gamma_M2")
        return {name: getattr(self, name) for name in names}

    @property
    def plate_inputs(self) -> dict[str, Array | None]:
        """The T-stub inputs that are the same for all rows of the end plate."""
        return self._shared_inputs() | {"f_y": self.f_y, "f_u": self.f_u, "a_weld": np.maximum(self.a_web, 1e-6)}

    @property
    def column_inputs(self) -> dict[str, Array | None]:
        own = {"f_y": self.f_y_c, "f_u": self.f_u_c, "r": self.r_c, "t_bp": self.t_bp, "f_y_bp": self.f_y_bp}
        return self._shared_inputs() | own


@dataclass(frozen=True, kw_only=True)
class DuctileJoint(Joint):
    """A joint with the inputs that the fracture models need. The end plate and the column have the same ductility."""

    E_h: Array
    E_u: Array
    eps_h: Array
    eps_u: Array
    eps_ub_min: Array
    eps_ub_max: Array

    def _shared_inputs(self) -> dict[str, Array | None]:
        names = ("E_h", "E_u", "eps_h", "eps_u", "eps_ub_min", "eps_ub_max")
        return super()._shared_inputs() | {name: getattr(self, name) for name in names}
