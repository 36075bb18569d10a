"""Files as laboratories keep them must read as the clean one does; bad ones must give our own error."""

import csv
import datetime
import io
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import KIP, KSI, WEB_CSV
from tstubmodels import InputError
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Series
from tstubmodels.ingest.series import load_series
from tstubmodels.ingest.text import grid, numbers

ROWS = list(csv.reader(io.StringIO(WEB_CSV)))
NAMES = [heading.partition(" ")[0] for heading in ROWS[0]]
UNITS = [heading.partition(" ")[2].strip("[]") for heading in ROWS[0]]
pytestmark = pytest.mark.usefixtures("folder")


def text(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def load(contents, family="web", **options):
    Path("tests.dat").write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return load_series(Series(family=family, file="tests.dat", **options), fields_of(family))


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the tests"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


TYPED = [ROWS[0]] + [
    [cell if cell[0] in "MW" or cell in ("18-1", "007") else float(cell) for cell in r] for r in ROWS[1:]
]
COMMAS = [ROWS[0]] + [[row[0], *(cell.replace(".", ",") for cell in row[1:])] for row in ROWS[1:]]
SQUARED = WEB_CSV.replace("MPa", "N/mm²")
SAME = {
    "tabs": (text(ROWS, "\t"), {}),
    "BOM": (WEB_CSV.encode("utf-8-sig"), {}),
    "UTF-16": (text(ROWS, "\t").encode("utf-16"), {}),
    "UTF-16 without BOM": (WEB_CSV.encode("utf-16-le"), {"encoding": "utf-16-le"}),
    "cp1252": (SQUARED.encode("cp1252"), {}),
    "cp1250": (("Příloha\n" + WEB_CSV).encode("cp1250"), {"encoding": "cp1250"}),
    "decimal commas": (text(COMMAS, ";"), {}),
    "quoted decimal commas": (text(COMMAS), {}),
    "title and notes": (
        "Series 4, e and d_0 measured\n# by caliper\n\n" + WEB_CSV.replace("\n", "\n,,\n") + "* stripped, twice\n",
        {},
    ),
    "units row": (text([NAMES, [f"({unit})" if unit else "-" for unit in UNITS], *ROWS[1:]]), {}),
    "units in the config": (
        text([NAMES, *ROWS[1:]]),
        {"units": {n: u for n, u in zip(NAMES, UNITS, strict=True) if u}},
    ),
    "units as suffixes": (text([[f"{n}_{u}" if u else n for n, u in zip(NAMES, UNITS, strict=True)], *ROWS[1:]]), {}),
    "case and spaces": (
        text([[f" {h.upper()} " for h in ROWS[0]], *([f" {c}\xa0" for c in row] for row in ROWS[1:])]),
        {},
    ),
    "stars": (WEB_CSV.replace("340.5", "340.5*").replace("512", "512 **"), {}),
    "in columns": ("Table 3\n" + text(zip(*ROWS, strict=True)), {}),
    "in columns with units": (text(zip(NAMES, UNITS, *COMMAS[1:], strict=True), ";"), {}),
    "workbook": (workbook(tests=[["Title"], [], *TYPED]), {}),
    "workbook with a choice": (workbook(old=TYPED[:2], new=TYPED), {"sheet": "new"}),
    "column map": (
        WEB_CSV.replace("t_w", "Web").replace("F_test", "Fu"),
        {"columns": {"web": "t_w", "Fu [kN]": "F_test"}},
    ),
    "constants": (text([row[:7] + row[8:] for row in ROWS]), {"constants": {"lines": "1"}}),
    "left out": (WEB_CSV + "bad,thin,-4" + ",1" * 13, {"exclude": {"bad": "damaged"}}),
}


@pytest.mark.parametrize("form", SAME)
def test_reads_as_the_clean_file(form):
    clean, found = load(WEB_CSV), load(SAME[form][0], **SAME[form][1])
    assert (found.errors, found.warnings) == ([], [])
    assert list(found.specimens["specimen"]) == ["18-1", "007", "8.8", "W4"]
    assert list(clean.specimens["F_test"]) == [340_500, 381_000, 512_000, 601_000]
    pd.testing.assert_frame_equal(
        found.specimens.drop(columns="place"), clean.specimens.drop(columns="place"), check_like=True
    )


@pytest.mark.parametrize(
    ("cell", "kind", "expected"),
    [
        ("13/16 in", "length", 20.6375), ('1-1/2"', "length", 38.1), ("1 1/2 in", "length", 38.1),
        ("1½ in", "length", 38.1),
        ("3,2 cm", "length", 32), ("0.2 m", "length", 200), ("2 kips", "force", 2 * KIP), ("1 tf", "force", 9806.65),
        ("36 KSI", "stress", 36 * KSI), ("210 GPa", "stress", 210e3), ("210 000 N/mm2", "stress", 210e3),
        ("1.358 %", "ratio", 0.01358), ("1,234.5 N", "force", 1234.5), ("1.234,5 N", "force", 1234.5),
        ("2 in²", "area", 1290.32), ("5 kN/mm", "stiffness", 5000), ("45°", "angle", 45), ("1.2e3 N", "force", 1200),
        ("355 ± 4 MPa", "stress", 355), ("355 MPa +/- 4", "stress", 355), ("2 kNm", "moment", 2e6),
        ("2 kN.m", "moment", 2e6),
        ("2 kN-m", "moment", 2e6), ("2 kN m", "moment", 2e6), ("2 Nm", "moment", 2e3),
        ("1 kip-ft", "moment", KIP * 304.8),
        ("1000 lb", "force", KIP), ("2 t", "force", 19613.3), ("40 kg/mm2", "stress", 392.266),
        ("4 t/cm²", "stress", 392.266),
        ("18 kNm/mrad", "rotational_stiffness", 18e9), ("25 mrad", "rotation", 0.025), ("180 deg", "rotation", np.pi),
    ],
)  # fmt: skip
def test_numbers_and_units(cell, kind, expected):
    assert numbers.quantity(cell, kind) == approx(expected)


def test_missing_values_the_tonne_and_case_that_matters():
    table = "specimen;E [MM];e [mpa];F_test [tf]\na;30;210000;56,7\nb;-;n/a;1\n"
    found = load(table, "tstub", tf="10 kN").specimens
    assert found.loc[0, ["e", "E", "F_test"]].tolist() == [30, 210_000, 567_000]
    assert found.loc[1, ["e", "E"]].isna().all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("007,8.5", "007,thin", "row 3 (specimen 007), field t_w: 'thin' is not a number"),
        ("007,8.5", "007,8-9", "field t_w: '8-9' is not a number"),
        ("007,8.5", "007,-8.5", "row 3 (specimen 007), field t_w: -8.5 mm is impossible"),
        ("007,8.5", "007,8,5", "row 3: 17 cells under 16 headings"),
        ("007,8.5", "18-1,8.5", "row 3 (specimen 18-1), field specimen: the name is also in row 2"),
        ("007,8.5", "Mean,8.5", "summary row"),
        ("t_w [mm]", "t_w [kN]", "row 1, field t_w: 'kN' is not a unit of length"),
        ("t_w [mm]", "t_w", "row 1, field t_w: no unit"),
        ("depth [mm],c", "T_W [in],c", "row 1, field t_w: two columns"),
        ("specimen", "id", "row 1, field specimen: no such column"),
        ("F_test", "load", "row 1, field F_test: no column has a test result"),
        ("290,440,512", "290,240,512", "row 4 (specimen 8.8), field f_u: f_u is below f_y"),
        ("450,40,60,50", "450,40,60,10", "row 5 (specimen W4), field e_end: the hole breaks"),
        ("M20,10.9,22,290,440,601", "M20,10.8,22,290,440,601", "field bolt_class: unknown value '10.8'. Did you mean"),
    ],
)
def test_an_error_names_its_place(old, new, message):
    (found,) = load(WEB_CSV.replace(old, new)).errors
    assert found.startswith("tests.dat, ") and message in found


def test_one_error_in_many_rows_is_one_message():
    rows = "".join(f"S{i},{'thin' if i == 27 else -i},200\n" for i in range(1, 29) if i != 26)
    impossible, no_number = sorted(load("specimen,t_f [mm],F_test [kN]\n" + rows, "tstub").errors)
    assert "row 2 (specimen S1), field t_f: -1 mm is impossible" in impossible
    assert impossible.endswith("for 26 rows: 2 to 26, 28.") and "row 27" in no_number


@pytest.mark.parametrize(
    ("rows", "blamed"),
    [
        ("a,10,5,200", True),
        ("a,10.5,200,3", False),
        ("a,10,200,ok", False),
        ("a,10,200,1\nb,10,210,2\nc,9,190,3", False),
    ],
)
def test_decimal_commas_are_blamed_only_where_they_can_be_the_cause(rows, blamed):
    (message,) = load(f"specimen,t_f [mm],F_test [kN]\n{rows}\n", "tstub").errors[:1]
    assert "4 cells under 3 headings" in message and ("decimal commas" in message) == blamed


def test_an_ambiguous_number_is_asked_about():
    table = 'specimen,F_test [kN]\na,"1,234"\n'
    assert "decimals or thousands" in load(table).errors[0]
    assert load(table, decimal=",").specimens["F_test"][0] == 1234
    assert load(table, decimal=".").specimens["F_test"][0] == 1_234_000
    assert "decimals or thousands" in load("specimen;F_test [kN]\na;1.234\nb;56,7\n").errors[0]


def test_other_ambiguities_and_wrong_units():
    assert "'mm' here, but 'in'" in load(WEB_CSV, units={"t_w": "in"}).errors[0]
    with pytest.raises(InputError, match="Choose one with `sheet`"):
        load(workbook(old=TYPED, new=TYPED))
    assert "into a date" in load(workbook(a=[TYPED[0], [datetime.date(2026, 1, 18), *TYPED[1][1:]]])).errors[0]
    unusual = load(WEB_CSV.replace("290,440,512", "50,440,512"))
    assert not unusual.errors and "row 4 (specimen 8.8), field f_y: 50 MPa is outside the usual" in unusual.warnings[0]


def test_limits(monkeypatch):
    with pytest.raises(InputError, match="limit of 500,000 rows"):
        load(WEB_CSV + "a\n" * grid.MOST_ROWS)
    monkeypatch.setattr(grid, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        load(WEB_CSV)


PIECES = [
    *ROWS[0],
    *',;\t"\n\n #*-/.[]()%',
    "\r\n",
    "1",
    "1,5",
    "1e999",
    "3/0",
    "mm",
    "9**9**9",
    "n/a",
    "\0",
    "²",
    "m^0",
]


@pytest.mark.slow
@settings(max_examples=600)
@given(
    st.binary(max_size=80)
    | st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
    | st.tuples(st.integers(0, len(WEB_CSV)), st.integers(0, 9), st.sampled_from(PIECES) | st.text(max_size=4)).map(
        lambda edit: WEB_CSV[: edit[0]] + edit[2] + WEB_CSV[edit[0] + edit[1] :]
    )
    | st.integers(4, 5000).map(lambda size: SAME["workbook"][0][:size])
)
def test_any_bytes_give_a_table_or_our_own_error(contents):
    with suppress(InputError):
        found = load(contents)
        assert not np.isinf(found.specimens.select_dtypes("number").to_numpy()).any()
        assert found.errors or (len(found.specimens) and found.specimens["specimen"].is_unique)


def test_a_hash_comments_a_row_out_or_is_part_of_every_name():
    assert list(load(WEB_CSV.replace("007,", "# 007,")).specimens["specimen"]) == ["18-1", "8.8", "W4"]
    assert "row 3: the leading # is ambiguous" in load(WEB_CSV.replace("007,", "#007,")).errors[0]
    named = load("specimen,remark,note,F_test [kN]\n#1,ok,ok,150\n#2,ok,ok,160\n")
    assert (named.errors, list(named.specimens["specimen"])) == ([], ["#1", "#2"])


def test_mapping_fu_leaves_f_u_alone():
    found = load(WEB_CSV.replace("F_test", "Fu"), columns={"Fu": "F_test"})
    assert found.specimens.loc[0, ["f_u", "F_test"]].tolist() == [455.5, 340_500]


@given(st.lists(st.text("0123456789.,-+eE", max_size=7), min_size=1, max_size=3), st.sampled_from([".", ",", ""]))
@example(["1.234", "", "5.", "-.5e-2"], ".")
@example(["1,234", "12"], ",")
@example(["+1", "1e999", "1e-999", "-0", "0.1234567890123456789", "9007199254740993"], ".")
@example(["", ""], ".")
@settings(max_examples=1000)
def test_a_column_read_at_once_is_as_its_cells_one_by_one(cells, mark):
    if (at_once := numbers.plain_column(cells, mark)) is not None:
        one_by_one = [numbers.parse(cell, mark) if cell else (np.nan, "") for cell in cells]
        assert [unit for _, unit in one_by_one] == [""] * len(cells)
        np.testing.assert_array_equal(at_once, [value for value, _ in one_by_one])


@pytest.mark.parametrize(("cells", "mark"), [(["1.25", "", "-5e-1", "+3"], "."), (["1,25", "", "-0,5", "3"], ",")])
def test_plain_numbers_are_read_at_once(cells, mark):
    np.testing.assert_array_equal(numbers.plain_column(cells, mark), [1.25, np.nan, -0.5, 3])
