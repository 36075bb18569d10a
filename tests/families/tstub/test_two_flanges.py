"""A T-stub on a column whose flange is of another steel."""

import pandas as pd
from pytest import approx

from tests.helpers import write
from tests.steps import Carried, config_here
from tstubmodels.study.intermediate import load

HEADER = "specimen,t_f [mm],b [mm],m [mm],e [mm],t_f_c [mm],b_c [mm],m_c [mm],e_c [mm],n_bolts,bolt,F_test [kN]"
STRENGTHS = "f_y [MPa],f_u [MPa],f_y_c [MPa],f_u_c [MPa],steel,steel_c"


def test_the_flange_that_yields_first_gives_the_plastic_resistance(folder, tstub):
    write("a.csv", f"{HEADER},{STRENGTHS}\nA,10,100,40,40,10,100,40,40,2,M24 10.9,150,460,500,235,520,S460,S235\n")
    write(
        "config.yaml",
        "models: {formulas: {mine: {family: tstub, level: ultimate, resistance: 'b * t_f^2 * f_u / m',"
        " plastic_resistance: 'b * t_f^2 * f_y / m'}}}",
    )
    out = write("out.csv", tstub("predict", "mine", "a.csv")[1])
    assert pd.read_csv(out).loc[0, ["resistance [kN]", "plastic_resistance [kN]"]].tolist() == approx([125, 58.75])


def test_a_column_does_not_get_the_overstrength_of_the_t_stubs_grade(folder):
    rows = "".join(f"{n},20,100,40,40,8,100,40,40,2,M24 10.9,{90 + n},280,400,480,560,S235,S460\n" for n in range(4))
    write("a.csv", f"{HEADER},{STRENGTHS}\n{rows}")
    grades = "{S235: {cov: 0.05, bias: 1.3, source: we}, S460: {cov: 0.05, bias: 1.1, source: we}}"
    variables = f"{{f_y: {{cov: 0.05, source: we, grades: {grades}}}, t_f: {{cov: 0.02, bias: 1, source: we}}}}"
    write("config.yaml", f"series: {{lab: {{family: tstub, file: a.csv}}}}\nstatistics: {{variables: {variables}}}")
    rows = load(Carried(config_here(), folder).summarised["lab"], "variability")
    assert list(rows.loc[rows["model"] == "en1993-method1", "bias"]) == approx([1.1] * 4)
