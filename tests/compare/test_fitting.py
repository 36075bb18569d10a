"""Options that are fitted from the config, on made-up tests whose true values are known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tstubmodels
from tests.helpers import documented, snakemake, write
from tests.steps import made_up_tees
from tstubmodels.stats.fitting import Problem
from tstubmodels.study.folder import create_study

MODEL = """
from tstubmodels import Model


def power(t_f, b, m, f_u, *, factor, exponent, idle):
    return {"resistance": factor * b * 100 * (t_f / 10) ** exponent * f_u / m * (m / 40) ** idle}


MODEL = Model("power", "tstub", "ultimate", "none", power, options={"factor": 1.0, "exponent": 2.0, "idle": 0.0})
"""
CONFIG = """
series: {lab: {family: tstub, file: tests.csv}}
figures: {automatic: overview}
models:
  files: [power.py]
  variants:
    mine: {model: power, fit: {options: {factor: [0.5, 3], exponent: [1, 3]}}}
"""


def planted(folder, between):
    write(folder / "power.py", MODEL)
    write(folder / "config.yaml", CONFIG)
    names = {}
    exec(MODEL, names)
    return made_up_tees(folder / "tests.csv", 5, 6, between, model=names["MODEL"], factor=1.4, exponent=1.7)


def gammas():
    return tstubmodels.ratios(tstubmodels.read_tests("lab"), "mine").set_index("programme")["gamma"]


def test_a_programme_never_helps_to_predict_itself(folder):
    planted(folder, between=0)
    assert list(gammas()) == approx([1] * 30, abs=1e-4)
    tests = pd.read_csv("tests.csv")
    tests.loc[tests["programme"] == "Laboratory 2", "F_test [N]"] *= 1.5
    tests.to_csv("tests.csv", index=False)
    after = gammas()
    assert list(after["Laboratory 2"]) == approx([1.5] * 6, abs=1e-3) and (after["Laboratory 1"] < 0.95).all()


def test_a_fitted_variant_runs_in_tables_figures_and_sweeps(tmp_path):
    create_study(tmp_path)
    tests = planted(tmp_path, between=0.1)
    sweep = "sweeps: {s: {models: [mine], inputs: {t_f: [10 mm, 20 mm], b: 100 mm, m: 40 mm, f_u: 400 MPa}}}"
    write(tmp_path / "config.yaml", CONFIG + sweep)
    snakemake(tmp_path)
    results = tmp_path / "results"

    # The programmes differ by a factor alone, so the fit has their geometric mean.
    of_plate = 100 * 100 * (tests["t_f"] / 10) ** 1.7 * 430 / tests["m"]
    logs = np.log(tests["F_test"] / of_plate).groupby(tests["programme"]).mean()
    held_out = np.sqrt(((logs - (logs.sum() - logs) / 4) ** 2).mean())
    fit = pd.read_csv(results / "tables/calibration.csv").set_index("option")
    assert list(fit["fitted"]) == approx([np.exp(logs.mean()), 1.7], rel=0.02)
    assert fit["error_leave_one_programme_out"].iloc[0] == approx(held_out, rel=0.05)
    assert fit["error_fitted"].iloc[0] < 0.85 * held_out

    ranked = pd.read_csv(results / "tables/ranking.csv").set_index("model").loc["mine"]
    assert (ranked["score"], ranked["rests_on"]) == (
        approx(fit["error_leave_one_programme_out"].iloc[0]),
        "fitted (30)",
    )
    assert "power (fitted)" in (results / "tables/summary.md").read_text(encoding="utf-8")
    caption = results / "figures/pooled/tstub/models-resistance-ultimate.caption.txt"
    assert "power (fitted)" in caption.read_text(encoding="utf-8")
    assert pd.read_csv(results / "sweeps/s/summary.csv")["min"].item() == approx(100 * fit["fitted"].iloc[0])

    # The model's load grows with t_f², and these tests with t_f^1.7.
    terms = pd.read_csv(results / "tables/residuals.csv").query("model == 'power' and term == 't_f'").iloc[0]
    assert terms["exponent"] == approx(-0.3, abs=0.01) and terms["significant"]


def test_selection_keeps_a_useless_term_out_and_happens_inside_the_loop():
    random = np.random.default_rng(0)
    programmes, x = np.repeat(list("abcdefgh"), 10), random.normal(size=(80, 3))
    x[programmes != "a", 2] = 0  # only one programme could speak for the third term
    y = x @ [0.5, 0, 1] + random.normal(0, 0.1, 80)
    bound = np.full(3, 2.0)
    problem = Problem(lambda values: y - x @ values, np.zeros(3), -bound, bound, programmes, programmes, selects=True)
    assert list(problem.fit()) == [approx(0.5, abs=0.1), 0, 0]
    assert list(problem.fit("a")) == [approx(0.5, abs=0.04), 0, 0]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("factor:", "faktor:", "Did you mean 'factor'"),
        ("[0.5, 3]", "[3, 0.5]", "the range of factor must rise"),
        ("fit: {", "fit: {quantities: [stiffness], ", "does not predict 'stiffness'"),
        ("fit: {", "fit: {series: [lap], ", "Did you mean 'lab'"),
    ],
)
def test_faults_of_a_fit(folder, tstub, old, new, fault):
    planted(folder, between=0)
    write("config.yaml", CONFIG.replace(old, new))
    assert fault in tstub("check")[2]


def test_the_documented_fit_finds_a_planted_value(folder):
    made_up_tees("tests.csv", 3, 4, hardening=1.8)
    write("config.yaml", "series: {lab: {family: tstub, file: tests.csv}}\n" + documented("fitting.md", "yaml"))
    assert list(tstubmodels.ratios(tstubmodels.read_tests("lab"), "my-fit")["gamma"]) == approx([1] * 12, abs=1e-3)
