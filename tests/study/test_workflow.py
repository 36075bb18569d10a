"""Snakemake end to end, in a small study made from the examples in the docs."""

import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.helpers import (
    ROOT,
    WEB_CSV,
    assert_it_compiles,
    contents,
    documented,
    edit,
    planned,
    snakemake,
    write,
)
from tstubmodels.study.folder import create_study
from tstubmodels.study.jobs import plan_jobs

pytestmark = pytest.mark.slow

AWKWARD = ["A_1 & 50%", "<b>x</b>", "$x", "=1+1", r"$\oops$"]
VARIANT = "zoetemeijer-no-hardening"
REST = f"""
  odd: {{family: tstub, file: odd.csv, title: "<i>$odd$</i> Łódź ą Ж", curves: {{files: "curves/{{specimen}}.csv"}}}}
  webs: {{family: web, file: webs.csv}}
models:
  files: [my_model.py]
  variants:
    {VARIANT}: {{model: zoetemeijer-ultimate, options: {{hardening: 1.0}}}}
  skip: [zoetemeijer-ultimate, zoetemeijer-yield, zoetemeijer-service, aisc360-prying, aisc360-prying-ultimate,
    en1993-method1, en1993-method2, en1993-ultimate, piluso-2001, piluso-2001-stress-area, aisc-1978, aisc360-coped-web,
    csa-s16-block-shear, en1993-block-tearing, en1993-coped-web, ricles-yura-1980, ricles-yura-1980-reduced,
    shelton-yura-1981]
statistics: {{trends: [t_f], seed: 0}}
figures: {{units: US}}
dask: {{scheduler: local}}
sweeps:
  mine:
    models: [my-model]
    inputs: {{t_f: {{from: 5, to: 30, steps: 20, unit: mm}}, m: [30 mm, 40 mm], b: 90 mm, f_u: 430 MPa, n_bolts: 2,
      bolt: M16, bolt_class: "8.8"}}
    maps: [{{x: t_f, y: m, show: "my-model:mode", tests: true}}]
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = tmp_path_factory.mktemp("workflow") / "my study"
    create_study(study)
    shutil.copytree(ROOT / "tstubmodels", study / "library" / "tstubmodels")
    shutil.copytree(ROOT / "workflow", study / "library" / "workflow")
    example = documented("adding-a-series.md", "csv")
    write(study / "data/raw/my-lab/tests.csv", example)
    write(study / "my_model.py", documented("adding-a-model.md", "python"))
    write(study / "config.yaml", documented("adding-a-series.md", "yaml") + REST)
    write(study / "webs.csv", WEB_CSV)
    odd = pd.read_csv(study / "data/raw/my-lab/tests.csv").loc[[0, 1, 2, 0, 1]]
    odd.assign(**{"specimen": AWKWARD, "delta_test [mm]": 20}).to_csv(study / "odd.csv", index=False)
    displacement = np.linspace(0, 20, 400)
    curve = pd.DataFrame({"d [mm]": displacement, "F [kN]": np.interp(displacement, [0, 1, 20], [0, 150, 233])})
    write(study / "curves/$x.csv", curve.to_csv(index=False))
    assert snakemake(study, "results/index.html").count("warning: pdfLaTeX cannot set ą Ж") == 1
    return study


@pytest.fixture
def study(built, tmp_path):
    """The finished study, put back as it was after the test."""
    shutil.copytree(built, tmp_path / "kept")
    yield built
    shutil.rmtree(built)
    shutil.copytree(tmp_path / "kept", built)


def test_a_new_series_variant_and_model_are_everywhere(built):
    files = contents(built / "results")
    for name in ("predictions", "summary", "summary-pooled", "reliability", "trends", "ranking", "ratios-my-lab"):
        assert VARIANT.encode() in files[f"tables/{name}.csv"] and b"my-model" in files[f"tables/{name}.csv"]
    for figure in (
        f"series/my-lab/gamma-{VARIANT}-resistance",
        "pooled/tstub/trend-my-model-resistance",
        "series/odd/curves-1",
    ):
        assert all(f"figures/{figure}.{suffix}" in files for suffix in ("pdf", "svg", "png", "csv", "caption.txt"))
    predictions = pd.read_csv(built / "results/tables/predictions.csv").set_index(["series", "specimen", "model"])
    assert predictions.loc[[("my-lab", "A1", "my-model")], "predicted"].item() == pytest.approx(
        1.2 * 100 * 10.1**2 * 440 / 40e3
    )
    assert b"kip" in files["figures/series/my-lab/gamma-my-model-resistance.csv"]


def test_a_second_run_does_nothing_and_reads_no_data(built, monkeypatch):
    assert "Nothing to be done" in snakemake(built)
    monkeypatch.chdir(built)
    plan_jobs(Path("config.yaml"))  # the library is hashed once in each process
    monkeypatch.setattr("tstubmodels.cache.digests.sha256", None)
    monkeypatch.setattr("tstubmodels.study.check.load_series", None)
    assert plan_jobs(Path("config.yaml")).missing_stamps() == []


@pytest.mark.parametrize(
    ("file", "old", "new", "rerun", "kept"),
    [
        (
            "webs.csv",
            "340.5",
            "341.5",
            ["Reading webs", "Writing the tables"],
            ["Reading my-lab", "Running the sweep mine", "Pooling the tstub series", "Drawing odd"],
        ),
        ("my_model.py", "1.2}", "1.3}", ["Running the models on my-lab", "Running the sweep mine"], []),
        (
            "config.yaml",
            "seed: 0",
            "seed: 1",
            ["Computing the statistics of odd", "Pooling the tstub series"],
            ["Running the models on odd", "Running the sweep mine"],
        ),
        ("config.yaml", "units: US", "units: SI", ["Drawing odd"], ["Computing the statistics of odd"]),
        (
            "library/tstubmodels/parts/sections.csv",
            "IPE 400,400",
            "IPE 400,401",
            ["Reading webs", "Running the models on odd", "Running the sweep mine"],
            [],
        ),
    ],
)
def test_a_change_reruns_what_depends_on_it_even_without_snakemakes_records(study, file, old, new, rerun, kept):
    edit(study / file, old, new)
    shutil.rmtree(study / ".snakemake")
    jobs = planned(study)
    assert {*rerun, "Writing results/index.html"} <= jobs and not jobs & set(kept)


def test_a_bad_file_stops_the_run_before_anything_is_touched(study):
    edit(study / "webs.csv", "007,8.5", "007,thin")
    edit(study / "config.yaml", "trends:", "trend:")
    before = contents(study / "results"), contents(study / "data")
    output = snakemake(study, code=1)
    assert "webs.csv, row 3 (specimen 007), field t_w" in output and "Did you mean 'trends'" in output
    assert "Traceback" not in output and before == (contents(study / "results"), contents(study / "data"))


def test_an_error_of_a_figure_stops_the_run_before_any_job(study):
    edit(study / "webs.csv", "340.5", "341.5")
    edit(study / "config.yaml", "{units: US}", "{units: US, custom: {mine: {kind: curves, series: [webs]}}}")
    before = contents(study / "results"), contents(study / "data")
    assert "figures.custom.mine" in snakemake(study, code=1)
    assert before == (contents(study / "results"), contents(study / "data"))


def test_a_removed_series_leaves_the_results_and_figures_keep_their_bytes(study):
    before = contents(study / "results/figures/pooled/tstub")
    shutil.rmtree(study / "results/figures/pooled/tstub")
    edit(study / "config.yaml", "  webs: {family: web, file: webs.csv}\n", "")
    assert "Removing results/figures/series/webs, which the config no longer names" in snakemake(study)
    files = contents(study / "results")
    assert not [name for name in files if "web" in name] and b"webs" not in files["tables/predictions.csv"]
    assert contents(study / "results/figures/pooled/tstub") == before


def test_snakemake_report(study):
    snakemake(study, "--report", "report.html", cores=[])
    assert "gamma-my-model-resistance" in (study / "report.html").read_text(encoding="utf-8")


def test_names_stay_text_in_the_workbook(built):
    cells = openpyxl.load_workbook(built / "results/tables/tables.xlsx")["ratios-odd"]["A"][1:6]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD]


def test_figures_have_a_journals_width_and_embedded_fonts(built):
    for pdf in (built / "results/figures").rglob("*.pdf"):
        raw = pdf.read_bytes()
        width = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", raw)[1]) * 25.4 / 72
        assert min(abs(width - allowed) for allowed in (90, 140, 190)) < 1e-3
        assert int.from_bytes(pdf.with_suffix(".png").read_bytes()[16:20]) == round(15 * width)
        assert b"/Type3" not in raw and b"/FontFile2" in raw


def test_the_latex_tables_compile(built, tmp_path):
    tables = "\n\\clearpage\n".join(path.read_text(encoding="utf-8") for path in (built / "results").rglob("*.tex"))
    assert_it_compiles(tables, tmp_path)
    assert r"Francavilla et al. (2016)~\cite{Francavilla2016}" in tables and "francavilla-2016" not in tables
    bibliography = (built / "results/tables/references.bib").read_text(encoding="utf-8")
    assert all(f"{{{key}," in bibliography for key in re.findall(r"\\cite\{(.*?)\}", tables))
    assert all(text in tables for text in (r"A\_1 \& 50\%", r"\textless{}b\textgreater{}x", r"\$x", "=1+1"))
