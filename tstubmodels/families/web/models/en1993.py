"""EN 1993-1-8:2005, 3.10.2 and Table 3.4, for a beam web. The equations come from secondary sources."""

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result, governing
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.web.mechanics import block as geometry
from tstubmodels.families.web.mechanics.block import AREAS, COPED, LIMITS, VERTICAL_LOAD, Block, block_areas, spacing
from tstubmodels.parts.bolts import is_class


def _V_eff(block: Block, f_y: Array, f_u: Array, gamma_M0: Array, gamma_M2: Array) -> tuple[Array, Array]:
    tension, shear = f_u * block.A_nt / gamma_M2, f_y * block.A_nv / (np.sqrt(3) * gamma_M0)
    return tension + shear, 0.5 * tension + shear


def block_tearing(
    t_w: Array, e_top: Array, e_end: Array, span: Array, rows: Array, rows_inner: Array, lines: Array, d_0: Array,
    slot: Array, hole_allowance: Array, f_y: Array, f_u: Array, gamma_M0: Array, gamma_M2: Array,
    gauge: Array | None = None, eccentricity: Array | None = None,
) -> Result:  # fmt: skip
    """The load on a beam end is eccentric, so Eq. 3.10 applies unless the eccentricity is given as 0:

    V_eff,1 = f_u A_nt / γM2 + f_y A_nv / (√3 γM0)            Eq. 3.9
    V_eff,2 = 0.5 f_u A_nt / γM2 + f_y A_nv / (√3 γM0)        Eq. 3.10
    """
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    V_eff_1, V_eff_2 = _V_eff(block, f_y, f_u, gamma_M0, gamma_M2)
    eccentric = True if eccentricity is None else eccentricity > 0
    V = np.where(eccentric, V_eff_2, V_eff_1)
    return {"resistance": V, "mode": eccentric, "V_eff_1": V_eff_1, "V_eff_2": V_eff_2, **block._asdict()}


def coped_web(
    t_w: Array, depth: Array, cope_depth: Array, e_top: Array, e_end: Array, span: Array, rows: Array,
    rows_inner: Array, lines: Array, d_b: Array, d_0: Array, slot: Array, hole_allowance: Array, f_y: Array,
    f_u: Array, A_b: Array, A_s: Array, f_ub: Array, shear_planes: Array, threads_in_shear: Array, gamma_M0: Array,
    gamma_M2: Array, gauge: Array | None = None, bolt_class: Array | None = None,
) -> Result:  # fmt: skip
    """The least of:

        shear yield     f_y (d − d_c) t_w / (√3 γM0)
        bolts           F_v = α_v f_ub A / γM2 per shear plane, and F_b = k1 α_b f_u d_b t_w / γM2     Table 3.4
        block tearing   Eq. 3.10, for coped beams
        net shear       f_u (d − d_c − n d_0) t_w / (√3 γM2), through the n holes of a line

    The bolt group resists ΣF_b if no F_b exceeds F_v. Otherwise it resists the number of bolts times the least value
    (3.7). Slots have 0.6 F_b. With the shank in shear, α_v A = 0.6 A_b. With the threads, it is 0.6 A_s for classes
    4.6, 5.6 and 8.8, and 0.5 A_s for any other or an unknown class.
    """
    shear_yield = f_y * (depth - cope_depth) * t_w / (np.sqrt(3) * gamma_M0)
    net_depth = depth - cope_depth - geometry.fullest_line(rows, rows_inner, lines) * (d_0 + hole_allowance)
    net_shear = f_u * net_depth * t_w / (np.sqrt(3) * gamma_M2)

    k1_inner = 2.5 if gauge is None else np.where(lines > 1, np.minimum(1.4 * gauge / d_0 - 1.7, 2.5), 2.5)
    k1_end = np.clip(2.8 * e_end / d_0 - 1.7, 0, k1_inner)

    def line(in_line: Array, k1: Array | float) -> tuple[Array, Array, Array]:
        """The sum, least and greatest F_b of a line."""
        full = np.where(slot > 0, 0.6, 1.0) * k1 * f_u * d_b * t_w / gamma_M2
        cap = np.minimum(f_ub / f_u, 1)
        top = full * np.where(cope_depth > 0, np.minimum(e_top / (3 * d_0), cap), cap)
        other = np.where(in_line > 1, full * np.minimum(spacing(span, in_line) / (3 * d_0) - 0.25, cap), top)
        return top + (in_line - 1) * other, np.minimum(top, other), np.maximum(top, other)

    sum_end, least_end, greatest_end = line(rows, k1_end)
    sum_inner, least_inner, greatest_inner = line(rows_inner, k1_inner)
    least = np.where(lines > 1, np.minimum(least_end, least_inner), least_end)
    greatest = np.where(lines > 1, np.maximum(greatest_end, greatest_inner), greatest_end)
    alpha_v = 0.5 if bolt_class is None else np.where(is_class(bolt_class, "4.6", "5.6", "8.8"), 0.6, 0.5)
    F_v = np.where(threads_in_shear, alpha_v * A_s, 0.6 * A_b) * f_ub * shear_planes / gamma_M2
    n = geometry.bolt_count(rows, rows_inner, lines)
    bolts = np.where(greatest <= F_v, sum_end + (lines - 1) * sum_inner, n * np.minimum(least, F_v))

    areas = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    _, block = _V_eff(areas, f_y, f_u, gamma_M0, gamma_M2)
    V, mode = governing(shear_yield, bolts, np.where(cope_depth > 0, block, np.inf), net_shear)
    states = {"shear_yield": shear_yield, "bolt_or_hole": bolts, "V_eff_2": block, "net_shear": net_shear}
    return {"resistance": V, "mode": mode, **states}


_EDGES = Limit("e_top and e_end ≥ 1.2 d_0", lambda e_top, e_end, d_0: np.minimum(e_top, e_end) >= 1.2 * d_0)

BLOCK_TEARING = Model(
    name="en1993-block-tearing",
    title="EN 1993-1-8, block tearing",
    family="web",
    level="design",
    source="EN1993-1-8",
    summary="Block tearing by 3.10.2.",
    function=block_tearing,
    modes={"block tearing, concentric": "block shear", "block tearing, eccentric": "block shear"},
    outputs=(
        Output("V_eff_1", "force", "under a concentric load", "Eq. 3.9"),
        Output("V_eff_2", "force", "under an eccentric load", "Eq. 3.10"),
        *AREAS,
    ),
    limits=(COPED, _EDGES, VERTICAL_LOAD, CARBON_STEEL),
    limit_state="block shear",
)

COPED_WEB = Model(
    name="en1993-coped-web",
    title="EN 1993-1-8, coped web",
    family="web",
    level="design",
    source="EN1993-1-8",
    summary="Block tearing, web shear, bolt shear and bearing together, to show which one governs.",
    function=coped_web,
    modes={
        "shear yield": "web shear",
        "bolt or hole": "bolt or hole",
        "block tearing": "block shear",
        "net shear": "web shear",
    },
    outputs=(
        Output("shear_yield", "force", "yield of the gross web", "EN 1993-1-1, 6.2.6"),
        Output("bolt_or_hole", "force", "shear and bearing of the group", "Table 3.4, 3.7"),
        Output("V_eff_2", "force", "block tearing; applies if the beam is coped", "Eq. 3.10"),
        Output("net_shear", "force", "rupture of the net web"),
    ),
    from_memory="α_v, the group rule of 3.7, the factor for slots and the net section's check",
    limits=(_EDGES, *LIMITS),
    departures=(
        "The shear area includes only the web. The net section is checked as for a beam connected by a fin plate.",
        "Not checked: eccentricity on the bolts, bending and buckling at the cope, and the angles.",
    ),
)
