"""The 1978 AISC Specification, as Shelton & Yura (1981) apply it in their chapter 3 and Table 3.1."""

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Model, Result, governing
from tstubmodels.families.web.mechanics.block import AREAS, LIMITS, block_areas, bolt_count, fullest_line, spacing
from tstubmodels.families.web.models.bolt_group import ECCENTRICITY_RULES


def allowable(
    t_w: Array, depth: Array, cope_depth: Array, e_top: Array, e_end: Array, span: Array, rows: Array,
    rows_inner: Array, lines: Array, d_b: Array, d_0: Array, slot: Array, hole_allowance: Array, f_y: Array,
    f_u: Array, E_r: Array, A_b: Array, shear_planes: Array, F_v_bolt: Array, gauge: Array | None = None,
    *, simplified: bool,
) -> Result:  # fmt: skip
    """For n bolts, the least of:

        web shear      0.4 F_y (d − d_c) t_w                  Eq. 3.1
        bolt shear     E_r n F_v A_b, each shear plane
        bearing        E_r n 1.5 F_u d_b t_w                  Eq. 3.2
        top edge       E_r n 0.5 F_u e_top t_w                Eq. 3.3, coped beams
        spacing        E_r n 0.5 F_u (s − d_b/2) t_w
        end distance   n 0.5 F_u e_end t_w                    Eq. 3.4
        block shear    0.3 F_u A_nv + 0.5 F_u A_nt            Eq. 1.3, coped beams
                       0.3 F_u (A_nv + A_nt)                  Eq. 1.4, if simplified

    As in Table 3.1, the outputs are given before E_r multiplies them.
    """
    n = bolt_count(rows, rows_inner, lines)
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    coped = cope_depth > 0
    states = {
        "web_shear": 0.4 * f_y * (depth - cope_depth) * t_w,
        "bolt_shear": n * F_v_bolt * A_b * shear_planes,
        "bearing": n * 1.5 * f_u * d_b * t_w,
        "top_edge": n * 0.5 * f_u * e_top * t_w,
        "spacing": n * 0.5 * f_u * (spacing(span, fullest_line(rows, rows_inner, lines)) - d_b / 2) * t_w,
        "end_distance": n * 0.5 * f_u * e_end * t_w,
        "block_shear": 0.3 * f_u * block.A_nv + 0.5 * f_u * block.A_nt,
        "block_shear_simplified": 0.3 * f_u * (block.A_nv + block.A_nt),
    }
    R, mode = governing(
        states["web_shear"],
        E_r * states["bolt_shear"],
        E_r * states["bearing"],
        np.where(coped, E_r * states["top_edge"], np.inf),
        E_r * states["spacing"],
        states["end_distance"],
        np.where(coped, states["block_shear_simplified" if simplified else "block_shear"], np.inf),
    )
    return {"resistance": R, "mode": mode, "E_r": E_r, **states, **block._asdict()}


AISC_1978 = Model(
    name="aisc-1978",
    title="AISC (1978)",
    family="web",
    level="allowable",
    source="Shelton1981",
    summary="Allowable reaction by the 1978 AISC Specification, with the Commentary's block shear.",
    function=allowable,
    options={"simplified": False},
    rules=ECCENTRICITY_RULES,
    modes={
        "web shear": "web shear",
        **dict.fromkeys(("bolt shear", "bearing", "top edge", "spacing", "end distance"), "bolt or hole"),
        "block shear": "block shear",
    },
    outputs=(
        Output("web_shear", "force", "shear of the web", "Eq. 3.1"),
        Output("bolt_shear", "force", "shear of the bolts, before E_r", "Table 3.1, col. 3"),
        Output("bearing", "force", "bearing, before E_r", "Eq. 3.2"),
        Output("top_edge", "force", "edge distance, before E_r; applies if the beam is coped", "Eq. 3.3"),
        Output("spacing", "force", "bolt spacing, before E_r", "design example"),
        Output("end_distance", "force", "end distance", "Eq. 3.4"),
        Output("block_shear", "force", "block shear; applies if the beam is coped", "Eq. 1.3"),
        Output(
            "block_shear_simplified", "force", "simplified block shear; used with the option `simplified`", "Eq. 1.4"
        ),
        Output("E_r", "ratio", "eccentricity factor", "Table 3.1, col. 6"),
        *AREAS,
    ),
    limits=LIMITS,
    departures=("Eq. 3.1 has 0.4 F_y and Eq. 3.5 has 0.30 F_u. The subscripts are wrong in our copy of the report.",),
)
