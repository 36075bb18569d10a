"""The calculation sheet of a joint: the yield lines and the resistances of each bolt row and group of rows."""

from typing import NamedTuple, cast

from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.calculation import Calculation, least
from tstubmodels.families.joint.family import ROWS
from tstubmodels.families.joint.sheets.details import COLUMN, PLATE, of_rows
from tstubmodels.families.tstub.sheets.en1993 import ALPHAS, PATTERNS, modes


class Side(NamedTuple):
    """The end plate or the column flange."""

    part: str  # in the names of outputs
    title: str
    t: str  # the symbol of the thickness
    mark: str  # in subscripts
    parameter: str  # the model's parameter for the strength
    clause: str


PLATE_SIDE = Side(PLATE, "End plate", "t_p", "p", "f_plate", "6.2.6.5")
COLUMN_SIDE = Side(COLUMN, "Column flange", "t_fc", "c", "f_column", "6.2.6.4")
_WELD = "0.8 × {a_f} × √2"


def row_count(sheet: Calculation) -> int:
    return sum(map(sheet.has, ROWS))


def sides(sheet: Calculation) -> list[Side]:
    return [side for side in (PLATE_SIDE, COLUMN_SIDE) if sheet.has(f"e_{side.part}")]


def strength(sheet: Calculation, parameter: str) -> str:
    """The symbol of the f_y or f_u that the model reads for this parameter."""
    return sheet.symbols[str(sheet.model.arguments[parameter])]


def label(first: int, last: int) -> str:
    return f"{first + 1}" if first == last else f"{first + 1}−{last + 1}"


def _is_group(sheet: Calculation, side: Side, first: int, last: int) -> bool:
    return first >= 0 and sheet.has(f"l_eff_1_{side.part}_{of_rows(first, last)}")


def _kind(sheet: Calculation, side: Side, row: int) -> str:
    """The key of the row in `PATTERNS`."""
    is_outside, has_alpha = sheet[ROWS[row]] < 0, sheet.has(f"alpha_{side.part}_row_{row + 1}")
    if side.part == PLATE and is_outside:
        return "extension"
    is_at_end = side.part == COLUMN and row == 0 and sheet.has("e_1")
    if has_alpha:
        return "stiffened-end" if is_at_end and is_outside else "stiffened"
    return "end" if is_at_end else "inner"


def _for_bolts(sheet: Calculation, formula: str) -> str:
    """In a row of four, the edge distance of a pattern is measured from the inner bolt."""
    return formula.replace("{e}", "({n_1} + {e})") if sheet["n1"] else formula


def _halves(sheet: Calculation, side: Side, row: int) -> tuple[str, str, str]:
    """The circular and non-circular length above the first row of a group, and the non-circular one below the last."""
    half, kind = "2 × {m} + 0.625 × {e}", _kind(sheet, side, row)
    above = {"stiffened": "{α} × {m} − (" + half + ")", "end": "min(" + half + ", {e_1})"}.get(kind, half)
    circular = "min(π × {m}, 2 × {e_1})" if kind == "end" else "π × {m}"
    return circular, _for_bolts(sheet, above), _for_bolts(sheet, half)


def _let(sheet: Calculation, side: Side, first: int, last: int) -> None:
    """The symbols m, e and α stand for those of these rows from now on."""
    sheet.let("e", sheet[f"e_{side.part}"])
    sheet.let("m", sheet[f"m_{side.part}_row_{last + 1}"])
    sheet.let("α", sheet[f"alpha_{side.part}_row_{first + 1}"])


def _distances(sheet: Calculation, side: Side, row: int) -> None:
    of_row, y, kind = f"_{side.part}_row_{row + 1}", f"{{{ROWS[row]}}}", _kind(sheet, side, row)
    figure, width = ("Figure 6.10", "{b_p}") if side.part == PLATE else ("Figure 6.8", "{b_c}")
    if kind == "extension":
        sheet.step("m", f"m{of_row}", f"−{y} − {_WELD}", figure, "m_x of the extension")
    elif side.part == PLATE:
        sheet.step("m", f"m{of_row}", "({w} − {t_wb}) / 2 − 0.8 × {a_w} × √2", figure)
    else:
        sheet.step("m", f"m{of_row}", "({w} − {t_wc}) / 2 − 0.8 × {r_c}", figure)
    outer = " − {n_1}" if sheet["n1"] else ""
    sheet.step("e", f"e_{side.part}", f"({width} − {{w}}) / 2{outer}", figure)
    other = "{b_c}" if side.part == PLATE else "{b_p}"
    e_min = f"min({{e}}, ({other} − {{w}}) / 2{outer})" if len(sides(sheet)) == 2 else "{e}"
    sheet.step("e_min", f"e_min{of_row}", "{e_x}" if kind == "extension" else e_min, figure)
    if kind.startswith("stiffened"):
        m_2 = f"−{y} − {_WELD}" if sheet[ROWS[row]] < 0 else f"{y} − {{t_fb}} − {_WELD}"
        sheet.step("m_2", f"m_2{of_row}", m_2, "Figure 6.11")
        alpha, remark = ALPHAS[sheet["alpha_form"]]
        alpha = "max(" + alpha + ", 4 + 1.25 × {e} / {m})" if sheet["n1"] else alpha
        sheet.step("α", f"alpha{of_row}", _for_bolts(sheet, alpha), "Figure 6.11", remark)


def _patterns(sheet: Calculation, side: Side, first: int, last: int) -> tuple[str, str]:
    kind = _kind(sheet, side, first)
    if first < last:
        circular, above, below = _halves(sheet, side, first)
        height, outer = f"({{{ROWS[last]}}} − {{{ROWS[first]}}})", " + 2 × {n_1}" if sheet["n1"] else ""
        return f"{circular} + 2 × {height} + π × {{m}}{outer}", f"{above} + {height} + {below}"
    circular, non_circular, _ = PATTERNS[kind]
    if not sheet["n1"]:
        return circular, non_circular
    if kind == "extension":
        return "the least of Demonceau's lengths I to IV", "the least of Demonceau's lengths V to IX"
    circular = "min(4 × π × {m}, 3 × π × {m} + 2 × {e_1})" if kind.endswith("end") else "4 × π × {m}"
    return circular, _for_bolts(sheet, non_circular)


def _lengths(sheet: Calculation, side: Side, first: int, last: int) -> None:
    suffix, (circular, non_circular) = f"_{side.part}_{of_rows(first, last)}", _patterns(sheet, side, first, last)
    column_table = "Table 6.5" if sheet["tension_stiffener"] == "yes" else "Table 6.4"
    table = "Demonceau" if sheet["n1"] else "Table 6.6" if side.part == PLATE else column_table
    sheet.step("l_eff,cp", f"l_eff_cp{suffix}", circular, table)
    sheet.step("l_eff,nc", f"l_eff_nc{suffix}", non_circular, table)
    sheet.step("l_eff,1", f"l_eff_1{suffix}", "min({l_eff,cp}, {l_eff,nc})", table)
    sheet.step("l_eff,2", f"l_eff_2{suffix}", "{l_eff,nc}", table)


def _tstub(sheet: Calculation, side: Side, first: int, last: int) -> None:
    tstub, suffix = cast(Model, sheet.model.options["tstub"]), f"_{side.part}_{of_rows(first, last)}"
    symbol = f"F_{side.mark},{label(first, last)}"
    if not sheet.has(f"F_T1{suffix}"):
        model = "demonceau-four-bolt" if sheet["n1"] else tstub.name
        sheet.step(symbol, f"F{suffix}", "", side.clause, f"by the model {model}")
        return
    own_field = str(tstub.arguments["f_y"]) + ("_c" if side.part == COLUMN else "")
    f = strength(sheet, side.parameter) if tstub.level == "plastic" else sheet.symbols[own_field]
    sheet.let("e_min", sheet[f"e_min_{side.part}_row_{last + 1}"])
    sheet.step("n", f"n{suffix}", "min({e_min}, 1.25 × {m})", "Table 6.2")
    modes(sheet, tstub, suffix, side.t, f, 2 * (last - first + 1), side.part == COLUMN and sheet.has("t_bp"))
    mode = min("123", key=lambda mode: sheet[f"F_T{mode}{suffix}"])
    sheet.step(symbol, f"F{suffix}", "min({F_T,1}, {F_T,2}, {F_T,3})", side.clause, f"mode {mode}")


def _web(sheet: Calculation, side: Side, first: int, last: int) -> None:
    rows, name = of_rows(first, last), label(first, last)
    if side.part == PLATE and sheet.has(f"F_beam_web_{rows}"):
        formula = "{l_eff,1} × {t_wb} × {" + strength(sheet, "f_beam") + "} / {γ_M0}"
        sheet.step(f"F_wb,{name}", f"F_beam_web_{rows}", formula, "Eq. 6.22", "beam web in tension")
    elif side.part == COLUMN and sheet.has(f"F_column_web_{rows}"):
        t = "{t_w,t}" if sheet["doublers"] else "{t_wc}"
        omega(sheet, f"omega_{rows}", "{l_eff,1} × " + t)
        formula = "{ω} × {l_eff,1} × " + t + " × {" + strength(sheet, "f_column") + "} / {γ_M0}"
        sheet.step(f"F_wc,{name}", f"F_column_web_{rows}", formula, "Eq. 6.15", "column web in tension")
    elif side.part == COLUMN:
        sheet.say("The column web is not checked in tension, because the stiffener carries the force.")


def omega(sheet: Calculation, name: str, area: str) -> None:
    if sheet["configuration"] == "one-sided":
        sheet.step("ω", name, "1 / √(1 + 1.3 × (" + area + " / {A_vc})²)", "Table 6.3", "β = 1")
    else:
        sheet.step("ω", name, "", "Table 6.3", "β = 0")


def rows_ending_in(sheet: Calculation, last: int, with_resistances: bool) -> None:
    """The row alone, and each group that has it as its last row."""
    for first in range(last, -1 if with_resistances else last - 1, -1):
        for side in (side for side in sides(sheet) if _is_group(sheet, side, first, last)):
            rows = f"row {last + 1} alone" if first == last else f"rows {first + 1} to {last + 1} as a group"
            sheet.heading(f"{side.title}, {rows}", 3)
            if first == last:
                _distances(sheet, side, last)
            else:
                _let(sheet, side, first, last)
                alpha = f", and α is that of row {first + 1}" if _kind(sheet, side, first) == "stiffened" else ""
                sheet.say(f"The distances m, e and e_min are those of row {last + 1}{alpha}.")
            _lengths(sheet, side, first, last)
            if with_resistances:
                _tstub(sheet, side, first, last)
                _web(sheet, side, first, last)


def least_length(sheet: Calculation, side: Side, row: int) -> None:
    """The row's effective length alone, and as the first, the last or an inner row of a group."""
    _let(sheet, side, row, row)
    sheet.let("l_alone", sheet[f"l_eff_1_{side.part}_row_{row + 1}"])
    circular, above, below = _halves(sheet, side, row)
    terms, outer = ["{l_alone}"], " + {n_1}" if sheet["n1"] else ""
    joins_above, joins_below = _is_group(sheet, side, row - 1, row), _is_group(sheet, side, row, row + 1)
    if joins_below:
        p = f"({{y_{row + 2}}} − {{y_{row + 1}}})"
        terms += [f"{circular}{outer} + {p}", f"{above} + 0.5 × {p}"]
    if joins_above:
        p = f"({{y_{row + 1}}} − {{y_{row}}})"
        terms += [f"π × {{m}}{outer} + {p}", f"{below} + 0.5 × {p}"]
    if joins_above and joins_below:
        terms.append(f"0.5 × ({{y_{row + 2}}} − {{y_{row}}})")
    remark = f"{side.title.lower()}, alone or in a group"
    sheet.step(f"l_eff,{side.mark}", f"l_eff_k_{side.part}_row_{row + 1}", least(terms), "Table 6.11", remark)
