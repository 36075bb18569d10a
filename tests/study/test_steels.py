"""A user's own grades, stainless steel, and a joined table of plates. Every number is made up."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from tests.coupons import mild_steel, stainless_steel, write_coupon
from tests.families.test_every_model import MODELS, SPECIMENS, drawn
from tests.helpers import T_STUB, one, snakemake, write
from tests.steps import Carried, config_here
from tstubmodels import predict, read_tests
from tstubmodels.config.catalogue import catalogue
from tstubmodels.core.errors import InputError
from tstubmodels.parts.bolts import read_designation
from tstubmodels.parts.steel import steel_named
from tstubmodels.study.opening import Study
from tstubmodels.study.simulations import checked_requests
from tstubmodels.study.steps.series_figures import series_figures_step

pytestmark = pytest.mark.usefixtures("folder")
HEADER = "specimen,t_f [mm],b [mm],m [mm],e [mm],n_bolts,bolt,F_test [kN]"
BY_VALUES, BY_COUPONS = "{f_y: 290 MPa, f_u: 620 MPa, E: 205 GPa, n: 7}", "{coupons: {files: inox-*.csv}}"
GEOMETRY = "t_f: 10 mm, b: 100 mm, m: 40 mm, e: 35 mm, r: 10 mm, n_bolts: 2, bolt: M16, bolt_class: '8.8'"


def study(steel, more=""):
    write_coupon("inox-1.csv", stainless_steel(290, 620, 7))
    write("tests.csv", f"{HEADER},steel\nA,10,100,40,35,2,M16 8.8,160,INOX\nB,10,100,50,35,2,M16 8.8,140,S355\n")
    write("config.yaml", f"steels: {{inox: {steel}}}\nseries: {{lab: {{family: tstub, file: tests.csv}}}}\n{more}")


@pytest.mark.parametrize("steel", [BY_VALUES, BY_COUPONS])
def test_a_parametric_simulation_has_the_curve_of_its_grade(steel):
    study(steel, f"simulations: {{fe: {{family: tstub, inputs: {{{GEOMETRY}, steel: inox}}}}}}")
    config = config_here()
    (request,) = checked_requests(Study("config.yaml", config, {}, catalogue(config.models)), "fe")
    true_stress, plastic = request.case.solid(False).materials["flange"].hardening.T
    total = np.expm1(plastic + true_stress / 205e3)
    for strain in (0.002, 0.011, 0.05, 0.3):
        assert np.interp(strain, total, true_stress / (1 + total)) == approx(
            np.interp(strain, *stainless_steel()), rel=0.015
        )


@pytest.mark.parametrize("steel", [BY_VALUES, BY_COUPONS])
def test_an_own_grade_works_in_tables_and_statistics(steel, tstub, folder):
    study(
        steel,
        "statistics: {variables: {f_y: {cov: 0.1, source: we, grades: {inox: {cov: 0.05, bias: 1.3, source: we}}}}}",
    )
    assert tstub("check")[::2] == (0, "")
    out = tstub("predict", "en1993-method1", "tests.csv")[1].splitlines()
    assert f",{4 * 100 * 10**2 * 290 / 4 / 40 / 1000:.1f}"[:4] in out[1] and "not stainless" in out[1]
    assert "not stainless" not in out[2]
    config = config_here()
    carried = Carried(config, folder)
    (material,) = carried.frame("materials").to_dict("records")
    assert [material[name] for name in ("f_y [MPa]", "f_u [MPa]", "E [MPa]", "exponent")] == approx(
        [290, 620, 205e3, 7], rel=0.01
    )
    assert material["eps_h"] < 0.002  # no yield plateau
    series_figures_step(config, "lab", {"lab": 0}, carried.ingested["lab"], carried.compared["lab"], folder / "f")
    law = pd.read_csv("f/coupons-1.csv").query("kind == 'law'")
    assert law["stress [MPa]"].max() == approx(620, rel=0.01)


@pytest.mark.slow
def test_a_sweep_follows_an_edited_coupon(tmp_path, tstub):
    assert tstub("init", "s")[0] == 0
    inputs = f"{{{GEOMETRY}, steel: [inox, S235]}}"
    config = f"steels: {{inox: {BY_COUPONS}}}\nsweeps: {{s: {{models: [en1993-method1], inputs: {inputs}}}}}\n"
    write("s/config.yaml", config + "figures: {automatic: overview}\ndask: {scheduler: local}")
    for f_y in (290, 320):
        write_coupon("s/inox-1.csv", stainless_steel(f_y))
        snakemake(tmp_path / "s")
        greatest = pd.read_csv("s/results/sweeps/s/summary.csv")["max"][0]
        assert greatest == approx(100 * 10**2 * f_y / 40 / 1000, rel=0.005)


@pytest.mark.parametrize(
    ("steel", "message"),
    [
        ("{f_y: 290 MPa}", "steels.inox.f_u: missing"),
        ("{f_y: 290, f_u: 620 MPa}", "steels.inox.f_y: no unit"),
        ("{f_y: 290 MPa, f_u: 620 MPa, E: 195 MPa}", "outside 150 to 250 GPa"),
        ("{f_y: 690 MPa, f_u: 620 MPa}", "not above f_y"),
        ("{coupons: {files: none-*.csv}}", "no file fits"),
        (f"{BY_VALUES}, s355: {BY_VALUES}", "there is a grade S355 already"),
    ],
)
def test_a_wrong_grade_gives_one_error(steel, message, tstub):
    study(steel)
    code, _, err = tstub("check")
    assert code == 1 and message in err and err.count("error:") == 1


@pytest.mark.parametrize("name", MODELS)
def test_every_model_flags_stainless_plates_and_bolts(name):
    case = {field: np.ravel(value)[0] for field, value in drawn(SPECIMENS[MODELS[name].family][0], 0).items()}
    case |= {"n_bolts": 4, "n1": 60} if name == "demonceau-four-bolt" else {}
    for more, is_flagged in (({}, False), ({"steel": "1.4462"}, True), ({"bolt_class": "A4-80"}, True)):
        assert ("not stainless" in str(predict(name, case | more)["outside_range"])) == is_flagged


def test_the_names_and_values_of_stainless_steel():
    assert [steel_named(text) for text in ("EN 1.4301", "AISI 316L", "1,4462", "1.4571")] == [
        "1.4301",
        "1.4404",
        "1.4462",
        "",
    ]
    assert read_designation("M16 A4-70") == {"bolt": "M16", "bolt_class": "A4-70"}
    graded = {name: value for name, value in T_STUB.items() if name not in ("f_y", "f_u")} | {"steel": "1.4301"}
    by_values = one("en1993-method1", T_STUB | {"f_y": 210, "f_u": 520, "E": 200e3, "L_b": 50})
    for output in ("resistance", "stiffness"):
        assert one("en1993-method1", graded | {"L_b": 50})[output] == approx(by_values[output])


def workbook(plates, names=("P1", "p2", "P1")):
    book = openpyxl.Workbook()
    book.active.title = "Tests"
    book.active.append(["Test ID", "Plate", *HEADER.split(",")[2:]])
    for number, name in enumerate(names):
        book.active.append([f"A{number}", name, 100, 40, 35, 2, "M16 8.8", 150])
    book.create_sheet("Plates")
    for row in [["Plate", "t_f [mm]", "ReH [MPa]", "f_u [MPa]"], *plates]:
        book["Plates"].append(row)
    book.save("tests.xlsx")
    join = {"sheet": "Plates", "by": "plate", "columns": {"ReH": "f_y"}}
    return {"family": "tstub", "sheet": "Tests", "columns": {"Test ID": "specimen"}, "join": join}


PLATES = [["P1", 10.1, 300, 450], ["P2", 12.2, 400, 520], ["P3", 15, 350, 500]]


@pytest.mark.filterwarnings("error")
def test_a_sheet_of_plates_is_joined():
    table = read_tests("tests.xlsx", **workbook(PLATES))
    assert table[["t_f", "f_y", "f_u"]].to_numpy().tolist() == [PLATES[i][1:] for i in (0, 1, 0)]


@pytest.mark.parametrize(
    ("plates", "more", "message"),
    [
        (PLATES[:1], {}, r"row 3 \(specimen A1\), field plate: tests.xlsx has no row 'p2'"),
        (PLATES * 2, {}, "row 5, column plate: 'P1' is in an earlier row too"),
        (
            PLATES,
            {"constants": {"f_u": "450 MPa"}},
            r"specimen A1\), field f_u: tests.xlsx, row 3, field f_u has another",
        ),
        ([["P1", 10, -300, 450], PLATES[1]], {}, "row 2, field f_y: -300 MPa is impossible"),
    ],
)
def test_a_wrong_table_of_plates(plates, more, message):
    with pytest.raises(InputError, match=message):
        read_tests("tests.xlsx", **workbook(plates) | more)


def test_the_table_of_materials_shows_the_values_that_are_used(folder):
    write_coupon("P1.csv", mild_steel(300, 450))
    write(
        "tests.csv",
        f"{HEADER},plate,f_y [MPa]\nA,10,100,40,35,2,M16 8.8,160,P1,310\nB,10,100,50,35,2,M16 8.8,140,P1,\n",
    )
    write("config.yaml", "series: {lab: {family: tstub, file: tests.csv, coupons: {files: '{plate}.csv'}}}")
    table = Carried(config_here(), folder).tables["materials"]
    assert table.frame["f_y [MPa]"].tolist() == approx([310, 300], rel=0.002)
    assert table.frame["material"].tolist() == ["P1 (A)", "P1 (B)"]
    assert any("From the table of specimens, and not from the coupons: f_y." in note for note in table.notes)


def test_the_entry_that_add_proposes_runs_as_it_is(tstub):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the tests"])
    book.create_sheet("Tests")
    book["Tests"].append(["Test ID", *HEADER.split(",")[1:-1], "ReH [MPa]", "Peak load [kN]", "Operator"])
    book["Tests"].append(["A", 10, 100, 40, 35, 2, "M16 8.8", 300, 150, "Lab 2"])
    book.save("lab.xlsx")
    write("config.yaml", proposed := tstub("add", "lab.xlsx")[1])
    assert "sheet: Tests" in proposed and tstub("check")[0] == 0


def test_predict_leaves_out_a_summary_row(tstub):
    write("t.csv", f"{HEADER},steel\n=1+1,10,100,40,35,2,M16 8.8,160,S355\nMean,10,100,40,35,2,,160,\n")
    code, out, err = tstub("predict", "en1993-method1", "t.csv")
    assert (
        code == 0
        and [line[:6] for line in out.splitlines()[1:]] == ["'=1+1,"]
        and "'Mean' is taken as a summary" in err
    )
