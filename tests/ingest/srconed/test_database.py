"""A small workbook in SRConED's layout. Every number is made up."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Color, Font
from pytest import approx

import tstubmodels
from tests.helpers import write
from tests.steps import Carried, config_here
from tstubmodels.report.page.left_out import unused_specimens

pytestmark = pytest.mark.usefixtures("folder")
PLAIN = dict.fromkeys(("P", "Q", "R", "S", "T", "V", "X", "Z"), "No") | {
    "K": "Monotonic", "M": "Cantilever", "N": "V-load at beam end", "O": "Major", "AC": 8, "AD": 6, "AE": 0,
    "AG": "Post", "AH": 240, "AI": 240, "AJ": 17, "AK": 10, "AM": "Girder", "AN": 300, "AO": 150, "AP": 10, "AQ": 7,
    "AU": 12, "AV": 220, "AX": 15, "AY": 15, "AZ": "Standard", "BE": 20, "BF": 245, "BG": 75, "BI": 0, "BJ": 90,
    "BK": "NA", "BN": "1 x 2", "CO": 300, "CQ": 430, "CU": 310, "CW": 440, "DA": 320, "DC": 450, "DD": 200000,
    "DM": 8.8, "DQ": 900, "DS": "PY + BF", "DT": "Joint", "DU": "-",
}  # fmt: skip
TESTS = {
    "plain": {"C": 1901, "D": "First"},
    "a/b": {"BN": "2 x 2", "BI": 70, "DT": "Total", "DS": "none", "AE": 50},
    "four": {"C": 1902, "D": "Second ", "M": "Splice", "AG": "NA", "BN": "1 x 4", "BK": 170},
    "weak": {"BE": 12, "BF": 84.3},
    "cycled": {"K": "Cyclic"},
    "slab": {"R": "Yes"},
    "wide": {"BJ": 215},
    "unknown": {"AE": "?"},
    "torn": {},
    "lost": {},
}
CONFIG = "series: {db: {family: joint, format: srconed, file: db.xlsx}}"


def curve(peak):
    rotation = np.linspace(0, 0.05, 26)
    moment = np.interp(rotation, [0, 0.006, 0.05], [0, 0.75 * peak, peak])
    return "".join(f"{x}\t{y}\t\n" for x, y in zip(rotation, moment, strict=True))


@pytest.fixture
def database(folder):
    book = openpyxl.Workbook()
    sections, sheet = book.active, book.create_sheet("Database")
    sections.title = "Section Database"
    sections.append(["Name", "Alt Name", "r"])
    sections.append(["Post", "P", 21])
    for column, name in {"C": "Year", "J": "ID", "AU": "tep", "BN": "nT", "DA": "fym", "DQ": "fum"}.items():
        sheet[f"{column}4"] = name
    for row, (name, changes) in enumerate(TESTS.items(), start=5):
        for column, value in (PLAIN | changes | {"J": name}).items():
            sheet[f"{column}{row}"] = value
    sheet["DA6"].font, sheet["DQ6"].font = Font(color="FFFFFF00"), Font(color=Color(theme=7))
    book.save("db.xlsx")
    for name in ("1901 First/plain", "1901 First/ab", "1902 Second/four", "1902 Second/weak", "1902 Second/wide"):
        write(f"M-R Data/{name}/Monotonic.txt", curve(80))
    write("M-R Data/1902 Second/torn/Monotonic.txt", "0 0\n0.01 oops\n")
    for name, peak in {"Cyclic": 50, "Cyclic_Env_N": -60, "Cyclic_Env_P": 70}.items():
        write(f"M-R Data/1902 Second/cycled/{name}.txt", curve(peak))
    write("config.yaml", CONFIG)


def test_cells_become_fields(database):
    tests = tstubmodels.read_tests("db").set_index("specimen")
    plain, two_rows, four = (tests.loc[name] for name in ("1901 First plain", "1901 First a/b", "1902 Second four"))
    assert plain[["y_1", "r_c", "M_test", "S_test", "rotation_test"]].tolist() == approx([60, 21, 80e6, 1e10, 0.05])
    assert plain[["programme", "configuration", "mode_test"]].tolist() == ["1901 First", "one-sided", "bolts"]
    assert two_rows[["y_2", "N_beam", "stopped"]].tolist() == [130, -50e3, "yes"]
    assert two_rows[["S_test", "rotation_test"]].isna().all()
    assert four[["n1", "configuration"]].tolist() == [40, "splice"] and "four bolts in a row" in four["tags"]
    # Two bolts of 84.3 mm² at 900 MPa, on a lever of 235 mm, carry 36 kN·m.
    assert [name for name in tests.index if "beyond" in tests["tags"][name]] == ["1902 Second weak"]


@pytest.mark.parametrize(
    "contents",
    [
        curve(80).replace(".", ",").encode(),
        curve(80).replace("\t\n", "\n").replace("\t", ",").encode(),
        re.sub(r"(\S+)", r'"\1"', curve(80)).encode(),
        curve(80).encode("utf-16"),
    ],
    ids=["decimal commas", "commas between", "quotes", "utf-16"],
)
def test_a_curve_that_a_spreadsheet_saved_gives_the_same(database, contents):
    Path("M-R Data/1901 First/plain/Monotonic.txt").write_bytes(contents)
    plain = tstubmodels.read_tests("db").set_index("specimen").loc["1901 First plain"]
    assert plain[["M_test", "S_test", "rotation_test"]].tolist() == approx([80e6, 1e10, 0.05])


def test_font_colour_is_each_specimens_provenance(database, tstub):
    rows = tstubmodels.ratios(tstubmodels.read_tests("db"), ["en1993-joint"]).query("quantity == 'moment'")
    marks = rows.set_index("specimen")["not_measured"]
    for mark in ("f_y (secondary)", "f_ub (assumed)"):
        assert mark in marks["1901 First a/b"] and mark not in marks["1901 First plain"]
    assert "secondary" in tstub("explain", "en1993-joint", "db", "1901 First a/b")[1]


def test_cyclic_tests_are_a_series_of_their_own(database):
    assert tstubmodels.read_tests("db", loading="cyclic")["M_test"].tolist() == approx([70e6])


def test_cyclic_tests_are_not_pooled_with_the_others(database):
    config = config_here()
    config.series["cyclic"] = config.series["db"].model_copy(update={"loading": "cyclic"})
    study, moment = Carried(config, Path("processed")), "model == 'en1993-joint' and quantity == 'moment'"
    assert list(study.frame("summary").query(moment)["n"]) == [4, 1]
    assert list(study.frame("summary-pooled").query(moment)["n"]) == [4]
    left_out = unused_specimens(study.titles, study.frame("coverage"), study.frame("predictions")).frame["specimen"]
    assert len(left_out) == len(TESTS) - 5 and not left_out.isin(study.frame("predictions")["specimen"]).any()


def test_every_test_is_compared_or_listed_with_its_reason(database):
    study = Carried(config_here(), Path("processed"))
    reasons = study.frame("coverage").query("model == 'all'").set_index("specimen")["reason"]
    expected = {
        "slab": "slab",
        "wide": "edge",
        "unknown": "'?'",
        "torn": "read",
        "lost": "no curve",
    }
    assert all(word in reasons[f"1902 Second {name}"] for name, word in expected.items())
    assert study.frame("predictions")["specimen"].nunique() + len(reasons) == len(TESTS) - 1  # one is cyclic
    subsets = study.frame("summary_by_subset").query("model == 'en1993-joint' and quantity == 'moment'")
    counts = pd.Series(subsets["n"].to_numpy(), subsets["subset"])
    assert (counts["main inputs reported"], counts.filter(like="governed by").sum()) == (3, 4)


def test_another_layout_is_refused(database, tstub):
    book = openpyxl.load_workbook("db.xlsx")
    book["Database"].insert_cols(20)
    book.save("db.xlsx")
    assert "db.xlsx, row 4, column AU: 'tep' should stand here" in tstub("check")[2]


def test_the_shipped_study_says_how_to_get_the_database(tstub):
    write("config.yaml", CONFIG)
    assert "run `tstub fetch srconed`" in tstub("check")[2]


def test_a_curve_that_ends_too_early_is_tagged(database):
    points = zip(np.linspace(0, 0.001, 26), np.interp(range(26), [0, 3, 25], [0, 60, 80]), strict=True)
    write("M-R Data/1901 First/plain/Monotonic.txt", "".join(f"{x}\t{y}\n" for x, y in points))
    with pytest.warns(UserWarning):
        tests = tstubmodels.read_tests("db")
    assert list(tests.loc[tests["tags"].str.contains("implausible"), "specimen"]) == ["1901 First plain"]
