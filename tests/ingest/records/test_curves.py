"""Curves as machines and digitisers export them. Every number is made up."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.helpers import write
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Channel, Curves, Family, Quantity
from tstubmodels.core.declare.fields import Field
from tstubmodels.ingest.series import load_series

pytestmark = pytest.mark.usefixtures("folder")
RESULTS = ["K_test", "F_plastic", "F_test", "delta_test"]
RIGHT = [100e3, 150e3, 250e3, 21.5]
X = np.linspace(0, 21.5, 87)
Y = np.interp(X, [0, 1.5, 21.5], [0, 150, 250])


def load(table, family="tstub", **options):
    return load_series(Series(family=family, file=str(write("tests.csv", table)), **options), fields_of(family))


def lines(form, scale=1.0, part=slice(None)):
    return "".join(
        form.format(x=x, y=scale * y, t=i) + "\n" for i, (x, y) in list(enumerate(zip(X, Y, strict=True)))[part]
    )


def of_one(text, **curves):
    write("curves/a.txt", text)
    return load("specimen,stopped\na,no\n", curves={"files": "curves/{specimen}.txt", **curves})


def bilinear(points=2000, noise=0.0):
    """100 kN/mm up to 150 kN, then to 250 kN at 21.5 mm, then fracture."""
    random, displacement = np.random.default_rng(0), np.linspace(0, 23, points)
    force = np.interp(displacement, [0, 1.5, 21.5, 21.6], [0, 150, 250, 10])
    return displacement + random.normal(0, noise / 200, points), force + random.normal(0, noise, points)


@pytest.mark.parametrize(
    ("header", "line", "columns", "noise", "tolerance"),
    [
        ("time [s],Load [kN],LVDT (mm)\n", "1,{1},{0}\n", [], 0, 0.002),
        ("Rig 2\nd;F\nmm;kN\n", "{0};{1}\n", [], 2, 0.03),
        ("", "{0}   {1}\n", ["displacement [mm]", "force [kN]"], 2, 0.03),
    ],
)
def test_curves_are_reduced(header, line, columns, noise, tolerance):
    write("curves/007.txt", header + "".join(line.format(*point) for point in zip(*bilinear(noise=noise), strict=True)))
    found = load(
        "specimen,t_f [mm]\n007,10\nother,12\n", "tstub", curves={"files": "curves/{specimen}.txt", "columns": columns}
    )
    assert found.errors == [] and (found.curves["kind"] == "record").sum() == 2000
    reduced = found.specimens.loc[0, ["K_test", "F_plastic", "F_test", "delta_test"]].tolist()
    assert reduced == approx([100e3, 150e3, 250e3, 21.5], rel=tolerance)


def test_a_curve_without_units_is_refused():
    write("curves/a.csv", "".join(f"{i},{2 * i}\n" for i in range(9)))
    (message,) = load("specimen,t_f [mm]\na,10\n", "tstub", curves={"files": "curves/{specimen}.csv"}).errors
    assert "curves/a.csv, row 1" in message and "curves.columns" in message


@pytest.mark.parametrize(
    ("header", "line", "columns", "read"),
    [
        ("Stroke [mm],F [kN],LVDT [mm]\n", "7,{1},{0}\n", ["LVDT [mm]", "F [kN]"], True),
        ("Rate,10,20\ntime,d [mm],F [kN]\n", "12:00:01,{0},{1}\n", [], True),
        ("", "3,{0},{1}\n", ["time", "d [mm]", "F [kN]"], True),
        ("", "3,{0},{1}\n", ["d [mm]", "F [kN]"], False),
        ("Load [kN],Disp\n", "{1},{0}\n", ["d [mm]", "F [kN]"], False),
    ],
)
def test_a_curves_columns_are_never_guessed(header, line, columns, read):
    write("curves/a.csv", header + "".join(line.format(*point) for point in zip(*bilinear(), strict=True)))
    found = load("specimen,t_f [mm]\na,10\n", "tstub", curves={"files": "curves/{specimen}.csv", "columns": columns})
    assert found.specimens["K_test"][0] == approx(100e3) if read else "`curves.columns`" in found.errors[0]


HEAD = "Time\tStroke\tForce\ns\tmm\tkN\n"
PLAIN = "{t}\t{x}\t{y}"
EXPORTS = {
    "a closing block of other channels": (HEAD + lines(PLAIN) + "\nPeak\tValley\nkN\tkN\n900\t3\n", {}),
    "closing lines": (HEAD + lines(PLAIN) + "Max\t99\t900\nMin\t0\t0\nEnd of test\n7\t99\t900\n", {}),
    "a comment between points": (
        HEAD + lines(PLAIN, part=slice(40)) + "# 5\t1\t900\nPaused\n" + lines(PLAIN, part=slice(40, None)),
        {},
    ),
    "settings with units above": ("Length\t50 mm\nCapacity\t600\tkN\t2\n\n" + HEAD + lines(PLAIN), {}),
    "a closing delimiter": ("d [mm];F [kN];\n" + lines("{x};{y};").replace(".", ","), {}),
    "quoted decimal commas": ("d [mm],F [kN]\n" + lines('"{x}","{y}"').replace(".", ","), {}),
    "blanks and decimal commas": ("d [mm]  F [kN]\n" + lines("  {x:.2f}   {y:.2f}").replace(".", ","), {}),
    "commas and blanks": ("# d_mm, F_kN\n" + lines("{x}, {y}"), {}),
    "thousands marks": ("d [mm]\tF [N]\n" + lines("{x}\t{y:,.1f}", 1000), {}),
    "date and time": ("Date,Time,Position (mm),Load (kN),State\n" + lines("2024-03-05,12:00:{t:02},{x},{y},run"), {}),
    "gaps": (HEAD + lines(PLAIN, part=slice(40)) + "40\t\t\n40\t10\tNaN\n" + lines(PLAIN, part=slice(40, None)), {}),
    "compression positive": ("d [mm],F [kN]\n" + lines("-{x},-{y}"), {}),
    "by dataset": ("model,,test,\nX,Y,X,Y\n" + lines("{t},{t},{x},{y}"), {"columns": ["test X [mm]", "test Y [kN]"]}),
    "by letter": ("X,Y,X,Y\n" + lines("{t},{t},{x},{y}"), {"columns": ["column C [mm]", "column D [kN]"]}),
    "by the specimen's name": ("other,,a,\nX,Y,X,Y\n" + lines("{t},{t},{x},{y}"), {"columns": ["X [mm]", "Y [kN]"]}),
}


@pytest.mark.parametrize("form", EXPORTS)
def test_exports(form):
    found = of_one(EXPORTS[form][0], **EXPORTS[form][1])
    assert found.errors == [] and found.specimens.loc[0, RESULTS].tolist() == approx(RIGHT)


def test_gauges_are_averaged_on_request_only():
    text = "Stroke [mm],L1 [mm],L2 [mm],F [kN]\n" + "".join(
        f"{9 * x},{0.8 * x},{1.2 * x},{y}\n" for x, y in zip(X, Y, strict=True)
    )
    assert "curves.average" in of_one(text, columns=["L1", "L2", "F"]).errors[0]
    assert of_one(text, columns=["L1", "L2", "F"], average=True).specimens.loc[0, RESULTS].tolist() == approx(RIGHT)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + lines(PLAIN).replace("\t150.0", "\tOVER"), "row 9, field force: 'OVER' is not a number"),
        ("d [mm],F [kN]\n0,zero\n" + lines("{x},{y}"), "row 2, field force: 'zero' is not a number"),
        ("d [mm],F [kN]\n" + lines("{x},{y}").replace(".", ","), "decimal commas"),
        ("X [mm],Y [kN],X [mm],Y [kN]\n" + lines("{t},{t},{x},{y}"), "are not clear"),
        ("d [mm],F [kN]\n", "a curve needs 5 points"),
    ],
)
def test_errors(text, message):
    assert [message in found for found in of_one(text).errors] == [True]


SHARED = {
    "side by side": "A1,,A10,\nd [mm],F [kN],d [mm],F [kN]\n"
    + "".join(f"{x},{y},{x},{2 * y}\n" for x, y in zip(X, Y, strict=True)),
    "one axis": "d [mm],A10 [kN],A1 [kN]\n" + "".join(f"{x},{2 * y},{y}\n" for x, y in zip(X, Y, strict=True)),
    "a column of names": "specimen,d [mm],F [kN]\n"
    + lines("A1,{x},{y}")
    + lines("A10,{x},{y}", 2)
    + lines("B,{x},{y}", 3),
    "one after another": "".join(
        f"Specimen: {n}\nd [mm],F [kN]\n" + lines("{x},{y}", k) for n, k in (("A1", 1), ("A10", 2), ("B", 3))
    ),
}


@pytest.mark.parametrize("form", [*SHARED, "sheets"])
def test_several_specimens_in_one_file(form):
    if form in SHARED:
        write("all.dat", SHARED[form])
    else:
        book = openpyxl.Workbook()
        for name, scale in (("A1", 1), ("Test A10", 2)):
            sheet = book.create_sheet(name)
            for row in [("d [mm]", "F [kN]"), *zip(X, scale * Y, strict=True)]:
                sheet.append(row)
        book.save("all.dat")
    found = load("specimen,mode_test\nA1,2\nA10,2\n", curves={"files": "all.dat"})
    assert (found.errors, found.warnings) == ([], [])
    assert found.specimens[["F_test", "delta_test"]].to_numpy().tolist() == [[250e3, 21.5], [500e3, 21.5]]


def test_the_config_chooses_the_definition():
    assert of_one(HEAD + lines(PLAIN), plastic="limit", limit="1.15 cm").specimens["F_plastic"][0] == approx(200e3)
    assert "Give both or neither" in of_one(HEAD + lines(PLAIN), plastic="limit").errors[0]


@pytest.mark.slow
def test_a_million_points():
    x = np.linspace(0, 21.5, 10**6)
    pd.DataFrame({"d [mm]": x, "F [kN]": np.interp(x, X, Y)}).round(5).to_csv(write("curves/a.csv", ""), index=False)
    found = load("specimen,t_f [mm]\na,10\n", curves={"files": "curves/{specimen}.csv"})
    assert found.specimens.loc[0, RESULTS].tolist() == approx(RIGHT, rel=1e-4) and len(found.curves) < 5000


def test_moment_against_rotation():
    kinds = {"S": "rotational_stiffness", "M_p": "moment", "M": "moment", "phi": "rotation"}
    Family(
        "hinge",
        "Hinges",
        fields=tuple(Field(name, kind, name, role="result") for name, kind in kinds.items()),
        quantities=tuple(Quantity(name, name, name, kind, name, name) for name, kind in kinds.items()),
        mechanisms=(),
        curve=Curves(
            tuple(Channel(name, name, "", name) for name in ("rotation", "moment")), "", "S", "M_p", "M", "phi"
        ),
    )
    write("curves/a.csv", "Sag [mm];Rotation [mrad];Moment [kNm]\n" + lines("{t};{x};{y}"))
    found = load("specimen,note\na,\n", "hinge", curves={"files": "curves/{specimen}.csv"})
    assert found.specimens.loc[0, list(kinds)].tolist() == approx([100e9, 150e6, 250e6, 0.0215])


PIECES = [*',;\t \n\n"#-.', "\r", "1", "1,5", "1e999", "mm", "[kN]", "d [mm]", "a", "n/a", "2 kN", "\n1\t2\t3"]


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 200), st.integers(0, 30), st.sampled_from(PIECES)), max_size=6))
def test_any_damage_gives_values_or_our_own_errors(edits):
    text = HEAD + lines(PLAIN, part=slice(14))
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    found = of_one(text)
    assert found.errors or found.specimens["F_test"][0] > 0
