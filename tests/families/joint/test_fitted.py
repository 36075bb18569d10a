"""Our own joint model: a hand calculation, its limiting case, and the properties that every model must have."""

from dataclasses import replace
from math import exp, pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.families.joint.test_en1993 import FLUSH, drawn
from tests.helpers import one
from tstubmodels import predict
from tstubmodels.core.declare.model import Fit
from tstubmodels.core.declare.registry import installed_models

MODEL = "fitted-joint"
OUTPUTS = ("moment", "plastic_moment", "rotational_stiffness")
seeded = given(seed=st.integers(0, 1000))


def flush(seed, rows=2):
    cases = {name: value for name, value in drawn(seed).items() if name not in ("y_2", "y_3", "e_x")}
    return cases | {"y_1": 60, "f_u": 480, "f_u_c": 520, "preload": 8e4} | ({"y_2": 140} if rows == 2 else {})


# An IPE 400 on one side of an HEB 300, with one row of two M20 bolts. Units are N and mm.
BY_HAND = {
    "h_beam": 400, "b_beam": 180, "t_f_beam": 13.5, "t_w_beam": 8.6, "r_beam": 21, "f_y_beam": 380, "f_u_beam": 520,
    "h_c": 300, "b_f_c": 300, "t_f_c": 19, "t_w_c": 11, "r_c": 27, "f_y_c": 380, "f_u_c": 520,
    "t_p": 10, "b_p": 220, "gauge": 110, "y_1": 60, "overhang": 30, "a_flange": 7, "a_web": 5, "f_y": 300, "f_u": 450,
    "d_b": 20, "A_s": 245, "f_ub": 1000, "d_w": 37, "L_b": 55, "preload": 1e5, "E": 210_000,
    "alpha_form": "draft-2019",  # a formula, so that no chart has to be read
}  # fmt: skip
# Not the fitted values: the calculation must not change with a new fit.
CONSTANTS = {
    "bending": 0.8, "far_row": 3.0, "knee": 0.9, "far_row_at_knee": 1.5, "washer": 2.0, "panel": 0.5, "contact": 0.75,
}  # fmt: skip

# The T-stub of the end plate, by EN 1993-1-8 Figure 6.8 and Table 6.6.
M_PLATE = (110 - 8.6) / 2 - 0.8 * 5 * sqrt(2)  # 45.0
E_PLATE = (220 - 110) / 2
M_2 = 60 - 13.5 - 0.8 * 7 * sqrt(2)  # 38.6
ALPHA = 4 + 1.67 * E_PLATE / M_PLATE * (M_PLATE / M_2) ** 0.67  # 6.26
L_PLATE = min(2 * pi * M_PLATE, ALPHA * M_PLATE)  # 282
H_1 = 400 - 13.5 / 2 - 60  # from the row to the middle of the compression flange


def moment_by_hand(stress, far_row):
    """Mode 1 of the plate governs. Mode 2 gives over 310 kN, the bolts 490 kN, and the column and beam more."""
    m, n, e_w = M_PLATE, min(E_PLATE, 1.25 * M_PLATE), 37 / 4
    M_pl = 0.25 * L_PLATE * 10**2 * stress
    F_1 = (8 * n - 2 * e_w) * M_pl / (2 * m * n - e_w * (m + n))  # Table 6.2, method 2
    h_far = 60 - 13.5 / 2
    F_far = far_row * h_far / H_1 * F_1
    return F_1 * H_1 + F_far * h_far


def test_moments_against_a_hand_calculation():
    found = one(MODEL, BY_HAND, **CONSTANTS)
    assert found["mode"] == "end plate, mode 1"
    assert found["moment"] == approx(moment_by_hand(0.8 * 450, far_row=3.0))  # 95 kN·m
    assert found["plastic_moment"] == approx(0.9 * moment_by_hand(300, far_row=1.5))  # 69 kN·m


def test_stiffness_against_a_hand_calculation():
    """The coefficients are those of EN 1993-1-8 Table 6.11. With one row, z is that row's lever arm."""
    m_column, e_column = (110 - 11) / 2 - 0.8 * 27, (300 - 110) / 2
    l_column = min(2 * pi * m_column, 4 * m_column + 1.25 * e_column)  # Table 6.4
    d_c = 300 - 2 * (19 + 27)
    A_vc = (300 - 2 * 19) * 11 + (4 - pi) * 27**2 + (11 + 2 * 27) * 19  # section tables give 47.4 cm²
    b_eff_c = 13.5 + 2 * sqrt(2) * 7 + 5 * (19 + 27) + 2 * 10  # Eq. 6.11
    c = 2.0 * 37 / 2 * 1e5 / (0.004 * 210_000 * 245)  # the length that the preload clamps

    k1 = 0.38 * A_vc / H_1
    k2 = 0.7 * b_eff_c * 11 / d_c
    k3 = 0.7 * l_column * 11 / d_c
    k4 = 0.9 * l_column * 19**3 / (m_column * exp(-c / m_column)) ** 3
    k5 = 0.9 * L_PLATE * 10**3 / (M_PLATE * exp(-c / M_PLATE)) ** 3
    k10 = 1.6 * 245 / 55
    S = 0.75 * 210_000 * H_1**2 / (0.5 / k1 + 1 / k2 + 1 / k3 + 1 / k4 + 1 / k5 + 1 / k10)
    assert one(MODEL, BY_HAND, **CONSTANTS)["rotational_stiffness"] == approx(S)


def test_with_neutral_constants_it_is_the_eurocode():
    neutral = {"bending": 1.0, "far_row": 1e-12, "washer": 1e-12, "panel": 1.0, "contact": 1.0}
    ours, theirs = (predict(m, flush(0, rows=1), **o) for m, o in ((MODEL, neutral), ("en1993-joint-ultimate", {})))
    for output in ("moment", "rotational_stiffness"):
        assert ours[output] == approx(theirs[output])


@settings(max_examples=5)
@seeded
def test_bounds_and_intervals(seed):
    found = predict(MODEL, flush(seed))
    assert (found["moment"] <= 2 * 245e3 * (333.25 + 253.25) * (1 + 1e-9)).all()
    assert (found["plastic_moment"] <= found["moment"]).all()
    for name in OUTPUTS:
        assert (found[f"{name}_low"] < found[name]).all()
        assert found[f"{name}_low"] * found[f"{name}_high"] == approx(found[name] ** 2)


@pytest.mark.slow
@settings(max_examples=3)
@seeded
def test_more_never_weakens_and_nothing_jumps(seed):
    cases = flush(seed)
    before = predict(MODEL, cases)
    for field in ("t_p", "t_f_c", "t_w_c", "f_y", "f_u", "f_y_c", "f_u_c", "f_ub", "preload"):
        steps = [predict(MODEL, cases | {field: factor * cases[field]}) for factor in np.linspace(1, 1.15, 16)]
        for name in OUTPUTS:
            changes = np.diff(np.log([step[name] for step in steps]), axis=0)
            # A thicker part lengthens the bolt, and so can soften a joint whose bolts are its weak link.
            least = -3e-3 if name == "rotational_stiffness" and field in ("t_p", "t_f_c") else -1e-9
            assert least < changes.min() and changes.max() < 0.031, (field, name)  # t³ at most
    for addition in ({"compression_stiffener": "yes"}, {"doublers": 1}, {"t_bp": 10}, {"y_3": 220}):
        assert (predict(MODEL, cases | addition)["moment"] >= before["moment"] * (1 - 1e-9)).all(), addition


@pytest.mark.parametrize(("length", "stress"), [(1.4, 1), (1, 3)])
def test_it_holds_in_any_units(length, stress):
    lengths = {
        "h_beam": 300, "b_beam": 150, "t_f_beam": 11, "t_w_beam": 7, "r_beam": 15, "h_c": 240, "b_f_c": 240,
        "t_f_c": 12, "t_w_c": 8, "r_c": 20, "t_p": 12, "b_p": 180, "gauge": 100, "y_1": 55, "overhang": 20,
        "a_flange": 6, "a_web": 4, "d_b": 20, "d_0": 22, "d_w": 37, "L_b": 50,
    }  # fmt: skip
    stresses = {"E": 2e5, "f_ub": 900} | {
        f"f_{k}{of}": f for k, f in (("y", 300), ("u", 450)) for of in ("", "_c", "_beam")
    }

    def scaled(a, b):
        given = {n: a * v for n, v in lengths.items()} | {n: b * v for n, v in stresses.items()}
        return one(MODEL, given | {"A_s": 245 * a**2, "preload": 1e5 * a**2 * b})

    base, other = scaled(1, 1), scaled(length, stress)
    assert [other[name] for name in OUTPUTS] == approx([base[name] * length**3 * stress for name in OUTPUTS])


def test_it_flags_what_its_tests_did_not_cover():
    assert one(MODEL, FLUSH)["outside_range"] == ""
    assert "t_p/d_b" in one(MODEL, FLUSH | {"t_p": 40})["outside_range"]
    assert "a flush plate" in one(MODEL, FLUSH | {"y_1": -45, "y_2": 60, "e_x": 45})["outside_range"]


def test_it_reads_no_test_result():
    model = installed_models()[MODEL]
    assert len(model.options) <= 8 and all(model.all_fields[name].is_input for name in model.inputs)


def test_a_programme_is_predicted_with_the_constants_fitted_without_it():
    shipped = installed_models()[MODEL]
    assert shipped.for_programme("1970 Ostrander").options != shipped.options
    model = replace(shipped, options=CONSTANTS, fit=Fit(shipped.fit.bounds, {"laboratory A": {"bending": 0.7}}))
    for programme, bending in (("laboratory A", 0.7), ("a new laboratory", 0.8)):
        assert one(model.for_programme(programme), BY_HAND)["moment"] == approx(moment_by_hand(bending * 450, 3.0))
