"""Which specimens are simulated, and the meshes and files that are made without the solver."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import tstubmodels
from tests.helpers import T_STUB, documented, one, without, write
from tests.simulate.specimens import ELASTIC, HEADER, request, volumes
from tstubmodels.core.errors import InputError
from tstubmodels.fe.solid import Gauge
from tstubmodels.simulate.deck import Controls, input_deck
from tstubmodels.simulate.output import whole_increments
from tstubmodels.simulate.tables import file_names
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests

BASE = T_STUB | {"r": 15.0}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"m_2": 40}, "stiffeners"),
        ({"t_bp": 10}, "backing plates"),
        ({"e_min": 30}, "narrower plate"),
        ({"n_bolts": 6, "b": 250, "pitch": 70}, "6 bolts are not one or two rows"),
        ({"n_bolts": 4}, "pitch"),
        ({"m": 19}, "lies on the fillet"),
        ({"n_bolts": 4, "pitch": 30}, "overlap"),
        ({"e": 12}, "too close to an edge"),
        ({"e": 10}, "the hole breaks the edge"),
        ({"d_0": 0}, "not wider than the bolt"),
        ({"preload": 180e3}, "above the yield force"),
    ],
)
def test_refusals(change, reason):
    refused = request(BASE | change)
    assert refused.case is None
    assert reason in refused.refusal


@pytest.mark.parametrize(
    "change", [{"e": 11.5, "bolt": "M16"}, {"t_f": 1.5}, {"m": 90}, {"b": 300}, {"n1": 60, "n_bolts": 4}]
)
def test_a_shape_that_no_test_has_validated_is_flagged(change):
    assert not request(BASE).broken_limits
    assert request(BASE | change).broken_limits


def test_missing_strengths_leave_the_stiffness_and_missing_dimensions_nothing():
    assert request(ELASTIC).case.is_elastic and "f_y" in request(ELASTIC).missing
    assert request(without(BASE, "b")).refusal == "b must be given"


def test_the_key_depends_on_what_decides_the_result():
    key = request(BASE).case.key
    assert request(BASE | {"F_test": 1e5, "t_f": 15 + 1e-12}).case.key == key
    others = [
        request(BASE | {"t_f": 15.01}),
        request(BASE, "fine"),
        request(BASE, coupon=np.array([[0.002, 0.1], [300, 450]])),
    ]
    assert len({key, *(other.case.key for other in others)}) == 4


def test_a_coupons_curve_becomes_true_stress():
    strain, stress = np.array([0.002, 0.02, 0.05, 0.15]), np.array([300.0, 300, 400, 450])
    law = request(BASE, coupon=np.array([strain, stress])).case.solid(False).materials["flange"].hardening
    assert law[0].tolist() == [300, 0]
    assert np.interp(np.log(1.05), law[:, 1], law[:, 0]) == approx(400 * 1.05, rel=0.003)
    assert (np.diff(law, axis=0) > 0).all()


@settings(max_examples=15)
@given(
    t_f=st.integers(8, 40), m=st.floats(32, 90), e=st.floats(20, 90), end=st.floats(20, 150), a_weld=st.floats(3, 20),
    pitch=st.sampled_from([0, 45, 60, 140]), n1=st.sampled_from([0, 45, 90]), t_washer=st.sampled_from([0, 4]),
    is_welded=st.booleans(),
)  # fmt: skip
def test_the_mesh_is_valid_and_has_the_volume_of_the_specimen(t_f, m, e, end, a_weld, pitch, n1, t_washer, is_welded):
    bolts, leg = 2 * (2 if pitch else 1) * (2 if n1 else 1), a_weld * np.sqrt(2)
    inputs = T_STUB | {"t_f": t_f, "m": m, "e": e, "b": 2 * end + pitch, "n_bolts": bolts, "n1": n1, "t_w": 10}
    inputs |= (
        {"t_washer": t_washer} | ({"a_weld": a_weld} if is_welded else {"r": leg}) | ({"pitch": pitch} if pitch else {})
    )
    solid = request(inputs).case.solid(False)
    volume, jacobian = volumes(solid.mesh)
    assert jacobian.min() > 0
    fillet = leg**2 / 2 if is_welded else leg**2 * (1 - np.pi / 4)
    section = t_f * (5 + m + 0.8 * leg + n1 + e) + fillet + 5 * (leg + 5)
    expected = section * (end + pitch / 2) - bolts / 4 * np.pi * 11**2 * t_f
    assert volume[np.isin(solid.mesh.parts, ["flange", "stem"])].sum() == approx(expected, rel=0.015)
    # Blocks that did not share their nodes would leave more faces in the middle of the flange.
    inner = solid.mesh.faces_where(("flange",), lambda x, y, z: (x > 1e-6) & (y > 1e-6) & (z > 1e-6) & (z < t_f - 1e-6))
    centres = solid.mesh.nodes[solid.mesh.corners(inner)].mean(axis=1)
    at_hole = (
        np.min(
            [np.hypot(centres[:, 0] - x, centres[:, 1] - pitch / 2) for x in 5 + m + 0.8 * leg + np.array([0, n1])],
            axis=0,
        )
        < 11.5
    )
    at_edge = np.isclose(centres[:, 1], end + pitch / 2, atol=0.01) | np.isclose(
        centres[:, 0], 5 + m + 0.8 * leg + n1 + e, atol=0.01
    )
    assert (at_hole | at_edge).all()
    assert all(len(contact.faces) and len(contact.against) for contact in solid.contacts)


@given(st.lists(st.floats(0.2, 5), min_size=12, max_size=30))
def test_a_gauge_reads_the_same_on_any_mesh(steps):
    """An opening of 2 mm at one node, whatever the size of the element that takes it."""
    nodes = np.zeros((len(steps) + 1, 3))
    nodes[1:, 0] = np.cumsum(steps)
    moved = np.where(np.arange(len(nodes))[:, None] > 5, [2.0, 0, 0], 0)
    length = min(6, nodes[-1, 0])
    assert Gauge([np.arange(len(nodes))], 6).strain(nodes, moved) == approx(np.log(1 + 2 / length))


def test_no_number_of_a_deck_is_cut():
    deck = input_deck(request(BASE | {"t_f": 15.123456}).case.solid(False), Controls(), 1.23456789e-5, 30.0)
    assert max(len(cell) for line in deck.splitlines() if line[0] != "*" for cell in line.split(",")) < 20


def test_output_with_a_lost_exponent_and_half_a_line():
    total = " total force (fx,fy,fz) for set {} and time  0.1500000E+01\n\n  0.0E+00  0.0E+00 {}\n\n"
    text = " displacements (vx,vy,vz) for set NALL and time  0.1500000E+01\n\n 1 2.100000-115 -1.0E-01 3.0E+00\n\n"
    text += "".join(map(total.format, ("PULLED", "ANCHORS", "RIGID"), ("1.0E+03", "-1.5E+03", "5.0E+02")))
    (state,), rest = whole_increments(text + text[:-5], 1, "RIGID")
    assert state.time == 1.5
    assert {name: total[2] for name, total in state.reactions.items()} == {
        "PULLED": 1000,
        "ANCHORS": -1500,
        "RIGID": 500,
    }
    assert state.displacements.tolist() == [[2.1e-115, -0.1, 3]]
    assert len(whole_increments(rest + text[-5:], 1, "RIGID")[0]) == 1


def test_file_names_are_safe_and_distinct():
    assert file_names(["a/b", "a_b", "A_B", "..", "1"]) == ["a_b", "a_b_", "A_B__", "_.", "1"]


def sampled(text):
    write("config.yaml", text)
    study = open_study(write("config.yaml", text))
    assert not study.errors
    return checked_requests(study, next(iter(study.config.simulations)))


def test_more_cases_leave_the_earlier_ones_as_they_are(folder):
    text = documented("virtual-laboratory.md", "yaml", 1)
    few, many = sampled(text), sampled(text.replace("cases: 20", "cases: 31"))
    assert len(many) == 31 and many[:20] == few
    assert [request.specimen for request in few[:3]] == ["rolled-1", "welded-1", "rolled-2"]
    assert all(request.case and 0.499 < request.given["t_f"] / 20 < 1.501 for request in many)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{series: lab, cases: 3}", "line 2, simulations.fe: `cases` is for sampled specimens"),
        ("{series: lob}", "Did you mean 'lab'"),
        ("{family: truss, inputs: {t_w: 8 mm}}", "the family 'truss' cannot be simulated"),
        ("{mesh: fine}", "give either `series`, or `family` and `inputs`"),
        ("{series: lab}, again: {series: lab}", "simulated twice"),
        ("{series: lab}, lab: {family: tstub, inputs: {b: 9 mm}}", "there is a series of that name"),
        ("{family: tstub, inputs: {t_f: 10 mm}}", "simulations.fe.inputs: calculix needs b"),
        ("{series: lab}", "no specimen can be simulated (two rows need their pitch)"),
    ],
)
def test_errors_in_the_config(folder, tstub, entry, message):
    write("lab.csv", f"{HEADER},K_test [kN/mm]\nA,15,160,40,35,15,4,M20,100\n")
    write("config.yaml", f"series: {{lab: {{family: tstub, file: lab.csv}}}}\nsimulations: {{fe: {entry}}}")
    code, _, said = tstub("check")
    assert code == 1 and message in said


def test_a_simulation_is_no_model(in_checkout):
    with pytest.raises(InputError, match="tstub simulate"):
        tstubmodels.ratios(tstubmodels.read_tests("salerno"), "calculix")


def test_the_formulas_mark_a_rigid_base():
    assert "rigid base" in one("en1993-method1", T_STUB | {"rigid_base": "yes"})["outside_range"]


@pytest.mark.parametrize("column", ["preload\nsnug", "preload\n70", "preload [%]\n70", "reduction of area\n62"])
def test_a_column_that_earlier_releases_ignored_is_still_no_error(folder, column):
    heading, value = column.split("\n")
    write("lab.csv", f"{HEADER},K_test [kN/mm],{heading}\nA,15,60,40,35,15,2,M20,100,{value}\n")
    with pytest.warns(UserWarning, match="The column is not used"):
        table = tstubmodels.read_tests("lab.csv", family="tstub")
    assert not {"preload", "reduction_of_area"} & set(table)
