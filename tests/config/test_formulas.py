"""`models.formulas`: the models that it declares, and its errors and warnings."""

import io
import json
import math
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import tstubmodels
from tests.families.joint.test_en1993 import JOINT
from tests.helpers import T_STUB, WEB_CSV, assert_it_compiles, documented, one, without, write, write_cases
from tstubmodels.config.catalogue import catalogue, doubts_of_formulas
from tstubmodels.config.sections.models import Models
from tstubmodels.core.errors import InputError

EXAMPLE = documented("formulas.md", "yaml")
SERIES = "series: {lab: {family: tstub, file: lab.csv}}\n"
CASE = T_STUB | {"t_f": 10.0, "b": 100.0, "f_u": 400.0}
TABLE_6_2 = {
    "level": "plastic",
    "let": {
        "m_pl": "0.25 * t_f^2 * f_y / gamma_M0",
        "n": "min(e_min, 1.25 * m)",
        "sum_F_t": "n_bolts * 0.9 * f_ub * A_s / gamma_M2",
    },
    "resistance": {
        "1": "4 * l_eff_1 * m_pl / m",
        "2": "(2 * l_eff_2 * m_pl + n * sum_F_t) / (m + n)",
        "3": "sum_F_t",
    },
    "mechanisms": {"1": "flange", "2": "flange and bolts", "3": "bolts"},
}


def section(variants=None, **entry):
    return Models(formulas={"mine": {"family": "tstub", "level": "ultimate"} | entry}, variants=variants or {})


def model(**entry):
    return catalogue(section(**entry))["mine"]


def config(**entry):
    write("config.yaml", f"models: {json.dumps(section(**entry).model_dump(exclude_unset=True))}\n{SERIES}")


@given(
    st.fixed_dictionaries(
        {
            "t_f": st.floats(6, 45),
            "b": st.floats(60, 400),
            "m": st.floats(25, 70),
            "e": st.floats(25, 90),
            "f_y": st.floats(235, 450),
            "gamma_M2": st.sampled_from([1, 1.25]),
            "bolt": st.sampled_from(["M12", "M20"]),
        }
    )
)
def test_a_formula_that_repeats_a_shipped_model_agrees_with_it(inputs):
    mine, shipped = one(model(**TABLE_6_2), T_STUB | inputs), one("en1993-method1", T_STUB | inputs, assume_prying=True)
    assert (mine["resistance"], mine["mode"]) == (approx(shipped["resistance"]), shipped["mode"])


def test_a_formula_can_be_the_t_stub_of_a_joint():
    models = catalogue(section({"joint": {"model": "en1993-joint", "options": {"tstub": "mine"}}}, **TABLE_6_2))
    found = tstubmodels.predict(models["joint"], JOINT)["moment"]
    assert found == approx(tstubmodels.predict("en1993-joint", JOINT)["moment"])


def test_the_documented_example(folder, tstub):
    write("config.yaml", EXAMPLE + SERIES)
    cases = [CASE | {"F_test": 150e3}, CASE | {"t_f": 12, "F_test": 216e3}, CASE | {"t_f": 8, "F_test": 96e3}]
    write_cases("lab.csv", "tstub", *cases)  # each load is 1.5 b t_f² f_u / m
    assert tstub("check")[::2] == (0, "")
    assert documented("formulas.md", "text") in tstub("explain", "mine", "lab", "A")[1]
    markdown = tstub("explain", "mine", "lab", "A", "--format", "markdown")[1]
    assert "| *b* *t*<sub>f</sub><sup>2</sup> *f*<sub>u</sub> / 4 | 100 × 10<sup>2</sup> × 400 / 4 |" in markdown
    assert "mine  (tstub, ultimate)" in tstub("models")[1]

    write_cases("new.csv", "tstub", CASE, CASE | {"t_f": 20}, CASE | {"t_f": 45})
    table = pd.read_csv(io.StringIO(tstub("predict", "mine", "new.csv")[1]), keep_default_na=False)
    assert list(table["resistance [kN]"]) == approx([120, (2 * 4000 + 45 * 392) / 85, 392])
    assert list(table["mode"]) == ["flange", "flange and bolts", "bolts"]
    assert list(table["outside_range"]) == ["", "", "t_f <= m"]
    assert table["stiffness [kN/mm]"][0] == approx(0.45 * 210 * 100 / 64)

    rows = tstubmodels.ratios(tstubmodels.read_tests("lab"), ["mine", "mine-fitted"])
    assert list(rows["gamma"]) == approx([1.25] * 3 + [1] * 3, rel=1e-4)
    assert set(rows["mechanism"]) == {"flange"}


def test_a_joint_and_a_web(folder, tstub):
    joint = model(family="joint", moment="t_p^2 * f_y * h_beam", rotational_stiffness="E * t_p^3", rotation="0.03")
    found = one(joint, JOINT)
    assert [found[name] for name in ("moment", "rotational_stiffness", "rotation")] == approx(
        [225 * 275 * 400, 210e3 * 3375, 0.03]
    )
    config(family="web", resistance="if(threads_in_shear == 1, 0.5, 1) * t_w * span * f_u * cos(radians(angle))")
    write("web.csv", WEB_CSV)
    constants = ("--constant", "angle=60 deg", "--constant", "threads_in_shear=yes")
    code, out, err = tstub("explain", "mine", "web.csv", "18-1", *constants)
    assert (code, err) == (0, "") and f"= {0.25 * 8.5 * 150 * 0.4555:.2f} kN" in out and "0.5 if 1 = 1" in out


def test_the_weaker_flange_governs_on_a_column():
    column = {"t_f_c": 8, "b_c": 100, "m_c": 40, "e_c": 45, "f_y_c": 300, "f_u_c": 400}
    found = one(model(resistance={"column": "b * t_f^2 * f_u / m"}), CASE | column)
    assert (found["resistance"], found["resistance_tee"]) == approx((64e3, 100e3))


def test_an_input_of_the_stiffness_does_not_touch_the_strength(folder):
    config(resistance="b * t_f * f_u", stiffness="E * A_s / L_b", displacement="resistance / (E * t_w)")
    tested = CASE | {"F_test": 4e5, "K_test": 1e6, "delta_test": 5}
    write_cases("lab.csv", "tstub", tested | {"L_b": 49, "t_w": 10}, tested, without(tested, "bolt", "bolt_class"))
    rows = tstubmodels.ratios(tstubmodels.read_tests("lab"), "mine")
    found = rows.set_index(["quantity", "specimen"])
    assert list(found["predicted"]["resistance"]) == approx([400] * 3) and not any(found["rests_on"]["resistance"])
    assert found["predicted"]["stiffness", "A"] == approx(210 * 245 / 49)
    assert dict(found["rests_on"]["stiffness"]) == {"A": "", "B": "assumed"}
    assert dict(found["predicted"]["displacement"]) == {"A": approx(4e5 / 2.1e6)}
    gaps = pd.DataFrame(rows.attrs["coverage"]).set_index(["quantity", "specimen"])["missing"]
    assert "A_s" in gaps["stiffness", "C"] and "t_w" in gaps["displacement", "B"]


@pytest.mark.parametrize("mode", ["sqrt(t_f - m) * b * f_u", "(t_f - m) * b * f_u"])
def test_a_mode_without_a_positive_value_is_not_passed_over(mode):
    with pytest.raises(InputError, match="no positive value"):
        one(model(resistance={"first": "b * t_f * f_u", "second": mode}), CASE)


def test_an_infinite_stiffness_is_no_prediction():
    assert math.isnan(one(model(resistance="b * t_f * f_u", stiffness="E * b * b / (t_f - 10)"), CASE)["stiffness"])


def test_a_limit_follows_the_options_of_a_variant():
    mine = model(options={"k": 1}, let={"ratio": "k * t_f / m"}, resistance="b * t_f * f_u", limits="ratio < 0.3")
    assert [one(mine, CASE, k=k)["outside_range"] for k in (1, 2)] == ["", "ratio < 0.3"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t_f^2 * f_u", "t_f^2 * fu", "line 10, models.formulas.mine.let.M_u: unknown name 'fu'. Did you mean 'f_u'?"),
        ('"sum_B"', '"sum_B.real"', "line 16, models.formulas.mine.resistance.bolts: 'sum_B.real' is not allowed"),
        ("resistance:", "moment:", "line 13, models.formulas.mine.moment: a tstub model gives `resistance`, not"),
        ("stiffness:", "stifness:", "line 17, models.formulas.mine.stifness: unknown key. Did you mean 'stiffness'?"),
        ("family: tstub\n", "family: tstb\n", "line 4, models.formulas.mine.family: unknown family 'tstb'. Did you"),
        ("level: ultimate", "level: ultimat", "line 5, models.formulas.mine.level: unknown value"),
        ("{k: 1.2}", "{k: 1.2, phi: 1}", "line 8, models.formulas.mine.options.phi: 'phi' is a field"),
        ("{k: 1.2}", "{k: 1.2, n: 1}", "line 12, models.formulas.mine.let.n: the name 'n' is used twice"),
        ("{k: 1.2}", "{k: 1,2}", "line 8: the comma cuts '1,2' in two"),
        ("      let:", "      let:\n        rows: 2\n        stiffness: 5", "'stiffness' is the name of a result"),
        ("t_f^2 * f_u", "t_f * n * f_u", "'n' is used before it has a value"),
        ('"sum_B"', "F_test", "'F_test' is a result of the test"),
        ('"sum_B"', "bolt_class", "'bolt_class' is not a number"),
        ("t_f <= m", "t_f <= k * m", "line 18, models.formulas.mine.limits.0: a limit cannot use the option"),
        ("      limits:", "      mechanisms: {flange: flang}\n      limits:", "Did you mean 'flange'?"),
    ],
)
def test_one_mistake_gives_one_error_with_its_place(folder, tstub, old, new, message):
    write("config.yaml", EXAMPLE.replace(old, new) + SERIES + "sweeps: {s: {models: [mine], inputs: {t_f: 9 mm}}}")
    write_cases("lab.csv", "tstub", CASE | {"F_test": 150e3})
    code, _, err = tstub("check")
    assert code == 1 and message in err and err.count("error: config.yaml") == len(err.splitlines()) == 1
    code, out, err = tstub("predict", "mine", "lab.csv")
    assert (code, out) == (1, "") and message in err


def test_a_joint_gives_a_moment():
    with pytest.raises(InputError, match="a joint model gives `moment`, not `resistance`"):
        model(family="joint", resistance="t_p^2 * f_y")


def test_a_shipped_model_cannot_be_replaced():
    entry = {"family": "tstub", "level": "design", "resistance": "b * t_f * f_u"}
    with pytest.raises(InputError, match="two models are named"):
        catalogue(Models(formulas={"en1993-method1": entry}))


@pytest.mark.parametrize(
    ("formula", "warning"),
    [
        ("t_w * (span - 2.5 * (d_0 + 2)) * f_u / sqrt(3)", ""),
        ("t_w^2 * f_y * sqrt(235 / f_y) * (f_u / 355)^0.2", ""),
        ("t_w^2 * (f_y + E / 100)", ""),
        ("if(f_y > 460, 0.9, 1) * max(span, 10) * t_w * min(f_u, 1.2 * f_y, 700)", ""),
        ("800 MPa * A_s * (t_w / mm)^0.3 * span / 10 mm", ""),
        ("t_w^p * span^(2 - p) * f_u * exp(-t_w / span)", ""),
        ("(t_w * span * depth)^(2/3) * f_u", ""),
        ("A_s * f_u * cos(angle * pi / 180) * sin(radians(angle / 2)) * tan(atan(t_w / span))", ""),
        ("if(rows > 1, A_s * f_u, inf)", ""),
        ("t_w^2 * span * f_u", "the formula is in N·mm, but the resistance is in N"),
        ("800 * A_s", "write the unit"),
        ("A_s * (f_u + t_w)", "f_u is in MPa, but t_w is in mm"),
        ("min(A_s * f_u, A_s)", "A_s is in mm^2"),
        ("if(t_w > f_u, 1, 2) * A_s * f_u", "t_w is in mm, but f_u is in MPa"),
        ("A_s * f_u * ln(t_w)", "t_w must be a pure number"),
        ("A_s * f_u * t_w^rows", "the exponent varies"),
        ("A_s * f_u * cos(angle / 2)", "seems to be in degrees"),
        ("A_s * f_u * tan(30)", "seems to be in degrees"),
    ],
)
def test_dimensions(formula, warning):
    options = {"p": 0.7} if "^p" in formula else {}
    found = doubts_of_formulas(section(family="web", options=options, resistance=formula), ["mine"])
    assert [warning in text for text in found] == ([True] if warning else []), found
    model(family="web", options=options, resistance=formula)  # none of them is an error


def test_a_warning_goes_with_every_result(folder, tstub):
    write("config.yaml", EXAMPLE.replace("4 * M_u / m", "4 * M_u").replace("{k: 1.2}", "{k: 1.2, c: 2}") + SERIES)
    write_cases("lab.csv", "tstub", *(CASE | {"F_test": load} for load in (380e3, 390e3, 400e3)))
    for command in (["check"], ["predict", "mine", "lab.csv"], ["explain", "mine", "lab", "A"]):
        code, out, err = tstub(*command)
        assert code == 0 and "warning: config.yaml, line 14, models.formulas.mine.resistance.flange: the dim" in err
        assert "line 8, models.formulas.mine.options.c: has no effect" in err
    assert "the dimensions do not fit" in out
    assert tstub("predict", "en1993-method1", "lab.csv")[2] == ""
    with pytest.warns(UserWarning) as caught:
        tstubmodels.ratios(tstubmodels.read_tests("lab"), "mine")
    assert "the dimensions do not fit" in str(caught[0].message)


def test_two_names_never_share_a_symbol(folder, tstub):
    config(let={"eps": "2", "ε": "3", "F": "b * t_f * f_u"}, resistance="eps * F / ε")
    write_cases("lab.csv", "tstub", CASE)
    assert "= 2 × 400000 / 3 = 266.67 kN" in tstub("explain", "mine", "lab.csv", "A")[1]


@pytest.mark.slow
def test_the_latex_sheet_compiles(folder, tstub):
    odd = "if(8 <= t_f < 40 and m != 3, sqrt(235 / f_y) * (t_f / m)^(k - 1) * pi, inf) * 4 * M_u / m"
    write("config.yaml", EXAMPLE.replace("k * 4 * M_u / m", odd).replace("  bolts:", "  '50% of #bolts':"))
    write_cases("lab.csv", "tstub", CASE)
    code, out, err = tstub("explain", "mine", "lab.csv", "A", "--format", "latex")
    assert code == 0 and r"\textsuperscript{\textit{k} $-$ 1}" in out, err
    assert_it_compiles(out, Path())
