"""The section under a top cope in bending, by Part 9 of the AISC Manual. Other models use it as a limit."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Limit

_LEAST_LENGTH = 1e-3  # so that a beam without a cope divides by no zero


class Tee(NamedTuple):
    S_net: Array  # for the edge of the cope
    Z_net: Array


class Flexure(NamedTuple):
    k_1: Array
    slenderness: Array
    lambda_p: Array
    M_n: Array
    R_n: Array


def tee(h_c: Array, t_w: Array, b_f: Array, t_f: Array) -> Tee:
    """Without root fillets. The tee is a web of the whole height h_c, and the outstands of the flange."""
    web, outstands = h_c * t_w, (b_f - t_w) * t_f
    area, first_moment = web + outstands, (web * h_c + outstands * t_f) / 2  # about the underside
    centroid = first_moment / area
    second_moment = (web * h_c**2 + outstands * t_f**2) / 3 - area * centroid**2
    # Z is the first moment of the upper half of the area, less that of the lower half.
    axis = np.where(area / 2 <= b_f * t_f, area / 2 / b_f, h_c - area / 2 / t_w)
    lower_half = (t_w * axis**2 + (b_f - t_w) * np.minimum(axis, t_f) ** 2) / 2
    return Tee(second_moment / (h_c - centroid), first_moment - 2 * lower_half)


def flexure(section: Tee, d: Array, h_c: Array, t_w: Array, c: Array, setback: Array, F_y: Array, E: Array) -> Flexure:
    c = np.maximum(c, _LEAST_LENGTH)
    f = np.where(c <= d, 2 * c / d, np.minimum(1 + c / d, 3))
    k = 2.2 * (h_c / c) ** np.where(c <= h_c, 1.65, 1)
    k_1 = np.maximum(f * k, 1.61)
    slenderness, lambda_p = h_c / t_w, 0.475 * np.sqrt(k_1 * E / F_y)
    M_p, M_y = F_y * section.Z_net, F_y * section.S_net
    inelastic = M_p - (M_p - M_y) * np.maximum(slenderness / lambda_p - 1, 0)
    M_n = np.where(slenderness <= 2 * lambda_p, inelastic, 0.903 * E * k_1 * section.S_net / slenderness**2)
    return Flexure(k_1, slenderness, lambda_p, M_n, M_n / (c + setback))


def _cope_is_stronger(
    resistance: Array, t_w: Array, depth: Array, b_beam: Array, t_f_beam: Array, cope_depth: Array,
    cope_length: Array, setback: Array, f_y: Array, E: Array, phi: Array,
) -> Array:  # fmt: skip
    h_c = depth - cope_depth
    R_n = flexure(tee(h_c, t_w, b_beam, t_f_beam), depth, h_c, t_w, cope_length, setback, f_y, E).R_n
    return (cope_depth == 0) | (resistance <= phi * R_n)


STRONGER_COPE = Limit(
    "the coped section does not fail first in bending (aisc360-cope-flexure)",
    _cope_is_stronger,
    outputs=("resistance",),
)
