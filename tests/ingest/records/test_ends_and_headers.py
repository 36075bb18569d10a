"""Lines above a header, the end of a record, and CalculiX's listing. Every number is made up."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import write
from tests.ingest.records.test_curves import RESULTS, RIGHT, X, Y, lines, load, of_one
from tstubmodels.curves.reduction import reduce_curve

pytestmark = pytest.mark.usefixtures("folder")
ABOVE = [
    "Specimen,a", "Specimen:,a", "a", "Test a", "Width,100,mm", "Thickness,10.2", "Rate [mm/min],0.5",
    "Date,2024-03-05",
    "Width,100,Thickness,10", "Operator,Lab 2", "Load cell,500,kN", "", ",,", "Stroke limit,50,mm", "True zero,0",
]  # fmt: skip


@given(
    st.lists(st.sampled_from(ABOVE), max_size=4),
    st.sampled_from(["LVDT [mm],Load [kN]", "LVDT,Load\nmm,kN"]),
    st.booleans(),
    st.booleans(),
)
def test_lines_above_the_header_change_nothing(above, header, has_stroke, is_padded):
    if has_stroke:
        header = (
            header.replace("]\n", "").replace("Load [kN]", "Load [kN],Stroke [mm]").replace("Load\n", "Load,Stroke\n")
        )
        header += ",mm" * ("\n" in header)
    above = [line + "," * (1 + has_stroke - line.count(",")) * is_padded for line in above]
    text = "\n".join([*above, header, lines("{x},{y},{t}" if has_stroke else "{x},{y}")])
    found = of_one(text, columns=["LVDT [mm]", "Load [kN]"] if has_stroke else [])
    assert (found.errors, found.warnings) == ([], [])
    assert found.specimens.loc[0, RESULTS].tolist() == approx(RIGHT)


@pytest.mark.parametrize(("column", "value", "is_stopped"), [("t_f [mm]", 10, True), ("mode_test", 3, False)])
def test_a_curve_that_ends_while_it_rises_is_no_failure(column, value, is_stopped):
    write("curves/a.csv", "d [mm],F [kN]\n" + lines("{x},{y}"))
    found = load(f"specimen,{column}\na,{value}\n", curves={"files": "curves/{specimen}.csv"})
    assert ("stopped" in found.specimens, any("still rises" in text for text in found.warnings)) == (is_stopped,) * 2


@pytest.mark.parametrize("reading", ["", "10"])
def test_the_peak_is_kept_if_the_gauge_ends_before_it(reading):
    rows = (f"{x if x < 10 else reading},{y}\n" for x, y in zip(X, Y, strict=True))
    found = of_one("d [mm],F [kN]\n" + "".join(rows))
    assert found.specimens.loc[0, RESULTS].tolist() == approx([*RIGHT[:3], np.nan], nan_ok=True)
    assert "the displacement stops before the peak load" in " ".join(found.warnings)


@given(st.floats(0.15, 0.45), st.floats(0.12, 0.9), st.floats(0, 0.015))
def test_after_a_preload_the_plastic_resistance_is_at_yield(separation, softer, hardening):
    x = np.cumsum([0, separation, (1 - separation) / softer, 15])
    y = np.array([0, separation, 1, 1 + 15 * hardening * softer])
    found = reduce_curve(np.linspace(0, x[-1], 400), np.interp(np.linspace(0, x[-1], 400), x, y))
    assert found.plastic == approx(1, rel=0.05)


def test_a_calculix_listing_with_several_nodes_and_a_broken_end():
    def increment(time, x, y):
        nodes = "".join(f" {node} 1.0-115 0.0E+00 {x + shift:.6E}\n" for node, shift in ((1, -0.1), (2, 0.1)))
        forces = f" 7 0.0E+00 0.0E+00 {500 * y:.6E}\n" * 2
        return (
            f"\n displacements (vx,vy,vz) for set TOP and time  {time:.7E}\n\n{nodes}"
            f"\n stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set EALL and time  {time:.7E}\n\n 1 1 2 3\n"
            f"\n forces (fx,fy,fz) for set END and time  {time:.7E}\n\n{forces}"
        )

    text = "".join(map(increment, range(len(X)), X, Y)) + increment(99, 30, 400)[:100]
    found = of_one(text, columns=["vz [mm]", "END fz [N]"])
    assert not found.errors and found.specimens.loc[0, RESULTS].tolist() == approx(RIGHT, rel=1e-4)
