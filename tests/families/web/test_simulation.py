"""Simulated webs: the mesh, the refusals, the shipped results, and two runs of the solver against hand calculations."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from tests.helpers import ROOT, documented, one, program, without, write, write_cases
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.run.predict import as_numbers
from tstubmodels.families.web.fe.laboratory import LABORATORY
from tstubmodels.report.figures.curves.deformed_mesh import picture_of, trace_along
from tstubmodels.simulate.cases import request_for
from tstubmodels.simulate.outcome import outcome_of
from tstubmodels.simulate.run import simulate
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests

WEB = {"t_w": 8, "depth": 400, "cope_depth": 40, "cope_length": 120, "e_top": 40, "e_end": 35, "rows": 3, "span": 160}
WEB |= {"bolt": "M20", "d_0": 22, "f_y": 350, "f_u": 500}
SERIES = ("alberta", "texas-single-row", "texas-double-row")


def request(inputs):
    fields = family_named("web").all_fields
    numbers = {name: float(np.ravel(as_numbers(fields[name], value))[0]) for name, value in inputs.items()}
    return request_for("web", "default", "A", numbers)


def flags(outcome):
    return "; ".join(limit.text for limit in LABORATORY.declaration.limits_in(outcome.request.broken_limits))


@pytest.fixture(scope="module")
def outcomes():
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        study = open_study(ROOT / "config.yaml")
        return {r.specimen: outcome_of(r) for name in SERIES for r in checked_requests(study, name) if r.case}


@pytest.fixture(scope="module")
def failed_at_the_connection(outcomes):
    return {n: o for n, o in outcomes.items() if n not in ("A1", "D2") and not o.request.given.get("stopped")}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"lines": 3, "gauge": 70}, "more than two bolt lines"),
        ({"rows": 13, "span": 840, "depth": 1100, "gauge": 70}, "more than 24 bolts"),
        ({"angle": 30}, "inclined load"),
        ({"groups": 2}, "several bolt groups"),
        ({"d_0": 0}, "need a size"),
        ({"cope_depth": 8}, "does not cut through the top flange"),
        ({"cope_length": 30}, "ends before the first hole"),
        ({"e_end": 14}, "too close"),
        ({"cope_depth": 0, "e_top": 25}, "too close"),
        ({"depth": 260}, "too close"),
        ({"e_end": 10}, "the hole breaks the beam end"),
    ],
)
def test_refusals(change, reason):
    refused = request(WEB | change)
    assert refused.case is None and reason in refused.refusal


def test_assumptions_and_shapes_that_no_test_has_validated_are_marked():
    assert not request(WEB).broken_limits
    for change in ({"t_w": 15}, {"e_end": 80}, {"span": 110}, {"f_y": 460}, {"eccentricity": 120}):
        assert request(WEB | change).broken_limits, change
    assert {"depth", "cope_length"} <= set(request(without(WEB, "depth", "cope_length")).assumed.split(", "))
    assert request(without(WEB, "f_y", "f_u")).case.is_elastic


@settings(max_examples=25)
@given(
    rows=st.tuples(st.integers(2, 5), st.integers(1, 5)),
    lines=st.integers(1, 2),
    pitch=st.floats(36, 120),
    edges=st.tuples(st.floats(18, 80), st.floats(18, 80), st.floats(30, 200)),
    cope_depth=st.sampled_from([0, 13, 50]),
    cope_length=st.floats(95, 400),
    slot=st.sampled_from([0, 26, 55]),
)
def test_the_mesh_fills_the_beam_end_with_convex_bricks(rows, lines, pitch, edges, cope_depth, cope_length, slot):
    span, (e_top, e_end, below) = pitch * (max(rows) - 1), edges
    depth = cope_depth + e_top + span + below
    shape = {"rows": rows[0], "rows_inner": rows[1], "lines": lines, "gauge": 80, "span": span, "slot": slot}
    shape |= {"e_top": e_top, "e_end": e_end, "depth": depth, "cope_depth": cope_depth, "cope_length": cope_length}
    case = request(WEB | shape).case
    assume(case)
    mesh = case.solid(is_elastic=False).mesh
    corners = mesh.nodes[mesh.bricks[:, :4]][..., [0, 2]]
    after, before = (np.roll(corners, shift, axis=1) - corners for shift in (-1, 1))
    turns = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]
    assert (turns * turns[:, :1] > 0).all()
    holes = (rows[0] + (lines - 1) * rows[1]) * (np.pi * 11**2 + max(slot - 22, 0) * 22)
    steel = corners[..., 0].max() * depth - mesh.cope_end * cope_depth - holes
    assert np.abs(turns).sum() / 4 == approx(steel, abs=0.02 * holes)
    assert not cope_depth or mesh.cope_end == approx(cope_length, abs=10)


def test_the_bolts_balance_the_support_at_every_step(outcomes):
    assert len(outcomes) == 39
    for name, outcome in outcomes.items():
        curve, force = outcome.curve, outcome.curve["force"]
        vertical, horizontal = ([v for n, v in curve.items() if n.endswith(end)] for end in ("vertical", "horizontal"))
        assert outcome.record.attempts == 1 and (np.diff(curve["displacement"]) > 0).all(), name
        assert sum(vertical) == approx(force, rel=0.005), name
        assert (np.abs(sum(horizontal)) <= 0.005 * force).all(), name
        assert force.max() / len(vertical) <= outcome.values["greatest_bolt_force"] < force.max(), name
        assert not flags(outcome), name


def test_the_fitted_strain_and_its_values_without_each_programme(failed_at_the_connection):
    def fitted(outcomes):
        def mean_log_gamma(strain):
            loads = [np.interp(strain, o.record.strains["hole"], o.record.curve["force"]) for o in outcomes]
            return np.log([o.request.given["F_test"] for o in outcomes]).mean() - np.log(loads).mean()

        return approx({"fracture_strain": brentq(mean_log_gamma, 0.1, 0.38)}, abs=6e-4)

    texas = [o for name, o in failed_at_the_connection.items() if name.startswith("18-")]
    alberta = [o for name, o in failed_at_the_connection.items() if not name.startswith("18-")]
    assert LABORATORY.declaration.options == fitted(texas + alberta)
    for own, other in ((texas, alberta), (alberta, texas)):
        assert [outcome.request.options for outcome in own] == [fitted(other)] * len(own)


def test_the_quoted_accuracy_is_that_of_the_study(shipped, failed_at_the_connection):
    rows = shipped.frame("predictions").query("model == 'calculix-web'")
    assert rows["rests_on"].str.contains("fitted").all()
    rows = rows[rows["specimen"].isin(list(failed_at_the_connection)) | (rows["quantity"] == "quarter_inch_load")]
    found = rows.groupby("quantity")["gamma"].agg(["size", "mean", "std"])
    assert {
        quantity: (size, approx(mean, abs=0.0051), approx(sd / mean, abs=0.005))
        for quantity, size, mean, sd in found.itertuples()
    } == LABORATORY.accuracy
    assert (rows["mechanism"] == rows["observed"])[rows["quantity"] == "resistance"].all()


def test_the_load_at_a_quarter_inch(outcomes):
    late, early = outcomes["18-9"], outcomes["18-19"]
    assert np.interp(late.values["quarter_inch_load"], late.curve["force"], late.curve["displacement"]) == approx(6.35)
    assert early.values["displacement"] < 6.35 and early.values["quarter_inch_load"] == early.values["resistance"]


@pytest.mark.parametrize(("change", "flag"), [({"setback": 400}, "aisc360-cope-flexure"), ({"f_ub": 400}, "no bolt")])
def test_a_failure_that_is_not_simulated_is_flagged(outcomes, change, flag):
    """Neither field changes the simulation, so the shipped result serves."""
    assert flag in flags(outcome_of(request(outcomes["D2"].request.given | change)))


def test_the_strain_along_the_planes_has_a_gap_at_the_hole(outcomes):
    picture = picture_of(outcomes["F1"])
    tension, shear = (trace_along(picture, ends) for ends in picture.solid.planes.values())
    assert tension.distance[np.isnan(tension.strain)][[0, -1]] == approx([25.8 - 10.35, 25.8 + 10.35], abs=0.3)
    assert shear.distance[-1] == approx(25.2 + 150.4, abs=1) and (shear.strain > 0).all()


def test_the_command_finds_the_family_and_writes_the_force_in_each_bolt(folder, tstub, monkeypatch):
    monkeypatch.setenv("PATH", "")
    code, out, said = tstub("simulate", ROOT / "data/raw/alberta/tests.csv", "--curves", "c")
    table, curve = pd.read_csv(io.StringIO(out), index_col="specimen"), pd.read_csv("c/J2.csv")
    assert code == 0 and LABORATORY.caveat in said and set(table["status"]) == {"converged"}
    bolts = [f"bolt_{n}_{direction} [kN]" for direction in ("vertical", "horizontal") for n in (1, 2, 3, 4)]
    assert list(curve) == ["displacement [mm]", "force [kN]", *bolts]
    assert curve["force [kN]"].max() == approx(table.loc["J2", "resistance [kN]"], rel=1e-3)


def test_the_command_names_the_row_that_it_refuses(folder, tstub):
    code, _, said = tstub("simulate", write_cases("webs.csv", "web", WEB | {"angle": 20}))
    assert code and "webs.csv" in said and "inclined load" in said


def test_the_documented_study_is_valid(folder, tstub):
    write("config.yaml", documented("simulated-webs.md", "yaml", 1))
    code, out, said = tstub("check")
    assert code == 0 and "40 specimens" in out and "refused" not in said


@pytest.mark.slow
def test_one_bolt_tears_out_between_yield_and_rupture_of_two_shear_planes(folder):
    program("ccx")
    wanted = request(WEB | {"rows": 1, "span": 0, "e_top": 24, "e_end": 70, "cope_length": 150, "depth": 250})
    simulate(wanted.case)
    outcome = outcome_of(wanted)
    assert outcome.mode == "tear-out"
    assert 2 * 8 * (24 - 11) * 350 / np.sqrt(3) < outcome.values["resistance"] < 2 * 8 * 24 * 500 / np.sqrt(3) * 1.1
    assert outcome.curve["bolt_1_vertical"] == approx(outcome.curve["force"], rel=0.005)


@pytest.mark.slow
def test_a_long_cope_reaches_its_plastic_moment_and_is_flagged(folder):
    program("ccx")
    beam = WEB | {"rows": 2, "span": 70, "depth": 260, "cope_depth": 80, "cope_length": 500}
    simulate((wanted := request(beam)).case)
    outcome = outcome_of(wanted)
    assert outcome.mode == "beam bending" and "aisc360-cope-flexure" in flags(outcome)
    # The steel hardens, so the moment lies between Z f_y and Z f_u.
    assert 350 < outcome.values["resistance"] * (500 - 35) / one("aisc360-cope-flexure", beam)["Z_net"] < 500
