"""The finite-element model of a joint. The joints here are made up."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import ROOT, program, without, write
from tests.simulate import specimens
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.fe.solid import State, X, Y, Z
from tstubmodels.simulate.outcome import outcome_of
from tstubmodels.simulate.run import simulate
from tstubmodels.simulate.tables import as_series
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests

LABORATORY = laboratories()["joint"]
SPLICE = {
    **{"configuration": "splice", "h_beam": 300, "b_beam": 150, "t_f_beam": 11, "t_w_beam": 7, "t_p": 15, "b_p": 180},
    **{"gauge": 100, "y_1": 55, "overhang": 20, "a_flange": 6, "a_web": 4, "bolt": "M20", "bolt_class": "8.8"},
    **{"steel": "S275", "steel_beam": "S355"},
}
COLUMN = {"h_c": 200, "b_f_c": 200, "t_f_c": 15, "t_w_c": 9, "r_c": 18, "steel_c": "S355"}
JOINT = SPLICE | COLUMN | {"configuration": "one-sided"}


def request(inputs, mesh="default"):
    return specimens.request(inputs, mesh, "joint")


@pytest.fixture(scope="module")
def sampled():
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        return [outcome_of(one) for one in checked_requests(open_study(ROOT / "config.yaml"), "joints")]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"n1": 28, "b_p": 200}, "rows of four"),
        ({"t_bp": 10}, "backing plates"),
        ({"doublers": 1}, "supplementary web plates"),
        ({"N_beam": -5e4}, "axial force"),
        ({"y_1": 28}, "welds of the beam"),
        ({"gauge": 156}, "too close to an edge"),
        ({"e_1": 12}, "too close to an edge"),
        ({"y_2": 85}, "heads overlap"),
        ({"b_beam": 240}, "wider than the end plate"),
        ({"e_1": 40, "tension_stiffener": "yes"}, "ends below its stiffener"),
        ({"L_b": 25}, "L_b is too short"),
        ({"preload": 170e3}, "above the yield force"),
        ({"E_h": 900}, "E_h is too low"),
        ({"y_1": -40}, "needs e_x"),
    ],
)
def test_refusals(change, reason):
    refused = request(JOINT | change)
    assert refused.case is None and reason in refused.refusal


def test_missing_strengths_leave_the_stiffness_and_a_missing_column_nothing():
    for lacking in (without(JOINT, "steel_beam"), without(JOINT, "steel_c") | {"f_y_c": 355}):
        assert request(lacking).case.is_elastic
    assert "t_w_c" in request(without(JOINT, "t_w_c")).refusal
    assert not request(SPLICE).case.is_elastic


def test_the_key_depends_on_the_configuration_but_not_on_the_test():
    kinds = ("one-sided", "two-sided", "splice", "rigid-base")
    assert len({request(JOINT | {"configuration": kind, "L_b": 50}).case.key for kind in kinds}) == 4
    assert request(JOINT | {"rotation_test": 0.08, "M_test": 1e8}).case.key == request(JOINT).case.key


@settings(max_examples=25)
@given(
    configuration=st.sampled_from(["one-sided", "two-sided", "splice", "rigid-base"]), t_p=st.integers(8, 30),
    rows=st.sampled_from([(38,), (70, 130), (-40, 55), (-70,), (60, 150, 245)]), gauge=st.integers(70, 140),
    overhang=st.sampled_from([0, 5, 9, 40]), weld=st.sampled_from([0, 3, 8]), r_c=st.sampled_from([0, 10, 24]),
    tension=st.sampled_from(["no", "yes"]), compression=st.sampled_from(["no", "yes"]), b_p=st.sampled_from([170, 240]),
    end=st.sampled_from([{}, {"e_1": 75}]),
)  # fmt: skip
def test_the_mesh_is_valid_and_has_the_volume_of_the_joint(
    configuration, t_p, rows, gauge, overhang, weld, r_c, tension, compression, b_p, end
):
    inputs = JOINT | {f"y_{row}": y for row, y in enumerate(rows, start=1)} | end | {"e_x": 30, "r_c": r_c, "b_p": b_p}
    inputs |= {"configuration": configuration, "t_p": t_p, "gauge": gauge, "overhang": overhang, "a_flange": weld}
    case = request(inputs | {"a_web": weld, "tension_stiffener": tension, "compression_stiffener": compression}).case
    assume(case)
    solid = case.solid(False)
    (volume, jacobian), parts, nodes = specimens.volumes(solid.mesh), solid.mesh.parts, solid.mesh.nodes
    assert jacobian.min() > 0
    holes, height = len(rows) * np.pi * 11**2, 300 + overhang + (30 - rows[0] if rows[0] < 0 else overhang)
    assert volume[parts == "plate"].sum() == approx((height * b_p / 2 - holes) * t_p, rel=1e-3)
    assert volume[parts == "shank"].sum() == approx(
        len(rows) * 245 * case.inputs["L_b"] / (1 + (configuration == "splice"))
    )
    is_beyond_the_welds = (parts == "beam") & (nodes[solid.mesh.bricks, Z].min(axis=1) > t_p + 1)
    length = np.ptp(nodes[solid.mesh.bricks[is_beyond_the_welds], Z])
    assert volume[is_beyond_the_welds].sum() == approx((2 * 150 * 11 + 278 * 7) / 2 * length)
    if configuration.endswith("sided"):
        flanges, stiffeners = 1 + (configuration == "one-sided"), [tension, compression].count("yes")
        length = np.ptp(nodes[solid.mesh.bricks[parts == "column"], Y])
        section = flanges * (100 * 15 + 85 * 4.5 + r_c**2 * (1 - np.pi / 4))
        expected = section * length + stiffeners * flanges * 85 * 95.5 * 11 - holes * 15
        assert volume[np.char.startswith(parts, "column")].sum() == approx(expected, rel=0.05)
    eliminated = [terms[0][:2] for terms in solid.equations]
    assert len(set(eliminated)) == len(eliminated)
    assert all(gauge.paths for gauge in solid.gauges.values() if hasattr(gauge, "paths"))


def test_the_rotation_has_the_shear_of_the_panel_but_not_the_turn_of_the_column():
    solid = request(JOINT).case.solid(False)
    _, y, z = solid.mesh.nodes.T

    def rotation(along_y, along_z):
        state = State(2, dict.fromkeys(solid.reacting_sets, np.zeros(3)), np.c_[0 * y, along_y, along_z], np.zeros(0))
        return solid.read(state)["rotation"]

    assert rotation(0.01 * z, -0.01 * y) == approx(0, abs=1e-12)
    assert rotation(0 * z, -0.01 * y) == approx(0.01)


def test_a_gap_follows_the_opposite_face():
    """Under any motion that is linear in x and y, no gap between the plate and the column opens or closes."""
    solid = request(JOINT | {"b_p": 240}).case.solid(False)
    nodes, follows = solid.mesh.nodes, {terms[0][0]: terms[1:] for terms in solid.equations}
    lift, between = 1 + 0.3 * nodes[:, X] - 0.2 * nodes[:, Y], [gap for gap in solid.gaps if nodes[gap.node, Z] == 0]
    assert {np.sign(nodes[gap.other, Z]) for gap in between} == {-1, 1} and nodes[
        [g.node for g in between], X
    ].max() <= 100
    for gap in between:
        assert -sum(weight * lift[node] for node, _, weight in follows[gap.other]) == approx(lift[gap.node], abs=1e-3)


def test_the_shipped_joints_respect_the_bounds_of_statics(sampled):
    for outcome in sampled:
        s, curve, found = outcome.request.case.inputs, outcome.curve, outcome.values
        ys = np.array([s[name] for name in ("y_1", "y_2") if name in s])
        rows = np.array([curve[f"bolt_force_row_{row + 1}"] for row in range(len(ys))])
        assert outcome.status == "converged" and (np.diff(curve["rotation"]) > 0).all()
        assert rows.sum(axis=0) == approx(curve["bolt_force"], rel=1e-3)
        assert rows[:, 0].sum() == approx(2 * len(ys) * s["preload"], rel=0.03)
        assert rows.max() < 1.01 * 2 * s["A_s"] * s["f_ub"]
        # Prying only lowers the moment about the lower edge of the plate.
        assert (curve["moment"] <= (s["h_beam"] + s["overhang"] - ys) @ rows).all()
        assert found["rotation"] <= LABORATORY.declaration.options["rotation_limit"] * (1 + 1e-9)
        assert not found["plastic_moment"] > found["moment"]


def test_the_command_and_the_spring_need_no_solver_for_a_shipped_joint(sampled, folder, tstub, monkeypatch):
    monkeypatch.setenv("PATH", "")
    table = as_series(sampled[:4], LABORATORY.declaration.family_spec)
    table.drop(columns="tags").to_csv("joints.csv", index=False)
    code, out, said = tstub("simulate", "joints.csv", "--curves", "c")
    results, curve = pd.read_csv(io.StringIO(out)).iloc[2], pd.read_csv("c/extended-1.csv")
    assert code == 0 and LABORATORY.accuracy_note in said
    assert list(curve)[:2] == ["rotation [rad]", "moment [kN*m]"] and list(curve)[-1] == "bolt_force_row_2 [kN]"
    assert curve["rotation [rad]"].to_numpy() == approx(sampled[2].curve["rotation"], rel=1e-3)
    assert results["moment [kN*m]"] == approx(curve["moment [kN*m]"].max(), rel=1e-4)
    assert np.isnan(results["bolt_force_row_3 [kN]"])

    code, out, _ = tstub("export", "opensees", "calculix-joint", "joints.csv", "--tcl")
    parts = {words[2]: words[3:] for words in map(str.split, out.splitlines()) if words[:1] == ["uniaxialMaterial"]}
    assert code == 0 and "Do not add a panel spring" in out and "for both end plates" in out
    for rotation, moment in curve.to_numpy()[1:, :2]:
        springs = [list(map(float, parts[tag])) for tag in parts["3"]]
        assert sum(k * min([rotation, *yields]) for k, *yields in springs) == approx(moment, rel=0.02)


def test_a_spring_needs_the_strengths(folder, tstub):
    lengths = {name: value for name, value in SPLICE.items() if not isinstance(value, str)}
    heading = ",".join(f"{name} [mm]" for name in lengths)
    write("a.csv", f"configuration,bolt,{heading}\nsplice,M20 8.8,{','.join(map(str, lengths.values()))}\n")
    code, _, said = tstub("export", "opensees", "calculix-joint", "a.csv")
    assert code and "a.csv, row 2" in said and "the curve needs f_y" in said


@pytest.mark.slow
def test_a_thick_plate_turns_about_its_edge_until_the_bolts_break(folder):
    program("ccx")
    plate = {"t_p": 50, "overhang": 0, "gauge": 60, "b_p": 150, "y_1": 40}
    thick = request(SPLICE | plate | {"bolt": "M12", "L_b": 110, "eps_ub": 0.04})
    simulate(thick.case)
    outcome, bolts, lever = outcome_of(thick), 2 * 84.3 * 800, 300 - 40
    assert outcome.mode == "bolt fracture"
    assert outcome.values["bolt_force_row_1"] == approx(bolts, rel=0.02)
    assert outcome.values["moment"] == approx(bolts * lever, rel=0.03)
    assert outcome.values["rotation"] == approx(0.04 * 110 / lever, rel=0.08)
