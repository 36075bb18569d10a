"""Worked examples, peers' values and limiting cases of the web models. Inputs are in inches and ksi."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import fsolve

from tests.helpers import INCH, KIP, KSI, check_values, one, write, write_cases
from tests.steps import Carried, config_here
from tstubmodels import predict

R_MAX = (1 - np.exp(-3.4)) ** 0.55


def beam(f_y, f_u, **inches):
    lengths = {
        "t_w": 0.355,
        "depth": 18,
        "cope_depth": 2,
        "e_top": 1.25,
        "span": 6,
        "hole_allowance": 1 / 16,
        "eccentricity": 2.5,
    }
    case = {name: value * INCH for name, value in (lengths | inches).items()}
    return case | {
        "f_y": f_y * KSI,
        "f_u": f_u * KSI,
        "rows": 3,
        "lines": 1,
        "bolt": "3/4",
        "bolt_class": "A325",
    }


def test_shelton_yura_design_example():
    found = one("shelton-yura-1981", beam(36, 58, e_end=2) | {"F_v_slip": 17.5 * KSI})
    printed = {
        "friction": 46.5,
        "bolt_shear": 26.5,
        "edge": 12.9,
        "F_min": 20.9,
        "V_d": 33.5,
        "T_e": 10.6,
        "block_shear": 38.4,
    }
    assert {name: found[name] / KIP for name in printed} == approx(printed, abs=0.12)
    assert found["web_shear"] / KIP == approx(82, abs=0.5)
    assert (found["E_r"], found["fracture"], found["mode"]) == (approx(0.66, abs=0.005), "yes", "block shear")
    # The example's 46.3 kips is the ultimate bearing, twice the allowable.
    assert found["bearing"] / KIP == approx(46.3 / 2, abs=0.05)
    assert found["bolt_or_hole"] / KIP == approx(12.9 + 46.3, abs=0.05)


def test_friction_can_govern():
    found = one("shelton-yura-1981", beam(36, 58, e_end=2) | {"F_v_slip": 10 * KSI})
    assert (found["mode"], found["resistance"] / KIP) == (
        "friction",
        approx(3 * 10 * 2 * np.pi / 4 * 0.75**2),
    )


def test_aisc_1978_block_shear_in_both_forms():
    case = beam(36, 58, e_end=2, e_top=3, span=4.5, eccentricity=0)
    A_nv, A_nt = (7.5 - 2.5 * 0.875) * 0.355, (2 - 0.4375) * 0.355
    assert one("aisc-1978", case)["resistance"] / KIP == approx(0.3 * 58 * A_nv + 0.5 * 58 * A_nt)
    assert one("aisc-1978", case, simplified=True)["resistance"] / KIP == approx(0.3 * 58 * (A_nv + A_nt))


def test_aisc_example_ii_a_4():
    case = beam(50, 65, e_end=1.375) | {"phi": 0.75, "phi_b": 0.75}
    found, whole = one("aisc360-block-shear", case), one("aisc360-coped-web", case)
    assert found["resistance"] / KIP == approx(68.8, abs=0.05)  # printed 68.6, from rounded areas
    assert [found[name] / INCH**2 for name in ("A_gv", "A_nv", "A_nt")] == approx([2.57, 1.79, 0.333], abs=0.008)
    assert (whole["mode"], whole["resistance"]) == ("block shear", approx(found["resistance"]))
    assert whole["shear_yield"] / KIP == approx(170, abs=0.5)
    assert whole["bolt_or_hole"] / KIP == approx(
        17.5 + 2 * 31.2, abs=0.1
    )  # the example's tear-out and bearing of the web


TWO_LINES = {
    "t_w": 10,
    "e_top": 40,
    "e_end": 35,
    "span": 160,
    "rows": 3,
    "rows_inner": 2,
    "lines": 2,
    "gauge": 80,
    "d_0": 22,
    "f_y": 300,
    "f_u": 450,
}


@pytest.mark.parametrize("model", ["aisc360-block-shear", "aisc360-coped-web", "aisc360-coped-web-ultimate"])
def test_aisc_360_adds_a_sixteenth_of_an_inch_to_a_hole_but_not_in_a_comparison(model, folder, tstub):
    """Design Example II.A-4, whose φ R_n is 68.8 kips when unrounded."""
    inches = {"t_w": 0.355, "e_top": 1.25, "e_end": 1.375, "span": 6, "d_0": 13 / 16, "depth": 18, "cope_depth": 2}
    case = {name: value * INCH for name, value in inches.items()} | {"rows": 3, "f_y": 50 * KSI, "f_u": 65 * KSI}
    case |= {"bolt": "3/4", "bolt_class": "A490"}
    block = "resistance" if model.endswith("shear") else "block_shear"
    assert 0.75 * one(model, case)[block] / KIP == approx(68.8, abs=0.05)
    as_tested = one(model, case | {"hole_allowance": 0})["resistance"]
    assert as_tested > one(model, case)["resistance"]

    write_cases("webs.csv", "web", case | {"F_test": 4e5})
    write("config.yaml", "series: {lab: {family: web, file: webs.csv}}")
    tables = Carried(config_here(), folder / "steps").tables
    assert tables["predictions"].frame.query("model == @model")["predicted"].item() == approx(as_tested / 1e3)
    assert all("without the 1/16 in" in " ".join(tables[name].notes) for name in ("ratios-lab", "summary"))
    assert "In this comparison" in tstub("explain", model, "lab", "A")[1]
    assert "1/16 in, by B4.3b" in tstub("explain", model, "webs.csv", "A")[1]


@pytest.mark.parametrize(("slot", "A_nt"), [(0, 10 * (115 - 1.5 * 22)), (50, 10 * (115 - 11 - 50))])
def test_unequal_lines_and_slots_by_hand(slot, A_nt):
    case, A_nv = TWO_LINES | {"slot": slot, "hole_allowance": 0}, 10 * (200 - 1.5 * 22)
    assert one("aisc360-block-shear", case)["resistance"] == approx(0.6 * 300 * 2000 + 0.5 * 450 * A_nt)
    assert one("ricles-yura-1980", case)["resistance"] == approx(0.3 * 300 * 2000 + 0.25 * 450 * A_nt)
    factored = case | {"gamma_M0": 1.1, "gamma_M2": 1.25}
    shear = 300 * A_nv / 3**0.5 / 1.1
    assert one("en1993-block-tearing", factored)["resistance"] == approx(0.5 * 450 * A_nt / 1.25 + shear)
    assert one("en1993-block-tearing", factored | {"eccentricity": 0})["resistance"] == approx(
        450 * A_nt / 1.25 + shear
    )


@pytest.mark.parametrize(("A_n", "A_gv", "U_t", "printed"), [(510, 2300, 1.0, 586), (690, 1150, 0.8, 393)])
def test_unified_equation_against_holtz_course_notes(A_n, A_gv, U_t, printed):
    case = {
        "t_w": 10,
        "e_top": 40,
        "span": A_gv / 10 - 40,
        "e_end": A_n / 10 + 11,
        "d_0": 22,
        "rows": 2,
        "f_y": 350,
        "f_u": 450,
        "phi": 0.75,
    }
    assert one("csa-s16-block-shear", case, U_t_one_line=U_t)["resistance"] / 1e3 == approx(printed, abs=0.5)


def test_en_bearing_is_summed_unless_the_bolts_are_weaker():
    case = {
        "t_w": 6,
        "depth": 600,
        "cope_depth": 40,
        "e_top": 44,
        "e_end": 60,
        "span": 165,
        "rows": 3,
        "f_y": 275,
        "f_u": 430,
    }
    case |= {"bolt": "M20", "bolt_class": "8.8"}
    full = 2.5 * 430 * 20 * 6
    assert one("en1993-coped-web", case | {"shear_planes": 2})["bolt_or_hole"] == approx(full * (2 / 3 + 2))
    assert one("en1993-coped-web", case | {"shear_planes": 1, "bolt_class": "4.6"})["bolt_or_hole"] == approx(
        3 * 0.6 * 400 * np.pi * 100
    )


def test_block_shear_of_an_uncoped_beam_is_flagged():
    assert one("aisc360-block-shear", beam(50, 65, e_end=2, cope_depth=0))["outside_range"] == "coped beam"


def test_bolt_groups_against_ezbolt():
    cases = check_values("ezbolt.csv")
    assert predict("bolt-group-ic", cases)["C"] == approx(
        cases["expected_C"], rel=2e-3
    )  # ezbolt stops at a loose residual


def test_eccentricity_factors_of_the_texas_report():
    found = predict("bolt-group-ic", {"rows": [3, 5, 3], "lines": 1, "span": [6, 12, 12], "eccentricity": 2.5})
    assert found["E_r"] == approx([0.659, 0.831, 0.868], abs=5e-4)


def test_bolt_group_limits():
    group = {"rows": 4, "lines": 2, "span": 240, "gauge": 80}
    assert predict("bolt-group-ic", group | {"eccentricity": [0, 1e-4]})["C"] == approx(8 * R_MAX)
    assert predict("bolt-group-ic", group | {"eccentricity": 200, "angle": [90, 89.999999]})["C"] == approx(
        8 * R_MAX, rel=1e-6
    )
    radii = np.hypot(40, [40, 120])
    torque = 4 * (radii * (1 - np.exp(-3.4 * radii / radii.max())) ** 0.55).sum()
    assert one("bolt-group-ic", group | {"eccentricity": 1e8})["C"] * 1e8 == approx(torque, rel=1e-5)
    assert list(predict("bolt-group-ic", {"rows": 1, "span": 0, "eccentricity": [0, 50]})["C"]) == approx([R_MAX, 0])


@given(st.integers(2, 6), st.integers(2, 6), st.floats(60, 250), st.floats(0, 40))
def test_unequal_bolt_lines_against_a_search_for_the_centre(rows, rows_inner, e, angle):
    bolts = np.concatenate([1j * np.linspace(-150, 150, rows), -80 + 1j * np.linspace(-150, 150, rows_inner)])
    bolts -= bolts.mean()
    load = np.exp(1j * np.radians(90 + angle))

    def solve(centre):
        arms = bolts - complex(*centre)
        R = (1 - np.exp(-3.4 * abs(arms) / abs(arms).max())) ** 0.55
        P = (R * abs(arms)).sum() / ((e - complex(*centre)).conjugate() * load).imag
        misfit = (R * 1j * arms / abs(arms)).sum() - P * load
        return P, (misfit.real, misfit.imag)

    elastic = 1j * load * (abs(bolts) ** 2).mean() / (e * load.imag)
    P, misfit = solve(fsolve(lambda centre: solve(centre)[1], (elastic.real, elastic.imag), full_output=True)[0])
    case = {
        "rows": rows,
        "rows_inner": rows_inner,
        "lines": 2,
        "span": 300,
        "gauge": 80,
        "eccentricity": e,
        "angle": angle,
    }
    assert np.hypot(*misfit) < 1e-6
    assert one("bolt-group-ic", case)["C"] == approx(P, rel=1e-5)


def test_bolt_groups_converge_and_weaken_with_eccentricity_even_with_the_centre_on_a_bolt():
    rows, lines, angle, e = np.meshgrid(
        [2, 3, 5, 12], [1, 2, 3], [0, 15, 45, 80], np.geomspace(0.01, 1e5, 800), indexing="ij"
    )
    C = predict(
        "bolt-group-ic",
        {
            "rows": rows,
            "lines": lines,
            "span": 75 * (rows - 1),
            "gauge": 75,
            "eccentricity": e,
            "angle": angle,
        },
    )["C"]
    assert ((C > 0) & (rows * lines * R_MAX * (1 + 1e-9) >= C)).all()
    assert (np.diff(C) < 1e-6).all()
    assert np.abs(np.diff(np.log(C))).max() < 0.025


THREE_BOLTS = beam(50, 65, t_w=0.3, e_end=2, e_top=3, span=7, cope_depth=0)


@pytest.mark.parametrize(
    ("model", "slot", "factor"),
    [
        ("aisc360-coped-web", 1, 2.4), ("aisc360-coped-web", 1.875, 2.0),
        ("aisc360-coped-web-ultimate", 0, 3.0), ("aisc360-coped-web-ultimate", 1, 3.0),
        ("aisc360-coped-web-ultimate", 1.875, 2.0),
    ],
)  # fmt: skip
def test_aisc_bearing_by_kind_of_hole(model, slot, factor):
    assert one(model, THREE_BOLTS | {"slot": slot * INCH})["bolt_or_hole"] / KIP == approx(3 * factor * 0.75 * 0.3 * 65)


@pytest.mark.parametrize(
    ("grade", "threads", "F_nv"), [("A307", "no", 27), ("A307", "yes", 27), ("A325", "yes", 54), ("A325", "no", 68)]
)
def test_aisc_bolt_shear_stresses(grade, threads, F_nv):
    case = THREE_BOLTS | {"t_w": INCH, "shear_planes": 1, "bolt_class": grade, "threads_in_shear": threads}
    assert one("aisc360-coped-web", case)["bolt_or_hole"] / KIP / (3 * np.pi / 4 * 0.75**2) == approx(F_nv, abs=0.5)


def test_en_threads_and_net_section():
    case = {"t_w": 20, "depth": 400, "cope_depth": 0, "e_top": 60, "e_end": 60, "span": 160, "rows": 3, "f_y": 355}
    case |= {"f_u": 510, "bolt": "M16", "bolt_class": "10.9", "shear_planes": 1}
    found = predict("en1993-coped-web", case | {"threads_in_shear": ["no", "yes"]})
    assert found["resistance"] == approx([3 * 0.6 * 1000 * np.pi * 64, 3 * 0.5 * 1000 * 157])
    assert "threads_in_shear" in one("en1993-coped-web", case)["assumed"]
    thin = one("en1993-coped-web", case | {"t_w": 4, "depth": 250, "f_y": 460, "shear_planes": 2})
    assert (thin["mode"], thin["resistance"]) == ("net shear", approx(510 * (250 - 54) * 4 / 3**0.5))
