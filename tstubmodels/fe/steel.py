"""The stress–strain law of a plate."""

from dataclasses import dataclass

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.material import PROOF_STRAIN

_LAST_STRAIN = 3.0  # the law goes on this far, so that no element runs off its end


@dataclass(frozen=True, kw_only=True)
class Steel:
    """The attributes are fields, in MPa."""

    E: float
    f_y: float
    f_u: float
    f_u_true: float
    E_h: float
    E_u: float
    eps_h: float


def plate_law(steel: Steel, coupon: Array | None) -> Array:
    """True stress and plastic strain, from the coupon if there is one."""
    if coupon is not None:
        return coupon_law(steel.E, steel.f_y, steel.f_u, coupon)
    eps_m = steel.eps_h + (steel.f_u_true - steel.f_y) / steel.E_h
    stress = np.array([steel.f_y, 1.002 * steel.f_y, steel.f_u_true])
    return _continued(stress, np.array([steel.f_y / steel.E, steel.eps_h, eps_m]) - stress / steel.E, steel.E_u)


def coupon_law(E: float, f_y: float, f_u: float, coupon: Array) -> Array:
    """True stress and plastic strain. `coupon` has the engineering plastic strain and stress up to the peak."""
    # The curve is scaled to the specimen's f_y and f_u, in case the table has its own values.
    strain, measured = coupon[0], np.minimum.accumulate(coupon[1][::-1])[::-1]  # without the upper yield point
    proof = measured[np.argmax(strain >= 0.999 * PROOF_STRAIN)]
    engineering = np.interp(measured, [0, proof, max(measured[-1], proof + 1e-9)], [0, f_y, f_u])
    stress = np.r_[engineering[0], engineering * (1 + strain + engineering / E)]
    return _continued(stress, np.r_[0, np.log1p(strain)], stress[-1])


def _continued(stress: Array, plastic: Array, slope: float) -> Array:
    is_used = np.r_[True, (plastic[1:] > 1e-5) & (np.diff(stress) > 0)]
    law = np.column_stack([stress, plastic.clip(0)])[is_used]
    return np.vstack([law, [law[-1, 0] + slope * (_LAST_STRAIN - law[-1, 1]), _LAST_STRAIN]])
