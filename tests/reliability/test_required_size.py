"""The required size against closed formulas, and against a fine scan with `predict`."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import INCH, KIP, KSI, documented, without, write, write_cases
from tstubmodels import InputError, Model, predict, required_size

T_STUB = {"b": 110.0, "m": 40.0, "e": 45.0, "f_y": 355.0, "n_bolts": 2, "bolt": "M20", "bolt_class": "8.8"}
JOINT = {"beam": "IPE 400", "column": "HEB 300", "b_p": 220, "gauge": 120, "y_1": -45, "y_2": 60, "e_x": 45}
JOINT |= {"bolt": "M24", "bolt_class": "8.8", "steel": "S355", "steel_beam": "S355", "steel_c": "S355"}


def size(model, inputs, field="t_f", **keys):
    return {name: values[0] for name, values in required_size(model, inputs, field, **keys).items()}


def own_model(function):
    return Model("mine", "tstub", "ultimate", "made up", function)


@given(st.floats(10e3, 280e3), st.floats(1, 1.2))
def test_table_6_2_solved_for_the_thickness(load, gamma_M0):
    found = size("en1993-method1", T_STUB | {"F_Ed": load, "gamma_M0": gamma_M0, "gamma_M2": 1.25})
    M_1, M_2 = load * 40 / 4, (load * 85 - 45 * 2 * 0.9 * 245 * 800 / 1.25) / 2
    assert 0 <= found["t_f_required"] - np.sqrt(4 * max(M_1, M_2) * gamma_M0 / (110 * 355)) + 1e-9 < 2e-4
    assert found["mode"] == ("1" if M_1 > M_2 else "2")
    assert found["partial_factors"] == f"gamma_M0 = {gamma_M0:g}, gamma_M2 = 1.25"


def test_the_web_of_aisc_example_2a4():
    """The example prints φR_n = 68.6 kips for t_w = 0.355 in; unrounded it is 68.8."""
    web = {"e_top": 1.25 * INCH, "e_end": 1.375 * INCH, "rows": 3, "lines": 1, "span": 6 * INCH, "d_0": 13 / 16 * INCH}
    web |= {"f_y": 50 * KSI, "f_u": 65 * KSI, "phi": 0.75, "F_Ed": 68.8 * KIP}
    assert size("aisc360-block-shear", web, "t_w")["t_w_required"] / INCH == pytest.approx(0.355, abs=0.0005)


@settings(max_examples=10)
@given(st.floats(50e6, 400e6))
def test_no_thinner_end_plate_carries_the_moment(moment):
    found, t_p = size("en1993-joint", JOINT | {"M_Ed": moment}, "t_p"), np.arange(2, 150, 0.02)
    is_enough = predict("en1993-joint", JOINT | {"t_p": t_p})["moment"] >= moment
    if is_enough.any():
        assert found["t_p_required"] == pytest.approx(t_p[is_enough][0] - 0.01, abs=0.0102)
    else:
        assert np.isnan(found["t_p_required"]) and found["mode"] in found["note"]


def test_a_narrow_range_before_the_strength_steps_down():
    """S355 falls from 355 to 335 MPa above 40 mm. So 39.99 to 40 mm is enough, and then nothing up to 42.4 mm."""
    found = size(own_model(lambda t_f, f_y: {"resistance": t_f * f_y}), {"steel": "S355", "F_Ed": 39.99 * 355})
    assert found["t_f_required"] == pytest.approx(39.99, abs=2e-4)
    assert "larger sizes are NOT enough" in found["note"]


@given(st.floats(0.5, 8), st.floats(0.1, 0.99999))
def test_the_first_of_many_crossings(wave, share):
    found = size(own_model(lambda t_f: {"resistance": 2 - np.cos((t_f - 2) / wave)}), {"F_Ed": 2 + share})
    assert found["t_f_required"] == pytest.approx(2 + wave * np.arccos(-share), abs=2e-4)


def test_where_nothing_is_enough_it_says_what_governs():
    found = size("en1993-method1", T_STUB | {"F_Ed": 400e3})
    assert np.isnan(found["t_f_required"]) and found["resistance"] == pytest.approx(2 * 0.9 * 245 * 800)
    assert "352.8 kN" in found["note"] and "3 (bolts)" in found["note"]
    column = {"t_f_c": 8, "m_c": 40, "e_c": 45, "b_c": 110, "f_y_c": 235}
    assert "column flange" in size("en1993-method1", T_STUB | column | {"F_Ed": 200e3})["note"]


def test_the_smallest_bolt():
    """Thick flanges, so the bolts need A_s ≥ F_Ed / (2 · 0.9 f_ub): 208 mm² for class 8.8, and 201 mm² for A325."""
    case = without(T_STUB, "bolt") | {"t_f": 50, "F_Ed": 300e3}
    found = required_size("en1993-method1", case | {"bolt_class": ["8.8", "A325"]}, "bolt")
    assert found["bolt_required"].tolist() == ["M20", "3/4"]
    assert size("en1993-method1", case, "bolt", among=["M30", "M16", "M24"])["bolt_required"] == "M24"
    in_small_holes = size("en1993-method1", case | {"d_0": 18}, "bolt")
    assert in_small_holes["bolt_required"] == "" and "the hole is smaller than the bolt" in in_small_holes["note"]


def test_a_model_without_factors_gets_the_most_severe_on_the_whole():
    model = own_model(lambda t_f: {"resistance": 1000 * t_f})
    found = size(model, {"F_Ed": 10e3, "gamma_M0": 1.1, "gamma_M2": 1.25})
    assert found["t_f_required"] == pytest.approx(12.5, abs=2e-4)
    assert found["partial_factors"] == "gamma_M2 = 1.25 on the resistance as a whole; not used: gamma_M0"
    assert size(model, {"F_Ed": 10e3})["partial_factors"] == "none"


def test_rows_with_different_fields_keep_their_order():
    cases = T_STUB | {"f_y": [355, np.nan, 355], "steel": ["", "S235", ""], "F_Ed": [40e3, 50e3, 60e3]}
    expected = np.sqrt(np.array([40e3 / 355, 50e3 / 235, 60e3 / 355]) * 40 / 110)
    assert required_size("en1993-method1", cases, "t_f")["t_f_required"] == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize(
    ("changes", "field", "problem"),
    [
        ({"F_Ed": None}, "t_f", "F_Ed: missing"),
        ({"F_Ed": [1e5, np.nan]}, "t_f", "index 1, field F_Ed: empty"),
        ({"F_Ed": -1}, "t_f", "is not a finite number above 0"),
        ({"F_Ed": np.full(10_001, 1e5)}, "t_f", "above the limit"),
        ({"e": 5}, "t_f", "breaks the edge"),
        ({"m": None}, "t_f", "needs m"),
        ({}, "f_y", "cannot search"),
        ({"t_f": 10}, "t_w", "does not depend on t_w"),
        ({"t_f": 10, "A_s": 245}, "bolt", "one size of bolt only"),
    ],
)
def test_bad_input(changes, field, problem):
    with pytest.raises(InputError, match=problem):
        required_size("en1993-method1", T_STUB | {"F_Ed": 1e5} | changes, field)


@pytest.mark.usefixtures("folder")
def test_the_command(tstub):
    file = write_cases("cases.csv", "tstub", *(T_STUB | {"F_Ed": load} for load in (97_625, 400e3)))
    code, printed, messages = tstub("design", "en1993-method1", file, "--for", "t_f")
    assert (
        code == 0
        and "gamma_M2 = 1 (not given)" in messages
        and "(specimen B): no t_f up to 150 mm is enough" in messages
    )
    assert pd.read_csv(io.StringIO(printed))["t_f_required [mm]"].tolist() == pytest.approx(
        [10, np.nan], 2e-5, nan_ok=True
    )
    _, printed, _ = tstub("design", "en1993-method1", file, "--for", "t_f", "--among", "1/2 in", "8mm")
    assert pd.read_csv(io.StringIO(printed))["t_f_required [mm]"][0] == pytest.approx(12.7)
    assert "--among" in tstub("design", "en1993-method1", file, "--for", "t_f", "--among", "12")[2]


@pytest.mark.usefixtures("folder")
def test_the_examples_of_the_docs(tstub):
    write("cases.csv", documented("required-size.md", "text"))
    code, printed, _ = tstub(*documented("required-size.md", "sh").split()[1:])
    assert code == 0 and pd.read_csv(io.StringIO(printed))["mode"].tolist() == [1, 2, 3]
    exec(documented("required-size.md", "python"), {})
