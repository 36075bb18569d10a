"""The finite-element model of a T-stub on a column flange. The specimens here are made up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import T_STUB, program, without
from tests.simulate.specimens import request, volumes
from tstubmodels.simulate.outcome import outcome_of
from tstubmodels.simulate.run import simulate

COLUMN = {"t_f_c": 12, "m_c": 35, "e_c": 60, "r_c": 18, "f_y_c": 300, "f_u_c": 450}
PAIR = T_STUB | {"r": 15.0} | COLUMN
TWO_ROWS = {"n_bolts": 4, "pitch": 70, "b": 150}


def stiffness(inputs):
    wanted = request(without(inputs, "f_y", "f_u"))
    simulate(wanted.case)
    return outcome_of(wanted).values["stiffness"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"t_bp_c": 10}, "backing plates"),
        ({"n1": 60, "n_bolts": 4, "b_c": 200}, "rows of four"),
        ({"rigid_base": "yes"}, "rigid base"),
        ({"alpha_c": 6}, "needs m_2_c"),
        ({"m_2_c": 12}, "too close to an edge or a stiffener"),
        (TWO_ROWS | {"m_2_c": 40, "e_1_c": 50}, "between a stiffener and the column's end"),
        ({"t_w": 10, "t_w_c": 20}, "different bolt gauges"),
        ({"L_b": 25}, "L_b is too short"),
    ],
)
def test_refusals(change, reason):
    refused = request(PAIR | change)
    assert refused.case is None and reason in refused.refusal


def test_the_column_decides_the_key_and_needs_its_own_strength():
    changes = ({}, {"t_f_c": 13}, {"f_y_c": 310}, {"m_2_c": 40}, {"e_1_c": 40}, {"b_c": 110})
    assert len({request(PAIR | change).case.key for change in changes}) == len(changes)
    lacking = request(without(PAIR, "f_u_c"))
    assert lacking.case.is_elastic and "f_u_c" in lacking.missing
    assert request(PAIR | {"m_2_c": 40}).broken_limits and not request(PAIR).broken_limits


@settings(max_examples=20)
@given(
    rows=st.sampled_from([{}, TWO_ROWS]), m_c=st.integers(18, 60), r_c=st.sampled_from([0, 12, 27]),
    place=st.sampled_from([{}, {"m_2_c": 25}, {"m_2_c": 90}, {"e_1_c": 30}, {"b_c": 120}]),
    weld=st.sampled_from([{}, {"a_weld": 6}]),
)  # fmt: skip
def test_the_mesh_is_valid_and_each_flange_keeps_its_distances(rows, m_c, r_c, place, weld):
    case = request(without(PAIR, *["r"] * len(weld)) | rows | place | weld | {"m_c": m_c, "r_c": r_c}).case
    mesh = case.solid(False).mesh
    assert volumes(mesh)[1].min() > 0
    x = {part: mesh.nodes[mesh.bricks[mesh.parts == part], 0] for part in ("flange", "column", "shank", "stem")}
    bolt = (x["shank"].min() + x["shank"].max()) / 2
    assert (x["flange"].max() - bolt, x["column"].max() - bolt) == approx((45, 60))
    cut = mesh.nodes[case.solid(False).sets["HELD"]]
    assert bolt - cut[np.abs(cut[:, 1] - cut[:, 1].max()) < 1e-6, 0].max() == approx(m_c + 0.8 * r_c)


@pytest.mark.slow
def test_a_column_that_is_the_same_t_stub_is_as_much_stiffer_as_the_docs_say_and_a_stiffener_adds_stiffness(folder):
    """The pair has another mesh, elastic bolt heads and the solver's own contact. This compares two models."""
    program("ccx")
    pair = T_STUB | {"r": 15.0, "b": 70.0}
    same = pair | {f"{name}_c": pair[name] for name in ("t_f", "m", "e", "r", "b")}
    assert stiffness(same) / stiffness(pair) == approx(1.13, abs=0.03)
    assert stiffness(PAIR | {"m_2_c": 25}) > 1.1 * stiffness(PAIR)
