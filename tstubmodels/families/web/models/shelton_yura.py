"""Shelton & Yura (1981), PMFSEL report 80-1, the design recommendations of chapters 4 and 5."""

import numpy as np

from tstubmodels.core.declare.fields import YES_NO, Array, Output
from tstubmodels.core.declare.model import Model, Result, governing
from tstubmodels.families.web.mechanics.block import AREAS, LIMITS, block_areas, bolt_count, fullest_line, spacing
from tstubmodels.families.web.models.bolt_group import ECCENTRICITY_RULES


def allowable(
    t_w: Array, depth: Array, cope_depth: Array, e_top: Array, e_end: Array, span: Array, rows: Array,
    rows_inner: Array, lines: Array, d_b: Array, d_0: Array, slot: Array, hole_allowance: Array, f_y: Array,
    f_u: Array, E_r: Array, A_b: Array, shear_planes: Array, F_v_bolt: Array, gauge: Array | None = None,
    F_v_slip: Array | None = None, *, S_r: float,
) -> Result:  # fmt: skip
    """The least of web shear, the sum over the bolts, friction (if F_v_slip is given) and the block:

        web shear       0.4 F_y A_v, on the net area if slotted                      Eq. 4.8
        top bolt        min(shear, bearing, edge distance if coped, F_min)
        F_min           (0.3 F_y e_top t_w + 0.5 F_u A_nt) S_r                       Eq. 4.6
        other bolts     min(shear, bearing, spacing)
        fracture check  0.3 F_y A_dev ≥ 0.5 E_r F_u A_nt, or the block is ignored    Eq. 4.3
        block shear     (0.3 F_y A_gv + 0.5 E_r F_u A_nt) S_r                        Eq. 4.4, 4.5
        net shear       0.3 F_u A_nv, if greater, for one line of round holes        Eq. 4.7

    S_r applies (once) if there are slots or two lines. It also multiplies bearing, edge distance and spacing.
    """
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    slotted = slot > 0
    reduced = slotted | (lines > 1)
    S = np.where(reduced, S_r, 1.0)

    most_holes = fullest_line(rows, rows_inner, lines)
    web_shear = 0.4 * f_y * (depth - cope_depth - slotted * most_holes * (d_0 + hole_allowance)) * t_w

    shear = F_v_bolt * A_b * shear_planes
    bearing = 1.5 * f_u * d_b * t_w * S
    edge = 0.5 * f_u * e_top * t_w * S
    F_min = (0.3 * f_y * e_top * t_w + 0.5 * f_u * block.A_nt) * S
    any_bolt = np.minimum(shear, bearing)
    top_row = np.minimum(lines * np.minimum(any_bolt, np.where(cope_depth > 0, edge, np.inf)), F_min)

    def below_top(in_line: Array) -> Array:
        return (in_line - 1) * np.minimum(any_bolt, 0.5 * f_u * (spacing(span, in_line) - d_b / 2) * t_w * S)

    bolt_or_hole = top_row + below_top(rows) + (lines - 1) * below_top(rows_inner)

    V_d = 0.3 * f_y * (depth - cope_depth - e_top - span) * t_w
    T_e = 0.5 * E_r * f_u * block.A_nt
    fracture = V_d >= T_e
    gross_shear = 0.3 * f_y * block.A_gv
    block_shear = (gross_shear + T_e) * S
    net_shear = 0.3 * f_u * block.A_nv
    reserve = ~reduced & (net_shear > block_shear)

    friction = np.inf if F_v_slip is None else bolt_count(rows, rows_inner, lines) * F_v_slip * A_b * shear_planes
    R, mode = governing(
        web_shear,
        bolt_or_hole,
        np.where(fracture & ~reserve, block_shear, np.inf),
        np.where(fracture & reserve, net_shear, np.inf),
        friction,
    )
    return {
        "resistance": R,
        "mode": mode,
        "web_shear": web_shear,
        "bolt_or_hole": bolt_or_hole,
        **({} if F_v_slip is None else {"friction": friction}),
        "fracture": fracture,
        "block_shear": block_shear,
        "net_shear": net_shear,
        "E_r": E_r,
        "S_r": S,
        "V_d": V_d,
        "T_e": T_e,
        "gross_shear": gross_shear,
        "bolt_shear": shear,
        "bearing": bearing,
        "edge": edge,
        "F_min": F_min,
        **block._asdict(),
    }


SHELTON_YURA = Model(
    name="shelton-yura-1981",
    title="Shelton & Yura (1981)",
    family="web",
    level="allowable",
    source="Shelton1981",
    summary="Allowable reaction. The bolts are added one by one, and a check decides whether the block can tear.",
    function=allowable,
    options={"S_r": 0.85},
    rules=ECCENTRICITY_RULES,
    modes={
        "web shear": "web shear",
        "bolt or hole": "bolt or hole",
        "block shear": "block shear",
        "net shear": "block shear",
        "friction": "bolt or hole",
    },
    outputs=(
        Output("web_shear", "force", "shear of the web", "Eq. 4.8"),
        Output("bolt_or_hole", "force", "sum over the bolts of each bolt's least capacity", "ch. 5, item 2"),
        Output("friction", "force", "slip of all the bolts", "ch. 5, item 2", needs="F_v_slip"),
        Output("fracture", "choice", "whether the block can tear", "Eq. 4.3", YES_NO),
        Output("block_shear", "force", "block shear; applies if the block can tear", "Eq. 4.5"),
        Output("net_shear", "force", "net shear; replaces a lower block shear for one line of round holes", "Eq. 4.7"),
        Output("E_r", "ratio", "eccentricity factor"),
        Output("S_r", "ratio", "reduction for slots or two lines", working=True),
        Output("V_d", "force", "allowable shear of the web below the block", "Eq. 4.3", working=True),
        Output("T_e", "force", "allowable tension of the end section", "Eq. 4.3", working=True),
        Output("gross_shear", "force", "0.3 F_y A_gv", "Table B.1", working=True),
        Output("bolt_shear", "force", "shear of one bolt", working=True),
        Output("bearing", "force", "bearing of one bolt", "Eq. 3.2", working=True),
        Output("edge", "force", "edge distance of a top bolt; applies if coped", "Eq. 3.3", working=True),
        Output("F_min", "force", "least failure surface of the top row", "Eq. 4.6", working=True),
        *AREAS,
    ),
    limits=LIMITS,
    departures=(
        "Bearing is 1.5 F_u d t. The report's design example uses 46.3 kips, which is the ultimate value 3 F_u d t. "
        "So the capacity after slip is 59.2 kips here and 65.9 kips in the report. Block shear governs in both cases.",
        "The report adds the bolts of one line only. For two lines, we apply F_min to the whole top row.",
    ),
)
