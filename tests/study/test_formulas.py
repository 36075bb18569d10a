"""A formula of the config in the whole workflow."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from tests.config.test_formulas import CASE, EXAMPLE, SERIES
from tests.helpers import edit, snakemake, write, write_cases
from tstubmodels.cache.sweep_store import sweep_digest
from tstubmodels.study.folder import create_study
from tstubmodels.study.jobs import Jobs
from tstubmodels.study.opening import open_study

SWEEP = """figures: {automatic: overview}
sweeps:
  thin:
    models: [mine, mine-fitted]
    inputs: {t_f: [8 mm, 10 mm], b: 100 mm, m: 40 mm, e: 45 mm, f_u: 400 MPa, n_bolts: 2, bolt: M20, bolt_class: "8.8"}
"""
ONE_CORE = ["--cores", "1"]


def write_study(folder, more=""):
    write(folder / "config.yaml", EXAMPLE + SERIES + SWEEP + more)
    tests = [CASE | {"t_f": t_f, "F_test": 1.5 * 100 * t_f**2 * 400 / 40} for t_f in (8, 9, 10, 11, 12)]
    write_cases(folder / "lab.csv", "tstub", *tests)


def test_an_edit_changes_the_stamps_of_the_jobs_that_depend_on_it(folder):
    def stamps():
        study = open_study(Path("config.yaml"))
        jobs, sweep = Jobs(study), study.config.sweeps["thin"]
        dependent = [jobs.fit["mine-fitted"], jobs.compare["lab"], jobs.statistics["tstub"], jobs.sweep["thin"]]
        stored = sweep_digest(sweep, [study.models["mine-fitted"]])
        return {stored, *(job.stamp for job in dependent)}, {jobs.ingest["lab"].stamp, jobs.sweep["other"].stamp}

    other = SWEEP.partition("sweeps:\n")[2].replace("thin", "other")
    write_study(folder, other.replace("mine, mine-fitted", "zoetemeijer-ultimate"))
    dependent, independent = stamps()
    edit(Path("config.yaml"), "f_u / 4", "f_u / 5")
    assert stamps()[0].isdisjoint(dependent) and stamps()[1] == independent


@pytest.mark.slow
@pytest.mark.parametrize("scheduler", ["threads", "local"])
def test_the_results_follow_an_edit(tmp_path, scheduler):
    def weakest():
        return pd.read_csv(tmp_path / "results/sweeps/thin/summary.csv")["min"].tolist()[:2]

    create_study(tmp_path)
    write_study(tmp_path, f"dask: {{scheduler: {scheduler}}}\n")
    targets = [] if scheduler == "threads" else ["results/sweeps/thin"]
    assert "dimensions" not in snakemake(tmp_path, *targets, cores=ONE_CORE)
    assert weakest() == approx([1.2 * 64, 1.5 * 64], rel=1e-3)
    edit(tmp_path / "config.yaml", "k * 4 * M_u / m", "k * 3 * M_u / 40")
    assert "the dimensions do not fit" in snakemake(tmp_path, *targets, cores=ONE_CORE)
    assert weakest() == approx([0.9 * 64, 1.5 * 64], rel=1e-3)
    if not targets:
        summary = pd.read_csv(tmp_path / "results/tables/summary.csv")
        assert summary.set_index("model")["mean"]["mine"] == approx(1.5 / 0.9, rel=1e-3)
        assert "mine" in set(pd.read_csv(tmp_path / "results/tables/reliability.csv")["model"])
        assert "Our formula" in (tmp_path / "results/index.html").read_text(encoding="utf-8")
