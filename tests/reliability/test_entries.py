"""Entries of `reliability` in a study: the model error from series, the check, and the workflow."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.helpers import ROOT, assert_it_compiles, documented, edit, planned, snakemake, write
from tests.reliability.test_beta import T_STUB
from tests.steps import config_here
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.sections.reliability import ModelError
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.reliability.cases import design_cases
from tstubmodels.reliability.model_error import error_from_series
from tstubmodels.stats.pivots import Intervals
from tstubmodels.study.fits import fitted_now, read_now
from tstubmodels.study.intermediate import load_accuracies
from tstubmodels.study.steps.ingest import ingest_step
from tstubmodels.study.steps.reliability import reliability_step

GAMMA = np.array([1.2, 1.3, 1.45, 1.1, 1.25])
ENTRY = {"model": "en1993-method1", "inputs": T_STUB, "model_error": {"series": ["lab"]}, "loads": "en1990"}
ENTRY |= {"load_ratios": [0.5, 4], "gamma_M": 1.1, "target": 3.8}
SERIES = {"family": "tstub", "file": "lab.csv"}
pytestmark = pytest.mark.usefixtures("folder")


def make_study(columns=None, series=None, sections=None, **entry):
    """Tests in mode 1, whose load is GAMMA times b t_f² f_y / m for f_y = 355 MPa."""
    tests = {"specimen": list("ABCDE"), "t_f [mm]": 10, "b [mm]": 110, "m [mm]": 40, "e [mm]": 45, "n_bolts": 2}
    tests |= {"bolt": "M20", "bolt_class": "8.8", "F_test [N]": GAMMA * 97_625}
    pd.DataFrame(tests | ({"f_y [MPa]": 355} if columns is None else columns)).to_csv("lab.csv", index=False)
    config = {"series": series or {"lab": SERIES}, **(sections or {}), "reliability": {"mine": ENTRY | entry}}
    write("config.yaml", yaml.safe_dump(config, sort_keys=False))


def error_here(model=None):
    config = config_here()
    entry = config.reliability["mine"]
    model = model or installed_models()[entry.model]
    inputs = design_cases(entry, model, config.statistics.all_variables).real.inputs
    specimens = {name: table for name, (_, table) in read_now(config, entry.model_error.series).items()}
    return error_from_series(entry.model_error, model, config, specimens, inputs, Intervals())


NOMINAL = {"lab": SERIES | {"provenance": {"nominal": ["f_y"]}}}


@pytest.mark.parametrize(
    ("columns", "series", "overstrength"),
    [
        ({"f_y [MPa]": 355, "steel": "S355"}, None, 1),  # measured
        ({"steel": "S355"}, None, 1.2),
        ({"f_y [MPa]": 355}, NOMINAL, 1.2),  # of an unknown grade, so that of the design cases counts
        ({"f_y [MPa]": 390, "steel": "S355"}, NOMINAL, 1.2),
        ({"steel": "S355", "provenance": "t_f (nominal)"}, None, 1.2 * 0.98**2),
    ],
)
def test_an_overstrength_is_not_counted_twice(columns, series, overstrength):
    make_study(columns, series)
    found = error_here()
    assert (found.mean, found.cov) == pytest.approx((GAMMA.mean() / overstrength, GAMMA.std(ddof=1) / GAMMA.mean()))


def test_lower_bounds_are_left_out_and_a_test_counts_once():
    stopped = {"f_y [MPa]": 355, "stopped": ["no"] * 4 + ["yes"]}
    make_study(stopped, {"lab": SERIES, "again": SERIES}, model_error={"series": ["lab", "again"]})
    found = error_here()
    assert found.mean == pytest.approx(GAMMA[:4].mean())
    assert "4 tests" in found.source and "Left out as lower bounds: 1." in found.notes


def test_only_the_chosen_modes_count():
    make_study({"f_y [MPa]": 355, "t_f [mm]": [10, 10, 10, 40, 40]}, model_error={"series": "lab", "modes": "1"})
    assert error_here().mean == pytest.approx(GAMMA[:3].mean())


def test_a_fitted_model_is_judged_by_fits_without_each_test():
    """ln γ of a test is then its distance from the mean of the other four."""
    variant = {"model": "zoetemeijer-yield", "fit": {"options": {"hardening": [0.5, 2.5]}}}
    make_study({"f_y [MPa]": 355, "t_f [mm]": 10}, sections={"models": {"variants": {"own": variant}}}, model="own")
    config = config_here()
    found = error_here(*fitted_now(config, [catalogue(config.models)["own"]]))
    held_out = np.exp(np.log(GAMMA) - (np.log(GAMMA).sum() - np.log(GAMMA)) / 4)
    assert found.cov == pytest.approx(held_out.std(ddof=1) / held_out.mean(), rel=1e-3)


def test_simulations_carry_the_error_of_their_solver(shipped):
    """The product of two independent errors. The solver's has a mean of 1.03 and a CoV of 0.11."""
    rows = shipped.frame("predictions").query("series == 'parametric' and model == 'en1993-ultimate'")
    gamma = rows.query("quantity == 'resistance' and not lower_bound")["gamma"]
    specimens = {"parametric": pd.read_pickle(shipped.ingested["parametric"] / "specimens.pickle")}
    given, model = ModelError(series=["parametric"]), installed_models()["en1993-ultimate"]
    found = error_from_series(
        given, model, shipped.config, specimens, [], Intervals(), load_accuracies(shipped.config, specimens, {})
    )
    assert found.mean == pytest.approx(1.01 * gamma.mean())
    assert 1 + found.cov**2 == pytest.approx((1 + 0.10**2) * (1 + gamma.var() / gamma.mean() ** 2))


MANY = {"from": "8 mm", "to": "20 mm", "steps": 20_000}
SIMULATED = {"lab": SERIES | {"origin": "simulation"}}


@pytest.mark.parametrize(
    ("changes", "key", "problem"),
    [
        ({"model": "en1993-metod1"}, ".model", "Did you mean"),
        ({"model": "zoetemeijer-service"}, ".model", "allowable load"),
        ({"model": "zoetemeijer-thickness"}, ".model", "gives no resistance"),
        ({"phi": 0.75}, "", "either `phi` or `gamma_M`"),
        ({"loads": "asce"}, ".loads", "asce7"),
        ({"load_ratios": [-1]}, ".load_ratios.0", "greater than or equal to 0"),
        ({"model_error": {"mean": 1.1}}, ".model_error", "give either"),
        ({"model_error": {"mean": 1.1, "cov": 12}}, ".model_error.cov", "less than or equal to 1"),
        ({"model_error": {"series": ["lap"]}}, ".model_error.series", "unknown series"),
        ({"model_error": {"series": ["lab"], "quantity": "stiffness"}}, ".model_error.quantity", "unknown quantity"),
        ({"model_error": {"series": ["lab"], "modes": ["3"]}}, ".model_error.series", "3 are needed"),
        ({"columns": {"f_y [MPa]": 355, "stopped": "yes"}}, ".model_error.series", "5 lower bounds"),
        ({"series": SIMULATED}, ".model_error.series", "against tests is not known"),
        ({"inputs": {"t_f": "10 mm"}}, ".inputs", "needs"),
        ({"inputs": T_STUB | {"e": "5 mm"}}, ".inputs", "no case can be built"),
        ({"inputs": T_STUB | {"phi": 0.9}}, ".inputs.phi", "does not read this factor"),
        (
            {"inputs": T_STUB | {"f_y": {"distribution": "normal", "mean": "400 MPa", "cov": 0.1}}},
            ".inputs.f_y",
            "nominal",
        ),
        ({"inputs": T_STUB | {"t_f": MANY}}, ".inputs", "above the limit"),
        ({"inputs": T_STUB | {"t_f": MANY | {"steps": 200}}, "samples": 1_000_000}, ".samples", "above the limit"),
    ],
)
def test_the_check_finds_each_error(tstub, changes, key, problem):
    make_study(**changes)
    code, _, messages = tstub("check")
    (error,) = (line for line in messages.splitlines() if line.startswith("error"))
    assert code == 1 and error.startswith("error: config.yaml, line ")
    assert f"reliability.mine{key}: " in error and problem in error


@pytest.mark.parametrize(
    ("inputs", "warning"),
    [({"e": ["5 mm", "45 mm"]}, "1 of 2 cases cannot be built"), ({"f_y": "420 MPa"}, "f_y: above the nominal value")],
)
def test_doubtful_cases_get_a_warning(tstub, inputs, warning):
    make_study(inputs=T_STUB | inputs)
    code, _, messages = tstub("check")
    assert code == 0 and warning in messages


def test_an_entry_without_its_database_is_set_aside(tstub):
    database = {"family": "joint", "format": "srconed", "file": "absent.xlsx"}
    make_study(series={"lab": SERIES, "database": database}, model="en1993-joint", model_error={"series": ["database"]})
    code, printed, _ = tstub("check")
    assert code == 0 and "reliability.mine is left out" in printed


def run_step():
    config = config_here()
    (name,) = config.reliability
    ingested = {series: Path("ingested", series) for series in config.series}
    for series, place in ingested.items():
        ingest_step(config, series, place)
    reliability_step(config, name, ingested, {}, Path("out"), Path("stored.pickle"))
    return pd.read_csv("out/beta.csv")


def test_the_example_of_the_docs_with_the_own_loads_of_the_docs():
    config = yaml.safe_load(documented("reliability.md", "yaml"))
    config["reliability"]["check"] |= yaml.safe_load(documented("reliability.md", "yaml", 1))
    write("config.yaml", yaml.safe_dump(config))
    assert run_step()[["load_ratio", "beta", "beta_sampling", "factor_for_target"]].notna().all(axis=None)


def test_the_tables_say_what_is_assumed_and_compile(folder):
    make_study(inputs=T_STUB | {"t_f": ["10 mm", "40 mm"]})
    needed = run_step().groupby("load_ratio")["factor_for_target"].max()
    text = Path("out/beta.md").read_text(encoding="utf-8")
    assert "on the resistance as a whole" in text and "assumed, because" in text and "Mode 3 governs a design" in text
    printed = [float(line.split("|")[5]) for line in text.splitlines() if line.startswith(("| 0.5 ", "| 4 "))]
    assert np.all((needed <= printed) & (needed + 0.01 > printed))  # rounded to the safe side
    assert_it_compiles("".join(file.read_text(encoding="utf-8") for file in Path("out").glob("*.tex")), folder)


@pytest.mark.slow
def test_the_workflow_reruns_protects_and_tidies():
    study = Path.cwd()
    make_study(sections={"figures": {"automatic": "overview"}})
    shutil.copy(ROOT / "Snakefile", study)
    snakemake(study, cores=["--cores", "1"])
    results = study / "results/reliability/mine"
    assert "reliability/mine/beta-against-load-ratio.png" in (study / "results/index.html").read_text(encoding="utf-8")
    before, own = pd.read_csv(results / "beta.csv"), write(results / "notes.txt", "mine")

    edit(study / "config.yaml", "gamma_M: 1.1", "gamma_M: 1.3")
    assert not any("lab" in job.split() for job in planned(study))
    snakemake(study, cores=["--cores", "1"])
    assert (pd.read_csv(results / "beta.csv")["beta"] > before["beta"]).all() and own.exists()

    write("config.yaml", (study / "config.yaml").read_text(encoding="utf-8").partition("reliability:")[0])
    assert "Removing results/reliability/mine" in snakemake(study, cores=["--cores", "1"])
    assert list(results.glob("[!.]*")) == [own]
