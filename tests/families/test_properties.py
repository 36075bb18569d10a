"""What must hold for every model, on any specimen that can be built."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import one, without
from tstubmodels import predict
from tstubmodels.core.declare.registry import installed_models

MODELS = {
    name: model for name, model in installed_models().items() if model.predicts_resistance and model.family != "joint"
}
TSTUB = [name for name, model in MODELS.items() if model.family == "tstub"]


def for_model(name, case):
    return case if name == "demonceau-four-bolt" else without(case, "n1")


def ranges(fixed, **bounds):
    return st.fixed_dictionaries({name: st.floats(*pair) for name, pair in bounds.items()}).map(
        lambda drawn: fixed | drawn
    )


BOLT = {"d_b": 20, "d_0": 22, "A_s": 245, "f_ub": 900, "E": 210e3}
FAMILIES = {
    "tstub": ranges(
        BOLT
        | {
            "n_bolts": 4,
            "f_yb": 720,
            "d_w": 37,
            "d_h": 33,
            "t_head": 12,
            "t_nut": 17,
            "E_h": 3000,
            "E_u": 430,
            "eps_ub": 0.12,
        },
        t_f=(4, 60),
        b=(120, 400),
        m=(25, 90),
        e=(25, 90),
        r=(0, 25),
        n1=(50, 90),
        f_y=(235, 400),
        f_u=(420, 600),
        L_b=(30, 200),
    ),
    "web": ranges(
        BOLT
        | {"rows": 3, "depth": 600, "cope_depth": 40, "F_v_bolt": 200, "gauge": 75, "short_slot": 26, "R_bolt": 2e5}
        | {"hole_allowance": 1.6, "cope_length": 200, "setback": 12, "E": 2e5},
        t_w=(4, 25),
        e_top=(25, 90),
        e_end=(25, 90),
        span=(110, 350),
        eccentricity=(0, 200),
        f_y=(235, 400),
        f_u=(420, 600),
    ).flatmap(
        lambda case: st.sampled_from([case | {"lines": 1}, case | {"lines": 2}, case | {"lines": 1, "slot": 45}])
    ),
}


@pytest.mark.parametrize("name", MODELS)
@given(data=st.data())
def test_units_do_not_matter(name, data):
    case, length, stress = for_model(name, data.draw(FAMILIES[MODELS[name].family])), 0.5, 0.25
    factors = {"length": length, "area": length**2, "stress": stress, "force": stress * length**2}
    scaled = one(
        name, {field: value * factors.get(MODELS[name].all_fields[field].kind, 1) for field, value in case.items()}
    )
    found = one(name, case)
    assert scaled["resistance"] == approx(found["resistance"] * stress * length**2, rel=1e-7)
    assert scaled["mode"] == found["mode"]
    if "displacement" in found:
        assert scaled["displacement"] == approx(found["displacement"] * length, rel=1e-6, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", TSTUB)
@given(case=FAMILIES["tstub"])
def test_no_tstub_is_stronger_than_its_bolts_or_than_itself_on_a_column(name, case):
    case = for_model(name, case)
    alone = one(name, case)["resistance"]
    assert 0 < alone <= 4 * 900 * (np.pi * 100 if name == "piluso-2001" else 245) * (1 + 1e-9)
    if name != "demonceau-four-bolt":
        column = {"t_f_c": 14, "m_c": 30, "e_c": 95, "f_y_c": 250, "f_u_c": 400, "pitch": case["b"] / 2}
        both = one(name, case | column)
        assert both["resistance"] == min(both["resistance_tee"], both["resistance_column"]) <= alone * (1 + 1e-9)


@pytest.mark.parametrize("name", [n for n in TSTUB if not n.startswith("piluso")])
@given(case=FAMILIES["tstub"])
def test_resistance_grows_continuously_with_thickness(name, case):
    case = for_model(name, case)
    # Without L_b, because the standard's no-prying case is a jump.
    F = predict(name, without(case, "L_b") | {"t_f": np.geomspace(4, 60, 300), "L_b": 60 if "franc" in name else None})[
        "resistance"
    ]
    steps = np.diff(np.log(F)) / np.log(15 ** (1 / 299))
    assert np.abs(steps).max() < 2.5
    # Francavilla's failure point is set by strain, and a stiffer flange can break the bolt at a slightly lower load.
    assert (F / np.maximum.accumulate(F)).min() > (0.98 if name == "francavilla-2016" else 1 - 1e-9)


@given(case=FAMILIES["tstub"])
def test_one_side_is_in_equilibrium(case):
    case = without(case, "n1")
    old = one("zoetemeijer-ultimate", case)
    T, Q = old["resistance"] / 2, old["prying_force"]
    assert T + Q <= 2 * 245 * 900 * (1 + 1e-9)
    assert T * case["m"] - Q * old["n"] <= old["M"] * (1 + 1e-9)
    assert 0 <= Q * old["n"] <= old["k"] * old["M"] * (1 + 1e-9)
    code = one("en1993-method2", case)
    assert code["prying_force"] >= 0 and code["bolt_force"] <= 0.9 * 245 * 900 * (1 + 1e-9)
    # In mode 1, the moment at the bolt under the spread bolt force is the plastic moment.
    assert code["Q_1"] * code["n"] - 2 * code["B_1"] * 37 / 8 == approx(code["M_pl_1"])
