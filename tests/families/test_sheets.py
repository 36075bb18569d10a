"""The hand calculations: each line must be true by itself, and the lines must match the worked examples."""

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from tests.families.joint.test_en1993 import JOINT, P398
from tests.helpers import T_STUB, one, without
from tstubmodels import predict
from tstubmodels.compare.run.explain import explain
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.core.describe.calculation import Heading, Paragraph, Step
from tstubmodels.core.run.predict import as_numbers

MODELS = installed_models()
SIZES = {"kN": 1e3, "kN*m": 1e6, "kN*m/rad": 1e6, "kN/mm": 1e3}
HEA_240 = {"section": "HEA 240", "gauge": 140, "e": 50, "e_1": 50, "steel": "S235", "n_bolts": 2, "bolt": "M20"}
HEA_240 |= {"bolt_class": "8.8", "gamma_M2": 1.25}


def sheet(model, case):
    model = MODELS.get(model, model)
    numbers = {name: float(as_numbers(model.all_fields[name], value)) for name, value in case.items()}
    specimen = pd.DataFrame([numbers | {"specimen": "A", "place": "here", "mode_test": ""}])
    return explain(model, Series(family=model.family, file="here"), specimen, "")


def value(step):
    number, _, unit = step.result.partition(" ")
    return float(number) * SIZES.get(unit, 1)


def chart(lambda_1, lambda_2):
    """SCI P398 Appendix G."""

    def misfit(alpha):
        limit = 1.25 / (alpha - 2.75)
        below = max(1 - lambda_2 / (alpha * limit / 2), 0)
        return limit + (1 - limit) * below ** (0.185 * alpha**1.785) - lambda_1

    return 8 if misfit(8) > 0 else 4.45 if misfit(4.45) < 0 else brentq(misfit, 4.45, 8)


def calculator(numbers):
    """What a reader gets who types the numbers into a pocket calculator."""
    text = re.sub(r"√(\d+)", r"√(\1)", numbers)
    for old, new in {"×": "*", "−": "-", "²": "**2", "³": "**3", "^": "**", "√": "sqrt", "π": "pi"}.items():
        text = text.replace(old, new)
    return eval(text, {"sqrt": math.sqrt, "pi": math.pi, "chart": chart})


def assert_each_line_is_true(blocks):
    """The numbers have five digits. So a difference of forces can be out by 0.00005 of each force in it."""
    steps = [block for block in blocks if isinstance(block, Step)]
    known = {}
    for step in steps:
        if step.numbers:
            subtracted = re.findall(r"\d{5,}", step.numbers) if step.symbol.startswith(("F_left", "Q")) else []
            rounding = 1e-4 * sum(map(float, subtracted)) / (10 if step.symbol.startswith("Q") else 1)
            assert calculator(step.numbers) == approx(value(step), rel=4e-4, abs=rounding + 1e-9), step
        elif step.formula in known:
            assert step.result == known[step.formula], step
        known[step.symbol] = step.result
    assert sum(bool(step.numbers) for step in steps) > 10


def lines_under(blocks, heading=""):
    """Symbol → value in N and mm, of the first line with that symbol after the heading."""
    start = next(i for i, block in enumerate(blocks) if isinstance(block, Heading) and block.text.startswith(heading))
    steps = [block for block in blocks[start:] if isinstance(block, Step) and re.match(r"-?\d", block.result)]
    return {step.symbol: value(step) for step in reversed(steps)}


def random_joint(seed):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    first = pick(-45, -60, 55, 70)
    rows = [first, *(max(first, 0) + 75 + np.cumsum([0, *random.uniform(50, 130, 2)]))][: pick(1, 2, 3, 4)]
    case = without(JOINT, "y_2", "y_3") | {f"y_{row}": y for row, y in enumerate(rows, start=1)}
    case |= {"beam": pick("IPE 500", "HEA 700"), "column": pick("HEB 300", "HEA 300", "HEM 300")}
    case |= {"t_p": random.uniform(8, 35), "gauge": random.uniform(85, 130), "overhang": pick(0, 20, 60)}
    case |= {"configuration": pick("one-sided", "one-sided", "two-sided", "splice", "rigid-base")}
    case |= {name: pick("no", "no", "yes") for name in ("compression_stiffener", "fillet_welded_doublers")}
    case |= {"tension_stiffener": pick("no", "yes"), "doublers": pick(0, 0, 1, 2), "N_beam": pick(0, 0, 5e4, -3e5)}
    case |= {"gamma_M0": 1.05, "gamma_M1": 1.1, "gamma_M2": 1.25, "alpha_form": pick("chart", "draft-2019")}
    case |= pick({}, {"e_1": random.uniform(30, 120)}) | pick({}, {}, {"t_bp": 8, "f_y_bp": 235})
    case |= pick({}, {"span_beam": 7000}, {"span_beam": 5000, "braced": "yes"})
    return case | pick({}, {}, {}, {"n1": 55, "b_p": 300}) | pick({}, {}, {"t_w_c": 5})


@pytest.mark.parametrize(
    "model", ["en1993-joint", "en1993-joint-method2", "en1993-joint-ultimate", "zoetemeijer-joint"]
)
@settings(max_examples=15, phases=[Phase.generate])
@given(seed=st.integers(0, 10**6))
def test_each_line_of_a_joint_is_true(model, seed):
    assert_each_line_is_true(sheet(model, random_joint(seed)))


def test_a_joint_without_strengths_gets_the_sheet_of_its_stiffness():
    blocks = sheet("en1993-joint", without(JOINT, "steel", "steel_beam", "steel_c"))
    assert_each_line_is_true(blocks)
    assert lines_under(blocks)["S_j,ini"] == lines_under(sheet("en1993-joint", JOINT))["S_j,ini"]
    assert any("The moment is not calculated, because it needs" in b.text for b in blocks if isinstance(b, Paragraph))


GROUP = {"n_bolts": 6, "pitch": 70}
ROWS = [
    *({"b": b} | group for b in (200, 900) for group in ({}, {"n_bolts": 4}, {"pitch": 70}, GROUP)),
    *(
        row | group
        for row in ({"row": "inner"}, {"e_1": 35}, {"m_2": 35})
        for group in ({}, GROUP, GROUP | {"pitch": 400})
    ),
    {"m_2": 35, "e_1": 40, "alpha_form": "draft-2019"},
    {"e_x": 40, "gauge": 100},
    {"l_eff_1": 150},
    {"b": 110, "t_bp": 8, "grip": 50},
    {"b": 110, "t_f": 35, "grip": 150},
    {"b": 110, "t_f_c": 12, "m_c": 30, "e_c": 35, "f_y_c": 355, "f_u_c": 490, "L_b": 50},
]


@pytest.mark.parametrize("row", ROWS)
@pytest.mark.parametrize("model", ["en1993-method2", "en1993-ultimate"])
def test_each_line_of_a_tstub_is_true(model, row):
    assert_each_line_is_true(sheet(model, without(T_STUB, "b") | {"gamma_M0": 1.1, "gamma_M2": 1.25} | row))


def test_the_lengths_of_the_hea_240_example():
    lines = lines_under(sheet("en1993-method1", HEA_240))
    assert (lines["m"], lines["e_min"], lines["n"]) == (49.45, 50, 50)
    assert [round(lines[f"l_eff,{which}"]) for which in ("cp", "nc", "1", "2")] == [255, 180, 180, 180]
    assert one("en1993-method1", HEA_240)["l_eff_cp"] == approx(math.pi * 49.45 + 2 * 50)


@pytest.mark.parametrize(
    ("bolt", "printed"),
    [
        ("M20", {"F_t": 141.12, "F_T,2": 172.525, "Q_2": 54.858, "B_2": 141.12, "F_T,3": 282.24, "F_T": 123.179}),
        ("M12", {"F_t": 48.557, "Q_2": 8.832, "B_2": 48.557}),
        ("M8", {"F_t": 21.082, "F_T,2": 51.823, "Q_2": -4.83, "B_2": 21.082, "F_T,3": 42.163, "F_T": 42.163}),
    ],
)
def test_the_forces_of_the_hea_240_example(bolt, printed):
    """The example goes on with 180 mm in place of 180.15 mm. The sheet prints five digits, and the example six."""
    lines = lines_under(sheet("en1993-method1", HEA_240 | {"bolt": bolt, "l_eff_1": 180, "l_eff_2": 180}))
    printed = printed | {"F_T,1": 123.179, "Q_1": 30.456, "B_1": 92.045}
    assert {symbol: lines[symbol] / 1e3 for symbol in printed} == approx(printed, rel=5e-5, abs=6e-4)
    assert round(lines["M_pl,1"] / 1e6, 3) == 1.523


def test_the_rows_of_sci_p398_example_c_1():
    """The example is known at second hand, to three digits: rows of 377, 320 and 291 kN, the last cut to 144 kN.

    Each lower row is a difference, so the check is on the sums, which are the resistances of groups and of the web.
    """
    blocks = sheet("en1993-joint-method2", P398)
    lines = {symbol: value / 1e3 for symbol, value in lines_under(blocks).items()}
    found = [lines[symbol] for symbol in ("F_p,1", "F_c,1−2", "F_c,1−3", "F_c,wc")]
    assert found == approx([377, 377 + 320, 377 + 320 + 291, 377 + 320 + 144], rel=0.004)
    assert np.cumsum([lines[f"F_{row}"] for row in (1, 2, 3)]) == approx([377, 697, 841], rel=0.004)
    assert round(lines["M_j"] / 1e3) == 416
    assert lines_under(blocks, "Column flange, rows 1 to 3")["l_eff,nc"] == approx(4 * 33.44 + 1.25 * 79.4 + 190)


def test_predict_gives_the_details_only_on_request():
    """The extension of P398 has l_eff = 0.5 b_p, and m_x = 40 − 0.8 × 12."""
    assert "l_eff_1_end_plate_row_1" not in predict("en1993-joint", P398)
    found = predict("en1993-joint", P398, outputs=["l_eff_1_end_plate_row_1", "F_T1_end_plate_row_1"])
    assert found["l_eff_1_end_plate_row_1"] == approx(125)
    assert found["F_T1_end_plate_row_1"] == approx(125 * 25**2 * 265 / 30.4)


def test_a_copy_with_another_function_does_not_show_these_formulas():
    def halved(t_f, m, l_eff_1, f_y):
        return {"resistance": 0.5 * l_eff_1 * t_f**2 * f_y / m}

    copy = replace(MODELS["en1993-method1"], function=halved, options={}, alone={})
    assert not any(isinstance(block, Step) for block in sheet(copy, T_STUB))
