"""Every request in the config takes effect or gets a warning, and one cause gives one error."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from tests.helpers import ROOT, T_STUB, one, write, write_cases
from tests.steps import Carried, config_here, made_up_tstubs
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.titles import Titles
from tstubmodels.study.closing_lines import summary_of_run

LAB = "series: {lab: {family: tstub, file: tests.csv}}\n"
FIXED = "b: 100 mm, m: 40 mm, e: 40 mm, f_y: 300 MPa, n_bolts: 2, bolt: M20, bolt_class: '8.8'"


def figure(text):
    with_deformation = LAB.replace("}}", ", constants: {delta_test: 20 mm}}}")  # a figure of curves needs one
    return with_deformation + f"figures: {{custom: {{mine: {{{text}}}}}}}"


def sweep(text, model="en1993-method1"):
    return f"sweeps: {{s: {{models: [{model}], inputs: {{t_f: [9 mm, 12 mm], {FIXED}}}, {text}}}}}\n"


@pytest.fixture
def lab(folder):
    made_up_tstubs("tests.csv", 2, 3, within=0.1)
    return folder


@pytest.mark.parametrize(
    ("config", "warning"),
    [
        (figure("kind: curves, models: [piluso-2001, en1993-ultimate]"), "en1993-ultimate gives no curve"),
        (figure("kind: curves, panels: model"), "mine.panels: has no effect"),
        (figure("kind: curves, colour: mode"), "mine.colour: has no effect"),
        (figure("kind: programmes, outliers: 2"), "mine.outliers: has no effect"),
        (figure("kind: distribution, y_range: [0, 2]"), "mine.y_range: has no effect"),
        (figure("models: [piluso-2001, demonceau-four-bolt]"), "demonceau-four-bolt is not shown"),
        (LAB + "tables: {custom: {mine: {kind: ratios, by: programme}}}", "mine.by: has no effect"),
        (LAB.replace("}}", ", sheet: Tests}}"), "`sheet`: has no effect"),
        (LAB.replace("}}", ", fill_down: [pitch]}}"), "no column pitch"),
        (LAB.replace("}}", ", units: {pitch: mm}}}"), "no column pitch"),
        (
            LAB + "statistics: {variables: {t_f: {cov: 0, source: a, grades: {S355: {cov: 0, source: a}}}}}",
            "t_f has no such grade",
        ),
        (sweep("lines: [{x: t_f, show: 'en1993-method1:resistance', tests: true}]"), "0.tests: has no effect"),
        (sweep("seed: 3"), "s.seed: has no effect"),
        (sweep("maps: [{x: t_f, y: bolt, show: 'en1993-method1:mode', bins: 9}]"), "bins: has no effect"),
    ],
)
def test_a_key_without_effect_gets_a_warning_and_no_error(lab, tstub, config, warning):
    write("config.yaml", config)
    code, _, said = tstub("check")
    assert code == 0 and warning in said


def test_the_shipped_config_has_no_such_key(in_checkout, tstub):
    assert "no effect" not in tstub("check")[2]


USERS = "titles: {models: {mine: Mine}}\n" + LAB.replace("}}", ", own_models: [mine]}}") + sweep("title: a", "mine")


@pytest.mark.parametrize(
    "config",
    [
        USERS + "models: {variants: {mine: {model: en1993-metod1}}}",
        USERS + "models: {variants: {mine: {model: en1993-method1, optons: {k2: 1}}}}",
        USERS + "models: {files: [broken.py], variants: {other: {model: mine}}, skip: [mine]}",
        "series: {lab: {family: tstub, fle: tests.csv, file: tests.csv}}\ntitles: {series: {lab: Ours}}\n"
        "models: {variants: {mine: {model: zoetemeijer-ultimate, fit: {options: {hardening: [1, 2]}, series: [lab]}}}}",
        sweep("title: a", "en1993-metod1"),
        sweep("lines: [{x: t_f, show: 'en1993-method1:F_T3 / gauge'}]").replace("b: 100", "gauge: 0 mm, b: 100"),
        LAB + sweep("lines: [{x: t_f, show: 'en1993-method1:resistance', tests: [lob]}]"),
        LAB + sweep("maps: [{x: t_f, y: bolt, show: 'en1993-method1:mode', tests: {lab: true}}]"),
    ],
)
def test_one_cause_gives_one_error(lab, tstub, config):
    write("broken.py", "1 / 0")
    write("config.yaml", config)
    code, _, said = tstub("check")
    assert code == 1 and said.count("error: ") == 1, said


def test_an_unknown_choice_lists_the_choices(lab, tstub):
    write("config.yaml", figure("kind: ration"))
    assert "Did you mean 'ratio'? Choose from: ratio, trend, distribution" in tstub("check")[2]


def test_a_doubtful_value_is_reported_with_the_file_that_held_it(lab, tstub):
    pd.read_csv("tests.csv").drop(columns="F_test [N]").to_csv("tests.csv", index=False)
    for specimen in range(6):
        write(f"curves/{specimen}.csv", "d [mm],F [kN]\n" + "".join(f"{x},{min(x, 4 + x / 20)}\n" for x in range(30)))
    write("config.yaml", LAB.replace("}}", ", curves: {files: 'curves/{specimen}.csv'}, constants: {E: 210 MPa}}}"))
    said = [line for line in tstub("check")[2].splitlines() if "unit" in line]
    (of_load,) = (line for line in said if "field F_test" in line)
    assert of_load.startswith("warning: curves/0.csv") and "6 curves" in of_load
    assert any(line.startswith("warning: config, `constants` for tests.csv, field E") for line in said)


def test_add_says_which_inputs_would_be_assumed(lab, tstub):
    said = tstub("add", "tests.csv")[1]
    assert "# piluso-2001: runs with assumed values for r, E_h" in said and "# en1993-method1: has its inputs" in said


def test_explain_shows_the_working_of_every_compared_number(lab, tstub):
    write("config.yaml", LAB.replace("}}", ", constants: {K_test: 100 kN/mm}}}"))
    rows = Carried(config_here(), lab / "steps").frame("predictions").query("specimen == '0'")
    assert ("en1993-method2", "stiffness") in zip(rows["model"], rows["quantity"], strict=True)
    for row in rows.itertuples():
        text = tstub("explain", row.model, "lab", "0")[1]
        assert f"{row.predicted:.5g} {row.unit}" in text and f"γ = {row.gamma:.3f}" in text


def test_design_values_have_a_variability_unless_it_is_switched_off(lab):
    write("config.yaml", LAB)
    assert (Carried(config_here(), lab / "steps").frame("reliability")["V_rt"] > 0.03).all()
    none = ", ".join(f"{name}: {{cov: 0, source: none}}" for name in ("f_y", "f_u", "f_ub", "t_f"))
    write("config.yaml", LAB + f"statistics: {{variables: {{{none}}}}}")
    table = Carried(config_here(), lab / "steps").tables["reliability"]
    assert table.frame["note"].str.contains("V_rt = 0").all() and "V_rt = 0" in " ".join(table.notes)


@pytest.mark.parametrize(
    "second",
    [
        "file: tests.csv",
        "file: copy.csv",
        "file: tests.csv, columns: {programme: ignore}",
        "file: tests.csv, exclude: {'0': a}",
    ],
)
def test_a_test_counts_once(lab, second, capsys):
    write("copy.csv", (lab / "tests.csv").read_text(encoding="utf-8"))
    rest = "tables: {custom: {all: {by: none}}}\nstatistics: {calibrations: [{model: zoetemeijer-ultimate, option: hardening, range: [1, 2]}]}"  # noqa: E501
    write("config.yaml", LAB + rest)
    once = Carried(config_here(), lab / "once")
    write("config.yaml", LAB.replace("}}", f"}}, again: {{family: tstub, {second}}}}}") + rest)
    twice = Carried(config_here(), lab / "twice")
    for name in ("summary-pooled", "summary-by-programme", "ranking", "custom/all", "calibration"):
        pd.testing.assert_frame_equal(twice.frame(name), once.frame(name))
    pooled = [study.frame("reliability").query("series == 'all tstub'")["gamma_M"].tolist() for study in (once, twice)]
    assert pooled[0] == pooled[1] and set(twice.frame("summary")["series"]) == {"lab", "again"}
    said = summary_of_run(twice.config, twice.frame("predictions"), twice.frame("coverage"))
    assert "Compared: 6 tests" in said and "left out" not in said


def test_other_tests_with_the_same_names_and_programme_count_too(lab):
    made_up_tstubs("more.csv", 2, 3, within=0.2)
    write("config.yaml", LAB.replace("}}", "}, more: {family: tstub, file: more.csv}}"))
    assert set(Carried(config_here(), lab / "steps").frame("summary-pooled")["n"]) == {12}


@pytest.mark.parametrize(("factor", "is_suspected"), [(0.2, False), (5, False), (0.1, True), (25.4, True)])
def test_a_unit_is_suspected_only_if_one_could_explain_gamma(lab, tstub, factor, is_suspected):
    case = T_STUB | {"t_f": 10}
    found = one("francavilla-2016", case)
    write_cases(
        "tests.csv", "tstub", case | {"F_test": found["resistance"], "delta_test": factor * found["displacement"]}
    )
    write("config.yaml", LAB + "models: {skip: [piluso-2001, piluso-2001-stress-area]}")
    assert ("field delta_test: γ is about" in tstub("check")[2]) == is_suspected


def test_cyclic_tests_are_listed_but_pooled_only_on_request(lab):
    made_up_tstubs("cycle.csv", 2, 3, within=0.2)
    write(
        "config.yaml",
        "series: {lab: {family: tstub, file: tests.csv}, cyclic: {family: tstub, file: cycle.csv, loading: cyclic}}\n"
        "tables: {custom: {usual: {by: none}, both: {by: none, series: [lab, cyclic]}}}",
    )
    carried = Carried(config_here(), lab / "steps")
    assert [set(carried.frame(name)["n"]) for name in ("custom/usual", "summary_pooled", "custom/both")] == [
        {6},
        {6},
        {12},
    ]
    programmes = carried.frame("summary_by_programme").query("model == 'piluso-2001' and programme == 'Laboratory 1'")
    assert programmes[["loading", "n"]].values.tolist() == [["monotonic", 3], ["cyclic", 3]]


def test_models_and_series_that_would_share_a_title_are_told_apart():
    fit = {"model": "zoetemeijer-ultimate", "fit": {"options": {"hardening": [1, 2]}}}
    series = {"family": "tstub", "file": "", "title": "Ours"}
    config = Config.model_validate({"models": {"variants": {"a": fit, "b": fit}}, "series": {"x": series, "y": series}})
    titles = Titles(config, catalogue(config.models))
    assert len({(model.family, titles.model(name)) for name, model in titles.models.items()}) == len(titles.models)
    assert [titles.model("a"), titles.series("y")] == ["Zoetemeijer, ultimate (fitted) [a]", "Ours [y]"]


@pytest.mark.parametrize("stiffener", [0, 0.0, False, "no"])
def test_yes_and_no_may_be_numbers(stiffener):
    joint = {"beam": "IPE 400", "column": "HEB 300", "t_p": 30, "b_p": 220, "gauge": 110, "y_1": 60, "bolt": "M30"}
    joint |= {"bolt_class": "10.9", "steel": "S275", "steel_beam": "S355", "steel_c": "S235"}
    plain, given, stiffened = (
        one("en1993-joint", joint | more)["F_column_row_1"]
        for more in ({}, {"tension_stiffener": stiffener}, {"tension_stiffener": 1})
    )
    assert plain == given < stiffened


@pytest.mark.slow
def test_the_models_run_without_compilation():
    web = {"rows": 3, "span": 150, "eccentricity": 60}
    cases = [
        ("francavilla-2016", T_STUB, "resistance"),
        ("piluso-2001", T_STUB, "displacement"),
        ("bolt-group-ic", web, "C"),
    ]
    code = f"from tests.helpers import one\nfor model, case, output in {cases}: print(one(model, case)[output])"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, cwd=ROOT
    )
    assert list(map(float, printed.split())) == approx([one(model, case)[output] for model, case, output in cases])


@pytest.mark.slow
def test_a_full_disk_under_a_command_is_one_line():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [sys.executable, "-c", "import tstubmodels.cli as c; raise SystemExit(c.main(['models']))"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr) == (1, "error: the disk is full. Free some space.\n")
