"""The changes of mode in transitions.csv, against the closed forms of EN 1993-1-8 Table 6.2."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tstubmodels import InputError, Model
from tstubmodels.config.sections.sweeps import Sweep
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.traces import transitions
from tstubmodels.sweep.execute.whole_sweep import run_sweep

FIXED = {
    "bolt": "M20",
    "bolt_class": "8.8",
    "n_bolts": "2",
    "b": "100 mm",
    "m": "40 mm",
    "e": "45 mm",
    "f_y": "355 MPa",
}
COARSE = {"t_f": {"from": "3", "to": "80", "steps": "2", "unit": "mm"}}
A_S = {"M12": 84.3, "M20": 245, "M30": 561}


def design_of(inputs, line=None, model="en1993-method1", known=None, **settings):
    own = {name.partition("/")[0] for name in inputs}
    inputs = {name: value for name, value in FIXED.items() if name not in own} | inputs
    lines = [{"x": "t_f", "show": f"{model}:resistance"} | (line or {})]
    return make_design(Sweep(models=[model], inputs=inputs, lines=lines, **settings), known or installed_models())


def thicknesses(A_s, b=100, m=40, e=45, f_y=355):
    """β = b t² f_y / (m ΣF_t) is 2λ/(1 + 2λ) at the first change, and 2 at the second."""
    ratio = min(e / m, 1.25)
    return [np.sqrt(beta * m * 2 * 0.9 * 800 * A_s / (b * f_y)) for beta in (2 * ratio / (1 + 2 * ratio), 2)]


def test_the_file_has_both_changes_for_each_bolt_from_a_grid_of_two_points(folder):
    run_sweep(design_of(COARSE | {"bolt": list(A_S)}, {"by": "bolt"}), Path("out"), Path("store"), 1)
    table = pd.read_csv("out/transitions.csv", keep_default_na=False)
    assert list(table) == ["model", "from_mode", "to_mode", "t_f [mm]", "bolt", "along", "outside_range"]
    assert list(zip(table["from_mode"], table["to_mode"], strict=True)) == [(1, 2), (2, 3)] * 3
    for bolt, rows in table.groupby("bolt"):
        assert list(rows["t_f [mm]"]) == approx(thicknesses(A_S[bolt]), abs=1e-5)


@settings(max_examples=15)
@given(m=st.floats(25, 70), e=st.floats(15, 80), f_y=st.floats(235, 690), is_log=st.booleans())
def test_any_tstub_changes_at_the_closed_form(m, e, f_y, is_log):
    inputs = {"t_f": {"from": "3", "to": "80", "unit": "mm", "log": is_log}}
    inputs |= {"m": f"{m} mm", "e": f"{e} mm", "f_y": f"{f_y} MPa"}
    table = transitions(design_of(inputs, sampling="random", cases=5))
    assert list(table["t_f [mm]"]) == approx(thicknesses(245, m=m, e=e, f_y=f_y), abs=1e-5)


def test_a_ratio_as_x():
    table = transitions(design_of({"t_f/d_b": ["0.2", "3"]}, {"x": "t_f/d_b"}))
    assert list(20 * table["t_f/d_b"]) == approx(thicknesses(245))


def test_a_mode_that_is_narrower_than_a_step_of_the_scan_is_found_between_two_others():
    def three_modes(t_f):
        return {"resistance": t_f, "mode": (t_f > 20) * 1 + (t_f > 20.001)}

    model = Model("narrow", "tstub", "ultimate", "", three_modes, modes=dict.fromkeys("abc", "flange"))
    table = transitions(design_of(COARSE, model="narrow", known={"narrow": model}))
    assert (list(table["to_mode"]), list(table["t_f [mm]"])) == (["b", "c"], approx([20, 20.001], abs=1e-6))


def test_the_start_of_the_possible_cases_is_no_change_of_mode():
    """The hole breaks the edge below e = 11 mm. Mode 1 starts where 2λ/(1 + 2λ) reaches β."""
    table = transitions(design_of({"t_f": "12 mm", "e": ["1 mm", "50 mm"]}, {"x": "e"}))
    beta = 100 * 12**2 * 355 / (40 * 2 * 0.9 * 800 * 245)
    assert list(table["e [mm]"]) == approx([40 * beta / (2 - 2 * beta)])
    assert list(table["outside_range"]) == ["e ≥ 1.2 d_0"]


def test_along_a_list_of_bolts_the_first_bolt_with_the_new_mode_is_given():
    table = transitions(design_of({"t_f": "20 mm", "bolt": list(A_S)}, {"x": "bolt"}))
    assert thicknesses(A_S["M12"])[1] < 20 < thicknesses(A_S["M30"])[0]
    assert table[["from_mode", "to_mode", "bolt"]].to_numpy().tolist() == [["3", "2", "M20"], ["2", "1", "M30"]]


@pytest.mark.parametrize(
    ("inputs", "line", "message"),
    [
        ({}, {"x": "tf"}, "Did you mean 't_f'"),
        ({}, {"x": None}, "`x` is missing"),
        ({}, {"x": "m"}, "`x` needs a range"),
        ({}, {"by": "t_f"}, "the same input"),
        ({}, {"show": "en1993-method1:mode"}, "is not a number"),
        ({}, {"show": "en1993-method1:stiffness"}, "needs the input L_b"),
        ({}, {"show": "piluso-2001:curve"}, "not among the sweep's models"),
        ({}, {"show": ["en1993-method1:curve", "en1993-method1:resistance"]}, "different axes"),
        ({}, {"show": "en1993-method1:F_T1", "tests": True}, "tests do not measure"),
        ({}, {"y_range": [5, 1]}, "from low to high"),
        ({"m": {"from": "30", "to": "60", "steps": "13", "unit": "mm"}}, {"by": "m"}, "at most 12 values"),
        ({"m": {"from": "30", "to": "60", "steps": "13", "unit": "mm"}}, {}, "these vary: m"),
    ],
)
def test_a_wrong_entry_is_refused(inputs, line, message):
    with pytest.raises(InputError, match=message):
        design_of(COARSE | inputs, line)


def test_a_line_is_never_a_mean_over_a_random_input():
    f_y = {"distribution": "normal", "mean": "355 MPa", "cov": 0.05}
    with pytest.raises(InputError, match=r"lines\.0: .* these vary: f_y"):
        design_of(COARSE | {"f_y": f_y}, sampling="random", cases=10)
