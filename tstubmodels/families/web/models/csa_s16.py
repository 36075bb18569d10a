"""The unified block shear equation of Driver et al. (2006) in the form of CSA S16, 13.11, from a secondary source."""

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Model, Result
from tstubmodels.families.web.mechanics.block import AREAS, COPED, LIMITS, block_areas


def block_shear(
    t_w: Array, e_top: Array, e_end: Array, span: Array, rows: Array, rows_inner: Array, lines: Array, d_0: Array,
    slot: Array, hole_allowance: Array, f_y: Array, f_u: Array, phi: Array, gauge: Array | None = None,
    *, U_t_one_line: float, U_t_two_lines: float,
) -> Result:  # fmt: skip
    """The shear stress on the gross area is the mean of yield and rupture. If F_y > 460 MPa, it is 0.6 F_y:

    T_r = φ [U_t A_nt F_u + 0.6 A_gv (F_y + F_u)/2]        13.11
    """
    block = block_areas(t_w, e_top, e_end, span, rows, rows_inner, lines, gauge, d_0, slot, hole_allowance)
    U_t = np.where(lines > 1, U_t_two_lines, U_t_one_line)
    T_r = phi * (U_t * block.A_nt * f_u + 0.6 * block.A_gv * np.where(f_y > 460, f_y, (f_y + f_u) / 2))
    return {"resistance": T_r, "block_shear": T_r, **block._asdict()}


UNIFIED = Model(
    name="csa-s16-block-shear",
    title="CSA S16, block shear",
    family="web",
    level="design",
    source="CSAS16",
    summary="The unified equation of Driver et al. The values of U_t for coped beams are from memory.",
    function=block_shear,
    options={"U_t_one_line": 0.9, "U_t_two_lines": 0.3},
    modes={"block shear": "block shear"},
    outputs=(Output("block_shear", "force", "block shear", "13.11"), *AREAS),
    limits=(COPED, *LIMITS),
    from_memory="U_t",
    limit_state="block shear",
    departures=(
        "We had neither the standard nor the paper. The equation and a worked example come from N. Holtz's course "
        "notes (nholtz/steel1-book). Check U_t against the standard before you cite this model.",
    ),
)
