"""Classify a joint by EN 1993-1-8:2005. 5.2.2.5 is from a secondary source; 5.2.3 and 6.4 are from memory."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import YES_NO, Array, Output
from tstubmodels.core.declare.model import Result
from tstubmodels.families.common import is_carbon, is_grade_up_to
from tstubmodels.families.joint.mechanics import rows as share
from tstubmodels.families.joint.mechanics.inputs import Joint
from tstubmodels.families.joint.mechanics.rows import Force
from tstubmodels.parts.steel import nominal_yield

NO_INPUTS = dict.fromkeys(("span_beam", "braced", "steel"))  # the `reads` of a model that does not classify
# The first reason that applies is given. Only the first two make a joint ductile.
REASONS = (
    "the web panel in shear governs, and it is stocky",
    "every row is in mode 1, and the end plate or the column flange is thin",
    "the steel of the end plate or the column is above S355, or stainless",
    "the axial force is above 5 % of the beam's N_pl",
    "the web panel in shear governs, but it is slender",
    "at least one row is not limited by mode 1",
    "neither the end plate nor the column flange is thin enough",
)
STOCKY_PANEL, THIN_PLATE, HIGH_GRADE, AXIAL_FORCE, SLENDER_PANEL, OTHER_MODE, THICK_PLATES = range(len(REASONS))


def _class(value: Array, pinned: Array, highest: Array) -> Array:
    return np.select([value <= pinned, value >= highest], [0, 2], 1)


def by_stiffness(joint: Joint, S_j_ini: Array, span_beam: Array, braced: Array) -> Result:
    """5.2.2.5. The further condition K_b/K_c ≥ 0.1 of an unbraced frame is not checked."""
    I_beam = joint.beam.I_y
    of_beam = joint.E * I_beam / span_beam
    S_pinned, S_rigid = 0.5 * of_beam, np.where(braced, 8, 25) * of_beam
    found = {"I_beam": I_beam, "S_pinned": S_pinned, "S_rigid": S_rigid}
    return found | {"stiffness_class": _class(S_j_ini, S_pinned, S_rigid)}


def by_strength(joint: Joint, M_j: Array) -> Result:
    """5.2.3. A joint with `e_1` is at the top of its column, so only one length of column resists the moment."""
    M_full = joint.beam.W_pl * joint.f_beam / joint.gamma_M0
    found: Result = {"M_pl_beam": M_full}
    if joint.web:
        found["W_pl_column"] = joint.web.column.W_pl
        found["M_pl_column"] = found["W_pl_column"] * joint.f_column / joint.gamma_M0
        M_full = np.minimum(M_full, (2 if joint.e_1 is None else 1) * found["M_pl_column"])
    M_pinned = 0.25 * M_full
    return found | {"M_full": M_full, "M_pinned": M_pinned, "strength_class": _class(M_j, M_pinned, M_full)}


def _greatest_thickness(joint: Joint, f_y: Array) -> Array:
    """6.4.2(2)."""
    return 0.36 * joint.d_b * np.sqrt(joint.f_ub / f_y)


def rotation_capacity(
    joint: Joint, forces: Sequence[Force], mode: Array, has_axial_force: Array, steel: Array | None
) -> Result:
    """6.4.1 and 6.4.2. We take "governed by bending" as mode 1 in every row, because in mode 2 the bolts break."""
    found: Result = {"t_ductile_plate": _greatest_thickness(joint, joint.f_y)}
    is_thin = joint.t_p <= found["t_ductile_plate"]
    is_mild = is_grade_up_to(355, 420, joint.f_y, steel) & is_carbon(steel)
    is_stocky: Any = False
    if joint.web:
        found["t_ductile_column"] = _greatest_thickness(joint, joint.f_y_c)
        found["epsilon_column"] = np.sqrt(235 / nominal_yield(joint.f_y_c, joint.steel_c))
        found["d_c_stocky"] = 69 * found["epsilon_column"] * joint.t_w_c
        is_thin = is_thin | (joint.t_f_c <= found["t_ductile_column"])
        is_stocky = joint.web.d_c <= found["d_c_stocky"]
        is_mild = is_mild & is_grade_up_to(355, 420, joint.f_y_c, joint.steel_c) & is_carbon(joint.steel_c)
    in_mode_1 = reduce(np.logical_and, (np.isin(force.cause, (share.PLATE_1, share.FLANGE_1)) for force in forces))
    panel_governs = mode == share.SHEAR
    conditions = {
        HIGH_GRADE: np.logical_not(is_mild),
        AXIAL_FORCE: has_axial_force,
        STOCKY_PANEL: panel_governs & is_stocky,
        SLENDER_PANEL: panel_governs,
        OTHER_MODE: ~in_mode_1,
        THIN_PLATE: is_thin,
    }
    reason = np.select(list(conditions.values()), list(conditions), THICK_PLATES)
    return found | {"ductile": reason <= THIN_PLATE, "ductile_reason": reason}


_output = partial(Output, needs="span_beam")
_working = partial(_output, working=True)
OUTPUTS = (
    _output("stiffness_class", "choice", "class by stiffness", "5.2.2.5", ("pinned", "semi-rigid", "rigid")),
    _output("strength_class", "choice", "class by strength", "5.2.3", ("pinned", "partial", "full")),
    _output("ductile", "choice", "the rules show that the rotation capacity is sufficient", "6.4.2", YES_NO),
    _working("ductile_reason", "choice", "why the joint is ductile or not", "6.4.2", REASONS),
    _working("I_beam", "second_moment", "second moment of area of the beam"),
    _working("S_pinned", "rotational_stiffness", "greatest stiffness of a pinned joint", "5.2.2.5"),
    _working("S_rigid", "rotational_stiffness", "least stiffness of a rigid joint", "5.2.2.5"),
    _working("W_pl_column", "section_modulus", "plastic modulus of the column"),
    _working("M_pl_beam", "moment", "plastic moment of the beam"),
    _working("M_pl_column", "moment", "plastic moment of the column, without an axial force"),
    _working("M_pinned", "moment", "greatest resistance of a pinned joint", "5.2.3.2"),
    _working("M_full", "moment", "least resistance of a full-strength joint", "5.2.3.3"),
    _working("t_ductile_plate", "length", "greatest thickness of a ductile end plate", "6.4.2(2)"),
    _working("t_ductile_column", "length", "greatest thickness of a ductile column flange", "6.4.2(2)"),
    _working("epsilon_column", "ratio", "ε = √(235/f_y), with the f_y of the column's grade if that is given"),
    _working("d_c_stocky", "length", "greatest depth of a ductile web panel, 69 ε t_wc", "6.4.2(1)"),
)
