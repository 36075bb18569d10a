"""Small files in the layouts that real ones have. Each folder's expect.txt says what is right."""

from pathlib import Path

import pytest
from pytest import approx

from tests.helpers import ROOT
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.config_reader import read_config
from tstubmodels.ingest.series import load_series

CASES = ROOT / "tests" / "data" / "cases"
BILINEAR = {"F_test": 205.5e3, "delta_test": 20, "K_test": 100e3, "F_plastic": 150e3}
RIGHT = {
    **dict.fromkeys(("01", "05", "06", "10", "11", "12", "13"), BILINEAR),
    "02": {"F_plastic": 200e3},
    "03": {"F_plastic": 120e3},
    "04": {"K_test": 180e3},
    "07": BILINEAR | {"F_test": 175.5e3, "delta_test": 10},
    "14": {"f_y": 300, "f_u": 440, "f_yb": 720, "f_ub": 900},
    "15": {"F_test": 230e3, "t_f": 12, "f_y": 300},
    "17": {"F_test": 230e3, "f_u": 440},
    "31": {"f_y": 318, "f_u": 452},
    "32": {"F_test": 137e3, "stopped": 1},
    "34": {"F_test": 150e3, "K_test": 110e3},
    "36": {"F_test": 158e3},
    "39": {"F_test": 158e3},
    "41": {"F_test": 153e3, "K_test": 90e3},
    "42": {"K_test": 120e3, "F_plastic": approx(135e3, rel=0.04)},
    "49": {"K_test": 90e3},
}
SAID = {"04": "starts under load", "05": "not start at zero", "06": "out of order", "07": "reversed"}
SAID |= {"32": "still rises", "42": "two knees"}


@pytest.fixture
def case(request, monkeypatch):
    monkeypatch.chdir(next(CASES.glob(f"{request.param}-*")))
    return request.param


@pytest.mark.parametrize("case", RIGHT, indirect=True)
def test_a_series_gives_its_values(case, tstub):
    series = read_config(Path("config.yaml"))[0].series["lab"]
    found = load_series(series, fields_of(series.family))
    for name, value in RIGHT[case].items():
        assert found.specimens.loc[0, name] == (approx(value, rel=1e-3) if isinstance(value, int | float) else value)
    warnings = [text for text in found.warnings if case == "32" or "still rises" not in text]  # most records end so
    assert [SAID.get(case, "\0") in warning for warning in warnings] == [True] * (case in SAID)
    assert tstub("check")[0] == 0


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("08", "L_b is unusual for a bolt"),
        ("16", ",118.8,1,"),
        ("18", ",118.8,1,"),
        ("43", "'Rm [MPa]' is not"),
        ("44", ",85,1,"),
    ],
    indirect=["case"],
)
def test_predict(case, expected, tstub):
    code, out, err = tstub("predict", "en1993-method1", next(Path().glob("tests.*")))
    assert code == 0 and expected in out + err


@pytest.mark.parametrize(
    ("case", "message"), [("29", "in '143¹', the raised digit"), ("45", "Strict Open XML")], indirect=["case"]
)
def test_a_workbook_that_cannot_be_read_names_the_cause(case, message, tstub):
    code, _, err = tstub("check")
    assert code == 1 and message in err


@pytest.mark.parametrize("case", ["09"], indirect=True)
def test_add_knows_the_usual_words(case, tstub):
    out = tstub("add", "tests.csv", "--family", "tstub")[1]
    assert all(text in out for text in ('thickness (mm)": t_f', 'strength (MPa)": f_y\n', 'diameter (mm)": d_0'))
