"""The stored results that come with the project, and the figures that are quoted from them."""

import io
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.helpers import ROOT, contents, write
from tstubmodels import InputError
from tstubmodels.core.declare.model import specimen_key
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.simulate.outcome import outcome_of
from tstubmodels.simulate.record import RECORD, STORE, read_record
from tstubmodels.simulate.run import simulate
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests

LABORATORY = laboratories()["tstub"]


@pytest.fixture(scope="module")
def requests():
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        study = open_study(ROOT / "config.yaml")
        return {name: checked_requests(study, name) for name in study.config.simulations}


def test_the_shipped_study_has_all_its_results_and_no_others(requests):
    needed = {request.case.key for of_entry in requests.values() for request in of_entry if request.case}
    files = list((ROOT / STORE).iterdir())
    assert {file.name for file in files} == {key + RECORD for key in needed}, "run `make simulations`"
    assert sum(file.stat().st_size for file in files) < 2e6


def of_tstubs(requests):
    return [r for of_entry in requests.values() for r in of_entry if r.case and r.case.family == "tstub"]


def test_every_step_is_in_equilibrium(requests):
    """The three forces are separate reactions: at the stem, at the bolts, and at the rigid plane or the column."""
    for file in (ROOT / STORE / f"{request.case.key}{RECORD}" for request in of_tstubs(requests)):
        record = read_record(file)
        force, bolts, prying = (np.array(record.curve[name]) for name in ("force", "bolt_force", "prying_force"))
        assert force + prying == approx(bolts, rel=0.01), file
        assert (np.diff(record.curve["displacement"]) > 0).all(), file
        if not bolts[0] > 0.1 * bolts[-1] and record.strains:  # without preload, the second step is elastic too
            slope = np.diff(force[1:3]) / np.diff(record.curve["displacement"][1:3])
            assert slope == approx(record.stiffness, rel=0.2), file
        assert record.solver.startswith("CalculiX 2.")


def test_the_quoted_accuracy_is_that_of_the_shipped_tests(shipped):
    rows = shipped.frame("predictions").query("model == 'calculix'")
    found = rows.groupby("quantity")["gamma"].agg(["size", "mean", "std"])
    assert {
        quantity: (size, approx(mean, abs=0.005), approx(sd / mean, abs=0.005))
        for quantity, size, mean, sd in found.itertuples()
    } == LABORATORY.accuracy
    fitted = rows["rests_on"].str.contains("fitted")
    assert fitted.tolist() == (rows["quantity"] != "stiffness").tolist()


def test_the_fitted_ratio_and_its_values_without_each_test(requests):
    ratios = {}
    for request in requests["salerno"]:
        if request.specimen in ("4", "5", "7", "8", "9", "10", "11", "12"):  # their flanges broke
            record = outcome_of(request).record
            strain = np.interp(request.given["delta_test"], record.curve["displacement"], record.strains["flange"])
            ratios[request.specimen] = np.log(strain / request.given["eps_u"])
    model = LABORATORY.declaration
    assert model.options["fracture_ratio"] == approx(np.exp(np.mean(list(ratios.values()))), abs=6e-4)
    for name in ratios:
        others = np.exp(np.mean([ratio for other, ratio in ratios.items() if other != name]))
        assert model.fit.without[specimen_key("salerno", name)]["fracture_ratio"] == approx(others, abs=6e-4)
        (request,) = (request for request in requests["salerno"] if request.specimen == name)
        assert request.options["fracture_ratio"] == approx(others, abs=6e-4)


def test_a_simulation_is_ranked_on_the_same_tests_as_the_models_and_gets_no_design_value(shipped):
    ranked = shipped.frame("ranking").query("family == 'tstub' and level == 'ultimate' and quantity == 'resistance'")
    assert set(ranked["n"]) == {23}
    assert "calculix" in set(ranked["model"])
    assert "calculix" not in set(shipped.frame("reliability")["model"])
    stevin = shipped.frame("predictions").query("model == 'calculix' and series == 'stevin-6-72-13'")["gamma"]
    assert len(stevin) == 11 and (stevin.mean(), stevin.std() / stevin.mean()) == approx((0.97, 0.05), abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("entry", "specimen"), [("salerno", "1"), ("delft", "WT1a")])
def test_the_installed_solver_gives_the_shipped_result(requests, solver, folder, entry, specimen):
    (request,) = (request for request in requests[entry] if request.specimen == specimen)
    stored = outcome_of(request)
    simulate(request.case)
    assert list(STORE.iterdir())  # so the next outcome is the new one
    again = outcome_of(request)
    assert again.mode == stored.mode
    assert again.values == approx(stored.values, rel=0.03)  # the versions 2.20 and 2.23 differ by 1 %


def test_no_result_exceeds_what_the_stem_and_the_welds_carry(requests):
    cases = (request for request in of_tstubs(requests) if not request.case.is_elastic)
    modes = set()
    for request, outcome in ((request, outcome_of(request)) for request in cases):
        s, found = request.case.inputs, outcome.values
        assert found["resistance"] <= s["b"] * min(s["t_w"], 1.8 * s.get("a_weld", np.inf)) * s["f_u"] * (1 + 1e-9)
        assert found["plastic_resistance"] <= s["b"] * s["t_w"] * s["f_y"] * (1 + 1e-9)
        modes.add(outcome.mode)
    assert "stem fracture" in modes


def test_the_tests_are_in_the_validated_range(requests):
    assert not any(request.broken_limits for name in ("salerno", "stevin", "delft") for request in requests[name])


def test_every_changed_byte_of_a_record_is_harmless_or_a_clear_error(folder):
    original = min((ROOT / STORE).iterdir(), key=lambda file: file.stat().st_size)
    raw, copy = original.read_bytes(), folder / "record"
    for place in range(len(raw)):
        copy.write_bytes(raw[:place] + bytes([raw[place] ^ 0x55]) + raw[place + 1 :])
        with suppress(InputError):
            assert read_record(copy) == read_record(original)


def test_curves_replace_only_the_programs_own(folder, tstub):
    command = ("simulate", ROOT / "data/raw/salerno/tests.csv", "--constant", "n_bolts=2", "--curves", "c")
    assert tstub(*command)[0] == 0
    assert tstub(*command)[0] == 0
    write("c/2.csv", "edited")
    (folder / "c/1.csv").unlink()
    before = contents("c")
    assert "2.csv: this program did not write this file" in tstub(*command)[2] and contents("c") == before


def test_the_command_needs_no_solver_for_a_shipped_specimen(folder, tstub, monkeypatch):
    monkeypatch.setenv("PATH", "")
    code, out, said = tstub("simulate", ROOT / "data/raw/salerno/tests.csv", "--constant", "n_bolts=2", "--curves", "c")
    table, curve = pd.read_csv(io.StringIO(out)), pd.read_csv("c/1.csv")
    assert code == 0 and LABORATORY.accuracy_note in said
    assert list(table["status"]) == ["converged"] * 12
    assert list(curve) == ["displacement [mm]", "force [kN]", "bolt_force [kN]", "prying_force [kN]"]
    first = table.iloc[0]
    assert curve.iloc[-1, :2].tolist() == approx([first["displacement [mm]"], first["resistance [kN]"]], rel=1e-3)
    assert curve.iloc[1, 1] / curve.iloc[1, 0] == approx(first["stiffness [kN/mm]"], rel=2e-3)
    assert first["plastic_resistance [kN]"] < first["resistance [kN]"]


def test_a_thick_flange_with_preloaded_bolts_yields_at_the_plateau_of_its_bolts(requests):
    [values] = [outcome_of(request).values for request in requests["stevin"] if request.specimen == "T32"]
    assert values["plastic_resistance"] == approx(values["resistance"], rel=0.02)
