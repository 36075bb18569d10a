"""The formulas of the calculation sheet of a joint, in the order of a hand calculation by EN 1993-1-8:2005.

The results are the model's own outputs. A test evaluates every formula, and compares it with the result beside it.
"""

from typing import cast

from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.calculation import Calculation, Listing, least, with_unit
from tstubmodels.families.joint.sheets import en1993_rows as sheet_rows
from tstubmodels.families.joint.sheets.details import COLUMN, PLATE, of_rows
from tstubmodels.families.joint.sheets.en1993_rows import COLUMN_SIDE, PLATE_SIDE, label, row_count, strength
from tstubmodels.families.tstub.sheets.en1993 import bolt

_MARKS = {PLATE: "p", "beam_web": "wb", COLUMN: "c", "column_web": "wc"}
_SUMMARY = {"h": "length", "F_plate": "force", "F_column": "force", "F": "force", "limit": "choice"}


def _name_inputs(sheet: Calculation) -> None:
    sheet.name_inputs(h_beam="h_b", b_beam="b_b", t_f_beam="t_fb", t_w_beam="t_wb", r_beam="r_b", span_beam="L")
    sheet.name_inputs(b_f_c="b_c", t_f_c="t_fc", t_w_c="t_wc", gauge="w", n1="n_1", N_beam="N")
    sheet.name_inputs(a_flange="a_f", a_web="a_w", a_compression="a_c")
    sheet.name_inputs(f_y="f_y,p", f_y_beam="f_y,b", f_y_c="f_y,c", f_u="f_u,p", f_u_beam="f_u,b", f_u_c="f_u,c")
    sheet.name_inputs(gamma_M0="γ_M0", gamma_M1="γ_M1", gamma_M2="γ_M2")


def _t_w(sheet: Calculation) -> str:
    return "{t_w,eff}" if sheet["doublers"] else "{t_wc}"


def _W_pl(member: str) -> str:
    h, b, t_f, t_w, r = (f"{{{start}{member}}}" for start in ("h_", "b_", "t_f", "t_w", "r_"))
    fillets = f"(4 − π) × {r}² × ({h} / 2 − {t_f} − 0.2234 × {r})"
    return f"{b} × {t_f} × ({h} − {t_f}) + {t_w} × ({h} − 2 × {t_f})² / 4 + {fillets}"


def _geometry(sheet: Calculation) -> None:
    _name_inputs(sheet)
    sheet.heading("Geometry")
    sheet.say("The formulas and the clause numbers are from memory of EN 1993-1-8:2005.")
    sheet.say(f"The configuration is {sheet['configuration']}. The rows are counted from the top.")
    for row in range(1, row_count(sheet) + 1):
        sheet.step(f"h_{row}", f"h_row_{row}", f"{{h_b}} − {{t_fb}} / 2 − {{y_{row}}}", "Figure 6.15", "lever arm")
    if "L_b" in sheet.rules:
        sheet.step("L_b", "L_b", "{grip} + ({t_head} + {t_nut}) / 2", "Table 6.11")
    if not sheet.has("A_vc"):
        return
    sheet.step("d_c", "d_c", "{h_c} − 2 × ({t_fc} + {r_c})", "6.2.6.2")
    A_vc = "({h_c} − 2 × {t_fc}) × {t_wc} + (4 − π) × {r_c}² + ({t_wc} + 2 × {r_c}) × {t_fc}"
    sheet.step("A_vc", "A_vc", A_vc + (" + {d_c} × {t_wc}" if sheet["doublers"] else ""), "6.2.6.1")
    if sheet["doublers"]:
        sheet.step("t_w,eff", "t_w_eff", "(1 + {doublers} / 2) × {t_wc}", "6.2.6.2(6)")
    if sheet["doublers"] and sheet.has("t_w_tension"):
        is_fillet = sheet["fillet_welded_doublers"] == "yes"
        remark = "in tension" + ("; with fillet welds 1.4 t_wc, or 1.3 t_wc from S420" if is_fillet else "")
        sheet.step("t_w,t", "t_w_tension", "" if is_fillet else "{t_w,eff}", "6.2.6.3(8)", remark)
    s_p = "{t_p} + min(max({overhang} − √2 × {a_c}, 0), {t_p})"
    sheet.step("b_eff,c", "b_eff_c", "{t_fb} + 2 × √2 × {a_c} + 5 × ({t_fc} + {r_c}) + " + s_p, "Eq. 6.11")


def _web_in_compression(sheet: Calculation) -> None:
    f, t = "{" + strength(sheet, "f_column") + "}", _t_w(sheet)
    sheet_rows.omega(sheet, "omega_c", "{b_eff,c} × " + t)
    sheet.step("λ_p", "lambda_p", "0.932 × √({b_eff,c} × {d_c} × " + f + " / {E}) / " + t, "Eq. 6.13")
    if sheet["lambda_p"] > 0.72:
        sheet.step("ρ", "rho", "min(({λ_p} − 0.2) / {λ_p}², 1)", "Eq. 6.13")
    else:
        sheet.step("ρ", "rho", "", "Eq. 6.13", "λ_p ≤ 0.72")
    formula = "{ω} × {b_eff,c} × " + f"{t} × {f}" + " × min(1 / {γ_M0}, {ρ} / {γ_M1})"
    sheet.step("F_c,wc", "F_web_compression", formula, "Eq. 6.9", "column web in compression, with k_wc = 1")


def _web_in_shear(sheet: Calculation) -> None:
    f = "{" + strength(sheet, "f_column") + "}"
    formula, clause = "0.9 × " + f + " × {A_vc} / (√3 × {γ_M0})", "Eq. 6.7"
    if sheet["tension_stiffener"] == sheet["compression_stiffener"] == "yes":
        formula += " + {b_c} × " + f + " × min({t_fc}², ({t_fc}² + {t_fb}²) / 2) / (({h_b} − {t_fb}) × {γ_M0})"
        clause = "Eq. 6.7, 6.8"
    sheet.step("V_wp", "F_web_shear", formula, clause, "web panel in shear, with β = 1")


def _common_components(sheet: Calculation) -> None:
    sheet.heading("Components that are common to all rows")
    if sheet.has("F_t"):
        bolt(sheet, "F_t", cast(Model, sheet.model.options["tstub"]))
    bolts = ("0.95 × 0.9 × 4 × " if sheet["n1"] else "1.9 × ") + ("{F_t}" if sheet.has("F_t") else "F_t")
    sheet.step("F_lim", "F_brittle", bolts, "6.2.7.2(9)", "a greater force in a row starts the triangular limit")
    f, terms = "{" + strength(sheet, "f_beam") + "}", ["{F_c,fb}"]
    sheet.step("W_pl,b", "W_pl_beam", _W_pl("b"), "section")
    formula = "{W_pl,b} × " + f + " / (({h_b} − {t_fb}) × {γ_M0})"
    if sheet["h_beam"] > 600:
        formula = least([formula, "{b_b} × {t_fb} × " + f + " / (0.8 × {γ_M0})"])
    sheet.step("F_c,fb", "F_beam_flange", formula, "Eq. 6.21", "beam flange in compression")
    if sheet.has("F_web_compression"):
        _web_in_compression(sheet)
        terms.append("{F_c,wc}")
    elif sheet.has("A_vc"):
        sheet.say("The column web is not checked in compression, because it has a stiffener.")
    if sheet.has("F_web_shear"):
        _web_in_shear(sheet)
        terms.append("{V_wp}")
    elif sheet.has("A_vc"):
        sheet.say("The web panel has no shear, because the moments on its two sides are equal.")
    sheet.step("F_sum", "F_in_all", least(terms), "6.2.7.2(7)", "limit on the sum of the rows")


def _weakest(sheet: Calculation, first: int, last: int) -> str:
    marks = (mark for part, mark in _MARKS.items() if sheet.has(f"F_{part}_{of_rows(first, last)}"))
    return least([f"{{F_{mark},{label(first, last)}}}" for mark in marks])


def _force_of_a_row(sheet: Calculation, last: int) -> None:
    row, terms = last + 1, ["{F_alone}"]
    sheet.heading(f"Force of row {row}", 3)
    above = [f" − {{F_{upper}}}" for upper in range(1, row)]
    sheet.step("F_alone", f"F_alone_row_{row}", _weakest(sheet, last, last), "6.2.7.2(6)")
    for first in reversed(range(last)):
        if sheet.has(name := f"F_left_{of_rows(first, last)}"):
            symbol, formula = f"F_left,{label(first, last)}", _weakest(sheet, first, last) + "".join(above[first:])
            sheet.step(symbol, name, formula, "6.2.7.2(8)", "what the group leaves")
            terms.append(f"{{{symbol}}}")
    sheet.step("F_left", f"F_left_row_{row}", "{F_sum}" + "".join(above), "6.2.7.2(7)", "what the sum leaves")
    terms.append("{F_left}")
    if sheet.has(f"F_triangular_row_{row}"):
        x = next(upper for upper in range(1, row) if sheet[f"F_row_{upper}"] > sheet["F_brittle"])
        formula = f"{{F_{x}}} × {{h_{row}}} / {{h_{x}}}"
        sheet.step("F_tri", f"F_triangular_row_{row}", formula, "6.2.7.2(9)", f"because F_{x} > F_lim")
        terms.append("{F_tri}")
    formula = least(terms) if sheet[f"F_row_{row}"] > 0 else f"max({least(terms)}, 0)"
    sheet.step(f"F_{row}", f"F_row_{row}", formula, "6.2.7.2", sheet[f"limit_row_{row}"])


def _moment(sheet: Calculation) -> None:
    rows = range(1, row_count(sheet) + 1)
    cells = [[str(i), *(with_unit(sheet[f"{name}_row_{i}"], kind) for name, kind in _SUMMARY.items())] for i in rows]
    sheet.heading("Row by row")
    sheet.blocks.append(Listing(("row", *_SUMMARY), cells))
    sheet.heading("Moment resistance")
    of_forces = " + ".join(f"{{F_{row}}} × {{h_{row}}}" for row in rows)
    if not sheet.has("N_j"):
        sheet.step("M_j", "moment", of_forces, "Eq. 6.25")
        if sheet["N_beam"]:
            sheet.say("The axial force is ignored, because it is at most 5 % of the beam's N_pl.")
        return
    sheet.step("M_0", "M_rows", of_forces, "Eq. 6.25", "without the axial force")
    if sheet["N_beam"] > 0:
        sheet.step("N_j", "N_j", "", "Eq. 6.24", "twice the sum of the rows, without the limits F_sum and F_tri")
    else:
        flanges = least(["{F_c,fb}", "{F_c,wc}"] if sheet.has("F_web_compression") else ["{F_c,fb}"])
        sheet.step("N_j", "N_j", f"2 × {flanges}", "Eq. 6.24")
    sheet.step("M_j", "moment", "{M_0} × (1 − abs({N}) / {N_j})", "Eq. 6.24")


def _springs_of_a_row(sheet: Calculation, index: int) -> None:
    row = index + 1
    sheet.heading(f"Stiffness coefficients of row {row}", 3)
    terms = ["2 / {k_5}" if sheet["configuration"] == "splice" else "1 / {k_5}", "1 / {k_10}"]
    if sheet.has("A_vc"):
        sheet_rows.least_length(sheet, COLUMN_SIDE, index)
        sheet.step("k_3", f"k3_row_{row}", "0.7 × {l_eff,c} × " + _t_w(sheet) + " / {d_c}", "Table 6.11", "column web")
        sheet.step("k_4", f"k4_row_{row}", "0.9 × {l_eff,c} × {t_fc}³ / {m}³", "Table 6.11", "column flange")
        terms = ["1 / {k_3}", "1 / {k_4}", *terms]
    sheet_rows.least_length(sheet, PLATE_SIDE, index)
    sheet.step("k_5", f"k5_row_{row}", "0.9 × {l_eff,p} × {t_p}³ / {m}³", "Table 6.11", "end plate")
    pairs = "2 × " if sheet["n1"] and sheet[f"y_{row}"] < 0 else ""
    sheet.step("k_10", f"k10_row_{row}", pairs + "1.6 × {A_s} / {L_b}", "Table 6.11", "bolts")
    sheet.step(f"k_eff,{row}", f"k_eff_row_{row}", f"1 / ({' + '.join(terms)})", "Eq. 6.30")


def _stiffness(sheet: Calculation) -> None:
    sheet.heading("Stiffness")
    sheet.say("Below, l_alone is l_eff,1 of the row alone. Like m, e and α, it belongs to the part that is named.")
    for index in range(row_count(sheet)):
        _springs_of_a_row(sheet, index)
    sheet.heading("All rows together", 3)
    k_h = [f"{{k_eff,{row}}} × {{h_{row}}}" for row in range(1, row_count(sheet) + 1)]
    sheet.step("z_eq", "z_eq", f"({'² + '.join(k_h)}²) / ({' + '.join(k_h)})", "Eq. 6.31")
    sheet.step("k_eq", "k_eq", f"({' + '.join(k_h)}) / {{z_eq}}", "Eq. 6.29")
    if sheet.has("k1"):
        sheet.step("k_1", "k1", "0.38 × {A_vc} / {z_eq}", "Table 6.11", "web panel in shear, with β = 1")
    elif sheet.has("A_vc"):
        sheet.say("k_1 is infinite, because the web panel has no shear.")
    if sheet.has("k2"):
        sheet.step("k_2", "k2", "0.7 × {b_eff,c} × " + _t_w(sheet) + " / {d_c}", "Table 6.11", "web in compression")
    elif sheet.has("A_vc"):
        sheet.say("k_2 is infinite, because the column web has a stiffener in compression.")
    terms = [*(f"1 / {{k_{i}}}" for i in (1, 2) if sheet.has(f"k{i}")), "1 / {k_eq}"]
    sheet.step("S_j,ini", "rotational_stiffness", "{E} × {z_eq}² / (" + " + ".join(terms) + ")", "Eq. 6.27")


def _classes(sheet: Calculation) -> None:
    sheet.heading("By stiffness (from a secondary source)", 3)
    fillets = "0.03 × {r_b}^4 + (4 − π) × {r_b}² × ({h_b} / 2 − {t_fb} − 0.2234 × {r_b})²"
    formula = "({b_b} × {h_b}³ − ({b_b} − {t_wb}) × ({h_b} − 2 × {t_fb})³) / 12 + " + fillets
    sheet.step("I_b", "I_beam", formula, "section")
    sheet.step("S_pinned", "S_pinned", "0.5 × {E} × {I_b} / {L}", "5.2.2.5")
    factor, frame = (8, "braced frame") if sheet["braced"] == "yes" else (25, "unbraced; K_b/K_c ≥ 0.1 is not checked")
    sheet.step("S_rigid", "S_rigid", f"{factor} × {{E}} × {{I_b}} / {{L}}", "5.2.2.5", frame)
    sheet.step("Class", "stiffness_class", "", "5.2.2.5", "pinned if S_j,ini ≤ S_pinned; rigid if S_j,ini ≥ S_rigid")

    sheet.heading("By strength (from memory)", 3)
    sheet.step("M_pl,b", "M_pl_beam", "{W_pl,b} × {f_y,b} / {γ_M0}", "5.2.3.3")
    formula, place = "{M_pl,b}", ""
    if sheet.has("M_pl_column"):
        sheet.step("W_pl,c", "W_pl_column", _W_pl("c"), "section")
        sheet.step("M_pl,c", "M_pl_column", "{W_pl,c} × {f_y,c} / {γ_M0}", "5.2.3.3")
        formula, place = "min({M_pl,b}, 2 × {M_pl,c})", "within the height of the column"
        if sheet.has("e_1"):
            formula, place = "min({M_pl,b}, {M_pl,c})", "at the top of the column"
    sheet.step("M_full", "M_full", formula, "5.2.3.3", place)
    sheet.step("M_pinned", "M_pinned", "0.25 × {M_full}", "5.2.3.2")
    sheet.step("Class", "strength_class", "", "5.2.3", "pinned if M_j ≤ M_pinned; full if M_j ≥ M_full")

    sheet.heading("Rotation capacity (from memory)", 3)
    sheet.step("t_p,max", "t_ductile_plate", "0.36 × {d_b} × √({f_ub} / {f_y,p})", "6.4.2(2)")
    if sheet.has("t_ductile_column"):
        sheet.step("t_fc,max", "t_ductile_column", "0.36 × {d_b} × √({f_ub} / {f_y,c})", "6.4.2(2)")
        epsilon = f"√(235 / f_y of {sheet['steel_c']})" if sheet.has("steel_c") else "√(235 / {f_y,c})"
        sheet.step("ε", "epsilon_column", epsilon, "6.4.2(1)")
        sheet.step("d_c,max", "d_c_stocky", "69 × {ε} × {t_wc}", "6.4.2(1)")
    sheet.step("Ductile", "ductile", "", "6.4.2", sheet["ductile_reason"])


def whole(sheet: Calculation) -> None:
    _geometry(sheet)
    _common_components(sheet)
    for row in range(row_count(sheet)):
        sheet.heading(f"Bolt row {row + 1}")
        sheet_rows.rows_ending_in(sheet, row, with_resistances=True)
        _force_of_a_row(sheet, row)
    _moment(sheet)
    if sheet.has("k_eq"):
        _stiffness(sheet)
    if "ductile" in sheet.model.all_outputs:
        sheet.heading("Classification")
        if sheet.has("ductile"):
            _classes(sheet)
        else:
            sheet.say("The joint is not classified, because the span of the beam is not given.")


def stiffness_alone(sheet: Calculation) -> None:
    _geometry(sheet)
    sheet.heading("Effective lengths")
    for row in range(row_count(sheet)):
        sheet_rows.rows_ending_in(sheet, row, with_resistances=False)
    _stiffness(sheet)
