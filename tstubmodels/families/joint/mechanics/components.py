"""The resistance of each component of a joint: EN 1993-1-8:2005, 6.2.6. Rows are counted from 0 at the top."""

from typing import Any

import numpy as np

from tstubmodels.core.arrays import uniform, where
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.families.joint.mechanics import rows as share
from tstubmodels.families.joint.mechanics.equivalent_tstubs import Known, bolt_factor, equivalent_tstub
from tstubmodels.families.joint.mechanics.inputs import Joint
from tstubmodels.families.joint.mechanics.rows import Force
from tstubmodels.families.joint.mechanics.webs import beam_in_compression
from tstubmodels.families.joint.mechanics.yield_lines import Flange, Flanges, flanges_of

_NO_LIMIT = Force(np.inf, share.BOLTS)


class Components:
    """The components of a joint. `bending` multiplies the stress in the hinges of the end plate and column flange."""

    def __init__(self, joint: Joint, tstub: Model, bending: float = 1.0, flanges: Flanges | None = None) -> None:
        self.joint, self.tstub, self.bending, self.flanges = joint, tstub, bending, flanges or flanges_of(joint)

    def beam_web(self, first: int, last: int) -> Array:
        """Eq. 6.22."""
        joint, plate = self.joint, self.flanges.plate
        F = plate.lengths(first, last)[0] * (joint.t_w_beam * joint.f_beam / joint.gamma_M0)
        return where(plate.is_group(first, last) & ~plate.rows[last].is_extension, F, np.inf)

    def column_web(self, first: int, last: int) -> Any:
        """Eq. 6.15. The web is not checked for rows beside a stiffener, because the stiffener carries their force."""
        joint, flange = self.joint, self.flanges.column
        if not (flange and joint.web):
            return np.inf
        F = joint.web.yield_force(flange.lengths(first, last)[0], joint.t_w_in_tension, joint.f_column) / joint.gamma_M0
        beside_stiffener = (joint.tension_stiffener == 1) & ((first == 0) | ((first == 1) & uniform(joint.y_1 < 0)))
        return where(flange.is_group(first, last) & ~beside_stiffener, F, np.inf)

    def _as_tstub(self, flange: Flange | None, first: int, last: int, f: Array, known: Known, causes: Array) -> Force:
        if not (flange and np.any(flange.is_group(first, last))):
            return _NO_LIMIT
        F, mechanism = equivalent_tstub(self.tstub, flange, first, last, self.bending * f, known)
        return Force(F, causes.take(mechanism))

    def end_plate(self, first: int, last: int) -> Force:
        """6.2.6.5."""
        joint, plate = self.joint, self.flanges.plate
        return self._as_tstub(plate, first, last, joint.f_plate, joint.plate_inputs, share.PLATE_CAUSES)

    def column_flange(self, first: int, last: int) -> Force:
        """6.2.6.4."""
        joint, flange = self.joint, self.flanges.column
        return self._as_tstub(flange, first, last, joint.f_column, joint.column_inputs, share.FLANGE_CAUSES)

    def on_plate(self, first: int, last: int) -> Force:
        plate = self.end_plate(first, last)
        return plate if plate is _NO_LIMIT else plate.at_most(self.beam_web(first, last), share.BEAM_WEB)

    def on_column(self, first: int, last: int) -> Force:
        flange = self.column_flange(first, last)
        return flange if flange is _NO_LIMIT else flange.at_most(self.column_web(first, last), share.COLUMN_WEB)

    def of_rows(self, first: int, last: int) -> Force:
        return self.on_plate(first, last).at_most(*self.on_column(first, last))

    def beam_flange(self) -> Array:
        return beam_in_compression(self.joint.beam, self.joint.f_beam) / self.joint.gamma_M0

    def web_compression(self) -> Any:
        joint = self.joint
        if not joint.web:
            return np.inf
        F = joint.web.in_compression(joint.b_eff_c, joint.f_column, joint.E, joint.gamma_M0, joint.gamma_M1)
        return where(joint.compression_stiffener, np.inf, F)

    def web_shear(self) -> Any:
        joint = self.joint
        if not joint.web:
            return np.inf
        is_framed = joint.tension_stiffener * joint.compression_stiffener
        d_s = joint.h_beam - joint.t_f_beam
        return joint.web.in_shear(joint.f_column, is_framed, d_s, t_stiffener=joint.t_f_beam) / joint.gamma_M0

    def in_compression(self) -> Force:
        return Force(self.beam_flange(), share.BEAM_FLANGE).at_most(self.web_compression(), share.COMPRESSION)

    def in_all(self) -> Force:
        """The limit on the sum of the forces of all rows."""
        return self.in_compression().at_most(self.web_shear(), share.SHEAR)

    def bolts_of_a_row(self) -> Array:
        joint = self.joint
        return where(joint.n1 > 0, 0.9 * 4, 2) * bolt_factor(self.tstub) * joint.A_s * joint.f_ub / joint.gamma_M2
