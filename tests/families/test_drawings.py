"""Drawings: every dimension line is as long as its value, and the holes are where the inputs say."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tstubmodels.compare.run.drawings import drawings_of
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.run.predict import as_numbers
from tstubmodels.report.figures.specimens.drawing_layout import values_of
from tstubmodels.study.intermediate import load

TEE = {"t_f": 15, "b": 200, "t_w": 10, "gauge": 110, "e": 35, "r": 20, "n_bolts": 4, "pitch": 90, "bolt": "M20"}
WEB = {"t_w": 9, "depth": 450, "cope_depth": 40, "e_top": 45, "e_end": 35, "span": 150, "rows": 3, "bolt": "M20"}
JOINT = {"beam": "IPE 400", "column": "HEB 300", "t_p": 15, "b_p": 220, "gauge": 110, "y_1": -45, "y_2": 60}
JOINT |= {"y_3": 150, "e_x": 40, "overhang": 30, "bolt": "M20"}


def drawing(family, inputs, **series):
    fields = family_named(family).all_fields
    table = pd.DataFrame({name: [float(as_numbers(fields[name], v))] for name, v in inputs.items() if v is not None})
    return drawings_of(Series(family=family, file="", **series), table)[0]


def boxes(view, role):
    """The least x and y and the greatest x and y of each shape."""
    return [(*np.min(points, axis=0), *np.max(points, axis=0)) for kind, points in view.shapes if kind == role]


def holes(view):
    return sorted((round((x0 + x1) / 2, 6), round((y0 + y1) / 2, 6)) for x0, y0, x1, y1 in boxes(view, "hole"))


def assert_true_to_scale(found):
    dimensions = [dimension for view in found.views for dimension in view.dimensions]
    assert len(dimensions) >= 4
    for value, start, end, side in dimensions:
        axis = int(side in ("left", "right"))
        assert abs(end[axis] - start[axis]) == approx(abs(value.value)), value


def test_a_tstub():
    elevation, plan = drawing("tstub", TEE).views
    assert holes(plan) == [(-55, -90), (-55, 0), (55, -90), (55, 0)]
    assert boxes(plan, "part")[0] == approx((-90, -145, 90, 55))
    (m,) = (dimension for dimension in elevation.dimensions if dimension.value.field == "m")
    assert (m.start[0], m.end[0]) == approx((5 + 0.8 * 20, 55))  # Figure 6.2 of EN 1993-1-8


def test_a_gauge_that_contradicts_m_is_drawn_as_it_is_given():
    elevation, plan = drawing("tstub", TEE | {"gauge": 170, "m": 34}).views
    (m,) = (dimension for dimension in elevation.dimensions if dimension.value.field == "m")
    assert holes(plan)[-1] == (85, 0) and m.start[0] == 51


def test_a_web_with_two_lines_of_slots():
    elevation, _ = drawing("web", WEB | {"gauge": 80, "rows_inner": 2, "slot": 50}).views
    slots = [(x0 + 11, y0 + 11, x1 - x0) for x0, y0, x1, _ in boxes(elevation, "hole")]
    expected = [(35, -85, 50), (35, -160, 50), (35, -235, 50), (115, -85, 50), (115, -235, 50)]
    assert np.array(slots) == approx(np.array(expected))


def test_an_extended_end_plate():
    side, end = drawing("joint", JOINT).views
    assert holes(end) == [(x, y) for x in (-55, 55) for y in (-150, -60, 45)]
    assert boxes(end, "part") == [(-110, -430, 110, 85)] and boxes(side, "part") == [(0, -430, 15, 85)]


@pytest.mark.parametrize(
    ("configuration", "plates"), [("two-sided", [0, -315]), ("splice", [0, -15]), ("rigid-base", [0])]
)
def test_the_plates_of_each_configuration(configuration, plates):
    side, _ = drawing("joint", JOINT | {"configuration": configuration}).views
    assert [box[0] for box in boxes(side, "part")] == plates


@pytest.mark.parametrize(
    ("family", "inputs"),
    [
        ("tstub", TEE | {"n1": 60, "n_bolts": 8, "e_1": 40}),
        ("tstub", TEE | {"r": None, "a_weld": 6, "b": None, "row": "end", "e_1": 40}),
        ("tstub", TEE | {"t_f_c": 20, "m_c": 30, "e_c": 80, "t_w_c": 12, "e_1_c": 70}),
        ("web", WEB | {"gauge": 70, "section": "IPE 450"}),
        ("joint", JOINT | {"n1": 50, "e_1": 100, "y_4": 230, "t_bp": 10, "tension_stiffener": "yes"}),
    ],
)
@settings(max_examples=10)
@given(seed=st.integers(0, 1000))
def test_every_dimension_line_is_as_long_as_its_value(family, inputs, seed):
    random, fields = np.random.default_rng(seed), family_named(family).all_fields
    lengths = {name: v * random.uniform(0.8, 1.2) for name, v in inputs.items() if v and fields[name].kind == "length"}
    assert_true_to_scale(drawing(family, inputs | lengths))


def test_the_shipped_specimens(shipped):
    without = set()
    for name, series in shipped.config.series.items():
        specimens = load(shipped.ingested[name], "specimens")
        for specimen, found in zip(specimens["specimen"], drawings_of(series, specimens), strict=True):
            if isinstance(found, str):
                without.add(name if name == "crawford-kulak" else specimen)
            else:
                assert_true_to_scale(found)
    assert without == {"crawford-kulak", "18-13", "I-1", "II-1", "II-2"}  # their sources give no edge distances


def test_a_value_that_follows_from_an_assumed_one_is_assumed():
    def assumed(found):
        return {value.field for value in values_of(found) if value.is_assumed}

    assert assumed(drawing("tstub", TEE)) == {"d_0"}
    assert assumed(drawing("tstub", TEE, provenance={"assumed": ["t_w"]})) == {"d_0", "t_w", "m"}


def test_a_specimen_without_a_drawing_gets_the_reason():
    assert drawing("web", WEB | {"e_top": None}) == "it lacks e_top"
    assert "extension" in drawing("tstub", TEE | {"e_x": 40})
