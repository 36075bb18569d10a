"""Options that are fitted from the config, on made-up tests whose true values are known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tstubmodels
from tests.helpers import documented, snakemake, write
from tests.steps import config_here, made_up_tstubs
from tstubmodels.compare.fit.variants import fit_model
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.stats.least_squares import Problem
from tstubmodels.study.fits import read_now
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
    return made_up_tstubs(folder / "tests.csv", 5, 6, between, model=names["MODEL"], factor=1.4, exponent=1.7)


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


@pytest.mark.slow
def test_a_fitted_variant_runs_in_tables_figures_and_sweeps(tmp_path):
    create_study(tmp_path)
    tests = planted(tmp_path, between=0.1)
    sweep = "sweeps: {s: {models: [mine], inputs: {t_f: [10 mm, 20 mm], b: 100 mm, m: 40 mm, f_u: 400 MPa}}}"
    write(tmp_path / "config.yaml", CONFIG + sweep)
    snakemake(tmp_path)
    results = tmp_path / "results"

    # In logarithms the model is a straight line, which linear regression finds too.
    x, y = np.log(tests["t_f"] / 10), np.log(tests["F_test"] / (100 * 100 * 430 / tests["m"]))
    exponent, log_factor = np.polyfit(x, y, 1)
    own = [tests["programme"] == name for name in tests["programme"].unique()]
    held_out = np.sqrt(np.mean([(y[p] - np.polyval(np.polyfit(x[~p], y[~p], 1), x[p])) ** 2 for p in own]))
    fit = pd.read_csv(results / "tables/calibration.csv").set_index("option")
    assert list(fit["fitted"]) == approx([np.exp(log_factor), exponent], rel=1e-3)
    assert fit["error_leave_one_programme_out"].iloc[0] == approx(held_out, rel=1e-3)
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
    problem = Problem(lambda values: y - x @ values, np.zeros(3), -bound, bound, programmes, selects=True)
    assert list(problem.fit()) == [approx(0.5, abs=0.1), 0, 0]
    assert list(problem.fit(programmes == "a")) == [approx(0.5, abs=0.04), 0, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("factor:", "faktor:", "Did you mean 'factor'"),
        ("[0.5, 3]", "[3, 0.5]", "the range of factor must go from low to high"),
        ("fit: {", "fit: {quantities: [stiffness], ", "does not predict 'stiffness'"),
        ("fit: {", "fit: {series: [lap], ", "Did you mean 'lab'"),
    ],
)
def test_errors_of_a_fit(folder, tstub, old, new, message):
    planted(folder, between=0)
    write("config.yaml", CONFIG.replace(old, new))
    assert message in tstub("check")[2]


def test_the_documented_fit_finds_a_planted_value(folder):
    made_up_tstubs("tests.csv", 3, 4, hardening=1.8)
    write("config.yaml", "series: {lab: {family: tstub, file: tests.csv}}\n" + documented("fitting.md", "yaml"))
    assert list(tstubmodels.ratios(tstubmodels.read_tests("lab"), "my-fit")["gamma"]) == approx([1] * 12, abs=1e-3)


HARDENING = "{model: zoetemeijer-ultimate, fit: {options: {hardening: [0.2, 4]}, target: 1.5}}"


def fitted(programmes, between=0.3, fit=HARDENING):
    """The tests, their ln γ by a hardening of 1, and the record of the fit. The flange governs every test."""
    tests = made_up_tstubs("tests.csv", programmes, 6, between, within=0.1, hardening=1.5)
    write("config.yaml", f"series: {{lab: {{family: tstub, file: tests.csv}}}}\nmodels: {{variants: {{mine: {fit}}}}}")
    config = config_here()
    model, fitting = installed_models()["zoetemeijer-ultimate"], config.models.variants["mine"].fit
    logs = np.log(tests["F_test"] / tstubmodels.predict(model, tests, hardening=1.0)["resistance"])
    return logs.to_numpy(), fit_model(model, fitting, read_now(config, ["lab"]))


@pytest.mark.parametrize("programmes", [1, 2, 5])
def test_a_fit_meets_its_target_and_reports_the_error_that_it_minimised(folder, programmes):
    """The prediction is in proportion to the option, so the least squares are the mean and the deviation."""
    logs, record = fitted(programmes)
    (row,) = record["rows"]
    assert row["fitted"] == approx(np.exp(logs.mean()) / 1.5, rel=1e-4)
    assert row["error_fitted"] == approx(logs.std(), rel=1e-4) and row["error_fitted"] < row["error_published"]


def test_with_one_programme_each_test_is_predicted_by_a_fit_to_the_others(folder):
    logs, record = fitted(1)
    left_out = logs - (logs.sum() - logs) / 5
    assert list(gammas()) == approx(1.5 * np.exp(left_out), rel=1e-4)
    assert record["rows"][0]["error_leave_one_out"] == approx(np.sqrt((left_out**2).mean()), rel=1e-3)


def test_many_tests_of_one_programme_are_left_out_in_groups(folder, monkeypatch):
    monkeypatch.setattr("tstubmodels.compare.fit.variants.MOST_FOLDS", 2)
    logs, _ = fitted(1)
    others = np.tile([logs[1::2].mean(), logs[::2].mean()], 3)
    assert list(gammas()) == approx(1.5 * np.exp(logs - others), rel=1e-4)


def test_check_finds_a_fit_without_a_test_that_failed(folder, tstub):
    planted(folder, between=0)
    write("config.yaml", CONFIG.replace("file: tests.csv", "file: tests.csv, constants: {stopped: yes}"))
    code, _, errors = tstub("check")
    assert code == 1 and "config.yaml, line 7, models.variants.mine.fit: there is no test to fit mine to" in errors
