"""Ricles & Yura (1980), as quoted by Shelton & Yura (1981), Eq. 1.5 and Table 4.2."""

from dataclasses import replace

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.web.mechanics.block import AREAS, COPED, VERTICAL_LOAD, block_areas


def block_shear(
    t_w: Array, e_top: Array, e_end: Array, span: Array, rows: Array, rows_inner: Array, lines: Array, d_0: Array,
    slot: Array, hole_allowance: Array, f_y: Array, f_u: Array, gauge: Array | None = None, *, S_r: float,
) -> Result:  # fmt: skip
    """Shear yield of the gross area, and a triangular stress on the net tension area:

    B_v = S_r (0.3 F_y A_gv + 0.25 F_u A_nt)        Eq. 1.5, where S_r = 1
    """
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    B_v = S_r * (0.3 * f_y * block.A_gv + 0.25 * f_u * block.A_nt)
    return {"resistance": B_v, "block_shear": B_v, **block._asdict()}


RICLES_YURA = Model(
    name="ricles-yura-1980",
    title="Ricles & Yura (1980)",
    family="web",
    level="allowable",
    source="Shelton1981",
    summary="Allowable block shear of two bolt lines.",
    function=block_shear,
    options={"S_r": 1.0},
    modes={"block shear": "block shear"},
    outputs=(Output("block_shear", "force", "block shear", "Eq. 1.5"), *AREAS),
    limits=(Limit("two bolt lines", lambda lines: lines == 2), VERTICAL_LOAD, COPED, CARBON_STEEL),
    limit_state="block shear",
)

REDUCED = replace(
    RICLES_YURA,
    name="ricles-yura-1980-reduced",
    title="Ricles & Yura (1980), reduced",
    summary="Eq. 1.5 times 0.85, as column 4 of Table 4.2 prints it.",
    options={"S_r": 0.85},
)
