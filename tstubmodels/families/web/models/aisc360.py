"""AISC 360-22, J3 and J4, for a beam web: block shear alone, and with the web's other limit states."""

from dataclasses import replace

import numpy as np

from tstubmodels.core.declare.fields import INCH, Array, Output
from tstubmodels.core.declare.model import Model, Result, governing
from tstubmodels.core.declare.rules import Rule
from tstubmodels.families.web.mechanics.block import AREAS, COPED, LIMITS, Block, block_areas, fullest_line, spacing
from tstubmodels.families.web.mechanics.cope import STRONGER_COPE
from tstubmodels.parts.bolts import is_class


def j4_5(block: Block, lines: Array, f_y: Array, f_u: Array, phi: Array) -> tuple[Array, Array]:
    tension = np.where(lines > 1, 0.5, 1.0) * f_u * block.A_nt
    return phi * (0.6 * f_u * block.A_nv + tension), phi * (0.6 * f_y * block.A_gv + tension)


def block_shear(
    t_w: Array, e_top: Array, e_end: Array, span: Array, rows: Array, rows_inner: Array, lines: Array, d_0: Array,
    slot: Array, hole_allowance: Array, f_y: Array, f_u: Array, phi: Array, gauge: Array | None = None,
) -> Result:  # fmt: skip
    """With U_bs = 1 for one bolt line and 0.5 for more:

    φ R_n = φ [min(0.6 F_u A_nv, 0.6 F_y A_gv) + U_bs F_u A_nt]        Eq. J4-5
    """
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    rupture, yielding = j4_5(block, lines, f_y, f_u, phi)
    R, mode = governing(rupture, yielding)
    return {"resistance": R, "mode": mode, "with_rupture": rupture, "with_yield": yielding, **block._asdict()}


def coped_web(
    t_w: Array, depth: Array, cope_depth: Array, e_top: Array, e_end: Array, span: Array, rows: Array,
    rows_inner: Array, lines: Array, d_b: Array, d_0: Array, slot: Array, hole_allowance: Array, f_y: Array,
    f_u: Array, A_b: Array, f_ub: Array, shear_planes: Array, threads_in_shear: Array, short_slot: Array, phi: Array,
    phi_b: Array, gauge: Array | None = None, bolt_class: Array | None = None,
    *, shear_ratio: float, limit_hole_deformation: bool,
) -> Result:  # fmt: skip
    """The least of:

        shear yield     0.6 F_y (d − d_c) t_w                                        Eq. J4-3, whose φ is 1
        shear rupture   φ 0.6 F_u on the net section                                 Eq. J4-4
        bolts           Σ min(φ_b F_nv A_b, φ 2.4 d_b t_w F_u, φ 1.2 l_c t_w F_u)    J3
        block shear     Eq. J4-5, for coped beams

    If deformation of the holes is not a design concern, 3.0 and 1.5 replace 2.4 and 1.2. Long slots take 2.0 and 1.0.
    F_nv = shear_ratio · f_ub; it is at most 0.45 f_ub with threads in the shear planes, and for A307 bolts.
    """
    A_gross = (depth - cope_depth) * t_w
    most_holes = fullest_line(rows, rows_inner, lines)
    shear_yield = 0.6 * f_y * A_gross
    shear_rupture = phi * 0.6 * f_u * (A_gross - most_holes * (d_0 + hole_allowance) * t_w)

    through_threads = (threads_in_shear == 1) | (bolt_class is not None and is_class(bolt_class, "A307"))
    F_nv = np.where(through_threads, min(shear_ratio, 0.45), shear_ratio) * f_ub
    is_long_slot = slot > 1.02 * short_slot  # 2 % for a length that was rounded to millimetres
    tear_out = np.where(is_long_slot, 1.0, 1.2 if limit_hole_deformation else 1.5)

    def bolt(l_c: Array) -> Array:
        hole = phi * tear_out * np.minimum(2 * d_b, l_c) * t_w * f_u
        return np.minimum(phi_b * F_nv * A_b * shear_planes, hole)

    def line(in_line: Array) -> Array:
        top = bolt(np.where(cope_depth > 0, e_top - d_0 / 2, np.inf))
        return top + (in_line - 1) * bolt(spacing(span, in_line) - d_0)

    bolts = line(rows) + (lines - 1) * line(rows_inner)
    areas = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    block = np.minimum(*j4_5(areas, lines, f_y, f_u, phi))
    R, mode = governing(shear_yield, shear_rupture, bolts, np.where(cope_depth > 0, block, np.inf))
    states = {"shear_yield": shear_yield, "shear_rupture": shear_rupture, "bolt_or_hole": bolts, "block_shear": block}
    return {"resistance": R, "mode": mode, **states}


_ALLOWANCE = Rule("hole_allowance", "nominal", "1/16 in, by B4.3b", lambda: INCH / 16)
_AS_TESTED = Rule(
    "hole_allowance",
    "default",
    "In this comparison, the net areas of AISC 360 use the size of the hole, without the 1/16 in that B4.3b adds.",
    lambda: 0.0,
)
_HOLES = (
    "As in B4.3b, each hole is 1/16 in larger in a net area, unless you give hole_allowance. A comparison with tests "
    "uses the measured hole and adds nothing."
)

BLOCK_SHEAR = Model(
    name="aisc360-block-shear",
    title="AISC 360, block shear",
    family="web",
    level="design",
    source="AISC360",
    summary="Block shear by Eq. J4-5.",
    function=block_shear,
    modes={"block shear, shear rupture": "block shear", "block shear, shear yield": "block shear"},
    outputs=(
        Output("with_rupture", "force", "with rupture of the net shear area", "Eq. J4-5"),
        Output("with_yield", "force", "with yield of the gross shear area", "Eq. J4-5"),
        *AREAS,
    ),
    limits=(COPED, *LIMITS, STRONGER_COPE),
    limit_state="block shear",
    rules=(_ALLOWANCE,),
    comparison_rules=(_AS_TESTED,),
    departures=(_HOLES,),
)

COPED_WEB = Model(
    name="aisc360-coped-web",
    title="AISC 360, coped web",
    family="web",
    level="design",
    source="AISC360",
    summary="Block shear, web shear, bolt shear, bearing and tear-out together, to show which one governs.",
    function=coped_web,
    options={"shear_ratio": 0.563, "limit_hole_deformation": True},
    modes={
        "shear yield": "web shear",
        "shear rupture": "web shear",
        "bolt or hole": "bolt or hole",
        "block shear": "block shear",
    },
    outputs=(
        Output("shear_yield", "force", "yield of the gross web", "Eq. J4-3"),
        Output("shear_rupture", "force", "rupture of the net web", "Eq. J4-4"),
        Output("bolt_or_hole", "force", "sum over the bolts of the least of shear, bearing and tear-out", "J3"),
        Output("block_shear", "force", "block shear; applies if the beam is coped", "Eq. J4-5"),
    ),
    limits=(*LIMITS, STRONGER_COPE),
    rules=(_ALLOWANCE,),
    comparison_rules=(_AS_TESTED,),
    departures=(
        "Not checked: eccentricity on the bolts, and the angles. For bending at the cope, use aisc360-cope-flexure.",
        _HOLES,
    ),
)

COPED_WEB_ULTIMATE = replace(
    COPED_WEB,
    name="aisc360-coped-web-ultimate",
    title="AISC 360, coped web, ultimate",
    level="ultimate",
    summary="As aisc360-coped-web, but with the higher factors for bearing (3.0) and tear-out (1.5).",
    options={**COPED_WEB.options, "limit_hole_deformation": False},
    departures=(
        *COPED_WEB.departures,
        "Shear yield of the web is still checked, although a real web hardens and carries more.",
    ),
)
