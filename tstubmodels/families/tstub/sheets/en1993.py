"""The formulas of the calculation sheet of an EN 1993-1-8 T-stub. The results are the model's own outputs."""

from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.calculation import Calculation

# The text of a rule → its formula and its clause.
_RULES = {
    "(gauge − t_w)/2": ("({w} − {t_w}) / 2", "Figure 6.2"),
    "m_stem − 0.8 a_weld √2": ("{m_stem} − 0.8 × {a_w} × √2", "Figure 6.2"),
    "m_stem − 0.8 r": ("{m_stem} − 0.8 × {r}", "Figure 6.2"),
    "e": ("{e}", "Figure 6.8"),
    "e_x": ("{e_x}", "Figure 6.10"),
    "the smaller e of T-stub and column": ("min({e}, {e_other})", "Figure 6.8"),
    "grip + (t_head + t_nut)/2": ("{grip} + ({t_head} + {t_nut}) / 2", "Table 6.2"),
    "min(l_eff_cp, l_eff_nc)": ("min({l_eff,cp}, {l_eff,nc})", "Table 6.4"),
    "l_eff_nc": ("{l_eff,nc}", "Table 6.4"),
}
_CIRCLE, _INNER = "2 × π × {m}", "4 × {m} + 1.25 × {e}"
_CIRCLE_AT_END = "min(2 × π × {m}, π × {m} + 2 × {e_1})"
# The kind of row → the circular and the non-circular pattern of the row alone, and their table.
PATTERNS = {
    "inner": (_CIRCLE, _INNER, "Table 6.4"),
    "end": (_CIRCLE_AT_END, "min(4 × {m} + 1.25 × {e}, 2 × {m} + 0.625 × {e} + {e_1})", "Table 6.4"),
    "stiffened": (_CIRCLE, "{α} × {m}", "Table 6.5"),
    "stiffened-end": (_CIRCLE_AT_END, "min({α} × {m}, {e_1} + {α} × {m} − (2 × {m} + 0.625 × {e}))", "Table 6.5"),
    "extension": (
        "min(2 × π × {m}, π × {m} + {w}, π × {m} + 2 × {e})",
        "min(4 × {m} + 1.25 × {e_x}, {e} + 2 × {m} + 0.625 × {e_x}, 0.5 × {w} + {e}, "
        "0.5 × {w} + 2 × {m} + 0.625 × {e_x})",
        "Table 6.6",
    ),
}
# The field `alpha_form` → the formula for α, and a remark.
ALPHAS = {
    "chart": (
        "chart({m} / ({m} + {e}), {m_2} / ({m} + {e}))",
        "the chart at λ_1 and λ_2, in the closed form of SCI P398, from a secondary source",
    ),
    "draft-2019": (
        "min(max(4 + 1.67 × ({e} / {m}) × ({m} / {m_2})^0.67, 4 + 1.25 × {e} / {m}), 8)",
        "by the 2019 draft, from a secondary source",
    ),
}


def _patterns(sheet: Calculation) -> tuple[str, str, str]:
    is_group, is_isolated = sheet["n_bolts"] > 2, sheet["row"] == "isolated"
    if is_isolated and not sheet.has("pitch"):
        if is_group:
            return "{n_b} × " + _CIRCLE, "min({b}, {n_b} × (" + _INNER + "))", "Table 6.4"
        return _CIRCLE, "min({b}, " + _INNER + ")", "Table 6.4"
    if is_isolated:
        ends = "{b} − ({n_b} − 1) × {p}" if is_group else "{b}"
        circular = "2 × min(π × {m}, " + ends + ")" if is_group else "min(2 × π × {m}, π × {m} + {b})"
        non_circular, table = f"min({ends}, {_INNER})", "Table 6.4"
    else:
        circular, non_circular, table = PATTERNS[sheet["row"]]
    if is_group:  # each further row adds its own pattern, or its share of the group's pattern
        circular += " + ({n_b} − 1) × min(" + _CIRCLE + ", 2 × {p})"
        non_circular += " + ({n_b} − 1) × min(" + _INNER + ", {p})"
    return circular, non_circular, table


def _by_rule(sheet: Calculation, symbol: str, name: str) -> None:
    """A value that was given, or looked up, is only in the table of inputs."""
    if sheet.rules.get(name) in _RULES:
        sheet.step(symbol, name, *_RULES[sheet.rules[name]])


def _geometry(sheet: Calculation) -> None:
    sheet.name_inputs(gauge="w", a_weld="a_w", pitch="p", alpha="α", gamma_M0="γ_M0", gamma_M2="γ_M2")
    sheet.name_inputs(l_eff_cp="l_eff,cp", l_eff_nc="l_eff,nc", l_eff_1="l_eff,1", l_eff_2="l_eff,2")
    sheet.let("n_b", sheet["n_bolts"] / 2)
    sheet.heading("Geometry and effective lengths")
    sheet.say(f"The number of bolt rows is n_b = {sheet['n_bolts'] / 2:g}.")
    for name in ("m_stem", "m", "e_min", "L_b"):
        _by_rule(sheet, name, name)
    if "alpha" in sheet.rules:
        formula, remark = ALPHAS[sheet["alpha_form"]]
        sheet.step("α", "alpha", formula, "Figure 6.11", remark)
    circular, non_circular, table = _patterns(sheet)
    if "l_eff_cp" in sheet.rules:
        sheet.step("l_eff,cp", "l_eff_cp", circular, table, f"{sheet['row']} row")
    if "l_eff_nc" in sheet.rules:
        sheet.step("l_eff,nc", "l_eff_nc", non_circular, table, f"{sheet['row']} row")
    _by_rule(sheet, "l_eff,1", "l_eff_1")
    _by_rule(sheet, "l_eff,2", "l_eff_2")


def bolt(sheet: Calculation, name: str, tstub: Model) -> None:
    sheet.let("k_2", float(str(tstub.options["k2"])))
    sheet.step("F_t", name, "{k_2} × {f_ub} × {A_s} / {γ_M2}", "Table 3.4", "one bolt")


def modes(sheet: Calculation, tstub: Model, suffix: str, t: str, f: str, bolts: float, has_backing: bool) -> None:
    """Table 6.2. The names of the outputs end in `suffix`. `t` and `f` are the flange's thickness and strength."""
    for mode in "12":
        formula = f"0.25 × {{l_eff,{mode}}} × {{{t}}}² × {{{f}}} / {{γ_M0}}"
        sheet.step(f"M_pl,{mode}", f"M_pl_{mode}{suffix}", formula, "Table 6.2")
    if has_backing:
        sheet.name_inputs(f_y_bp="f_y,bp")
        sheet.step("M_bp", f"M_bp{suffix}", "0.25 × {l_eff,1} × {t_bp}² × {f_y,bp} / {γ_M0}", "Table 6.2")
    if tstub.arguments["d_w"] is None:
        method, mode_1 = 1, "(4 × {M_pl,1} + 2 × {M_bp}) / {m}" if has_backing else "4 × {M_pl,1} / {m}"
    else:
        above = "(8 × {n} − 2 × {d_w} / 4) × {M_pl,1}"
        above = "(" + above + " + 4 × {n} × {M_bp})" if has_backing else above
        method, mode_1 = 2, above + " / (2 × {m} × {n} − ({m} + {n}) × {d_w} / 4)"
    sum_F_t = f"{bolts:g} × {{F_t}}"
    sheet.step("F_T,1", f"F_T1{suffix}", mode_1, "Table 6.2", f"mode 1, method {method}")
    sheet.step("F_T,2", f"F_T2{suffix}", "(2 × {M_pl,2} + {n} × " + sum_F_t + ") / ({m} + {n})", "Table 6.2", "mode 2")
    sheet.step("F_T,3", f"F_T3{suffix}", sum_F_t, "Table 6.2", "mode 3")


def _resistance(sheet: Calculation) -> None:
    sheet.heading("Resistance")
    sheet.step("n", "n", "min({e_min}, 1.25 × {m})", "Table 6.2")
    bolt(sheet, "B_2", sheet.model)
    strength = str(sheet.model.arguments["f_y"])
    modes(sheet, sheet.model, "", "t_f", strength, sheet["n_bolts"], sheet.has("t_bp"))
    sheet.step("L_b*", "L_b_star", "8.8 × {m}³ × {A_s} × {n_b} / ({l_eff,1} × {t_f}³)", "Table 6.2")
    sheet.step("Prying", "prying", "", "Table 6.2", "it develops if L_b ≤ L_b*")
    governing = "min({F_T,1}, {F_T,2}, {F_T,3})"
    if sheet["prying"] == "no":
        sheet.step("F_T,1−2", "F_T12", "2 × {M_pl,1} / {m}", "Table 6.2", "replaces modes 1 and 2")
        governing = "min({F_T,1−2}, {F_T,3})"
    sheet.step("F_T", "resistance", governing, "6.2.4.1", f"mode {sheet['mode']}")


def _prying_forces(sheet: Calculation) -> None:
    sheet.heading("Prying force on one side, and force in one bolt")
    for mode in "12" if sheet["prying"] != "no" else "":
        F, M, Q = f"{{F_T,{mode}}}", f"{{M_pl,{mode}}}", f"Q_{mode}"
        remark = "negative, so mode 3 occurs first" if sheet[Q] < 0 else ""
        sheet.step(Q, Q, f"({F} × {{m}} / 2 − {M}) / {{n}}", "equilibrium", remark)
        sheet.step(f"B_{mode}", f"B_{mode}", f"({F} + 2 × {{{Q}}}) / {{n_bolts}}", "equilibrium")
    sheet.step("Q", "prying_force", "", "equilibrium", f"in mode {sheet['mode']}")
    sheet.step("B", "bolt_force", "({F_T} + 2 × {Q}) / {n_bolts}", "equilibrium")
    sheet.step("Prying factor", "prying_factor", "1 + 2 × {Q} / {F_T}", "equilibrium")


def _stiffness(sheet: Calculation) -> None:
    sheet.heading("Stiffness")
    sheet.step("k_4", "k_flange", "0.9 × {l_eff,1} × {t_f}³ / {m}³", "Table 6.11")
    sheet.step("k_10", "k10", "1.6 × {A_s} × {n_b} / {L_b}", "Table 6.11")
    sheet.step("K_1", "stiffness_tee", "{E} / (1 / {k_4} + 1 / {k_10})", "6.3.1", "one T-stub on a rigid base")
    sheet.step("K", "stiffness", "{E} / (2 / {k_4} + 1 / {k_10})", "6.3.1", "two such T-stubs, coupled")


def whole(sheet: Calculation) -> None:
    _geometry(sheet)
    _resistance(sheet)
    _prying_forces(sheet)
    if sheet.has("stiffness"):
        _stiffness(sheet)


def stiffness_alone(sheet: Calculation) -> None:
    _geometry(sheet)
    _stiffness(sheet)
