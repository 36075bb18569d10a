"""Curves as finite-element programs list them, and headers with factors. Every number is made up."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import KIP, write
from tests.ingest.records.test_curves import RESULTS, load, of_one

pytestmark = pytest.mark.usefixtures("folder")
X = np.array([0, 0.4, 0.8, 1.2, 2, 3, 5, 8, 11, 14, 17.2])
Y = np.interp(X, [0, 1.2, 17.2], [0, 96e3, 160e3])
RIGHT = [80e3, 96e3, 160e3, 17.2]


def listed(*columns, form="{:>20.5E}", part=slice(None)):
    return "".join("".join(map(form.format, row)) + "\n" for row in list(zip(*columns, strict=True))[part])


def header(*rows):
    return "\n" + "".join("".join(f"{name:>20}" for name in row).rstrip() + "\n" for row in rows) + "\n"


def curve(name, scale=1.0, part=slice(None)):
    return header(["X", name]) + listed(X, scale * Y, part=part) + "\n\n"


def post26(part, names=("DISP", "LOAD"), scale=1.0):
    title = "\n            ***** ANSYS POST26 VARIABLE LISTING *****\n"
    return title + header(["TIME", "7 UZ", "204 FZ"], ["", *names]) + listed(X / 20, X, scale * Y, part=part)


WRAPPED = header(["", "RF:RF3 PI: ASSEMB", "U:U3 PI: ASSEMBLY"], ["X", "LY N: 4", "N: 4"]) + listed(X / 20, Y, X)
SUMMARY = "\n     MINIMUM     0.\n     AT X =      0.\n     MAXIMUM     3.E+05\n     AT X =      17.2\n"
LISTINGS = {
    "the second of three": (curve("a", 2) + curve("b") + curve("c", 3), ["X [mm]", "b [N]"]),
    "the shorter one": (header(["X", "a"]) + listed(*[np.arange(900)] * 2) + curve("b"), ["X [mm]", "b [N]"]),
    "a name within another": (curve("very fine", 2) + curve("fine"), ["X [mm]", "fine [N]"]),
    "with summaries": (curve("a", 2) + SUMMARY + curve("b") + SUMMARY, ["X [mm]", "b [N]"]),
    "pages": (curve("a", part=slice(6)) + curve("a", part=slice(6, None)), ["X [mm]", "a [N]"]),
    "names over two rows": (WRAPPED, ["U:U3 PI: ASSEMBLY N: 4 [mm]", "RF:RF3 PI: ASSEMBLY N: 4 [N]"]),
    "a word of each name": (WRAPPED, ["U3 [mm]", "RF3 [N]"]),
    "one entry for each column": (WRAPPED, ["time", "force [N]", "opening [mm]"]),
    "cells without a value": (
        header(["X", "a", "b"]) + listed(X, 2 * Y, Y) + f"{18:20}{1:20}{'NoValue':>20}\n",
        ["X [mm]", "b [N]"],
    ),
    "POST26 in pages": (post26(slice(6)) + post26(slice(6, None)), ["DISP [mm]", "LOAD [N]"]),
    "POST26 by its upper row": (post26(slice(None)), ["7 UZ [mm]", "204 FZ [N]"]),
    "POST26 twice": (post26(slice(None), ("D1", "F1"), 2) + post26(slice(None), ("D2", "F2")), ["D2 [mm]", "F2 [N]"]),
    "no name over the first column": (header(["", "u", "F"]) + listed(X / 20, X, Y), ["u [mm]", "F [N]"]),
    "no name over the middle column": (header(["u", "", "F"]) + listed(X, X / 20, Y), ["u [mm]", "F [N]"]),
    "no unit under the first name": (header(["Step", "u", "F"], ["", "mm", "N"]) + listed(X / 20, X, Y), []),
    "names with blanks": (header(["Step no", "Top gauge (mm)", "Total force (N)"]) + listed(X / 20, X, Y), []),
    "names with single blanks": ("Top gauge (mm) Total force (N)\n" + listed(X, Y, form="{} "), []),
    "a header as a comment": ("# step u[mm] F[N]\n" + listed(X / 20, X, Y, form="{} "), []),
    "a column of remarks": ("u [mm] F [N]\n" + listed(X, Y, ["ok"] * len(X), form="{} "), []),
    "minus signs that touch": ("t u[mm] F[N]\n" + listed(X / 20, -X, -Y, form="{:12.5E}"), []),
    "a long remark between points": (
        "u [mm] F [N]\n"
        + listed(X, Y, part=slice(5))
        + "Restart from the last step\n"
        + listed(X, Y, part=slice(5, 11)),
        [],
    ),
}


@pytest.mark.parametrize("form", LISTINGS)
def test_listings(form):
    found = of_one(LISTINGS[form][0], columns=LISTINGS[form][1])
    assert (found.errors, found.warnings) == ([], [])
    assert found.specimens.loc[0, RESULTS].tolist() == approx(RIGHT)


IN_CSV = listed(X, Y, form="{},")
REFUSED = {
    "no curve is named": (curve("a") + curve("b", 2), ["u [mm]", "F [N]"], "'a' in row 2 and 'b' in row 18"),
    "the same name twice": (curve("a") + curve("a", 2), ["X [mm]", "a [N]"], "row 20: the file holds two curves"),
    "only a gap between": (listed(X, Y) + "\n" + listed(X, 2 * Y), ["u [mm]", "F [N]"], "holds two curves"),
    "a CSV file twice": (2 * f"u [mm],F [N],\n{IN_CSV}", [], "holds two curves"),
    "a table for each variable": (curve("U2") + curve("RF2"), ["U2 [mm]", "RF2 [N]"], "is named 'RF2 [N]'"),
    "names that are not aligned": ("u F\n" + listed(X / 20, X, Y, form="{} "), ["u [mm]", "F [N]"], "are not clear"),
    "another unit": (f"u [mm],F [N],\n{IN_CSV}", ["u [mm]", "F [kN]"], "'N' in the file, but 'kN' in"),
    "another unit and name": (f"t [s],u [mm],F [N],\n{listed(X, X, Y, form='{},')}", ["d [in]", "P [N]"], "named 'd"),
    "headings in another order": (f"Force,Stroke,\n{IN_CSV}", ["u [mm]", "F [N]"], "The headings are: Force, Stroke"),
    "an ambiguous factor": (f"u [mm],F x 1000 [N],\n{IN_CSV}", [], "multiplied or divided"),
    "an unknown unit": (f"u [mm],F [Mega],\n{IN_CSV}", [], "not understood as units of either: Mega"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_what_would_be_a_guess_is_refused(form):
    text, columns, message = REFUSED[form]
    assert [message in error for error in of_one(text, columns=columns).errors] == [True]


@pytest.mark.parametrize(
    ("text", "columns", "note"),
    [
        (curve("a", part=slice(6)) + curve("b", part=slice(6, None)), ["X [mm]", "a [N]"], "and are not used"),
        ("u [mm]\tF [N]\n" + listed(X, Y, X, form="{}\t"), [], "counted from the left"),
    ],
)
def test_what_is_not_used_is_reported(text, columns, note):
    assert any(note in warning for warning in of_one(text, columns=columns).warnings)


@pytest.mark.parametrize(
    ("head", "columns", "radians", "newton_millimetres"),
    [
        ("Rotation x 100 (rad),Moment (kN m)", [], 0.01, 1e6),
        ("Rotation (rad x 10^3),Moment (daNm)", [], 0.001, 1e4),
        ("θ (×10⁻³ rad),M (10² kN·m)", [], 0.001, 1e8),
        ("θ [rad] (x1000),M [in.-kips]", [], 0.001, KIP * 25.4),
        ("Rotation x 1000,Moment\nrad,k-in", [], 0.001, KIP * 25.4),
        ("Rotation,Moment\n10^-3 rad,ft-kips", [], 0.001, KIP * 304.8),
        ("Rotation (%),Moment (K-ft)", [], 0.01, KIP * 304.8),
        ("θ/mrad,M/(kN·m)", [], 0.001, 1e6),
        ("转角（mrad）,弯矩/kN·m", [], 0.001, 1e6),
        ("Rotation (mrad),Moment x 1000 (Nm)", ["column A [mrad]", "column B [kNm]"], 0.001, 1e6),
    ],
)
def test_units_and_factors_of_a_moment_rotation_curve(head, columns, radians, newton_millimetres):
    rotation, moment = X * 0.002 / radians, Y * 1e3 / newton_millimetres
    write("curves/a.csv", f"{head}\n" + "".join(f"{x},{y}\n" for x, y in zip(rotation, moment, strict=True)))
    found = load("specimen,stopped\na,no\n", "joint", curves={"files": "curves/{specimen}.csv", "columns": columns})
    assert (found.errors, found.warnings) == ([], [])
    assert found.specimens.loc[0, ["S_test", "M_test", "rotation_test"]].tolist() == approx([4e10, 160e6, 0.0344])


def test_a_strain_in_per_cent_is_not_a_rotation():
    write("curves/a.csv", "Strain (%),Moment (kNm),\n" + IN_CSV)
    assert (
        "not clear" in load("specimen,t_p [mm]\na,10\n", "joint", curves={"files": "curves/{specimen}.csv"}).errors[0]
    )
