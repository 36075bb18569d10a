import math
import warnings

import numpy as np
import pytest
from pytest import approx

import tstubmodels
from tests.coupons import mild_steel, rounded_steel, write_coupon
from tests.helpers import KSI, WEB_CSV, assert_it_compiles, documented, one, write
from tests.steps import Carried, config_here
from tstubmodels.config.series_files import raw_files
from tstubmodels.core.errors import InputError
from tstubmodels.report.tables.latex import latex
from tstubmodels.study.steps.series_figures import series_figures_step

HEADER = "specimen,coupon,t_f [mm],b [mm],m [mm],e [mm],n_bolts,bolt,F_test [kN]"


def read(*coupons, extra="", values="", files="coupons/{coupon}*.csv", **settings):
    """The table of a specimen for each coupon, and the warnings."""
    rows = [f"A{number},{name},10,100,40,35,2,M16 8.8,150{values}" for number, name in enumerate(coupons)]
    write("tests.csv", "\n".join([HEADER + extra, *rows]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = tstubmodels.read_tests("tests.csv", family="tstub", coupons={"files": files, **settings})
    return table, "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("header", "sizes"),
    [
        ("strain,stress [MPa]", (1, 1)),
        ("Strain (%),Stress (ksi)", (0.01, KSI)),
        ("Extensometer [mm/mm],Stress [N/mm²]", (1, 1)),
        ("Strain [µε],Stress [GPa]", (1e-6, 1000)),
        ("Strain (microstrain),Stress (psi)", (1e-6, KSI / 1000)),
        ("ε [-],σ/MPa", (1, 1)),
        ("Dehnung,Spannung\n%,MPa", (0.01, 1)),
        ("Strain (in/in),Stress (ksi)", (1, KSI)),
        ("Tensile strain (Extension) [‰],Tensile stress [MPa]", (0.001, 1)),
    ],
)
def test_usual_units(folder, header, sizes):
    write_coupon("coupons/P1.csv", mild_steel(), header, sizes)
    table, _ = read("P1")
    assert table.loc[0, ["f_y", "f_u", "E"]].tolist() == approx([300, 450, 205_000], rel=0.002)
    assert "f_y (measured)" in table.loc[0, "provenance"]


def test_engineering_columns_are_chosen_among_others(folder):
    lines = [
        f"{i},{y / 10},{y * (1 + x)},{math.log1p(x)},{y},{x}"
        for i, (x, y) in enumerate(zip(*mild_steel(), strict=True))
    ]
    write("coupons/P1.csv", "\n".join(["Time [s],Load [kN],True stress [MPa],True strain,Stress [MPa],Strain", *lines]))
    assert read("P1")[0].loc[0, "f_u"] == approx(450, rel=0.002)


@pytest.mark.parametrize(
    ("header", "columns"),
    [("True strain,True stress [MPa]", []), ("eps_true,sig_true", ["eps_true [-]", "sig_true [MPa]"])],
)
def test_true_values_are_converted(folder, header, columns):
    strain, stress = mild_steel()
    write_coupon("coupons/P1.csv", (np.log1p(strain), stress * (1 + strain)), header)
    assert read("P1", columns=columns)[0].loc[0, ["f_y", "f_u"]].tolist() == approx([300, 450], rel=0.002)


@pytest.mark.parametrize("area", ["200 mm^2", {"P1": "2 cm²"}])
def test_a_load_and_an_area_give_the_stress(folder, area):
    write_coupon("coupons/P1.csv", mild_steel(), "Strain [%],Load [kN]", (0.01, 1000 / 200))
    with pytest.raises(InputError, match=r"P1.csv, row 1: the file has a load, but no stress.*`coupons.area"):
        read("P1")
    assert read("P1", area=area)[0].loc[0, ["f_y", "f_u"]].tolist() == approx([300, 450], rel=0.002)
    with pytest.raises(InputError, match="has no area for P1"):
        read("P1", area={"P2": "200 mm^2"})


def test_a_value_that_the_record_lacks_stays_empty(folder):
    strain, stress = mild_steel()
    write_coupon("coupons/P1.csv", (strain[strain < 0.05], stress[strain < 0.05]))
    write(
        "coupons/P2.csv",
        write_coupon("coupons/P2.csv", (np.where(strain < 0.03, strain, np.nan), stress))
        .read_text()
        .replace("nan", ""),
    )
    table, said = read("P1", "P2")
    assert table[["f_y", "f_u"]].to_numpy().ravel() == approx([300, np.nan, 300, 450], rel=0.002, nan_ok=True)
    assert "E_h" not in table
    assert "P1.csv: the test ends before the coupon necks" in said and "P2.csv: the strain stops at 3 %" in said


def test_unnamed_columns_can_be_named(folder):
    write_coupon("coupons/P1.csv", mild_steel(), "CH1,CH2", (0.01, 1))
    assert read("P1", columns=["CH1 [%]", "CH2 [MPa]"])[0].loc[0, "f_y"] == approx(300, rel=0.002)


def test_repeats_are_averaged_and_similar_names_are_told_apart(folder):
    for name, f_y in {"P1-a": 296, "P1-b": 304, "P10-a": 400, "P1B": 350, "Q": 280}.items():
        write_coupon(f"coupons/{name}.csv", mild_steel(f_y, 1.5 * f_y))
    table, said = read("P1", "P10", "P1B", "P1", "P2")
    assert table["f_y"].tolist() == approx([300, 400, 350, 300, math.nan], rel=0.002, nan_ok=True)
    assert "Q.csv: no specimen has this coupon" in said
    assert "no coupon for A4" in said


@pytest.mark.parametrize("files", ["coupons/t{t_f}-*.csv", "coupons/*.csv", "coupons/t{t_f}-{bolt}.csv"])
def test_any_column_can_be_the_placeholder(folder, files):
    write_coupon("coupons/t10-M16 8.8.csv", mild_steel())
    assert read("P1", files=files)[0].loc[0, "f_y"] == approx(300, rel=0.002)


def test_the_table_wins_and_the_law_follows_it(folder):
    write_coupon("coupons/P1.csv", mild_steel())
    table, said = read("P1", extra=",f_y [MPa],f_u [MPa]", values=",310,500")
    row = table.loc[0]
    assert (row.f_y, row.f_u) == (310, 500)
    assert "row 2 (specimen A0), field f_u: 500 differs from the coupons' 450" in said
    assert "field f_y" not in said
    assert row.f_u_true / math.exp(row.eps_h + (row.f_u_true - 310) / row.E_h) == approx(500)


def test_a_crosshead_slope_is_warned_of_and_not_used(folder):
    strain, stress = rounded_steel()
    write_coupon("coupons/P1.csv", (strain + stress / 30_000, stress))
    table, said = read("P1")
    assert "E" not in table
    assert "P1.csv: the elastic slope is 26 GPa" in said  # 1 / (1/205 + 1/30)
    assert table.loc[0, "f_y"] == approx(740, rel=0.005)


def test_the_strain_at_fracture(folder):
    write_coupon("coupons/P1.csv", rounded_steel())
    assert "eps_u is assumed" in read("P1")[1]
    table, said = read("P1", extra=",Reduction of area [%]", values=",60")
    assert "is assumed" not in said
    inputs = table.drop(columns=["series", "family", "own_models", "origin"]).loc[0].dropna().to_dict()
    by_area = one("francavilla-2016", inputs)
    assert by_area["displacement"] == approx(one("francavilla-2016", inputs | {"eps_u": math.log(2.5)})["displacement"])
    assert "mild steel" not in by_area["outside_range"]


def test_a_web_gets_only_the_fields_that_it_has(folder):
    write("web.csv", WEB_CSV.replace("f_y [MPa],f_u [MPa]", "x,y"))
    write_coupon("web-1.csv", mild_steel())
    table = tstubmodels.read_tests("web.csv", family="web", coupons={"files": "web-*.csv"})
    assert table["f_u"].tolist() == approx([450] * 4, rel=0.002)
    assert "E_h" not in table


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("coupons/{plate}.csv", "row 1: no column 'plate' for `coupons.files`"),
        ("c/{coupon}.csv", "no specimen has such"),
    ],
)
def test_a_wrong_pattern(folder, files, message):
    write_coupon("coupons/P1.csv", mild_steel())
    with pytest.raises(InputError, match=message):
        read("P1", files=files)


@pytest.mark.slow
def test_the_documented_study_has_a_table_and_a_figure(folder):
    write("data/raw/my-lab/tests.csv", documented("coupons.md", "csv"))
    write("config.yaml", documented("coupons.md", "yaml"))
    for name, curve in {"P10-1": mild_steel(290), "P10-2": mild_steel(310), "P15-1": rounded_steel()}.items():
        write_coupon(f"data/raw/my-lab/coupons/{name}.csv", curve)
    config = config_here()
    assert len(raw_files(config.series["my-lab"])) == 4  # so that an edited coupon reruns the study
    study = Carried(config, folder)
    materials = study.frame("materials")
    assert materials["n"].tolist() == [2, 1]
    assert materials["f_y [MPa]"].tolist() == approx([300, 740], rel=0.002)
    assert materials.loc[0, "cov_f_y"] == approx(math.sqrt(200) / 300, rel=0.02)
    assert materials["eps_u"].tolist() == approx([-math.log(1 - 0.62), -math.log(1 - 0.55)])
    assert not study.frame("predictions")["not_measured"].str.contains(r"f_y \(|E_h").any()
    assert_it_compiles(latex(study.tables["materials"], {}), folder)
    series_figures_step(
        config, "my-lab", {"my-lab": 0}, study.ingested["my-lab"], study.compared["my-lab"], folder / "f"
    )
    assert "hardening law" in (folder / "f/coupons-1.caption.txt").read_text(encoding="utf-8")
