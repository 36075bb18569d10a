"""The fields of a T-stub, and of a column flange that it may be bolted to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.fields import YES_NO, Array, Field, Output
from tstubmodels.families import common
from tstubmodels.families.common import BOLT_STEEL, DISTANCE, LOAD, STEEL, THICKNESS

ROWS = ("isolated", "inner", "end", "stiffened", "stiffened-end", "extension")

TSTUB_FIELDS = (
    common.section_field("section", "section that the T-stub is cut from; gives t_f, t_w and r", t_f="t_f", t_w="t_w"),
    Field("t_f", "length", "flange thickness", "t_f", usual=THICKNESS),
    Field("b", "length", "width of the T-stub, along its stem", "b", usual=DISTANCE),
    Field("m", "length", "bolt axis to the plastic hinge at the stem", "m", usual=DISTANCE),
    Field("m_stem", "length", "bolt axis to the face of the stem; AISC's b", usual=DISTANCE, role="intermediate"),
    Field("e", "length", "bolt axis to the free edge; in a row of four, use the outer bolt", "e", usual=DISTANCE),
    Field("e_min", "length", "bolt axis to the nearer edge of the two plates", usual=DISTANCE, role="intermediate"),
    Field("r", "length", "root radius of a rolled T-stub", "r", zero_ok=True),
    Field("a_weld", "length", "throat thickness of the fillet welds of a welded T-stub", "a"),
    Field("n_bolts", "count", "number of bolts, on both sides together", usual=(2, 40), most=1000),
    Field("pitch", "length", "mean distance between bolt rows, along the stem", "p", usual=DISTANCE),
    Field("n1", "length", "inner bolt to outer bolt, in a row of four", "n_1", usual=DISTANCE, zero_ok=True),
    Field(
        "row",
        "choice",
        "position of the bolt row, or of the first row of a group; by default, it follows from the given dimensions",
        choices=ROWS,
        role="branch",
    ),
    Field("e_1", "length", "end row to the end of the column", "e_1", usual=DISTANCE),
    Field("e_x", "length", "extension row to the end of the plate", "e_x", usual=DISTANCE),
    Field("m_2", "length", "bolt row to the hinge at the stiffener or beam flange", "m_2", usual=DISTANCE),
    Field("alpha", "ratio", "α of EN 1993-1-8 Figure 6.11", "\\alpha", usual=(4.45, 8), role="intermediate"),
    Field("alpha_form", "choice", "formula for α; by default, chart", choices=("chart", "draft-2019"), role="branch"),
    Field("l_eff_cp", "length", "effective length of circular patterns, all rows", usual=DISTANCE, role="intermediate"),
    Field(
        "l_eff_nc", "length", "effective length of non-circular patterns, all rows", usual=DISTANCE, role="intermediate"
    ),
    Field("l_eff_1", "length", "effective length for mode 1, all rows", usual=DISTANCE),
    Field("l_eff_2", "length", "effective length for mode 2, all rows", usual=DISTANCE),
    Field("t_bp", "length", "thickness of the backing plates", usual=THICKNESS, zero_ok=True),
    Field("f_y_bp", "stress", "yield stress of the backing plates", usual=STEEL),
    Field("sum_B_u", "force", "tensile strength of all the bolts together", usual=LOAD),
    Field("f_yb", "stress", "yield stress of the bolts", "f_{yb}", usual=BOLT_STEEL),
    Field("f_ub_nominal", "stress", "nominal tensile strength of the bolts", usual=BOLT_STEEL),
    Field("d_w", "length", "washer diameter", "d_w", usual=(8, 150)),
    Field("d_h", "length", "bolt head diameter, across corners", "d_h", usual=(8, 150)),
    Field("t_head", "length", "height of the bolt head", usual=(3, 60)),
    Field("t_nut", "length", "height of the nut", usual=(3, 80)),
    Field("t_washer", "length", "thickness of one washer", zero_ok=True),
    Field("grip", "length", "thickness of the plates and washers that a bolt clamps", usual=DISTANCE),
    Field("L_b", "length", "elongation length of a bolt, through both T-stubs", "L_b", usual=DISTANCE),
    Field(
        "preload",
        "force",
        "pretension of one bolt; no T-stub formula calculates with it",
        "F_p",
        zero_ok=True,
        is_new=True,
    ),
    Field("rigid_base", "choice", "one T-stub on a rigid base, instead of a pair", choices=YES_NO),
    Field("f_u_true", "stress", "true stress at the start of necking", usual=STEEL),
    Field("E_h", "stress", "hardening modulus, in true stress", "E_h", usual=(500, 2e4)),
    Field("E_u", "stress", "modulus after necking, in true stress", "E_u", usual=(100, 3000)),
    Field("eps_h", "ratio", "strain at the start of hardening", "\\varepsilon_h", most=0.2),
    Field("eps_u", "ratio", "true strain at fracture", "\\varepsilon_u", usual=(0.1, 2), most=3),
    Field(
        "reduction_of_area",
        "ratio",
        "reduction of the area of a broken coupon",
        "Z",
        usual=(0.1, 0.9),
        most=0.95,
        is_new=True,
    ),
    Field("eps_ub", "ratio", "bolt elongation at fracture", "\\varepsilon_{ub}", usual=(0.01, 0.3), most=1),
    Field("eps_ub_min", "ratio", "least bolt elongation at fracture, A_min", usual=(0.01, 0.3), most=1),
    Field("eps_ub_max", "ratio", "greatest bolt elongation at fracture, A_max", usual=(0.01, 0.3), most=1),
    Field("F_Ed", "force", "load on the whole T-stub, used to find the required thickness", usual=LOAD),
)

# The prying force can be 0, so it is compared through the force that it adds to the bolts.
PRYING_FACTOR = Output("prying_factor", "ratio", "force in all bolts / load, 1 + 2Q/F", working=True)
PRYING_RESULTS = (
    Field("prying_test", "ratio", "force in all bolts / load, at the maximum load", usual=(1, 4), role="result"),
    Field(
        "prying_plastic", "ratio", "force in all bolts / load, at the plastic resistance", usual=(1, 4), role="result"
    ),
)
PRYING_QUANTITIES = (
    Quantity("ultimate_prying_factor", "prying_test", "prying_factor", "ratio", "(B/F)", "B/F", "ultimate", True),
    Quantity("plastic_prying_factor", "prying_plastic", "prying_factor", "ratio", "(B/F)", "B/F_pl", "plastic"),
)


def prying_factor(F: Array, Q: Array) -> Array:
    """Q is the prying force on one side."""
    return 1 + 2 * Q / F


def prying_channels(curve: Any) -> dict[str, Any]:
    """By equilibrium, each of the three channels gives the other two. A missing channel of `curve` is NaN."""
    force = curve["force"]
    bolts = curve["bolt_force"].fillna(force + curve["prying_force"]).fillna(force * curve["prying_factor"])
    return {
        "bolt_force": bolts,
        "prying_force": curve["prying_force"].fillna(bolts - force),
        "prying_factor": bolts / force,
    }


def prying_results(curve: Mapping[str, Array], plastic: float) -> dict[str, float]:
    force, prying, peak = curve["force"], curve["prying_force"], curve["force"].argmax()
    return {
        "bolt_force": curve["bolt_force"][peak],
        "prying_force": prying[peak],
        "ultimate_prying_factor": 1 + prying[peak] / force[peak],
        "plastic_prying_factor": 1 + float(np.interp(plastic, np.maximum.accumulate(force), prying)) / plastic,
    }


# The fields of one flange. The same name with `_c` describes the column flange that the T-stub is bolted to.
FLANGE_FIELDS = (
    *("t_f", "b", "m", "m_stem", "e", "r", "a_weld", "t_w", "f_y", "f_u", "f_u_true", "E_h", "E_u"),
    *("eps_h", "eps_u", "reduction_of_area", "row", "e_1", "e_x", "m_2", "alpha", "t_bp", "f_y_bp"),
    *("l_eff_cp", "l_eff_nc", "l_eff_1", "l_eff_2", "steel", "section"),
)

_BY_NAME = {field.name: field for field in (*common.FIELDS, *TSTUB_FIELDS)}
COLUMN_FIELDS = (
    *(
        replace(_BY_NAME[name], name=f"{name}_c", meaning=f"{name} of the column flange")
        for name in FLANGE_FIELDS
        if name not in ("steel", "section")
    ),
    common.steel_field("steel_c", "steel grade of the column"),
    common.section_field("section_c", "section of the column", t_f_c="t_f", t_w_c="t_w"),
)
