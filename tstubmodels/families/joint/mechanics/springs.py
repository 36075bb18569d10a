"""The stiffness of a joint from its components: EN 1993-1-8:2005, 6.3. A flexibility is 1/k, in 1/mm."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.joint.mechanics.inputs import Geometry
from tstubmodels.families.joint.mechanics.webs import ColumnWeb
from tstubmodels.families.joint.mechanics.yield_lines import Flange, Flanges
from tstubmodels.families.tstub.models.en1993 import k_4, k_10


def flange_flexibility(flange: Flange, row: int, clamped: Any = None) -> Array:
    """1/k4 or 1/k5. A `clamped` length beside the bolt shortens the span m."""
    m = flange.rows[row].m
    return 1 / k_4(flange.least_length(row), flange.t, m if clamped is None else m * np.exp(-clamped / m))


def bending_flexibility(joint: Geometry, flanges: Flanges, row: int, clamped: Any = None) -> Array:
    """1/k4 + 1/k5. A splice has two plates."""
    of_plate = flange_flexibility(flanges.plate, row, clamped)
    if flanges.column:
        return of_plate + flange_flexibility(flanges.column, row, clamped)
    return 2 * of_plate if joint.configuration == "splice" else of_plate


def bolt_flexibility(joint: Geometry, flanges: Flanges, row: int) -> Array:
    """1/k10. The outer bolts of a row of four count only in an extension row, where all are equally near the hinge."""
    bolts = np.where((joint.n1 > 0) & flanges.plate.rows[row].is_extension, 4, 2)
    return 1 / k_10(joint.A_s, bolts, joint.L_b)


def web_flexibility(joint: Geometry, flanges: Flanges, row: int) -> Any:
    """1/k3."""
    return 1 / joint.web.k(flanges.column.least_length(row)) if joint.web and flanges.column else 0.0


def row_flexibility(joint: Geometry, flanges: Flanges, row: int, clamped: Any = None) -> Array:
    """1/k_eff, Eq. 6.30: k3, k4, k5 and k10 in series."""
    in_bending = bending_flexibility(joint, flanges, row, clamped)
    return in_bending + bolt_flexibility(joint, flanges, row) + web_flexibility(joint, flanges, row)


def shear_flexibility(web: ColumnWeb, z: Array) -> Array:
    """1/k1."""
    return web.beta * z / (0.38 * web.A_vc)


def compression_flexibility(joint: Geometry, web: ColumnWeb) -> Array:
    """1/k2."""
    return (1 - joint.compression_stiffener) / web.k(joint.b_eff_c)


def panel_flexibility(joint: Geometry, z: Array, shear: float = 1.0) -> Any:
    """1/k1 + 1/k2: the column web in shear and in compression, common to all rows. `shear` multiplies 1/k1."""
    if not joint.web:
        return 0.0
    return shear * shear_flexibility(joint.web, z) + compression_flexibility(joint, joint.web)


def equivalent_row(levers: Sequence[Array], flexibilities: Sequence[Array]) -> tuple[Any, Any]:
    """z_eq and 1/k_eq, by Eq. 6.31 and 6.29."""
    k_h: list[Any] = [lever / flexibility for lever, flexibility in zip(levers, flexibilities, strict=True)]
    z = sum(k * lever for k, lever in zip(k_h, levers, strict=True)) / sum(k_h)
    return z, z / sum(k_h)


def initial_stiffness(joint: Geometry, flanges: Flanges, clamped: Any = None, shear: float = 1.0) -> Array:
    """S_j,ini = E z² / (1/k1 + 1/k2 + 1/k_eq), Eq. 6.27."""
    of_rows = [row_flexibility(joint, flanges, row, clamped) for row in range(len(joint.ys))]
    z, flexibility = equivalent_row(joint.levers, of_rows)
    return joint.E * z**2 / (flexibility + panel_flexibility(joint, z, shear))
