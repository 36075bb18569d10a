"""Our own joint model: its limiting case, and the properties that every model is held to."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.families.joint.test_en1993 import FLUSH, drawn
from tests.helpers import one
from tstubmodels import predict
from tstubmodels.core.registry import installed_models
from tstubmodels.families.joint.fitted_constants import VALUES, WITHOUT

MODEL = "fitted-joint"
OUTPUTS = ("moment", "plastic_moment", "rotational_stiffness")
seeded = given(seed=st.integers(0, 1000))


def flush(seed, rows=2):
    cases = {name: value for name, value in drawn(seed).items() if name not in ("y_2", "y_3", "e_x")}
    return cases | {"y_1": 60, "f_u": 480, "f_u_c": 520, "preload": 8e4} | ({"y_2": 140} if rows == 2 else {})


def test_with_neutral_constants_it_is_the_eurocode():
    neutral = {"bending": 1.0, "far_row": 1e-12, "washer": 1e-12, "panel": 1.0, "contact": 1.0}
    ours, theirs = (predict(m, flush(0, rows=1), **o) for m, o in ((MODEL, neutral), ("en1993-joint-ultimate", {})))
    for output in ("moment", "rotational_stiffness"):
        assert ours[output] == approx(theirs[output])


def test_the_far_row_by_hand():
    """It stands 53.25 mm from the compression flange's middle, and the first row 333.25 mm."""
    without_it, with_it = (one(MODEL, FLUSH | {"t_p": 8}, far_row=share)["moment"] for share in (1e-12, 2.0))
    assert with_it / without_it == approx(1 + 2 * (53.25 / 333.25) ** 2)


@settings(max_examples=5)
@seeded
def test_bounds_and_intervals(seed):
    found = predict(MODEL, flush(seed))
    assert (found["moment"] <= 2 * 245e3 * (333.25 + 253.25) * (1 + 1e-9)).all()
    assert (found["plastic_moment"] <= found["moment"]).all()
    for name in OUTPUTS:
        assert (found[f"{name}_low"] < found[name]).all()
        assert found[f"{name}_low"] * found[f"{name}_high"] == approx(found[name] ** 2)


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


def test_it_reads_no_result_and_meets_a_programme_without_its_own_fit():
    model = installed_models()[MODEL]
    assert len(VALUES) <= 8 and all(model.all_fields[name].is_input for name in model.inputs)
    assert model.for_programme("1970 Ostrander").options == WITHOUT["1970 Ostrander"] != VALUES
    assert model.for_programme("a new laboratory").options == VALUES
