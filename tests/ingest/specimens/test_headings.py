"""Headers, designations and merged cells, as published tables have them. The specimens are made up."""

import csv
import datetime
import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import tstubmodels
from tests.helpers import T_STUB, one, without, write
from tstubmodels import predict, read_tests
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Layout, Series
from tstubmodels.ingest.series import load_series
from tstubmodels.ingest.specimens.table_reader import read_table

pytestmark = pytest.mark.usefixtures("folder")


def loaded(contents, family="tstub", **options):
    path = write("tests.csv", contents) if isinstance(contents, str) else contents
    return load_series(Series(family=family, file=str(path), **options), fields_of(family))


def first(contents, *names, **options):
    found = loaded(contents, **options)
    assert found.errors == []
    return found.specimens.loc[0, list(names)].tolist()


def saved(rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, form in (formats or {}).items():
        book.active[cell].number_format = form
    book.save("tests.xlsx")
    return Path("tests.xlsx")


TWO_GROUPS = ",Tee,,Other,,Test\nspecimen,tf (mm),fy (MPa),tf (mm),fy (MPa),F_test (kN)\nA,12,300,20,280,200\n"


@pytest.mark.parametrize(
    "columns", [{"Other tf": "t_f_c", "Other/fy (MPa)": "f_y_c"}, {"D": "t_f_c", "column E": "f_y_c"}]
)
def test_a_repeated_heading_by_group_or_letter(columns):
    assert first(TWO_GROUPS, "t_f", "t_f_c", "f_y", "f_y_c", columns=columns) == [12, 20, 300, 280]


def test_a_group_that_is_sure_needs_no_map_and_another_is_asked_about():
    assert first(TWO_GROUPS.replace("Other", "Column"), "t_f", "t_f_c", "f_y_c") == [12, 20, 280]
    assert "{column D: ignore}" in loaded(TWO_GROUPS).errors[0]
    open_ended = loaded("Test,,Bolts,\nspecimen,F_test (kN),bolt,fu (MPa)\nA,200,M20,440\n")
    assert "f_u" not in open_ended.specimens and "may be f_u or" in open_ended.warnings[0]


def test_merged_cells_in_the_header_and_over_a_block_of_rows():
    rows = [
        ["Table 2. Specimens"],
        ["Specimen", "Flange", None, "Bolt", None, "F_test"],
        [None, "tf", "fy", "size", "fu", None],
        [None, "mm", "MPa", None, "MPa", "kN"],
        ["A", 12, 300, "M20", 900, 200],
        ["B", None, None, None, 950, 210],
    ]
    found = loaded(saved(rows, ["A1:F1", "A2:A4", "B2:C2", "D2:E2", "F2:F3", "B5:B6", "C5:C6", "D5:D6"]))
    assert (found.errors, found.warnings) == ([], [])
    assert found.specimens[["t_f", "f_y", "f_ub", "F_test"]].to_numpy().tolist() == [
        [12, 300, 900, 2e5],
        [12, 300, 950, 2.1e5],
    ]
    assert found.specimens["bolt"].notna().all()


def test_values_given_once():
    table = "specimen,programme,t_f [mm],f_y [MPa],F_test [kN]\nA,Delft,12,300,200\nB,,,ditto,210\nC,Graz,15,〃,250\n"
    assert np.isnan(loaded(table).specimens["t_f"][1])
    found = loaded(table, fill_down=["t_f", "programme"]).specimens
    assert found[["programme", "t_f", "f_y"]].to_numpy().tolist() == [
        ["Delft", 12, 300],
        ["Delft", 12, 300],
        ["Graz", 15, 300],
    ]


@pytest.mark.parametrize(
    ("family", "heading", "cell", "expected"),
    [
        ("tstub", "bolt", "M20 10.9", {"bolt": "M20", "bolt_class": "10.9"}),
        ("tstub", "bolt", "M24x80-8.8 HV", {"bolt": "M24", "bolt_class": "8.8"}),
        ("tstub", "bolt", "M42", {"d_b": 42}),
        ("tstub", "Bolt grade", "10.9 HV", {"bolt_class": "10.9"}),
        ("web", "bolt_class", "A325-N", {"bolt_class": "A325", "threads_in_shear": "yes"}),
        ("web", "bolt", "1 1/8 in A490-X", {"bolt": "1-1/8", "bolt_class": "A490", "threads_in_shear": "no"}),
        ("tstub", "f_y [MPa]", "S355J2+N", {"steel": "S355"}),
        ("web", "Steel grade", "ASTM A992", {"steel": "A992"}),
        ("web", "steel", "A572 Gr. 50", {"steel": "A572-50"}),
        ("tstub", "section", "HE 240 A", {"section": "HEA 240"}),
        ("tstub", "t_f [mm]", "IPE300", {"section": "IPE 300"}),
        ("tstub", "section_c", "254×254×89 UC", {"section_c": "UC 254x254x89"}),
        ("web", "section", "W18X60", {"section": "W18x60"}),
        ("tstub", "f_ub [MPa]", "M16 8.8", {"bolt": "M16", "bolt_class": "8.8"}),
    ],
)
def test_designations(family, heading, cell, expected):
    tests = read_tests(write("tests.csv", f"specimen,{heading},F_test [kN]\nA,{cell},200\n"), family=family)
    assert tests.loc[0, list(expected)].to_dict() == expected


def test_a_section_and_a_grade_give_the_worked_example():
    named = {"section": "HEA240", "steel": "S235", "gauge": 140, "row": "end", "e_1": 50, "n_bolts": 2}
    found = one("en1993-method1", named | {"bolt": "M20", "bolt_class": "8.8"})
    assert (found["resistance"], found["l_eff_1"]) == approx((123.179e3, 180), rel=1e-3)


def test_contradictions_and_unknown_names():
    assert (
        "but elsewhere it is '10.9'" in loaded("specimen,bolt,bolt_class,F_test [kN]\nA,M20 10.9,8.8,200\n").errors[0]
    )
    (message,) = loaded("specimen,bolt_class,F_test [kN]\nA,A2-50,200\n").errors
    assert "give f_ub" in message and "Did you mean" not in message
    label = loaded("specimen,steel,F_test [kN]\nA,heat 2,200\n")
    assert not label.errors and "'heat 2' is not in the library's list" in label.warnings[0]


def test_the_meaning_of_a_mass_is_said_and_a_ton_is_refused():
    assert "'t' is taken as the tonne-force, 9806.65 N" in loaded("specimen,F_test [t]\nA,20\n").warnings[0]
    assert "short or a long ton" in loaded("specimen,F_test [ton]\nA,20\n").errors[0]


def test_a_heading_with_another_unit_is_another_quantity():
    found = loaded("specimen,Fu (kN),M (kNm),R (kN),F_test (kN)\nA,230,50,9,230\n")
    assert not found.errors and not {"f_u", "m", "r"} & set(found.specimens)
    assert ["are not used: 'Fu (kN)', 'M (kNm)', 'R (kN)'." in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize(
    ("heading", "value"), [("d_0 [mm]", 80), ("grip [mm]", 400), ("f_ub [MPa]", 440), ("d_w [mm]", 20)]
)
def test_values_are_checked_against_each_other(heading, value):
    found = loaded(f"specimen,t_f [mm],bolt,bolt_class,F_test [kN],{heading}\nA,12,M20,8.8,200,{value}\n")
    assert [f"field {heading.split()[0]}:" in warning for warning in found.warnings] == [True]


def test_add_proposes_nothing_rather_than_a_wrong_field(tstub):
    headings = [
        "Beam length (mm)",
        "Bolt diameter tolerance (mm)",
        "Yield strength (kN)",
        "Fmax (kN)",
        "Peak load (kN)",
    ]
    out = tstub("add", write("lab.csv", f"specimen,{','.join(headings)}\nA,1,2,3,4,5\n"), "--family", "tstub")[1]
    assert all(f'"{heading}": ignore' in out for heading in headings)


PLAIN = ["specimen", "tf (mm)", "b (mm)", "m (mm)", "e (mm)", "n_bolts", "bolt", "fy (MPa)"]
TEE_ROW = [12, 110, 40, 40, 2, "M20 8.8", 300]


def test_predict_never_alters_the_users_columns(tstub):
    rows = [
        [*PLAIN, "mode", "note", "note", "", "assumed"],
        ["1.10", "12.0", *map(str, TEE_ROW[1:]), "2b", "Разрушение болта после текучести", "two  blanks", "=1+1", "no"],
    ]
    Path("tests.csv").write_bytes("".join(";".join(row) + "\n" for row in rows).encode("cp1251"))
    assert "the key `encoding`" in tstub("predict", "en1993-method1", "tests.csv")[2]
    assert "unknown encoding 'cp125'" in tstub("predict", "en1993-method1", "tests.csv", "--encoding", "cp125")[2]
    code, out, err = tstub("predict", "en1993-method1", "tests.csv", "--encoding", "cp1251")
    header, row = csv.reader(io.StringIO(out))
    rows[1][11] = "'=1+1"  # so that a spreadsheet does not run it
    assert code == 0 and [header[:13], row[:13]] == rows and "encoding" not in err
    assert row[header.index("predicted mode")] == "1" and "predicted assumed" in header


def test_predict_prints_a_workbook_as_it_looks(tstub):
    rows = [[*PLAIN, "tested", "eps_h [%]"], [1.1, *TEE_ROW, datetime.date(2024, 3, 5), 2]]
    path = saved(rows, formats={"A2": "0.00", "J2": '0"%"', "XFD1048576": "0.0"})
    assert (
        tstub("predict", "en1993-method1", path)[1]
        .splitlines()[1]
        .startswith("1.10,12,110,40,40,2,M20 8.8,300,2024-03-05,2,118.8")
    )
    assert read_table(path, fields_of("tstub"), Layout()).numbers["eps_h"] == approx(0.02)


def test_a_series_with_stiffness_only_needs_no_strengths(tstub):
    write(
        "tests.csv",
        "specimen,t_f [mm],b [mm],m [mm],e [mm],n_bolts,bolt,L_b [mm],K_test [kN/mm]\nA,15,110,40,45,2,M20,50,300\n",
    )
    write("config.yaml", "series: {lab: {family: tstub, file: tests.csv}}")
    assert tstub("check")[::2] == (0, "") and "stiffness" in tstub("explain", "en1993-method1", "lab", "A")[1]
    predicted = tstubmodels.ratios(read_tests("lab")).set_index("model")["predicted"] * 1e3
    assert predicted["en1993-method1"] == approx(210e3 / (2 / (0.9 * 110 * 15**3 / 40**3) + 50 / (1.6 * 245)))
    assert predicted["francavilla-2016"] == approx(one("francavilla-2016", T_STUB | {"L_b": 50})["stiffness"], rel=1e-8)
    alone = predict("en1993-method1", without(T_STUB, "f_y", "f_u") | {"L_b": 50}, outputs="stiffness")
    assert alone["stiffness"] == approx(predicted["en1993-method1"])
