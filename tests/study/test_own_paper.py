"""A user's own groups, simulations, bolt forces and Word document. Every number is made up."""

import pickle
import re
import zipfile
from collections import defaultdict

import docx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.helpers import write
from tests.steps import Carried, config_here
from tstubmodels.config.catalogue import catalogue
from tstubmodels.core.errors import InputError
from tstubmodels.report.manuscript import write_manuscript
from tstubmodels.study.intermediate import load
from tstubmodels.study.opening import Study
from tstubmodels.study.simulations import checked_requests
from tstubmodels.study.steps.reliability import reliability_step
from tstubmodels.study.steps.series_figures import series_figures_step

NAMES, THICKNESS, BATCH = ["A1", "A2", "A3", "A4", "B1", "B2"], [8, 9, 10, 11, 8, 10], "AaAABb"
PEAKS, RATIOS = np.array([100, 120, 150, 175, 150, 240.0]), np.array([1.0, 1.1, 1.05, 0.95, 1.1, 1.0])
CONSTANTS = "{b: 100 mm, m: 40 mm, e: 35 mm, r: 10 mm, n_bolts: 4, pitch: 50 mm, bolt: M20, bolt_class: '10.9'}"
CONFIG = f"""
series:
  lab:
    family: tstub
    file: lab.csv
    labels: [Batch]
    constants: {CONSTANTS}
    curves: {{files: "lab/{{specimen}}.csv", channels: {{bolt_force: [Bolt 1, Bolt 2]}}}}
  fe:
    {{family: tstub, file: fe.csv, origin: simulation, validates: lab, title: Our model, constants: {CONSTANTS},
     curves: {{files: "fe/{{specimen}}.csv", channels: {{bolt_force: [Bolt 1, Bolt 2]}}}}}}
  study: {{family: tstub, file: study.csv, origin: simulation, validated_by: fe, constants: {CONSTANTS}}}
tables:
  custom:
    specimens: {{kind: specimens, series: [lab], where: {{Batch: B}}}}
    results: {{kind: results, series: [lab], where: {{tags: painted}}}}
    by-batch: {{series: [lab], models: [en1993-ultimate], by: Batch}}
    by-steel: {{series: [lab], models: [en1993-ultimate], by: steel}}
    factors: {{kind: design-values, series: [lab], models: [en1993-ultimate], where: {{Batch: A}}}}
"""


def record(peak):
    """The two bolts differ, and their mean is 0.35 F. So the four bolts carry 1.4 F."""
    points = zip(
        [0, 0.2, 0.4, 0.8, 2, 5, 12, 20, 21], peak * np.array([0, 0.2, 0.4, 0.6, 0.66, 0.75, 0.9, 1, 0.6]), strict=True
    )
    rows = "".join(f"{x},{force},{0.3 * force},{0.4 * force}\n" for x, force in points)
    return f"Displacement [mm],Load [kN],Bolt 1 [kN],Bolt 2 [kN]\n{rows}"


def write_study(more=""):
    table = pd.DataFrame({"specimen": NAMES, "t_f [mm]": THICKNESS, "steel": ["S275"] * 4 + ["S690"] * 2})
    table = table.assign(**{"f_y [MPa]": [300] * 4 + [720] * 2, "f_u [MPa]": [440] * 4 + [800] * 2})
    write(
        "lab.csv",
        table.assign(Batch=list(BATCH), tags=["painted, new", "", "new", "", "painted", ""]).to_csv(index=False),
    )
    write("fe.csv", table.to_csv(index=False))
    write("study.csv", table.assign(**{"F_test [kN]": PEAKS}).to_csv(index=False))
    for name, peak, ratio in zip(NAMES, PEAKS, RATIOS, strict=True):
        write(f"lab/{name}.csv", record(peak))
        write(f"fe/{name}.csv", record(peak / ratio))
    write("config.yaml", CONFIG + more)


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("paper"))
        write_study()
        return Carried(config_here(), folder)


def mode_1(t_f, f_u):
    return 100 * np.array(t_f) ** 2 * f_u / 40 / 1000


def test_a_label_and_a_steel_group_a_table(paper):
    gamma = PEAKS / mode_1(THICKNESS, np.array([440] * 4 + [800] * 2))
    by_batch, by_steel = paper.frame("custom/by-batch"), paper.frame("custom/by-steel")
    assert dict(zip(by_batch["Batch"], by_batch["mean"], strict=True)) == approx(
        {"A": gamma[:4].mean(), "B": gamma[4:].mean()}
    )
    assert list(by_steel["steel"]) == ["S275", "S690"] and list(by_steel["mean"]) == approx(list(by_batch["mean"]))
    predicted = mode_1(THICKNESS[:4], 440)
    (factors,) = paper.frame("custom/factors").itertuples()
    assert (factors.n, factors.b) == (4, approx(PEAKS[:4] @ predicted / (predicted @ predicted)))


def test_the_tables_of_specimens_and_results(paper):
    specimens, results = paper.tables["custom/specimens"].shown, paper.tables["custom/results"].shown
    assert specimens[["Specimen", "Batch", "t_f (mm)", "m (mm)", "f_y (MPa)"]].to_numpy().tolist() == [
        ["B1", "B", "8", "40", "720"],
        ["B2", "B", "10", "40", "720"],
    ]
    assert list(results["Specimen"]) == ["A1", "B1"] and list(results["Resistance (kN)"]) == ["100", "150"]
    assert list(results["Stiffness (kN/mm)"]) == ["100", "150"]  # 0.4 F at 0.4 mm
    assert list(results["Displacement (mm)"]) == ["20.5"] * 2  # where the load has fallen to 80 %


def test_where_chooses_the_simulated_specimens_and_those_of_a_fit(folder, tstub):
    fit = "{model: mine, fit: {options: {k: [0.1, 3]}, series: [lab], where: {Batch: B}}}"
    formula = "{family: tstub, level: ultimate, options: {k: 1}, resistance: 'k * b * t_f^2 * f_u / m'}"
    write_study("simulations: {own: {series: lab, where: {steel: S690}}}\n")
    config = config_here()
    requests = checked_requests(Study("config.yaml", config, {}, catalogue(config.models)), "own")
    assert [request.specimen for request in requests if "where" not in request.refusal] == ["B1", "B2"]
    write_study(f"models: {{formulas: {{mine: {formula}}}, variants: {{fitted: {fit.replace('B}', 'C}')}}}}}")
    code, _, messages = tstub("check")
    assert code and "no test has the Batch 'C'" in messages


def test_the_validation_table_and_the_design_values_that_follow(paper):
    rows = paper.frame("validation-fe").query("quantity == 'resistance'")
    assert list(rows["ratio"]) == approx(RATIOS) and list(rows["simulation"]) == approx(PEAKS / RATIOS)
    cov = RATIOS.std(ddof=1) / RATIOS.mean()
    assert [rows["mean"].iloc[0], rows["cov"].iloc[0]] == approx([RATIOS.mean(), cov])
    designed = paper.frame("reliability").query("origin == 'simulation'")
    assert set(designed["series"]) == {"study"}
    assert designed[["simulation_bias", "simulation_cov"]].to_numpy() == approx(
        np.tile([RATIOS.mean(), cov], (len(designed), 1))
    )
    assert set(paper.frame("summary-pooled").query("model == 'en1993-ultimate' and quantity == 'resistance'")["n"]) <= {
        6
    }


def test_a_name_without_a_partner_and_an_input_that_differs_are_reported(folder):
    write_study()
    write("fe.csv", (folder / "fe.csv").read_text().replace("A2,9,", "A2,9.5,").replace("B2,", "B9,"))
    (folder / "fe/B2.csv").rename(folder / "fe/B9.csv")
    warnings = " ".join(load(Carried(config_here(), folder).compared["lab"], "warnings")["warning"])
    assert "t_f differs from that of the test for A2: 9.5 mm against 9 mm" in warnings
    assert "have no simulation: B2" in warnings and "have no test in lab: B9" in warnings


def test_the_prying_factor_is_compared_like_any_quantity(paper):
    rows = paper.frame("predictions").query("series == 'lab' and quantity == 'ultimate_prying_factor'")
    assert list(rows["test"].unique()) == approx([1.4] * rows["test"].nunique())
    # In mode 1, Q = M/n on each side and F = 4M/m.
    assert rows.query("model == 'en1993-ultimate'")["predicted"].iloc[0] == approx(1 + 40 / (2 * 35))


def curves_of(paper, folder, **entry):
    notices = paper.draw_custom(folder, figures={"custom": {"mine": {"kind": "curves", "series": ["lab"]} | entry}})
    return pd.read_csv(folder / "mine.csv"), notices


def test_any_two_channels_of_tests_models_and_simulations(paper, tmp_path):
    models = ["fe", "francavilla-2016", "en1993-ultimate", "piluso-2001"]
    rows, notices = curves_of(paper, tmp_path, models=models, x="force", y="prying_force", where={"specimen": "A1"})
    by_source = dict(list(rows.groupby("source")))
    for source in ("test", "fe"):
        assert list(by_source[source]["prying_force [kN]"]) == approx(list(0.4 * by_source[source]["force [kN]"]))
    assert len(by_source["francavilla-2016"]) > 10
    ((force, prying),) = by_source["en1993-ultimate"][["force [kN]", "prying_force [kN]"]].to_numpy()
    assert [force, prying] == approx([mode_1(8, 440), mode_1(8, 440) * 40 / 70], rel=1e-4)
    assert "piluso-2001" in by_source or "piluso-2001 is not shown" in " ".join(notices)


def test_a_wrong_channel_gets_a_suggestion(folder, tstub):
    write_study("figures: {custom: {mine: {kind: curves, y: bolt_forces}}}")
    code, _, messages = tstub("check")
    assert code and "'bolt_force'" in messages


def test_an_input_error_of_a_figure_without_the_channel(paper, tmp_path):
    with pytest.raises(InputError, match="none of these tests has a curve"):
        curves_of(paper, tmp_path, series=["study"], models=[], y="bolt_force")


def test_the_word_document(paper, tmp_path):
    for name in ("first.docx", "second.docx"):
        write_manuscript(paper.titles, paper.tables, defaultdict(list), tmp_path / name)
    assert (tmp_path / "first.docx").read_bytes() == (tmp_path / "second.docx").read_bytes()
    document = docx.Document(tmp_path / "first.docx")
    heading, first = ([cell.text for cell in row.cells] for row in document.tables[0].rows[:2])
    assert dict(zip(heading, first, strict=True))["tf (mm)"] == "8"
    assert any(
        run.font.subscript and run.text == "f"
        for cell in document.tables[0].rows[0].cells
        for run in cell.paragraphs[0].runs
    )
    text = re.sub("<[^>]+>", "", zipfile.ZipFile(tmp_path / "first.docx").read("word/document.xml").decode())
    assert "_" not in text and not [name for name in paper.titles.models if "-" in name and name in text]
    assert "Validation of the finite-element model" in text and "Francavilla" in document.paragraphs[-1].text + text


def test_each_curve_is_drawn_beside_its_simulation(paper, tmp_path):
    config = paper.config.model_copy(deep=True)
    config.figures.automatic = "overview"
    series_figures_step(config, "lab", {"lab": 0}, paper.ingested["lab"], paper.compared["lab"], tmp_path / "lab")
    peaks = pd.read_csv(tmp_path / "lab/validation-fe-1.csv").groupby(["source", "specimen"])["force [kN]"].max()
    assert list(peaks["test"]) == approx(PEAKS) and list(peaks["fe"]) == approx(PEAKS / RATIOS, rel=1e-4)


def test_a_validated_study_gives_the_model_error_of_a_reliability_index(paper, tmp_path):
    inputs = {"t_f": "10 mm", "b": "100 mm", "m": "40 mm", "e": "35 mm", "n_bolts": "4", "bolt": "M20", "steel": "S275"}
    entry = {
        "model": "en1993-ultimate",
        "inputs": inputs | {"bolt_class": "10.9"},
        "model_error": {"series": ["study"]},
    }
    config, _ = paper.with_sections({"reliability": {"mine": entry | {"loads": "asce7", "phi": 0.75, "target": 4}}})
    reliability_step(
        config, "mine", {"study": paper.ingested["study"]}, paper.validations, tmp_path / "out", tmp_path / "p"
    )
    gamma = PEAKS / mode_1(THICKNESS, np.array([440] * 4 + [800] * 2))
    error = pd.read_csv(tmp_path / "out/variables.csv").set_index("variable").loc["model_error"]
    assert error["bias"] == approx(gamma.mean() * RATIOS.mean())

    tables = {f"reliability/mine/{table.name}": table for table in pickle.loads((tmp_path / "p").read_bytes())}
    write_manuscript(paper.titles, paper.tables | tables, defaultdict(list), tmp_path / "paper.docx")
    variables = docx.Document(tmp_path / "paper.docx").tables[-1].columns[0].cells
    assert {"u", "ub"} <= {run.text for cell in variables for run in cell.paragraphs[0].runs if run.font.subscript}
