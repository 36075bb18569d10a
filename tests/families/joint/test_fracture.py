"""The curve to fracture against its limiting cases, and against a plain calculation from the T-stubs' curves."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.families.joint.test_en1993 import FLUSH, JOINT, drawn
from tests.helpers import one, without, write_cases
from tools import joint_curves
from tstubmodels import InputError, predict, predict_curve, ratios
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.series import Series
from tstubmodels.families.joint.mechanics.curve_constants import DUCTILITY
from tstubmodels.study.fits import read_now

MODELS = {"francavilla-joint-curve": "francavilla-2016", "piluso-joint-curve": "piluso-2001-stress-area"}
SPLICE = without(FLUSH, "column") | {"configuration": "splice", "L_b": 50, "eps_ub": 0.1, "t_w_beam": 20}
T_STUB = {
    "m": 45 - 4 * 2**0.5,
    "e": 55,
    "a_weld": 5,
    "n_bolts": 2,
    "bolt": "M20",
    "bolt_class": "10.9",
    "steel": "S275",
}
T_STUB |= {"L_b": 50, "eps_ub": 0.1}
ALPHA_M = one("en1993-method1", T_STUB | {"t_f": 12, "m_2": 46.5 - 5.6 * 2**0.5})["l_eff_1"]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("t", [6, 12])
def test_a_splice_of_one_row_is_two_coupled_tstub_on_a_lever(model, t):
    joint = one(model, SPLICE | {"t_p": t, "eps_u": 0.7})
    t_stubs = one(MODELS[model], T_STUB | {"t_f": t, "b": ALPHA_M, "eps_u": 0.7})
    assert joint["moment"] == approx(t_stubs["resistance"] * 333.25)
    assert joint["rotation"] == approx(t_stubs["displacement"] / 333.25)
    assert joint["rotational_stiffness"] == approx(t_stubs["stiffness"] * 333.25**2)


@pytest.mark.parametrize("model", MODELS)
def test_the_fitted_ductility_is_assumed_only_where_none_is_measured(model):
    thin, fitted = SPLICE | {"t_p": 6}, DUCTILITY[model]["value"]
    assumed, of_salerno = one(model, thin), one(model, thin | {"eps_u": 0.729})
    assert "eps_u" in assumed["assumed"].split(", ") and "eps_u" not in of_salerno["assumed"].split(", ")
    assert assumed["rotation"] == one(model, thin | {"eps_u": fitted})["rotation"] < of_salerno["rotation"] / 2
    assert one(model, thin, assumed_eps_u=0.729)["rotation"] == of_salerno["rotation"]
    assert one(model, thin | {"eps_u": 0.729}, assumed_eps_u=0.05)["rotation"] == of_salerno["rotation"]
    assert "mild steel" in one(model, thin | {"steel": "S690"})["outside_range"]
    assert "mild steel" not in one(model, thin | {"steel": "S690", "eps_u": 0.3})["outside_range"]


def test_a_programme_of_the_fit_is_compared_with_the_fit_without_it():
    model, thin = "francavilla-joint-curve", SPLICE | {"t_p": 6}
    tests = pd.DataFrame(
        [thin | {"rotation_test": 0.05, "programme": name} for name in ("1970 Ostrander", "2001 Wald")]
    )
    rows = ratios(tests, model)
    values = DUCTILITY[model]["without"]["1970 Ostrander"], DUCTILITY[model]["value"]
    assert list(rows["predicted"]) == approx([one(model, thin | {"eps_u": value})["rotation"] for value in values])
    assert rows["rests_on"].str.contains("fitted").all() and values[0] != values[1]


def test_the_ductility_is_fitted_to_the_early_programmes_and_judged_on_the_late_ones(folder, monkeypatch):
    """Made-up tests: the early ones have a ductility of 0.1, and the late ones turn twice as far."""
    model, cases = "francavilla-joint-curve", []
    for programme, factor in (("1980 A", 1), ("1990 B", 1), ("2000 C", 2)):
        for case in (SPLICE | {"t_p": 6}, SPLICE | {"t_p": 7}):
            rotation = factor * one(model, case | {"eps_u": 0.1})["rotation"]
            cases.append(case | {"programme": programme, "rotation_test": rotation, "M_test": 5e7})
    series = Series(family="joint", file=str(write_cases("tests.csv", "joint", *cases)))
    monkeypatch.setattr(joint_curves, "TRIALS", [0.06, 0.1, 0.2])
    found = {}
    exec(joint_curves.constants(read_now(Config(series={"lab": series}), ["lab"])["lab"]), found)
    assert found["DUCTILITY"][model] == {"value": 0.1, "late_error": 0.693, "without": {"1980 A": 0.1, "1990 B": 0.1}}
    assert found["MEASURED"][model]["rotation"] == (2, 2.0, 0)


def test_rows_act_in_parallel():
    """Rows so far apart that each has its own length."""
    case = SPLICE | {"t_p": 12, "beam": "IPE 600", "t_f_beam": 13.5, "y_2": 400}
    m = T_STUB["m"]
    upper, lower = (
        predict_curve("francavilla-2016", T_STUB | {"t_f": 12, "b": b}) for b in (ALPHA_M, 4 * m + 1.25 * 55)
    )
    theta = upper["displacement"][0, -1] / 533.25
    F_2 = np.interp(theta * 193.25, lower["displacement"][0], lower["force"][0])
    found = one("francavilla-joint-curve", case)
    assert (found["rotation"], found["F_row_2"]) == (approx(theta), approx(F_2, rel=2e-3))


def test_thick_plates_turn_by_the_bolts_elongation():
    found = one("francavilla-joint-curve", SPLICE | {"t_p": 140, "L_b": 300})
    assert (found["mode"], found["moment"]) == ("bolts", approx(2 * 245e3 * 333.25))
    assert found["rotation"] == approx(0.1 * 300 / 333.25, rel=2e-3)


def test_a_weak_web_ends_the_curve_without_a_rotation_capacity():
    case = JOINT | {"t_w_c": 5}
    found, code = one("francavilla-joint-curve", case), one("en1993-joint-ultimate", case)
    assert found["mode"] == "column web in compression" and np.isnan(found["rotation"])
    assert sum(found[f"F_row_{row}"] for row in (1, 2, 3)) == approx(code["F_web_compression"], rel=5e-3)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_curves_rise_to_the_moment_and_rows_keep_within_their_bolts(model, seed):
    cases = drawn(seed)
    found, curve = predict(model, cases, outputs="all"), predict_curve(model, cases)
    assert (np.diff(curve["moment"]) >= -1e-6 * curve["moment"][:, -1:]).all() and (
        np.diff(curve["rotation"]) > 0
    ).all()
    assert curve["moment"][:, -1] == approx(found["moment"])
    assert curve["moment"][:, 1] / curve["rotation"][:, 1] == approx(found["rotational_stiffness"], rel=1e-3)
    breaks = np.isfinite(found["rotation"])
    assert breaks.any() and curve["rotation"][breaks, -1] == approx(found["rotation"][breaks])
    forces, levers = (np.array([found[f"{name}_row_{row}"] for row in (1, 2, 3)]) for name in ("F", "h"))
    assert (forces * levers).sum(axis=0) == approx(found["moment"]) and forces.max() <= 2 * 245e3 * (1 + 1e-6)
    assert found["moment"][7] == approx(one(model, {n: v[7] if np.ndim(v) else v for n, v in cases.items()})["moment"])


def test_what_has_no_curve_is_refused():
    with pytest.raises(InputError, match="two bolts in a row"):
        predict("francavilla-joint-curve", SPLICE | {"n1": 40})
    with pytest.raises(InputError, match="gives no curve for the rows"):
        predict("francavilla-joint-curve", SPLICE, tstub="en1993-ultimate")


THICK_SPLICE = {"configuration": "splice", "beam": "IPE 500", "b_p": 210, "gauge": 110, "y_1": -50, "y_2": 65}
THICK_SPLICE |= {"y_3": 145, "y_4": 225, "e_x": 45, "bolt": "M20", "bolt_class": "8.8"}
THICK_SPLICE |= {"steel": "S355", "steel_beam": "S355"}


@pytest.mark.parametrize("model", MODELS)
def test_with_a_thick_plate_every_row_reaches_the_strength_of_its_bolts(model):
    moments = predict(model, THICK_SPLICE | {"t_p": np.arange(22, 39)})["moment"]
    assert moments.min() > 0.97 * moments[0]
    assert moments[-1] == approx(2 * 245 * 800 * (542 + 427 + 347 + 267))


@pytest.mark.parametrize("model", MODELS)
def test_longer_bolts_soften_the_joint(model):
    short, long = predict(model, THICK_SPLICE | {"t_p": 25, "L_b": [65, 200]})["rotational_stiffness"]
    assert long < 0.9 * short


@pytest.mark.parametrize("model", [*MODELS, "piluso-joint", "francavilla-joint"])
@pytest.mark.parametrize("part", ["steel", "steel_c"])
def test_high_strength_steel_with_the_ductility_of_mild_steel_is_flagged(model, part):
    assumed, given = (one(model, FLUSH | {part: "S690"} | eps)["outside_range"] for eps in ({}, {"eps_u": 0.3}))
    assert "mild steel" in assumed and "mild steel" not in given + one(model, FLUSH)["outside_range"]
