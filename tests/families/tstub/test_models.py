"""Worked examples, peers' values and limiting cases of the closed-form T-stub models."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import INCH, KIP, KSI, T_STUB, check_values, one, without
from tstubmodels import InputError, predict
from tstubmodels.families.tstub.mechanics.alpha import alpha_chart, alpha_draft, chart_lambda_1

EXAMPLE_5 = {
    "t_f": 27,
    "b": 160,
    "m": 32,
    "e": 32,
    "f_y": 240,
    "n_bolts": 4,
    "bolt": "M16",
    "bolt_class": "10.9",
}
HEB_240 = {"t_f_c": 17, "m_c": 22, "e_c": 72, "f_y_c": 240, "pitch": 80}
HEA_240 = {
    "t_f": 12,
    "m": 49.45,
    "e": 50,
    "row": "end",
    "e_1": 50,
    "f_y": 235,
    "n_bolts": 2,
    "bolt_class": "8.8",
    "gamma_M2": 1.25,
}


def test_stevin_example_5():
    t_stub, both = one("zoetemeijer-ultimate", EXAMPLE_5), one("zoetemeijer-ultimate", EXAMPLE_5 | HEB_240)
    assert t_stub["F_B"] / 2e3 == approx(303, abs=0.5)
    assert t_stub["F_C"] / 2e3 == approx(
        4 / 3 * 1.775 * 7000 / 32, abs=0.5
    )  # print cuts 16 567 kNmm to 16 500, for 515
    assert (t_stub["prying_force"] / 1e3, t_stub["k"]) == (approx(11, abs=0.5), approx(0.775))
    assert (both["resistance"] / 2e3, both["prying_force"] / 1e3) == approx((277, 37), abs=0.5)
    assert (both["component"], both["mode"]) == ("column flange", "B")


def test_zoetemeijer_yield_and_service_forms_by_hand():
    thin = EXAMPLE_5 | {"t_f": 12}
    assert one("zoetemeijer-yield", EXAMPLE_5)["resistance"] == approx(2 * (6_998_400 + 235_500 * 32) / 64)
    assert one("zoetemeijer-service", EXAMPLE_5)["resistance"] == approx(2 * (4_665_600 + 157_000 * 32) / 64)
    assert one("zoetemeijer-yield", thin)["resistance"] == approx(2 * 1.775 * 1_382_400 / 32)


def test_zoetemeijer_limit_on_n_is_an_option_and_otherwise_a_flag():
    wide = EXAMPLE_5 | {"e": 60}
    free, limited = one("zoetemeijer-ultimate", wide), one("zoetemeijer-ultimate", wide, limit_n=True)
    assert (free["n"], free["outside_range"]) == (60, "n ≤ 1.25 m")
    assert (limited["n"], limited["outside_range"]) == (40, "")


def test_the_required_thickness_carries_exactly_the_load():
    loads = np.linspace(50e3, 628e3, 40)
    found = predict("zoetemeijer-thickness", EXAMPLE_5 | {"F_Ed": loads})
    assert predict("zoetemeijer-ultimate", EXAMPLE_5 | {"t_f": found["t_required"]})["resistance"] == approx(loads)
    assert set(found["mode"]) == {"A", "B", "C"}
    too_much = one("zoetemeijer-thickness", EXAMPLE_5 | {"F_Ed": 629e3})
    assert np.isnan(too_much["t_required"]) and too_much["mode"] == "bolts too weak"


def test_appendix_a_prying_force():
    case = {
        "F_Ed": 460e3,
        "m": 25,
        "e": 25,
        "b": 160,
        "f_y": 240,
        "n_bolts": 2,
        "A_s": 280,
        "f_ub": 1000,
        "d_0": 22,
    }
    assert one("zoetemeijer-thickness", case)["prying_force"] == approx(50e3)


@pytest.mark.parametrize(
    ("bolt", "mode", "printed"),
    [
        (
            "M20",
            "1",
            {
                "F_T1": 123.179,
                "F_T2": 172.525,
                "F_T3": 282.24,
                "Q_1": 30.456,
                "B_1": 92.045,
                "Q_2": 54.858,
                "B_2": 141.12,
            },
        ),
        (
            "M12",
            "2",
            {"F_T1": 123.179, "Q_2": 8.832, "B_2": 48.557, "prying_force": 8.832, "bolt_force": 48.557},
        ),
        ("M8", "3", {"F_T2": 51.823, "Q_2": -4.83, "B_2": 21.082, "resistance": 42.163, "prying_force": 0}),
    ],
)
def test_hea_240_example(bolt, mode, printed):
    from_geometry = one("en1993-method1", HEA_240 | {"bolt": bolt})
    assert from_geometry["l_eff_1"] == approx(180, abs=0.5)
    found = one("en1993-method1", HEA_240 | {"bolt": bolt, "l_eff_1": 180, "l_eff_2": 180})
    assert {name: found[name] / 1e3 for name in printed} == approx(printed, abs=1e-3)
    assert (found["mode"], found["prying"]) == (mode, "assumed: L_b not given")


def test_hea_240_circular_pattern_and_m_from_the_section():
    assert one("en1993-method1", HEA_240 | {"bolt": "M20", "l_eff_nc": 999})["l_eff_1"] == approx(255, abs=0.5)
    section = without(HEA_240, "m") | {"bolt": "M20", "gauge": 140, "t_w": 7.5, "l_eff_1": 180}
    assert one("en1993-method1", section | {"r": 21})["F_T1"] == approx(123_179, abs=1)
    assert one("en1993-method1", section | {"a_weld": 6})["F_T1"] == approx(4 * 1_522_800 / (66.25 - 4.8 * 2**0.5))


def test_against_metku():
    cases = check_values("metku.csv").assign(n_bolts=2, gamma_M2=1.25, alpha_form="draft-2019")
    # metku always assumes prying, so its resistance is that without L_b.
    prying = predict("en1993-method1", cases.drop(columns="L_b"), outputs="all")
    for name in ("n", "F_T1", "F_T2", "F_T3", "resistance", "k_flange"):
        assert prying[name] == approx(cases[f"expected_{name}"], rel=1e-5), name
    assert list(prying["mode"]) == list(cases["expected_mode"])
    assert prying["l_eff_2"] == approx(cases["expected_nc"], rel=1e-5)
    circular = predict("en1993-method1", cases.assign(l_eff_nc=1e4), outputs="all")
    assert circular["l_eff_1"] == approx(cases["expected_cp"], rel=1e-5)
    for name in ("F_T12", "k10"):
        assert predict("en1993-method1", cases, outputs=[name])[name] == approx(cases[f"expected_{name}"], rel=1e-5)
    stiffened = cases.dropna(subset="m_2")
    assert list(alpha_draft(stiffened["m"], stiffened["e"], stiffened["m_2"])) == approx(
        list(stiffened["expected_alpha"]), rel=1e-5
    )


P398 = {"f_y": 265, "d_w": 39.55, "bolt": "M24", "bolt_class": "8.8", "gamma_M2": 1.25}


@pytest.mark.parametrize(("n_bolts", "pitch", "printed"), [(2, None, 398), (4, 100, 697), (6, 95, 988), (4, 90, 691)])
def test_sci_p398_column_flange(n_bolts, pitch, printed):
    case = P398 | {
        "t_f": 20.5,
        "m": 33.4,
        "e": 79.4,
        "e_min": 75,
        "row": "inner",
        "n_bolts": n_bolts,
        "pitch": pitch,
    }
    found = one("en1993-method2", case)
    assert found["resistance"] / 1e3 == approx(printed, rel=0.004)
    if n_bolts == 2:
        assert (found["l_eff_1"], found["l_eff_2"]) == approx((210, 233), abs=0.5)


def test_sci_p398_end_plate_extension():
    case = P398 | {"t_f": 25, "m": 30.4, "e": 75, "e_x": 50, "gauge": 100, "row": "extension", "n_bolts": 2}
    found = one("en1993-method2", case)
    assert [found[name] / 1e3 for name in ("F_T1", "F_T2", "F_T3")] == approx([901, 377, 406], rel=0.004)
    assert found["l_eff_1"] == 125
    assert one("en1993-method2", case | {"l_eff_nc": 999})["l_eff_1"] == approx(191, abs=0.5)


@pytest.mark.parametrize(
    ("row", "n_bolts", "circular", "other"),
    [  # sums of the rows' entries in Tables 6.4 to 6.6, for m = 40, e = 45, e1 = 30, p = 70, α = 6, b = 150
        ("end", 4, (60 + 70) + (40 * np.pi + 70), (30 + 35) + (108.125 + 35)),
        ("inner", 6, 2 * (40 * np.pi + 70) + 140, 2 * (108.125 + 35) + 70),
        ("stiffened", 4, 2 * (40 * np.pi + 70), (35 + 240 - 108.125) + (108.125 + 35)),
        ("stiffened-end", 2, 40 * np.pi + 60, 30 + 240 - 108.125),
        ("isolated", 4, 2 * (80 + 70), 150),
    ],
)
def test_lengths_of_groups_and_ends(row, n_bolts, circular, other):
    case = T_STUB | {"row": row, "n_bolts": n_bolts, "e_1": 30, "pitch": 70, "alpha": 6}
    case["b"] = 150 if row == "isolated" else None
    assert one("en1993-method1", case)["l_eff_2"] == approx(other)
    assert one("en1993-method1", case | {"l_eff_nc": 9999})["l_eff_1"] == approx(circular)


def test_far_apart_rows_yield_alone_and_a_group_needs_its_pitch():
    group = without(T_STUB, "b") | {"row": "inner", "n_bolts": 4}
    assert one("en1993-method1", group | {"pitch": 900})["l_eff_2"] == approx(2 * (160 + 56.25))
    with pytest.raises(InputError, match="give pitch"):
        predict("en1993-method1", group)


def test_an_isolated_length_is_at_most_the_width():
    assert predict("en1993-method1", T_STUB | {"b": [80, 200, 500]}, outputs="all")["l_eff_2"] == approx(
        [80, 200, 216.25]
    )


def test_alpha_over_the_whole_chart():
    lambda_1, lambda_2 = np.meshgrid(np.linspace(0.01, 0.99, 50), np.linspace(0.01, 2, 50))
    for alpha in (form(lambda_1, 1 - lambda_1, lambda_2) for form in (alpha_chart, alpha_draft)):
        assert (alpha >= 4).all() and alpha.max() == 8
        assert (np.diff(alpha, axis=0) <= 1e-9).all() and (np.diff(alpha, axis=1) <= 1e-9).all()
    alpha = alpha_chart(lambda_1, 1 - lambda_1, lambda_2)
    inside = (alpha > 4.45) & (alpha < 8)
    assert alpha.min() == 4.45
    assert chart_lambda_1(alpha, lambda_2)[inside] == approx(lambda_1[inside], abs=1e-8)
    # Far from the stiffener, αm is the 4m + 1.25e of an unstiffened row.
    assert alpha_chart(40.0, 50.0, 500.0) * 40 == approx(4 * 40 + 1.25 * 50)


def test_alpha_meets_bisection_even_in_the_corners_of_the_chart():
    random = np.random.default_rng(0)
    lambda_1, lambda_2 = random.uniform(1e-3, 0.9999, 20_000), 10 ** random.uniform(-4, 1, 20_000)
    low, high = 4.45, 8.0
    for _ in range(45):
        middle = (low + high) / 2
        is_higher = chart_lambda_1(middle, lambda_2) > lambda_1
        low, high = np.where(is_higher, middle, low), np.where(is_higher, high, middle)
    assert alpha_chart(lambda_1, 1 - lambda_1, lambda_2) == approx(low, abs=1e-8)


def test_an_impossible_case_leaves_the_alpha_of_the_others_alone():
    with np.errstate(all="ignore"):
        alpha = alpha_chart(np.array([40, np.nan, -50, -10]), 50.0, 500.0)
    assert alpha[0] * 40 == approx(4 * 40 + 1.25 * 50) and np.isnan(alpha[1])


def test_backing_plates_no_prying_and_stiffness_by_hand():
    M, M_bp, L_b_star = 110 * 225 * 300 / 4, 110 * 100 * 235 / 4, 8.8 * 40**3 * 245 / (110 * 15**3)
    backed = T_STUB | {"t_bp": 10, "f_y_bp": 235}
    assert one("en1993-method1", backed)["F_T1"] == approx((4 * M + 2 * M_bp) / 40)
    assert one("en1993-method2", backed)["F_T1"] == approx(((360 - 18.5) * M + 180 * M_bp) / (3600 - 9.25 * 85))
    short, long = (one("en1993-method1", T_STUB | {"L_b": factor * L_b_star}) for factor in (0.999, 1.001))
    assert (short["prying"], short["resistance"]) == ("yes", approx(4 * M / 40))
    assert (long["prying"], long["mode"], long["resistance"], long["prying_force"]) == (
        "no",
        "1-2",
        approx(2 * M / 40),
        0,
    )
    k4, k10, found = 0.9 * 110 * 15**3 / 40**3, 1.6 * 245 / 50, one("en1993-method1", T_STUB | {"L_b": 50})
    assert (found["stiffness_tee"], found["stiffness"]) == approx(
        (210000 / (1 / k4 + 1 / k10), 210000 / (2 / k4 + 1 / k10))
    )


@pytest.mark.parametrize(
    "model", ["en1993-method1", "en1993-method2", "aisc360-prying", "francavilla-2016", "piluso-2001"]
)
def test_two_rows_are_twice_one(model):
    case = T_STUB | {"t_f": np.linspace(6, 40, 30), "L_b": 70}
    single, double = predict(model, case), predict(model, case | {"b": 220, "n_bolts": 4})
    for name in {"resistance", "stiffness"} & set(single):
        assert double[name] == approx(2 * single[name], nan_ok=True)


def test_zoetemeijer_without_hardening_and_holes_is_method_1():
    case = T_STUB | {"t_f": np.linspace(5, 50, 60)}
    old, code = (
        predict("zoetemeijer-ultimate", case, hardening=1.0, holes=False),
        predict("en1993-method1", case, k2=1.0),
    )
    assert old["resistance"] == approx(code["resistance"])
    assert [{"C": "1", "B": "2", "A": "3"}[mode] for mode in old["mode"]] == list(code["mode"])
    assert predict("en1993-ultimate", case)["resistance"] == approx(
        predict("en1993-method1", case | {"f_y": 450}, k2=1.0)["resistance"]
    )


def test_four_bolts_without_n1_are_two_bolt_mode_2():
    case = T_STUB | {"n_bolts": 4, "l_eff_1": 110, "l_eff_2": 110}
    four, two = one("demonceau-four-bolt", case | {"n1": 0}), one("en1993-method2", case)
    assert (four["F_T2p"], four["F_T1"], four["F_T3"]) == approx((two["F_T2"], two["F_T1"], 0.9 * two["F_T3"]))


def test_four_bolts_by_statics():
    found = one("demonceau-four-bolt", T_STUB | {"n_bolts": 4, "n1": 60})
    B, M = 0.9 * 245 * 800, 110 * 225 * 300 / 4
    # About the edge: the inner bolt is at its strength, and the outer one in proportion to its opening.
    assert found["F_T2p"] / 2 * (40 + 60 + 45) == approx(M + B * 105 + B * 45 / 105 * 45)
    # About the outer bolt.
    assert found["F_T2np"] / 2 * (40 + 60) == approx(M + B * 60)


def test_four_bolt_lengths_and_extension_row():
    case = T_STUB | {"n_bolts": 4, "n1": 60, "gauge": 100, "e_x": 35, "alpha": 6}
    extension = one("demonceau-four-bolt", case | {"row": "extension"})
    assert extension["l_eff_1"] == approx(0.5 * (120 + 90 + 100))  # VIII
    assert one("demonceau-four-bolt", case | {"row": "extension", "l_eff_nc": 9e3})["l_eff_1"] == approx(
        40 * np.pi + 210
    )  # IV
    assert one("demonceau-four-bolt", case | {"row": "extension", "gauge": 400, "e": 300})["l_eff_2"] == approx(
        160 + 43.75 + 60
    )  # VI
    as_two_bolts = one("en1993-method2", T_STUB | {"n_bolts": 4, "e_min": 35, "l_eff_1": 155, "l_eff_2": 155})
    assert [extension[n] for n in ("F_T1", "F_T2p", "F_T3")] == approx(
        [as_two_bolts[n] for n in ("F_T1", "F_T2", "F_T3")]
    )
    assert one("demonceau-four-bolt", case | {"row": "stiffened"})["l_eff_1"] == approx(240)  # XI
    grouped = one("demonceau-four-bolt", case | {"row": "stiffened", "pitch": 80})
    assert grouped["l_eff_2"] == approx(240 + 40 - (80 + 0.625 * 105))  # XIV


def test_aisc_example_ii_d_1():
    inches = {"m_stem": 1.6, "e": 1.53, "d_b": 0.75, "d_0": 13 / 16, "b": 4.5, "t_f": 0.5}
    case = {name: value * INCH for name, value in inches.items()}
    case |= {"f_u": 65 * KSI, "bolt_class": "A325", "n_bolts": 2, "phi": 0.9, "phi_b": 0.75, "F_Ed": 30 * KIP}
    found = one("aisc360-prying", case)
    assert found["F_bolts"] / 2 / KIP == approx(29.8, abs=0.05)
    # The example rounds b′ from 1.225 to 1.23 in.
    assert (found["rho"], found["delta"], found["t_required"] / INCH) == approx((0.644, 0.819, 0.393), abs=0.0015)


def test_aisc_prying_is_the_manuals_piecewise_formula_and_inverts():
    t = np.linspace(6, 45, 50)
    found = predict("aisc360-prying-ultimate", T_STUB | {"t_f": t, "r": 0})
    B, b_prime, delta = 245 * 800, 30, 1 - 22 / 110
    t_c = np.sqrt(4 * B * b_prime / (110 * 450))
    alpha = ((t_c / t) ** 2 - 1) / (delta * (1 + b_prime / 55))
    assert found["resistance"] / 2 == approx(
        np.where(alpha < 0, B, B * (t / t_c) ** 2 * (1 + delta * np.minimum(alpha, 1)))
    )
    needed = predict("aisc360-prying-ultimate", T_STUB | {"F_Ed": found["resistance"], "r": 0})["t_required"]
    assert needed == approx(np.minimum(t, t_c))


def test_piluso_type_3_has_the_bolts_strength_and_no_curve():
    found = one("piluso-2001", T_STUB | {"t_f": 50})
    assert (found["mode"], found["resistance"]) == ("3", approx(2 * np.pi * 100 * 800))
    assert np.isnan(found["displacement"])
    assert one("piluso-2001-stress-area", T_STUB | {"t_f": 50})["resistance"] == approx(2 * 245 * 800)


COLUMN = T_STUB | {"t_f": 30, "b": 400, "n_bolts": 4, "pitch": 100, "t_f_c": 10, "m_c": 30, "e_c": 60, "f_y_c": 275}


def test_far_apart_rows_on_a_column_are_two_single_rows():
    apart, single = (
        one("zoetemeijer-ultimate", COLUMN | {"pitch": 300}),
        one("zoetemeijer-ultimate", COLUMN | {"n_bolts": 2}),
    )
    assert apart["resistance_column"] == approx(2 * single["resistance_column"])


@pytest.mark.parametrize(("given", "length"), [({}, 195 + 100), ({"b_c": 150}, 150), ({"e_1_c": 25}, 25 + 97.5 + 100)])
def test_the_given_dimensions_imply_the_kind_of_row(given, length):
    assert one("en1993-method1", COLUMN | given)["l_eff_2"] == approx(length)


def test_an_extension_row_does_not_take_m_from_the_gauge():
    with pytest.raises(InputError, match="needs m"):
        predict("en1993-method1", without(T_STUB, "m") | {"e_x": 50, "gauge": 90, "t_w": 10, "a_weld": 5})


def test_a_grip_counts_however_the_bolt_is_given_unless_prying_is_assumed():
    case = without(T_STUB, "bolt") | {"d_b": 20, "grip": 500}
    assert one("en1993-method1", case)["k10"] == approx(1.6 * 245 / (500 + (12.5 + 18) / 2))
    assert one("en1993-method1", case)["mode"] == "1-2"
    assert one("en1993-method1", case, assume_prying=True)["resistance"] == one("en1993-method1", T_STUB)["resistance"]


def test_the_two_bolt_comparison_is_method_2_on_the_same_plate():
    plate = T_STUB | {"t_f": np.linspace(6, 40, 20), "b": 400, "m": 30}
    four = predict("demonceau-four-bolt", plate | {"n1": 80, "n_bolts": 4})
    assert four["F_two_bolts"] == approx(predict("en1993-method2", plate | {"e": 125})["resistance"])


FOUR_M24 = {
    "t_f": 15,
    "m": 40,
    "e": 35,
    "m_2": 40,
    "pitch": 80,
    "f_y": 355,
    "n_bolts": 4,
    "bolt": "M24",
    "bolt_class": "10.9",
}


def test_alpha_of_four_bolts_takes_e_from_the_inner_bolt():
    found = one("demonceau-four-bolt", FOUR_M24 | {"n1": 90})
    length = 8 * 40 + 40 - (80 + 0.625 * 125)  # XIV; λ1 = 0.24 is left of the chart's last curve
    assert (
        found["resistance"]
        == approx((2 * length * 225 * 355 / 4 + 2 * 0.9 * 353e3 * 90) / 130)
        == approx(502e3, abs=500)
    )


def test_outer_bolts_never_weaken():
    found = predict("demonceau-four-bolt", FOUR_M24 | {"n1": [0, 30, 60]})
    assert (found["resistance"] >= found["F_two_bolts"]).all()
    # With n1 = 0, the row is the first of a group of two-bolt rows, less the last row's length.
    length = one("en1993-method2", FOUR_M24)["l_eff_2"] - (80 + 0.625 * 35 + 40)
    two_bolts = one("en1993-method2", FOUR_M24 | {"n_bolts": 2, "l_eff_1": length, "l_eff_2": length})
    assert (found["resistance"][0], found["mode"][0]) == (approx(two_bolts["resistance"]), "inner bolts")


def test_a_far_end_is_no_stronger_than_an_endless_column():
    case = {"t_f": 20, "m": 40, "e": 50, "m_2": 40, "f_y": 275, "n_bolts": 2, "bolt": "M24", "bolt_class": "10.9"}
    for end in ({}, {"e_1": 400}):
        assert one("en1993-method1", case | end)["resistance"] == approx(501e3, abs=500)


def test_the_stevin_length_of_a_column_stops_at_its_end():
    endless, cut = (one("zoetemeijer-ultimate", COLUMN | end) for end in ({}, {"e_1_c": 25}))
    assert cut["M"] / endless["M"] == approx((100 + 45 * 2**0.5 + 25) / (100 + 90 * 2**0.5))


@pytest.mark.parametrize(
    ("model", "change", "field"),
    [
        ("piluso-2001", {"bolt_class": None, "f_ub": 904}, "f_ub_nominal"),
        ("en1993-method1", {"t_bp": 10}, "f_y_bp"),
        ("en1993-method1", {"bolt": None, "d_b": 20, "grip": 50}, "t_nut"),
        ("en1993-method1", {"b": None, "l_eff_1": 100}, "l_eff_2"),
        ("aisc360-prying", {}, "r"),
    ],
)
def test_a_stand_in_is_called_assumed(model, change, field):
    assert field in one(model, T_STUB | change)["assumed"].split(", ")


def test_a_grade_gives_nominal_strengths_by_thickness():
    graded = predict("en1993-method1", without(T_STUB, "f_y", "f_u") | {"steel": "S355", "t_f": [10, 50]})
    assert graded["F_T1"] == approx([110 * 100 * 355 / 40, 110 * 2500 * 335 / 40])


@pytest.mark.parametrize(
    ("steel", "t_f", "f_y"),
    [
        *[("S690", 50, 690), ("S690", 51, 650), ("S500", 45, 500), ("S460", 45, 430), ("S355", 200, 335)],
        *[("Q235", 16, 235), ("Q235", 17, 225), ("Q345", 20, 335), ("Q345", 45, 325)],
    ],
)
def test_each_grade_steps_down_at_its_own_thicknesses(steel, t_f, f_y):
    found = one("en1993-method1", without(T_STUB, "f_y", "f_u") | {"steel": steel, "t_f": t_f})
    assert found["F_T1"] == approx(110 * t_f**2 * f_y / 40)


def test_a_measured_s690_is_inside_the_eurocode_but_does_not_have_the_ductility_of_mild_steel():
    case = T_STUB | {"f_y": 740, "f_u": 800}
    assert one("en1993-method1", case)["outside_range"] == ""
    for model in ("francavilla-2016", "piluso-2001"):
        assert "mild steel" in one(model, case)["outside_range"]
        assert "mild steel" not in one(model, case | {"eps_u": 0.3})["outside_range"]


def test_pilusos_stiffness_falls_with_the_thickness_and_thin_flanges_are_flagged():
    case = T_STUB | {"b": 150, "m": 70, "e": 50, "r": 27, "bolt_class": "10.9", "t_f": [20, 8, 6, 5, 4, 3]}
    found = predict("piluso-2001", case)
    assert (np.diff(found["stiffness"]) < 0).all()
    assert ["too thin" in text for text in found["outside_range"]] == [False, *[True] * 5]
    # The bolts hardly stretch, and m′ = 91.6 − 44.72 mm.
    assert found["stiffness"][-1] == approx(0.25 * 210e3 * 150 * 3**3 / 46.88**3, rel=0.005)


def test_piluso_uses_a_given_bolt_length():
    """The paper's length is 2 × 15 + (18 + 12.5)/2 mm, and the bolts' flexibility is in proportion to it."""
    own, same, double, triple = (
        1 / one("piluso-2001", T_STUB | given)["stiffness"] for given in ({}, *({"L_b": k * 45.25} for k in (1, 2, 3)))
    )
    assert same == approx(own) and triple - double == approx(double - same) and double > 1.05 * same
