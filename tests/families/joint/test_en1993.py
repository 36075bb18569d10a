"""The component method against a peer, a worked example, limiting cases and mechanics."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import check_values, documented, one, without, write
from tstubmodels import InputError, predict, predict_curve, ratios
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.sections.models import Models
from tstubmodels.core.declare.registry import installed_models

MODELS = [name for name, model in installed_models().items() if "F_beam_flange" in model.all_outputs]
JOINT = {
    "beam": "IPE 400", "column": "HEB 300", "t_p": 15, "b_p": 220, "gauge": 110, "y_1": -45, "y_2": 60, "y_3": 150,
    "e_x": 45, "overhang": 30, "a_flange": 7, "a_web": 5, "bolt": "M20", "bolt_class": "10.9", "steel": "S275",
    "steel_beam": "S355", "steel_c": "S355",
}  # fmt: skip
FLUSH = without(JOINT, "y_2", "y_3", "e_x") | {"y_1": 60}

P398 = {
    "beam": "UB 533x210x92", "column": "UC 254x254x107", "f_y_beam": 275, "f_y_c": 265, "f_y": 265, "t_p": 25,
    "b_p": 250, "gauge": 100, "y_1": -40, "y_2": 60, "y_3": 150, "e_x": 50, "d_w": 39.55,
    "overhang": 50,  # assumed: long enough for s_p = 2 t_p
    "a_compression": 8 / 2**0.5, "a_flange": 12 / 2**0.5, "a_web": 8 / 2**0.5, "bolt": "M24", "bolt_class": "8.8",
    "gamma_M2": 1.25, "configuration": "two-sided",
}  # fmt: skip


def test_against_metku_and_an_independent_calculation():
    cases = check_values("joints.csv")
    for given_as in (cases, cases.drop(columns=["h_c", "b_f_c", "t_f_c", "t_w_c", "r_c", "h_beam", "t_f_beam"])):
        found = predict("en1993-joint", given_as)
        assert found["moment"] / 1e6 == approx(cases["expected"], rel=0.01)
        assert found["rotational_stiffness"] / 1e6 == approx(cases["expected_stiffness"], rel=0.01)


def test_sci_p398_example_c_1():
    found = one("en1993-joint-method2", P398)
    assert [found[name] / 1e3 for name in ("F_row_1", "F_row_2", "F_web_compression")] == approx(
        [377, 320, 841], rel=0.01
    )
    assert (found["moment"] / 1e6, found["mode"]) == (approx(416, rel=0.01), "column web in compression")
    stiffened = one("en1993-joint-method2", P398 | {"compression_stiffener": "yes"})
    assert stiffened["F_row_3"] / 1e3 == approx(291, rel=0.01)


@pytest.mark.parametrize(
    ("joint", "tstub"),
    [
        ("en1993-joint", "en1993-method1"), ("zoetemeijer-joint", "zoetemeijer-ultimate"),
        ("piluso-joint", "piluso-2001-stress-area"), ("francavilla-joint", "francavilla-2016"),
        ("aisc360-prying-joint", "aisc360-prying-ultimate"),
    ],
)  # fmt: skip
def test_one_row_on_a_rigid_base_is_a_tstub_on_a_lever(joint, tstub):
    m, m_2 = (110 - 8.6) / 2 - 4 * 2**0.5, 60 - 13.5 - 5.6 * 2**0.5
    t_stub = {
        "t_f": 12,
        "m": m,
        "e": 55,
        "a_weld": 5,
        "n_bolts": 2,
        "bolt": "M20",
        "bolt_class": "10.9",
        "steel": "S275",
        "L_b": 50,
    }
    length = one("en1993-method1", t_stub | {"m_2": m_2})["l_eff_1"]
    alone = one(tstub, t_stub | ({"m_2": m_2} if tstub == "en1993-method1" else {"b": length}))
    found = one(joint, without(FLUSH, "column") | {"t_p": 12, "L_b": 50, "configuration": "rigid-base"})
    assert found["moment"] == approx(alone["resistance"] * (400 - 6.75 - 60))


def test_a_splice_has_two_plates_in_series():
    case = without(FLUSH, "column") | {"L_b": 50}
    base, splice = (one("en1993-joint", case | {"configuration": kind}) for kind in ("rigid-base", "splice"))
    bolts = 50 / (1.6 * 245) / (210e3 * 333.25**2)
    assert splice["moment"] == base["moment"]
    assert 1 / splice["rotational_stiffness"] - bolts == approx(2 * (1 / base["rotational_stiffness"] - bolts))


def test_four_bolts_in_a_row_are_demonceaus():
    case = without(FLUSH, "column") | {
        "b_p": 320,
        "n1": 70,
        "configuration": "rigid-base",
        "t_p": 20,
        "beam": "HEB 400",
    }
    t_stub = {"t_f": 20, "m": (110 - 13.5) / 2 - 4 * 2**0.5, "m_2": 36 - 5.6 * 2**0.5, "n1": 70, "e": 35, "n_bolts": 4}
    expected = one("demonceau-four-bolt", t_stub | {"bolt": "M20", "bolt_class": "10.9", "f_y": 275})["resistance"]
    assert one("en1993-joint", case)["F_row_1"] == approx(expected)


def test_an_axial_force_and_the_codes_curve():
    plain, small, large = (one("en1993-joint", FLUSH | {"N_beam": N}) for N in (0, 100e3, 200e3))
    assert small["moment"] == plain["moment"]
    assert large["moment"] == approx(plain["moment"] * (1 - 200e3 / (2 * plain["F_row_1"])))
    curve = predict_curve("en1993-joint", FLUSH)
    secants = curve["moment"][0, [1, -1]] / curve["rotation"][0, [1, -1]]
    assert secants == approx(plain["rotational_stiffness"] * np.array([1, 1.5**-2.7]))


def test_any_tstub_model_goes_into_the_rows(folder):
    write("mine.py", documented("adding-a-model.md", "python"))
    variant = {"mine-joint": {"model": "en1993-joint-ultimate", "options": {"tstub": "my-model"}}}
    model = catalogue(Models(files=["mine.py"], variants=variant))["mine-joint"]
    extension = one(model, without(JOINT, "column", "y_2", "y_3") | {"t_p": 10, "configuration": "rigid-base"})
    assert extension["F_row_1"] == approx(1.2 * 110 * 100 * 430 / (45 - 5.6 * 2**0.5))
    with pytest.raises(InputError, match="takes a model like"):
        predict("en1993-joint", JOINT, tstub="aisc-1978")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"column": None}, "h_c, b_f_c"), ({"y_2": None}, "needs y_2"), ({"e_x": None}, "needs e_x"),
        ({"y_3": 70}, "d_b below y_2"), ({"y_3": 390}, "meet a flange"), ({"gauge": 210}, "plate's edge"),
    ],
)  # fmt: skip
def test_bad_joints_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        predict("en1993-joint", JOINT | change)


def drawn(seed):
    random = np.random.default_rng(seed)
    ranges = {
        "t_p": (8, 35),
        "t_f_c": (10, 35),
        "t_w_c": (7, 20),
        "f_y": (235, 350),
        "f_y_c": (235, 400),
        "gauge": (100, 130),
    }
    cases = JOINT | {name: random.uniform(*bounds, 100) for name, bounds in ranges.items()}
    flush = random.random(100) < 0.5
    return cases | {"y_1": np.where(flush, 50, -45), "y_2": np.where(flush, 130, 60), "y_3": 210, "f_ub": 1000}


def is_triangular(found):
    return np.any([found[f"limit_row_{row}"] == "triangular limit" for row in (2, 3)], axis=0)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_equilibrium_and_bounds(model, seed):
    found = predict(model, drawn(seed), outputs="all")
    forces, levers = (np.array([found[f"{name}_row_{row}"] for row in (1, 2, 3)]) for name in ("F", "h"))
    assert (forces * levers).sum(axis=0) == approx(found["moment"])
    assert ((forces >= 0) & (forces <= 2 * 245e3 * (1 + 1e-9))).all()
    for limit in ("F_beam_flange", "F_web_compression", "F_web_shear"):
        assert (forces.sum(axis=0) <= found[limit] * (1 + 1e-9)).all()


@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_more_never_weakens_but_for_the_known_departures(seed):
    cases = drawn(seed)
    before = predict("en1993-joint", cases, outputs="all")
    additions = [{name: 1.15 * cases[name]} for name in ("t_p", "t_f_c", "t_w_c", "f_y", "f_y_c", "f_ub")]
    additions += [{"tension_stiffener": "yes"}, {"compression_stiffener": "yes"}, {"doublers": 1}, {"t_bp": 10}]
    additions += [{"y_4": 290}, {"configuration": "two-sided"}]
    for addition in additions:
        after = predict("en1993-joint", cases | addition, outputs="all")
        m, e = (cases["gauge"] - cases["t_w_c"]) / 2 - 0.8 * 27, (300 - cases["gauge"]) / 2
        alpha_ends = (e > 3.2 * m) & ("tension_stiffener" in addition)
        assert ((after["moment"] >= before["moment"] * (1 - 1e-9)) | is_triangular(after) | alpha_ends).all(), addition
    at_the_end = predict("en1993-joint", cases | {"e_1": 40})
    assert ((at_the_end["moment"] <= before["moment"] * (1 + 1e-9)) | is_triangular(before)).all()


def test_units_do_not_matter():
    model = installed_models()["en1993-joint"]
    case = check_values("joints.csv").loc[3].drop(["beam", "column", "bolt", "bolt_class"]).to_dict()
    case = {name: value for name, value in case.items() if name in model.all_fields and name != "specimen"}
    case |= {"d_b": 16, "d_0": 18, "A_s": 157, "f_ub": 1000, "E": 210e3, "d_w": 30}
    sizes = {"length": 0.5, "area": 0.25, "stress": 0.25}
    scaled = {
        n: v * sizes[model.all_fields[n].kind] if model.all_fields[n].kind in sizes else v for n, v in case.items()
    }
    for name in ("moment", "rotational_stiffness"):
        assert one(model, scaled)[name] == approx(one(model, case)[name] / 32)


def test_explain_prints_the_rows(tstub, folder):
    units = {name: " [mm]" if isinstance(value, int) else "" for name, value in JOINT.items()}
    header = ",".join(name + unit for name, unit in units.items())
    write("tests.csv", f"specimen,{header},M_test [kNm]\nA,{','.join(map(str, JOINT.values()))},250\n")
    write("config.yaml", "series: {lab: {family: joint, file: tests.csv}}")
    table = tstub("explain", "en1993-joint", "lab", "A")[1].partition("Row by row\n")[2].splitlines()
    assert table[0].split() == ["row", "h", "F_plate", "F_column", "F", "limit"]
    assert [line.split()[:2] for line in table[1:4]] == [["1", "438.25"], ["2", "333.25"], ["3", "243.25"]]


@pytest.mark.parametrize("model", ["en1993-joint", "fitted-joint", "francavilla-joint-curve"])
def test_a_joint_has_the_same_results_alone_as_among_unlike_ones(model):
    """Alone, it takes the short cuts of a condition on which all cases agree."""
    changes = product((-45, 55), ("no", "yes"), (35, 400))
    joints = [JOINT | {"y_1": y, "y_2": 130, "y_3": 200, "tension_stiffener": s, "e_1": e} for y, s, e in changes]
    together = predict(model, {name: [joint[name] for joint in joints] for name in joints[0]}, outputs="all")
    for i, joint in enumerate(joints):
        alone = predict(model, joint | {"t_p": [15, 15]}, outputs="all")
        for name, values in together.items():
            expected = approx(values[i], nan_ok=True) if values.dtype.kind == "f" else values[i]
            assert alone[name][1] == expected, (i, name)


FRAMED = FLUSH | {"tension_stiffener": "yes", "compression_stiffener": "yes", "steel_c": "S235"}


def test_the_stiffeners_limit_what_the_flanges_add_to_the_panel():
    """A_vc of HEM 160 is 3081 mm², so Eq. 6.7 gives 376.2 kN. Eq. 6.8 adds (2 × 5.159 + 2 × 1.290) kNm / 318.5 mm."""
    assert one("en1993-joint", FRAMED | {"beam": "IPE 330", "column": "HEM 160", "gauge": 100})[
        "F_web_shear"
    ] == approx(416.7e3, abs=100)


def test_thick_stiffeners_leave_four_hinges_in_the_flanges():
    case = FRAMED | {"beam": "HEB 400", "column": "HEA 240", "y_1": 70}  # flanges of 24 and 12 mm
    framed, plain = (one("en1993-joint", case | {"tension_stiffener": s})["F_web_shear"] for s in ("yes", "no"))
    assert framed - plain == approx(240 * 12**2 * 235 / (400 - 24))


@pytest.mark.parametrize(
    ("doublers", "fillet", "steel", "factor"),
    [(0, 1, "S355", 1), (1, 0, "S355", 1.5), (2, 0, "S355", 2), (1, 1, "S355", 1.4), (2, 1, "S460", 1.3)],
)
def test_the_web_with_doublers_in_tension(doublers, fillet, steel, factor):
    """Two-sided, so ω is 1. The web is so thin that it governs the row."""
    case = FLUSH | {"configuration": "two-sided", "t_w_c": 1, "steel_c": steel, "f_y_c": 450}
    with_them = one("en1993-joint", case | {"doublers": doublers, "fillet_welded_doublers": fillet})
    assert with_them["F_column_row_1"] == approx(factor * one("en1993-joint", case)["F_column_row_1"])


def test_a_large_axial_force_is_outside_the_range_of_the_stiffness_alone():
    """IPE 400 has 8446 mm², so 5 % of N_pl is 149.9 kN."""
    tests = [FLUSH | {"specimen": N, "N_beam": N, "M_test": 1e8, "S_test": 2e10} for N in (-151e3, 149e3)]
    rows = ratios(tests, "en1993-joint")
    assert rows.loc[rows["outside_range"] != "", ["specimen", "quantity"]].values.tolist() == [
        ["-151000.0", "rotational_stiffness"]
    ]


@pytest.mark.parametrize(
    ("change", "is_inside"),
    [
        ({"steel": "S690", "f_y": 740}, True),
        ({"steel": None, "f_y": 740}, True),
        ({"steel": "S960"}, False),
        ({"steel": None, "f_y": 1000}, False),
        ({"steel_c": "S960"}, False),
    ],
)
def test_the_range_goes_by_the_grade_and_not_by_the_measured_strength(change, is_inside):
    assert ("S700" not in one("en1993-joint", FLUSH | change)["outside_range"]) == is_inside
