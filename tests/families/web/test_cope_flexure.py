"""The coped section in bending, against the AISC Design Examples and a numerical integration."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import INCH, KIP, KSI, one
from tstubmodels import InputError, predict
from tstubmodels.families.web.mechanics.cope import tee

MODEL = "aisc360-cope-flexure"
BEAM = {"section": "W18x50", "f_y": 50 * KSI, "f_u": 65 * KSI, "cope_depth": 2 * INCH}
BOLTS = {"e_top": 1.25 * INCH, "e_end": 1.5 * INCH, "rows": 4, "span": 9 * INCH, "bolt": "3/4", "bolt_class": "A325"}


@pytest.mark.parametrize(
    ("section", "depth", "length", "printed"), [("W21x62", 8, 9, 116), ("W18x50", 2, 4, 374)], ids=["II.A-6", "II.A-4"]
)
def test_the_design_examples(section, depth, length, printed):
    cope = {"section": section, "cope_depth": depth * INCH, "cope_length": length * INCH, "setback": INCH / 2}
    found = one(MODEL, BEAM | cope | {"E": 29_000 * KSI, "phi": 0.9})
    assert found["resistance"] / KIP == approx(printed, rel=0.01)
    assert found["outside_range"] == ""


@given(h_c=st.floats(60, 900), t_w=st.floats(4, 20), b_f=st.floats(60, 400), t_f=st.floats(5, 40))
def test_the_moduli_of_the_tee_are_those_of_thin_slices(h_c, t_w, b_f, t_f):
    edges = np.r_[np.linspace(0, t_f, 2001), np.linspace(t_f, h_c, 2001)[1:]]
    y = (edges[1:] + edges[:-1]) / 2
    areas = np.diff(edges) * np.where(y < t_f, b_f, t_w)
    centroid, median = np.average(y, weights=areas), y[np.searchsorted(areas.cumsum(), areas.sum() / 2)]
    expected = (areas @ (y - centroid) ** 2 / (h_c - centroid), areas @ np.abs(y - median))
    assert tuple(tee(*np.array([h_c, t_w, b_f, t_f]))) == approx(expected, rel=1e-3)


def test_a_thinner_web_passes_through_the_three_modes_without_a_jump():
    beam = {"depth": 600, "b_beam": 200, "t_f_beam": 15, "f_y": 350, "cope_depth": 50, "cope_length": 300}
    found = predict(MODEL, beam | {"t_w": np.geomspace(30, 4, 2000)})
    assert list(dict.fromkeys(found["mode"])) == [
        "flexural yielding",
        "inelastic local buckling",
        "elastic local buckling",
    ]
    steps = np.diff(np.log(found["resistance"]))
    assert steps.max() < 0.001 and steps.min() > -0.005


def test_the_limits_of_the_method_are_flagged():
    assert "2 depth" in one(MODEL, BEAM | {"cope_length": 1000})["outside_range"]
    assert "depth/2" in one(MODEL, BEAM | {"cope_length": 100, "cope_depth": 250})["outside_range"]
    assert "coped beam" in one(MODEL, BEAM | {"cope_length": 0, "cope_depth": 0})["outside_range"]


@pytest.mark.parametrize("change", [{"cope_length": 0}, {"cope_length": 100, "cope_depth": 450}, {}])
def test_an_impossible_or_missing_cope_is_an_error(change):
    with pytest.raises(InputError, match="cope"):
        one(MODEL, BEAM | change)


@pytest.mark.parametrize("model", ["aisc360-block-shear", "aisc360-coped-web", "aisc360-coped-web-ultimate"])
def test_block_shear_says_when_a_long_cope_governs(model):
    unknown, short, long = (one(model, BEAM | BOLTS | c) for c in ({}, {"cope_length": 100}, {"cope_length": 600}))
    assert one(MODEL, BEAM | {"cope_length": 600})["resistance"] < long["resistance"] == unknown["resistance"]
    assert unknown["outside_range"] == short["outside_range"] == ""
    assert MODEL in long["outside_range"]
