import io
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from tests.helpers import ROOT, WEB_CSV, documented, write
from tstubmodels.core.declare.registry import installed_models

SERIES = "series:\n  lab:\n    family: web\n    file: tests.csv\n"


def test_models_lists_every_model(tstub, folder):
    code, out, _ = tstub("models")
    assert code == 0 and all(
        f"{name}  ({model.family}, {model.level})" in out for name, model in installed_models().items()
    )


def test_predict_adds_columns_and_keeps_the_files_own(tstub, folder):
    code, out, _ = tstub("predict", "en1993-block-tearing", write("tests.csv", WEB_CSV))
    table = pd.read_csv(io.StringIO(out), dtype={"specimen": str})
    assert code == 0 and list(table.columns[:16]) == WEB_CSV.splitlines()[0].split(",")
    assert list(table["specimen"]) == ["18-1", "007", "8.8", "W4"]
    assert table["resistance [kN]"][0] == approx(8.5 * (0.5 * 455.5 * 24 + 310 * 135 / 3**0.5) / 1e3)
    assert tstub("predict", "en1993-block-tearing", write("again.csv", out))[1] == out


def test_predict_leaves_out_a_summary_row(tstub, folder):
    code, out, err = tstub("predict", "en1993-block-tearing", write("tests.csv", WEB_CSV.replace("W4", "Mean")))
    assert code == 0 and "\nMean," not in out and "tests.csv, row 5" in err and "summary row" in err


def test_predict_prints_a_unit_once_that_two_header_rows_give(tstub, folder):
    table = "t_f [mm],m,e,b,f_y,n_bolts,bolt,bolt_class\nmm,mm,mm,mm,MPa,,,\n12,40,35,100,355,2,M20,8.8\n"
    assert tstub("predict", "en1993-method1", write("tests.csv", table))[1].startswith("t_f [mm],m [mm],e [mm],")


def test_predict_keeps_every_row_of_a_long_table_and_loads_no_slow_library(folder):
    rows = [f"S{i},{8 + i / 1000},40,35,100,355,2,M20,8.8" for i in range(4001)]
    rows[3000] = rows[3000].replace("S3000", '"a, b"')
    write("long.csv", "\n".join(["specimen,t_f [mm],m [mm],e [mm],b [mm],f_y [MPa],n_bolts,bolt,bolt_class", *rows]))
    script = "import sys, tstubmodels.cli as c; c.main(); assert not {'pandas', 'pint'} & set(sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", script, "predict", "en1993-method1", "long.csv"], text=True)
    assert all(line.startswith(f"{row},") for line, row in zip(out.splitlines()[1:], rows, strict=True))
    table = pd.read_csv(io.StringIO(out))
    assert table["F_T1 [kN]"].to_numpy() == approx(100 * table["t_f [mm]"].to_numpy() ** 2 * 355 / 40 / 1e3)


@pytest.mark.parametrize("n_bolts", [[2, 2, 2], [2, 4, 2], [2, 2, 4]])
def test_predict_prints_a_result_that_all_or_most_rows_share(tstub, folder, n_bolts):
    rows = [f"{12 + i},40,35,200,355,{n},M20,8.8" for i, n in enumerate(n_bolts)]
    write("tests.csv", "\n".join(["t_f [mm],m [mm],e [mm],b [mm],f_y [MPa],n_bolts,bolt,bolt_class", *rows]))
    table = pd.read_csv(io.StringIO(tstub("predict", "en1993-method1", "tests.csv")[1]))
    assert list(table["F_T3 [kN]"]) == approx([n * 0.9 * 800 * 245 / 1e3 for n in n_bolts])


def test_predict_names_what_is_missing_and_writes_nothing(tstub, folder):
    write("tests.csv", WEB_CSV.replace("007,8.5", "007,-"))
    code, out, err = tstub("predict", "aisc-1978", "tests.csv")
    assert (code, out) == (1, "") and "tests.csv, row 3 (specimen 007): aisc-1978 needs t_w" in err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (
            ("zoetemeijer-ultimate", "stevin-6-72-13", "HE240B-T25"),
            ["Eq. 1a", "282 MPa", "measured", "mode B of the column flange, 626"],
        ),
        (("francavilla-2016", "stevin-6-72-13", "T17"), ["assumed: 2974.5"]),
        (("shelton-yura-1981", "texas-single-row", "18-1"), ["Eq. 4.8", "Governs: mode web shear", "a lower bound"]),
    ],
)
def test_explain(tstub, in_checkout, arguments, expected):
    code, out, _ = tstub("explain", *arguments)
    assert code == 0 and all(text in out for text in expected)


def test_the_shipped_study_checks_clean(tstub, in_checkout):
    code, out, err = tstub("check")
    assert (code, err) == (0, "") and "No errors" in out


def test_check_reports_every_error_at_once(tstub, folder):
    write("tests.csv", WEB_CSV.replace("007,8.5", "007,thin").replace("290,440,512", "290,240,512"))
    write("short.csv", WEB_CSV.replace("t_w", "Dicke"))
    more = (
        "  short: {family: web, file: short.csv}\n  gone: {family: web, file: test.csv}\n  odd: {famly: web, file: x}\n"
    )
    write("config.yaml", SERIES + more + "figure: {}\nmodels:\n  variants:\n    v: {model: aisc-1987}\n")
    code, _, err = tstub("check")
    assert code == 1
    for message in (
        "tests.csv, row 3 (specimen 007), field t_w",
        "tests.csv, row 4 (specimen 8.8), field f_u",
        "short.csv, row 1, field t_w: missing",
        "test.csv: no such file. Did you mean 'tests.csv'?",
        "line 7, series.odd.famly: unknown key. Did you mean 'family'?",
        "line 8, figure: unknown key. Did you mean 'figures'?",
        "line 11, models.variants.v: unknown model 'aisc-1987'. Did you mean 'aisc-1978'?",
    ):
        assert message in err


def test_a_gamma_near_1000_is_a_warning(tstub, folder):
    write("tests.csv", WEB_CSV.replace("F_test [kN]", "F_test [MN]"))
    write("config.yaml", SERIES)
    code, _, err = tstub("check")
    assert code == 0 and "row 2 (specimen 18-1), field F_test: γ is about 1" in err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("m, f_u, n", "m, fu, n", "unknown input 'fu'"),
        ("import numpy", "import nompy", "mine.py, line 1"),
        ("= factor", "= facter", "line 8"),
        ("    F_bolts =", "    t_f *= 2\n    F_bolts =", "read-only"),
        ("lambda m, t_f:", "lambda m, tf:", "unknown name in a limit 'tf'"),
        ("t_f)),),", "t_f))),", "must be a tuple"),
        ('"mode": mode,', '"mode": mode + 1,', "Number its labels from 0"),
    ],
)
def test_a_mistake_in_a_users_model_is_located(tstub, folder, old, new, message):
    write("mine.py", documented("adding-a-model.md", "python").replace(old, new))
    write("tests.csv", documented("adding-a-series.md", "csv"))
    write("config.yaml", SERIES.replace("web", "tstub") + "models: {files: [mine.py]}")
    code, _, err = tstub("check")
    assert code == 1 and message in err


@pytest.mark.parametrize(
    ("family", "row", "summary"),
    [
        ("tstub", "A,15,110,40,45,,2,M20,8.8,,,300,450,,250,,,2,no", "12 of 13"),
        ("web", "A,8.5,400,40,120,40,35,3,1,150,,60,M20,8.8,22,310,455,340,block shear,no", "11 of 12"),
    ],
)
def test_template_then_add_then_check(tstub, folder, family, row, summary):
    write("my lab.csv", tstub("template", family)[1] + row)
    write("config.yaml", tstub("add", "my lab.csv")[1])
    code, out, err = tstub("check")
    assert (code, err) == (0, "") and f"my-lab: 1 specimens, {summary} models" in out


def test_init_does_not_overwrite(tstub, folder):
    assert tstub("init", "study")[0] == 0 and not (folder / "study/workflow").exists()
    write("study/config.yaml", "# mine")
    assert tstub("init", "study")[0] == 1 and (folder / "study/config.yaml").read_text() == "# mine"


def test_check_warns_of_what_would_pass_unnoticed(tstub, folder):
    write("tests.csv", documented("adding-a-series.md", "csv").replace("A2,15.2", "A2,"))
    write(
        "mine.py",
        documented("adding-a-model.md", "python").replace('"resistance": resistance', '"resistance": resistance / 1e3'),
    )
    sweep = "sweeps: {s: {models: [my-model], inputs: {t_f: 9 mm, b: 90 m, m: 40 mm, f_u: 400 MPa,"
    sweep += " n_bolts: 2, A_s: 99 mm2, f_ub: 800 MPa}}}"
    write(
        "config.yaml",
        SERIES.replace("web", "tstub") + "    constants: {mode_test: snapped}\nmodels: {files: [mine.py]}\n" + sweep,
    )
    code, _, err = tstub("check")
    assert code == 0
    for warning in (
        "A2): compared with no model (missing t_f)",
        "γ by my-model is about",
        "'snapped' is not",
        "values of b",
    ):
        assert warning in err


def test_add_proposes_a_map_for_a_laboratorys_own_headings(tstub, folder):
    code, out, _ = tstub(
        "add", write("lab.csv", "Serie 4\nProbe;Dicke [mm];Fmax [kN]\nA;10,5;200\n"), "--family", "tstub"
    )
    assert code == 0 and all(f"# {heading}: ignore" in out for heading in ("Probe", '"Dicke [mm]"'))


def test_version(tstub, capsys):
    with pytest.raises(SystemExit):
        tstub("--version")
    assert f'version = "{capsys.readouterr().out.split()[1]}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")
