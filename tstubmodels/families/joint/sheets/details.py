"""The remaining values of the calculation sheet, as outputs. They come from the functions that the model uses."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from tstubmodels.core.declare.fields import Output, detail
from tstubmodels.core.declare.model import Result
from tstubmodels.families.joint.family import MOST_ROWS
from tstubmodels.families.joint.mechanics.components import Components
from tstubmodels.families.joint.mechanics.equivalent_tstubs import run_on_rows
from tstubmodels.families.joint.mechanics.inputs import Geometry
from tstubmodels.families.joint.mechanics.rows import row_forces
from tstubmodels.families.joint.mechanics.working import finite
from tstubmodels.families.joint.mechanics.yield_lines import Flange, Flanges
from tstubmodels.families.tstub.models.en1993 import table_6_2

PLATE, COLUMN = "end_plate", "column_flange"


def of_rows(first: int, last: int) -> str:
    """The end of an output's name. The arguments count from 0, and the name counts from 1."""
    return f"row_{first + 1}" if first == last else f"rows_{first + 1}_{last + 1}"


def spans(count: int) -> Iterator[tuple[int, int]]:
    """The first and last row of each single row and each group."""
    return combinations_with_replacement(range(count), 2)


def _if_a_group(flange: Flange, first: int, last: int, part: str, values: Result) -> Result:
    is_group = flange.is_group(first, last)
    return {f"{name}_{part}_{of_rows(first, last)}": np.where(is_group, v, np.nan) for name, v in values.items()}


def _yield_lines(flange: Flange, part: str) -> Result:
    found: Result = {}
    for index, row in enumerate(flange.rows):
        values = {"m": row.m, "e_min": row.e_min, "m_2": row.m_2, "alpha": row.alpha_m / row.m}
        found |= _if_a_group(flange, index, index, part, values | {"l_eff_k": flange.least_length(index)})
    for first, last in spans(len(flange.rows)):
        lengths = (*flange.patterns(first, last), *flange.lengths(first, last))
        found |= _if_a_group(flange, first, last, part, dict(zip(_LENGTHS, lengths, strict=True)))
    return found


def of_geometry(joint: Geometry, flanges: Flanges) -> Result:
    found = {f"e_{PLATE}": joint.e_plate} | _yield_lines(flanges.plate, PLATE)
    if flanges.column and (web := joint.web):
        found |= {f"e_{COLUMN}": joint.e_column} | _yield_lines(flanges.column, COLUMN)
        found |= {"A_vc": web.A_vc, "d_c": web.d_c, "t_w_eff": web.t, "b_eff_c": joint.b_eff_c}
    return found


def _modes(parts: Components, first: int, last: int) -> Result:
    """The values of Table 6.2. Other T-stub models, and rows of four bolts, do not have them."""
    joint, found = parts.joint, Result()
    sides = [(PLATE, parts.flanges.plate, joint.f_plate, joint.plate_inputs)]
    sides += [(COLUMN, parts.flanges.column, joint.f_column, joint.column_inputs)] if parts.flanges.column else []
    for part, flange, f, known in sides:
        _, result = run_on_rows(parts.tstub, flange, first, last, f, known)
        values = {name: np.where(joint.n1 > 0, np.nan, result[name]) for name in _OF_TABLE_6_2}
        found |= _if_a_group(flange, first, last, part, values)
        found["F_t"] = result["B_2"]
    return found


def _components(parts: Components, first: int, last: int) -> Result:
    joint, column = parts.joint, parts.flanges.column
    found = {f"F_{PLATE}": parts.end_plate(first, last).value, "F_beam_web": parts.beam_web(first, last)}
    if column and joint.web:
        found |= {f"F_{COLUMN}": parts.column_flange(first, last).value, "F_column_web": parts.column_web(first, last)}
        omega = joint.web.omega(column.lengths(first, last)[0], joint.t_w_in_tension)
        found["omega"] = np.where(np.isinf(found["F_column_web"]), np.nan, omega)
    return {f"{name}_{of_rows(first, last)}": finite(value) for name, value in found.items()}


def of_joint(parts: Components) -> Result:
    joint, in_all = parts.joint, parts.in_all()
    found = of_geometry(joint, parts.flanges) | {"W_pl_beam": joint.beam.W_pl, "F_in_all": in_all.value}
    for first, last in spans(len(joint.ys)):
        found |= _components(parts, first, last)
        found |= _modes(parts, first, last) if parts.tstub.function is table_6_2 else {}
    if web := joint.web:
        found["lambda_p"], found["rho"] = web.buckling(joint.b_eff_c, joint.f_column, joint.E)
        found |= {"omega_c": web.omega(joint.b_eff_c, web.t), "t_w_tension": joint.t_w_in_tension}
    limits: Result = {}
    row_forces(parts.of_rows, joint.levers, in_all, parts.bolts_of_a_row(), limits.__setitem__)
    return found | {name: finite(value) for name, value in limits.items()}


_TABLES = "Tables 6.4 to 6.6"
_OF_A_ROW = {
    "m": ("length", "distance from the bolt to the hinge; m_x in an extension", "Figures 6.8 and 6.10"),
    "e_min": ("length", "edge distance for the prying force", "Figure 6.8"),
    "m_2": ("length", "distance to the hinge at a beam flange or stiffener", "Figure 6.11"),
    "alpha": ("ratio", "α; NaN if the row is not beside a beam flange or stiffener", "Figure 6.11"),
    "l_eff_k": ("length", "least effective length, alone or in a group", "Table 6.11"),
}
_LENGTHS = {
    "l_eff_cp": ("length", "effective length of circular patterns", _TABLES),
    "l_eff_nc": ("length", "effective length of non-circular patterns", _TABLES),
    "l_eff_1": ("length", "effective length in mode 1", _TABLES),
    "l_eff_2": ("length", "effective length in mode 2", _TABLES),
}
_OF_TABLE_6_2 = {
    "n": ("length", "distance from the bolt to the prying force", "Table 6.2"),
    "M_pl_1": ("moment", "plastic moment in mode 1", "Table 6.2"),
    "M_pl_2": ("moment", "plastic moment in mode 2", "Table 6.2"),
    "M_bp": ("moment", "plastic moment of the backing plates", "Table 6.2"),
    **{f"F_T{mode}": ("force", f"resistance in mode {mode}", "Table 6.2") for mode in (1, 2, 3)},
}


def _outputs_of_rows(first: int, last: int) -> Iterator[Output]:
    rows, is_alone = of_rows(first, last), first == last
    for part in (PLATE, COLUMN):
        for name, (kind, meaning, clause) in ((_OF_A_ROW if is_alone else {}) | _LENGTHS | _OF_TABLE_6_2).items():
            yield detail(f"{name}_{part}_{rows}", kind, f"{part.replace('_', ' ')}: {meaning}", clause)
    yield detail(f"omega_{rows}", "ratio", "ω of the column web in tension", "Table 6.3")
    if is_alone:
        yield detail(f"F_alone_{rows}", "force", "least resistance of the row alone", "6.2.7.2(6)")
        yield detail(f"F_left_{rows}", "force", "what the compression zone and panel leave for the row", "6.2.7.2(7)")
        yield detail(f"F_triangular_{rows}", "force", "triangular limit; NaN if it does not apply", "6.2.7.2(9)")
        return
    for part in (PLATE, COLUMN, "beam_web", "column_web"):
        yield detail(f"F_{part}_{rows}", "force", f"{part.replace('_', ' ')}: resistance of the group", "6.2.6")
    meaning = "what the group leaves for its last row; each output of rows 1 to 2 exists for the other groups too"
    yield detail(f"F_left_{rows}", "force", meaning, "6.2.7.2(8)")


OUTPUTS = (
    detail(f"e_{PLATE}", "length", "edge distance of the end plate", "Figure 6.10"),
    detail(f"e_{COLUMN}", "length", "edge distance of the column flange", "Figure 6.8"),
    detail("F_t", "force", "one bolt in tension", "Table 3.4"),
    detail("A_vc", "area", "shear area of the column", "6.2.6.1"),
    detail("d_c", "length", "depth of the straight part of the column web", "6.2.6.2"),
    detail("t_w_eff", "length", "thickness of the column web with its doublers", "6.2.6.2(6)"),
    detail("t_w_tension", "length", "thickness of the column web with its doublers, in tension", "6.2.6.3(8)"),
    detail("b_eff_c", "length", "effective length of the column web in compression", "Eq. 6.11"),
    detail("omega_c", "ratio", "ω of the column web in compression", "Table 6.3"),
    detail("lambda_p", "ratio", "slenderness of the column web", "Eq. 6.13"),
    detail("rho", "ratio", "reduction for buckling of the column web", "Eq. 6.13"),
    detail("W_pl_beam", "section_modulus", "plastic modulus of the beam"),
    detail("F_in_all", "force", "limit on the sum of the rows", "6.2.7.2(7)"),
    detail("F_brittle", "force", "force of a row above which the triangular limit applies", "6.2.7.2(9)"),
    detail("M_rows", "moment", "moment of the rows, before any reduction for an axial force", "Eq. 6.25"),
    detail("N_j", "force", "axial resistance; NaN if the axial force is too small to count", "Eq. 6.24"),
    *(output for first, last in spans(MOST_ROWS) for output in _outputs_of_rows(first, last)),
)
