"""A bolt along z: a plain shank with the stress area, under a head and a washer."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.plate import boundary, unit_circle, unit_square

SHANK, HEAD, WASHER = "shank", "head", "washer"
BOLT_MODULUS = 210_000.0


class Bolt(NamedTuple):
    shank_radius: float
    hole_radius: float
    head_radius: float
    washer_radius: float
    end_z: float
    plate_z: float
    head_z: float  # the washer fills any gap between the plate and the head
    head_height: float


def bolt_law(f_yb: float, f_ub: float) -> Array:
    """The law of Francavilla et al. (2016): a slope of 0.1 E from f_yb to f_ub, and then a constant force."""
    strain = np.array([max(0.9 * (f_ub - f_yb) / (0.1 * BOLT_MODULUS), 1e-4), 0.1, 0.2, 0.4, 1.0, 3.0])
    total = strain + f_ub / BOLT_MODULUS
    return np.vstack([[f_yb, 0], np.column_stack([f_ub * (1 + total), np.log1p(strain)])])


def add_bolt(mesh: Mesh, bolt: Bolt, centre: tuple[float, float], is_half: bool, around: int, along: int) -> None:
    """The square core has `around` elements along x, and two fewer along y. The shank has `along` layers."""
    square, body = unit_square(around, around - 2, is_half), f"bolt at {centre}"
    core = np.array(centre) + 0.42 * bolt.shank_radius * square * (1.15 - 0.15 * np.abs(square[..., ::-1]))

    def ring(*radii: float) -> Array:
        return np.array([np.array(centre) + radius * unit_circle(square, is_half) for radius in radii])

    section = [core, np.array([boundary(core, is_half), ring(bolt.shank_radius)[0]])]
    for plan in section:
        mesh.add_prism(SHANK, plan, np.linspace(bolt.end_z, bolt.head_z, along + 1), body)
    for plan in [*section, ring(bolt.shank_radius, bolt.hole_radius, bolt.head_radius)]:
        mesh.add_prism(HEAD, plan, bolt.head_z + np.array([0, bolt.head_height]), body)
    if bolt.head_z > bolt.plate_z:
        plan = ring(bolt.hole_radius, bolt.head_radius, bolt.washer_radius)
        mesh.add_prism(WASHER, plan, np.array([bolt.plate_z, bolt.head_z]), body)
