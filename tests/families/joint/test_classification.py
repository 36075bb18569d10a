"""The classes against the section tables of the steel makers, and on both sides of each boundary."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.families.joint.test_en1993 import FLUSH, JOINT, drawn
from tests.helpers import one, without, write, write_cases
from tstubmodels import InputError, predict
from tstubmodels.config.sections.sweeps import Sweep
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.whole_sweep import run_sweep

FRAME = {"span_beam": 6000, "braced": "yes"}
HIGH_STRENGTH = {
    "beam": "IPE 400", "steel_beam": "S355", "column": "HEB 300", "steel_c": "S460", "steel": "S690", "b_p": 200,
    "gauge": 110, "y_1": -45, "y_2": 60, "e_x": 40, "bolt": "M24", "bolt_class": "10.9",
} | FRAME  # fmt: skip


def test_the_boundaries_follow_from_the_section_tables():
    """IPE 400 has I = 23130 cm⁴ and W_pl = 1307 cm³. HEB 300 has W_pl = 1869 cm³."""
    braced, unbraced = (one("en1993-joint", JOINT | FRAME | {"braced": word}) for word in ("yes", "no"))
    of_beam = 210e3 * 23130e4 / 6000
    found = [braced["S_pinned"], braced["S_rigid"], unbraced["S_rigid"], braced["M_full"], braced["M_pinned"]]
    assert found == approx([0.5 * of_beam, 8 * of_beam, 25 * of_beam, 1307e3 * 355, 1307e3 * 355 / 4], rel=4e-4)
    assert braced["M_pl_column"] == approx(1869e3 * 355, rel=4e-4)


@pytest.mark.parametrize(("end", "columns"), [({}, 2), ({"e_1": 80}, 1)])
def test_a_weak_column_counts_twice_unless_it_ends_at_the_joint(end, columns):
    """HEB 200 has W_pl = 642.5 cm³."""
    found = one("en1993-joint", JOINT | FRAME | {"column": "HEB 200"} | end)
    assert found["M_full"] == approx(columns * 642.5e3 * 355, rel=4e-4)


@pytest.mark.parametrize(
    ("braced", "k", "expected"),
    [
        ("yes", 0.49, "pinned"), ("yes", 0.51, "semi-rigid"), ("yes", 7.9, "semi-rigid"), ("yes", 8.1, "rigid"),
        ("no", 24.9, "semi-rigid"), ("no", 25.1, "rigid"), (None, 24.9, "semi-rigid"),
    ],
)  # fmt: skip
def test_the_class_by_stiffness(braced, k, expected):
    span = k * 210e3 * 23130e4 / one("en1993-joint", JOINT)["rotational_stiffness"]
    found = one("en1993-joint", JOINT | {"span_beam": span, "braced": braced})
    assert (found["stiffness_class"], "braced" in found["assumed"]) == (expected, braced is None)


def test_the_class_by_strength():
    """IPE 300 has W_pl = 628.4 cm³. An extension row lets the joint be stronger than the beam."""
    splice = without(JOINT, "column") | FRAME | {"configuration": "splice", "beam": "IPE 300", "steel_beam": "S235"}
    found = predict("en1993-joint", splice | {"t_p": np.linspace(3, 25, 60)})
    share = found["moment"] / (628.4e3 * 235)
    assert list(found["strength_class"]) == ["pinned" if s <= 0.25 else "full" if s >= 1 else "partial" for s in share]
    assert len(set(found["strength_class"])) == 3


def test_the_mode_is_that_of_the_first_row_but_ductile_looks_at_every_row():
    found = predict("en1993-joint", HIGH_STRENGTH | {"t_p": [10, 10.75, 14.5]}, outputs="all")
    assert set(found["mode"]) == {"end plate, mode 1"} and set(found["ductile"]) == {"no"}
    assert list(found["limit_row_2"]) == ["end plate, mode 1", "end plate, mode 2", "end plate, mode 2"]
    # In S355 with M24 8.8, 6.4.2(2) allows 0.36 × 24 × √(800/355) = 12.97 mm. Row 2 leaves mode 1 before that.
    mild = HIGH_STRENGTH | {"steel": "S355", "steel_c": "S355", "bolt_class": "8.8", "gamma_M2": 1.25}
    found = predict("en1993-joint", mild | {"t_p": [10, 12.5]}, outputs="all")
    assert set(found["mode"]) == {"end plate, mode 1"} and found["t_ductile_plate"] == approx(12.97, abs=0.005)
    assert (found["limit_row_2"][1], list(found["ductile"])) == ("end plate, mode 2", ["yes", "no"])


PANEL = JOINT | {"column": "HEB 200", "steel_c": "S235", "t_p": 25, "compression_stiffener": "yes"}


@pytest.mark.parametrize(
    ("case", "ductile", "reason"),
    [
        (FLUSH | {"t_p": 10}, "yes", "every row is in mode 1"),
        (FLUSH | {"t_p": 10, "f_y": 430}, "yes", "every row is in mode 1"),  # the grade counts, not the coupon
        (FLUSH | {"t_p": 8, "steel": "S460"}, "no", "above S355"),
        (FLUSH | {"t_p": 10, "steel_c": "S460"}, "no", "above S355"),
        (FLUSH | {"t_p": 10, "N_beam": -160e3}, "no", "axial force"),
        (FLUSH | {"t_p": 30}, "no", "not limited by mode 1"),
        (without(JOINT, "y_2", "y_3") | {"t_p": 14}, "no", "thin enough"),  # 0.36 × 20 × √(1000/275) = 13.7 mm
        (PANEL, "yes", "it is stocky"),
        (PANEL | {"t_w_c": 1.9, "tension_stiffener": "yes", "t_f_beam": 5}, "no", "it is slender"),  # 134/1.9 > 69
    ],
)
def test_the_rotation_capacity(case, ductile, reason):
    found = one("en1993-joint", case | FRAME)
    assert found["ductile"] == ductile and reason in found["ductile_reason"]


@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_no_joint_with_a_row_of_breaking_bolts_is_ductile_unless_its_panel_governs(seed):
    cases = drawn(seed)
    found = predict("en1993-joint", cases | FRAME, outputs="all")
    breaks = np.any([[limit[-6:] != "mode 1" for limit in found[f"limit_row_{row}"]] for row in (1, 2, 3)], axis=0)
    assert set(found["ductile"][breaks & (found["mode"] != "web panel in shear")]) == {"no"}
    assert (found["moment"] == predict("en1993-joint", cases)["moment"]).all()


def test_only_the_models_of_the_standard_classify_and_only_with_a_span():
    assert "ductile" in predict("en1993-joint-method2", JOINT | FRAME)
    assert "ductile" not in predict("en1993-joint", JOINT) | predict("en1993-joint-ultimate", JOINT | FRAME)


def test_a_sweep_maps_the_classes(tmp_path):
    """S_j,ini and I_b are the same in all cases, so the boundaries are at the spans 0.5 and 8 E I_b / S_j,ini."""
    inputs = {name: f"{value} mm" if isinstance(value, int) else value for name, value in JOINT.items()}
    unit_span = 210e3 * 23130e4 / one("en1993-joint", JOINT)["rotational_stiffness"]
    spans = {"span_beam": [f"{k * unit_span} mm" for k in (0.4, 4, 9)], "braced": ["no", "yes"]}
    maps = [{"x": "span_beam", "y": "braced", "show": "en1993-joint:stiffness_class"}]
    sweep = {"models": ["en1993-joint"], "inputs": inputs | spans, "maps": maps}
    run_sweep(make_design(Sweep.model_validate(sweep), installed_models()), tmp_path / "out", tmp_path / "store", 1)
    cells = pd.read_csv(tmp_path / "out/map-1.csv")
    assert Counter(cells["commonest en1993-joint:stiffness_class"]) == {"pinned": 2, "semi-rigid": 3, "rigid": 1}
    with pytest.raises(InputError, match="needs the input span_beam"):
        without_span = inputs | {"t_p": ["10 mm", "20 mm"], "braced": ["no", "yes"]}
        sweep |= {"inputs": without_span, "maps": [maps[0] | {"x": "t_p"}]}
        make_design(Sweep.model_validate(sweep), installed_models())


def test_an_old_table_with_other_words_under_braced_still_opens(tstub, folder):
    table = pd.read_csv(write_cases("old.csv", "joint", JOINT, JOINT))
    expected = tstub("predict", "en1993-joint", "old.csv")[1].splitlines()[1].partition(",A,")[2]
    write("old.csv", table.assign(braced=["at the tip", "yes"], span_beam=["long", "short"]).to_csv(index=False))
    code, out, err = tstub("predict", "en1993-joint", "old.csv")
    assert code == 0 and out.splitlines()[1].endswith(f"long,{expected}")
    assert "row 2 (specimen A), field braced: unknown value 'at the tip'" in err and err.count("is not used") == 2
    with pytest.raises(InputError, match="braced: unknown value 'at the tip'"):
        predict("en1993-joint", JOINT | {"braced": "at the tip"})
    write_cases("new.csv", "joint", JOINT)
    assert tstub("predict", "en1993-joint", "new.csv", "--constant", "braced=maybe")[0] == 1
