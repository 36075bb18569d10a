"""Units, headings and designations as they are written around the world. The specimens are made up."""

import math

import pytest
from pytest import approx

from tests.helpers import KIP
from tests.ingest.specimens.test_headings import first, loaded
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.units import factor, kind_of
from tstubmodels.parts.bolts import read_designation
from tstubmodels.parts.sections import section_named
from tstubmodels.parts.steel import steel_named

pytestmark = pytest.mark.usefixtures("folder")
UNITS = [
    ("moment", KIP * 304.8, "k-ft;K-FT;k·ft;kft;ft-k;ft-kips;ft.-kips;kip ft;kips-ft;Kip-Ft.;kipft;ftkip"),
    ("moment", KIP * 25.4, "k-in;k-in.;in.-kips;in-k;kip·in;kip-inch;inch-kips;kip in"),
    ("moment", KIP * 0.0254, "lb-in;in-lb;lbf·in;inlb;in.-lbs"),
    ("moment", 1e4, "daNm;daN.m;daN m;kNcm;kN·cm;mdaN"),
    ("moment", 1e6, "kNm;KNM;KN.M;kN×m;kN x m;kN∙m;kN–m;kN_m;mkN;кН·м;кНм;10^6 Nmm;10³ N·m"),
    ("moment", 9806.65, "kgm;kgf·m;kpm;t·mm"),
    ("moment", 9806.65e3, "tm;tfm;t.m;тс·м"),
    ("rotation", 0.01, "% rad;%rad;rad %;%;10^-2 rad;rad x 100;rad/100;0.01 rad;1/100 rad"),
    ("rotation", 0.001, "mrad;mRad;m rad;milliradians;‰;10⁻³ rad;x10-3 rad;×10^-3 rad;1e-3 rad;rad×10³;мрад"),
    ("rotation", math.pi / 180, "°;º;deg.;Degrees"),
    ("rotational_stiffness", 1e6, "kN·m·rad⁻¹;kNm rad-1;kN m/rad;(kN·m)/rad;kN-m/rad.;kNm per rad;kNm/radian"),
    ("rotational_stiffness", 1e9, "MNm/rad;10³ kNm/rad;x10^3 kN.m/rad;kNm/mrad"),
    ("rotational_stiffness", KIP * 25.4, "k-in/rad;in.-kips/rad;kip-in./rad"),
    ("stress", 1, "N·mm⁻²;N mm-2;N/㎟;МПа;ＭＰａ;MN/m²;M Pa"),
    ("stiffness", KIP / 25.4, "k/in;kips/in."),
    ("force", 1e3, "кН;k N;K N;10^3 N"),
]


@pytest.mark.parametrize(("kind", "size", "spellings"), UNITS)
def test_units(kind, size, spellings):
    assert {unit: factor(unit, kind) for unit in spellings.split(";")} == approx(
        dict.fromkeys(spellings.split(";"), size)
    )


def test_full_width_digits():
    assert first("specimen,F_test [kN]\nA,１２０．５\n", "F_test") == [120.5e3]


def test_what_only_resembles_a_unit_or_a_factor():
    assert [kind_of(text) for text in ("K", "100 kN", "km", "min")] == [None, None, "length", None]
    with pytest.raises(ValueError, match="not a number"):
        numbers.quantity("5 x 10 mm", "length")


@pytest.mark.parametrize(
    "heading",
    ["f_y/MPa", "f_y（MPa）", "f_y【MPa】", "f_y／MPa", "f_y/N/mm2", "f_y/(N·mm⁻²)", "f_y N/mm²", "f_y: MPa", "f_y-MPa",
     "$f_{y}$ (MPa)", "f_y <MPa>", "f_y in MPa", "F_Y_MPA"],
)  # fmt: skip
def test_a_unit_after_the_name(heading):
    assert first(f"specimen,{heading},K_test/kN/mm\nA,372,90\n", "f_y", "K_test") == [372, 90e3]


def test_a_factor_in_a_table():
    table = "specimen,rotation_test x 1000 (rad),S_test (10^3 kNm/rad),M_test x 10 (kNm)\nA,45,12,8\n"
    assert "multiplied or divided" in loaded(table, "joint").errors[0]
    found = first(table, "rotation_test", "S_test", "M_test", family="joint", units={"M_test": "10^1 kNm"})
    assert found == approx([0.045, 12e9, 80e6])
    with_unit_row = "specimen,rotation_test x 100,S_test\n,rad,10³ kNm/rad\nA,4.5,12\n"
    assert first(with_unit_row, "rotation_test", "S_test", family="joint") == approx([0.045, 12e9])


@pytest.mark.parametrize(
    "heading",
    ["f_y measured (MPa)", "Measured fy", "fyMPa", "f_y/Mega", "f_y (MPa) flange", "Yield strength (MPa)",
     "Yield stress/MPa", "屈服强度 fy/MPa", "f_y {MPa", "fy_exp [ksi]", "σy (MPa)", "f_y/kN"],
)  # fmt: skip
def test_a_column_that_resembles_a_field_is_reported(heading):
    table = f"specimen,steel,{heading},F_test [kN]\nA,S355,372,200\n"
    assert ["Did you mean 'f_y'?" in warning for warning in loaded(table).warnings] == [True]
    assert loaded(table, columns={"column C": "ignore"}).warnings == []


def test_every_other_column_is_named_once():
    others = "Date,Operator,Bolt torque (Nm),t_f/m,Remarks,Series B,Temperature (°C)"
    found = loaded(f"specimen,t_f [mm],m [mm],F_test [kN],{others}\nA,10,40,200,x,y,300,0.25,z,1,20\n")
    assert not found.errors and all(" ".join(found.warnings).count(f"'{name}'") == 1 for name in others.split(","))
    (warning,) = loaded("specimen,f_y [MPa],f_y web [MPa],F_test [kN]\nA,300,340,200\n").warnings
    assert "'f_y web [MPa]' is not used; f_y is taken from another column" in warning


STEELS = {
    "A992": "ASTM A992 Gr. 50;A992/A992M;A992-50;ASTM A992/A992M Grade 50 [345];A992/A572-50",
    "A36": "A36/A36M;ASTM A-36;A36 steel",
    "A572-50": "A572 Gr.50;A572/A572M Grade 50;A572M Gr 345;A572GR50",
    "300W": "44W;G40.21-300W;CSA G40.21 44W / 300W;CAN/CSA-G40.21-M 300W",
    "350W": "CSA G40.21-13 350W;50W;350WT;G40.21 50W",
    "S355": "EN 10025-2 S355J2+N;S 355 JR;S355K2G3;S355NL;S355J2+Z25;S355 (EN 10025-2:2004);St 52-3;Fe 510;S355J0H",
    "S690": "S690QL1;S690 Q",
    "Q345": "GB/T 1591-2008 Q345B;Ｑ３４５Ｂ;Q345qD",
    "": "A572 Gr. 65;A572;A36/A572-50;S275/S355;A709 Gr. 50W;SS400;heat 2",
}
SECTIONS = {
    "W21x44": "W530x66;W 530 × 66;W530x66 (W21x44);W21x44.0",
    "W12x26": "W310x38.7;W310x39;W310X38,7",
    "W14x730": "W360x1086",
    "W24x104": "W610x155",
    "W6x8.5": "W150x13;W6x8.5",
    "HEB 200": "IPB 200;200 HEB;HE–200–B",
    "": "W460x61;W450x52;W530x66 (W18x35);HN400x200",
}


@pytest.mark.parametrize(("named", "spellings"), [(steel_named, STEELS), (section_named, SECTIONS)])
def test_names(named, spellings):
    expected = {text: name for name, texts in spellings.items() for text in texts.split(";")}
    assert {text: named(text) for text in expected} == expected


def test_bolts():
    assert (
        read_designation("M22 10.9S")
        == read_designation("EN 14399-4 M22 10.9 HV")
        == {"bolt": "M22", "bolt_class": "10.9"}
    )
    assert read_designation("1⅛ in. dia. A490") == {"bolt": "1-1/8", "bolt_class": "A490"}


@pytest.mark.parametrize("name", ["H-350x175x7x11", "HN350×175×7×11", "BH 350*175*7*11", "H350x175x7/11"])
def test_a_section_named_by_its_dimensions(name):
    table = f"specimen,beam,column,M_test [kNm]\nA,{name},H-250x250x9x14,90\n"
    sizes = first(table, "h_beam", "b_beam", "t_w_beam", "t_f_beam", "t_f_c", "r_c", "provenance", family="joint")
    assert sizes[:-1] == [350, 175, 7, 11, 14, 0] and "h_beam (nominal)" in sizes[-1] and "r_c (assumed)" in sizes[-1]
    assert first(f"specimen,section,F_test [kN]\nA,{name},90\n", "depth", "t_w", family="web") == [350, 7]
    assert first(f"specimen,section,t_f [mm],F_test [kN]\nA,{name},10.6,90\n", "t_f", "t_w") == [10.6, 7]


@pytest.mark.parametrize(
    ("family", "names", "heading", "measured", "wrong"),
    [
        ("joint", "column=HEA 200", "h_c [mm]", 191.5, 2400),
        ("joint", "column=HEA 200", "t_f_c [mm]", 10.8, 15),
        ("joint", "column=HEA 200", "r_c [mm]", 17, 50),
        ("joint", "beam=IPE 360", "b_beam [mm]", 172, 200),
        ("joint", "beam=H-350x175x7x11", "h_beam [mm]", 352, 1500),
        ("tstub", "section_c=HEB 240", "t_w_c [mm]", 10.4, 17),
        ("web", "section=W18x60", "depth [mm]", 465, 400),
        ("tstub", "bolt=M24", "A_b [mm2]", 450, 5000),
        ("joint", "bolt=M24", "A_s [mm2]", 384, 303),
        ("tstub", "bolt=M48", "d_b [mm]", 47.8, 24),
    ],
)
def test_a_value_that_contradicts_a_name(family, names, heading, measured, wrong):
    field, name = names.split("=")
    result = "M_test [kNm]" if family == "joint" else "F_test [kN]"
    warnings = loaded(
        f"specimen,{field},{heading},{result}\nA,{name},{measured},90\nB,{name},{wrong},90\n", family
    ).warnings
    assert [f"(specimen B), field {heading.split()[0]}:" in w and "contradicts" in w for w in warnings] == [True]
