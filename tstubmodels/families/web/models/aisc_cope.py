"""AISC Manual, Part 9: yielding and local buckling of the section under a top cope."""

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.web.mechanics.block import COPED, VERTICAL_LOAD
from tstubmodels.families.web.mechanics.cope import flexure, tee


def cope_flexure(
    t_w: Array, depth: Array, b_beam: Array, t_f_beam: Array, cope_depth: Array, cope_length: Array, setback: Array,
    f_y: Array, E: Array, phi: Array,
) -> Result:  # fmt: skip
    """With the cope's length c, h_c = d − d_c, and the moduli S_net and Z_net of the remaining tee:

    f = 2 c/d up to c = d, and then 1 + c/d, at most 3
    k = 2.2 (h_c/c)^1.65 up to c = h_c, and then 2.2 h_c/c
    k_1 = max(f k, 1.61);  λ = h_c/t_w;  λ_p = 0.475 √(k_1 E/F_y)

    M_n = F_y Z_net                                          λ ≤ λ_p
    M_n = F_y Z_net − F_y (Z_net − S_net)(λ/λ_p − 1)         λ_p < λ ≤ 2 λ_p
    M_n = 0.903 E k_1 S_net/λ²                               λ > 2 λ_p

    φ R_n = φ M_n/(c + setback)
    """
    h_c = depth - cope_depth
    section = tee(h_c, t_w, b_beam, t_f_beam)
    found = flexure(section, depth, h_c, t_w, cope_length, setback, f_y, E)._asdict()
    ratio = found["slenderness"] / found["lambda_p"]
    mode = np.add(ratio > 1, ratio > 2, dtype=np.int8)
    return {"resistance": phi * found.pop("R_n"), "mode": mode, **found, **section._asdict()}


COPE_FLEXURE = Model(
    name="aisc360-cope-flexure",
    title="AISC, cope in bending",
    family="web",
    level="design",
    source="AISCManual",
    summary="The reaction at which the section under a top cope yields in bending, or buckles locally.",
    function=cope_flexure,
    # A test whose coped section yields also ends with a buckle.
    modes=dict.fromkeys(("flexural yielding", "inelastic local buckling", "elastic local buckling"), "web buckling"),
    outputs=(
        Output("M_n", "moment", "nominal moment of the coped section"),
        Output("S_net", "section_modulus", "elastic modulus of the tee, for the edge of the cope", working=True),
        Output("Z_net", "section_modulus", "plastic modulus of the tee", working=True),
        Output("k_1", "ratio", "modified buckling coefficient", working=True),
        Output("slenderness", "ratio", "λ = h_c/t_w", working=True),
        Output("lambda_p", "ratio", "greatest λ at which the tee reaches its plastic moment", working=True),
    ),
    limits=(
        COPED,
        Limit("cope_length ≤ 2 depth", lambda cope_length, depth: cope_length <= 2 * depth),
        Limit("cope_depth ≤ depth/2", lambda cope_depth, depth: 2 * cope_depth <= depth),
        VERTICAL_LOAD,
        CARBON_STEEL,
    ),
    limit_state="web buckling",
    departures=(
        "Only the top flange is coped. The tee has no root fillets.",
        "The reaction acts at the face of the support. The Manual's φ for this check is 0.9.",
    ),
)
