import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import T_STUB, one, without
from tstubmodels.core.declare.registry import installed_models

MODEL = installed_models()["fitted-tstub"]
ROLLED = without(T_STUB, "bolt", "bolt_class") | {"r": 18, "d_b": 20, "A_s": 245, "f_ub": 800, "d_w": 37, "L_b": 50}
ROLLED |= {"d_h": 33, "t_washer": 3, "E": 210_000}


def test_a_hand_calculation():
    constants = {"hinge": 1.25, "washer": 0.2, "plastic_width": 7, "bending": 1, "thickness": 2, "fillet": 0.2}
    found = one("fitted-tstub", ROLLED, **constants, elastic_width=1.4)
    # l = 110 × 280 / 300.83 = 102.38 and M = 1.25 × 102.38 × 225 × 300 / 4 = 2.1596e6; ΣB = 392e3; n = 45
    assert [found[name] for name in ("F_1", "F_2", "F_3")] == approx([264.99e3, 258.34e3, 392e3], rel=1e-4)
    assert found["mode"] == "2"
    # a = 21.5 + 30 + 3.6 = 55.1 and l = 110 × 77 / 134.27 = 63.08; 1/k = 49.566 / 63.08 + 50 / 490 = 0.8878
    assert found["stiffness"] == approx(236.54e3, rel=1e-4)


def test_it_has_at_most_eight_constants_and_needs_no_strength_for_the_stiffness():
    assert len(MODEL.options) <= 8
    assert set(MODEL.fit.bounds) == set(MODEL.options)
    assert not {"f_y", "f_ub"} & set(MODEL.giving_only("stiffness").inputs)


def test_a_thick_flange_has_the_strength_of_its_bolts():
    assert one("fitted-tstub", ROLLED | {"t_f": 40})["resistance"] == approx(2 * 245 * 800)


@given(st.floats(0.2, 5), st.floats(6, 40))
def test_scaling_all_lengths_scales_the_results_as_their_units_say(scale, t_f):
    lengths = ("t_f", "b", "m", "e", "r", "d_b", "d_w", "d_h", "L_b", "t_washer")
    inputs = ROLLED | {"t_f": t_f, "d_0": 0}
    small = one("fitted-tstub", inputs)
    large = one("fitted-tstub", inputs | {name: scale * inputs[name] for name in lengths} | {"A_s": 245 * scale**2})
    assert (large["resistance"], large["stiffness"]) == approx(
        (scale**2 * small["resistance"], scale * small["stiffness"])
    )


@pytest.mark.parametrize("change", [{"t_f": 7}, {"m": 100}, {"f_y": 900, "f_u": 990}, {"m_2": 40}, {"preload": 1e5}])
def test_its_range(change):
    assert not one("fitted-tstub", ROLLED)["outside_range"]
    assert one("fitted-tstub", ROLLED | change)["outside_range"]


@pytest.mark.parametrize(
    "change",
    [
        {"pitch": 50},
        {"pitch": None},
        {"b": 300, "pitch": 150},
        {"r": 4},
        {"r": None, "a_weld": 3},
        {"t_w": 5},
        {"f_ub": 400},
    ],
)
def test_its_range_has_every_ratio_of_its_sample(change):
    two_rows = ROLLED | {"n_bolts": 4, "b": 240, "pitch": 120, "t_w": 10}
    assert not one("fitted-tstub", two_rows)["outside_range"]
    assert one("fitted-tstub", two_rows | change)["outside_range"]


def test_its_own_sample_is_in_its_range(shipped):
    rows = shipped.frame("predictions").query("model == 'fitted-tstub' and series in ['parametric', 'set-aside']")
    assert len(rows) and not rows["outside_range"].any()


@pytest.mark.parametrize("model", ["piluso-2001", "piluso-2001-stress-area", "francavilla-2016"])
def test_a_flange_cannot_lift_further_than_its_span(model):
    thin = one(model, T_STUB | {"t_f": 4, "eps_u": 0.95})
    assert thin["displacement"] > 2 * 40 and "displacement ≤ 2m" in thin["outside_range"]
    assert "displacement" not in one(model, T_STUB | {"eps_u": 0.2})["outside_range"]


def test_a_splice_of_one_row_is_that_t_stub_on_its_lever_arm():
    joint = {"configuration": "splice", "beam": "IPE 400", "steel_beam": "S460", "t_p": 12, "b_p": 200, "gauge": 110}
    joint |= {"y_1": 70, "a_web": 5, "f_y": 300, "bolt": "M20", "bolt_class": "8.8", "L_b": 50}
    standard, ours = one("en1993-joint", joint), one("fitted-tstub-joint", joint)
    m = (110 - 8.6) / 2 - 0.8 * 5 * np.sqrt(2)
    width = standard["k5_row_1"] / (0.9 * (12 / m) ** 3)  # l_eff, from Table 6.11
    row = one("fitted-tstub", T_STUB | {"t_f": 12, "b": width, "m": m, "e": 45, "a_weld": 5, "L_b": 50})
    lever = 400 - 70 - 13.5 / 2
    assert "range of the fitted T-stub formula" in one("fitted-tstub-joint", joint | {"t_p": 6})["outside_range"]
    assert not ours["outside_range"]
    assert ours["moment"] == approx(row["resistance"] * lever)
    assert ours["rotational_stiffness"] == approx(row["stiffness"] * lever**2)
