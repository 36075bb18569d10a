"""Line plots, families of curves and maps."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from tests.helpers import documented, write
from tests.steps import Carried, config_here
from tstubmodels import InputError
from tstubmodels.report.figures.paper.gallery import wrapped

EN = "en1993-method1"
TSTUB = {"t_f": ["6 mm", "40 mm"], "bolt": "M20", "bolt_class": "8.8", "n_bolts": "2", "b": "100 mm", "m": "40 mm"}
TSTUB |= {"e": "45 mm", "f_y": "355 MPa", "f_u": "500 MPa"}
JOINT = {"beam": "IPE 400", "column": "HEB 300", "t_p": ["10 mm", "25 mm"], "b_p": "220 mm", "gauge": "110 mm"}
JOINT |= {"y_1": "60 mm", "bolt": "M20", "bolt_class": "10.9", "steel": "S275", "steel_beam": "S355", "steel_c": "S355"}
WEB = {"t_w": "10 mm", "depth": "450 mm", "cope_depth": "40 mm", "e_top": "40 mm", "e_end": "40 mm", "span": "240 mm"}
WEB |= {"rows": ["2", "3", "4"], "bolt": "M20", "bolt_class": "8.8", "eccentricity": "60 mm", "steel": "S275"}
LONG = "A very long title, as a careful author gives it to everything that a reader might misunderstand"


def drawn(study, folder, line, inputs=None, models=(EN,), **sections):
    sweep = {"models": list(models), "inputs": TSTUB | (inputs or {}), "lines": [{"x": "t_f"} | line]}
    study.draw_sweep(folder, sweep, **sections)
    data = pd.read_csv(folder / "figures/lines-1.csv", dtype={"mode": str})
    return data, (folder / "figures/lines-1.caption.txt").read_text(encoding="utf-8")


def test_lines_are_table_6_2_between_the_points_of_a_coarse_grid(shipped, errors, tmp_path):
    data, caption = drawn(shipped, tmp_path, {"show": f"{EN}:resistance", "by": "bolt"}, {"bolt": ["M12", "M20"]})
    M_pl, bolts = 100 * data["t_f [mm]"] ** 2 * 355 / 4, 2 * 0.9 * 800 * data["bolt"].map({"M12": 84.3, "M20": 245})
    modes = np.array([4 * M_pl / 40, (2 * M_pl + 45 * bolts) / 85, bolts]) / 1e3
    assert len(data) > 400 and list(data["value"]) == approx(modes.min(axis=0))
    changes = data["kind"] != "curve"
    assert list(data.loc[changes, "kind"]) == ["mode 1 → mode 2", "mode 2 → mode 3"] * 2
    lowest, second = np.sort(modes[:, changes], axis=0)[:2]
    assert lowest == approx(second)  # two modes are equal at a marker
    assert errors == {"0 lines-1": []} and errors.texts.count("M12") == 2  # on its line, and in the legend
    assert "b = 100 mm" in caption and (tmp_path / "figures/table-transitions.tex").is_file()


def test_a_line_is_dashed_exactly_where_a_limit_is_broken(shipped, errors, tmp_path):
    """An M20 bolt has a hole of 22 mm, so e must be above 11 mm, and the standard asks for 26.4 mm."""
    inputs = {"t_f": "20 mm", "e": ["5 mm", "50 mm"]}
    _, caption = drawn(shipped, tmp_path, {"x": "e", "show": f"{EN}:resistance"}, inputs)
    ends = {}
    for line in (line for line in errors.axes[0].lines if line.get_linestyle() != "None"):
        x = line.get_xdata()[np.isfinite(line.get_ydata())]
        ends.setdefault(line.is_dashed(), []).extend(x)
    assert (min(ends[True]), max(ends[True]), max(ends[False])) == approx((11, 26.4, 50))
    assert "e ≥ 1.2 d_0" in caption and "the hole breaks the edge" in caption


def test_a_limit_of_the_stiffness_does_not_dash_the_moment(shipped, errors, tmp_path):
    show = ["en1993-joint:moment", "en1993-joint:rotational_stiffness"]
    sweep = {"models": ["en1993-joint"], "inputs": JOINT | {"N_beam": "200 kN"}, "lines": [{"x": "t_p", "show": show}]}
    shipped.draw_sweep(tmp_path, sweep)
    assert [axes.lines[0].is_dashed() for axes in errors.axes] == [False, True]


def test_a_family_of_bilinear_curves(shipped, errors, tmp_path):
    data, caption = drawn(shipped, tmp_path, {"show": f"{EN}:curve"}, {"t_f": ["8 mm", "10 mm"], "L_b": "50 mm"})
    for t_f, curve in data.groupby("t_f [mm]"):
        F, K = 100 * t_f**2 * 355 / 40, 210e3 / (2 / (0.9 * 100 * (t_f / 40) ** 3) + 50 / (1.6 * 245))
        assert list(curve["value"]) == approx([0, F / 1e3, F / 1e3])
        assert list(curve["displacement [mm]"]) == approx([0, F / K, data["displacement [mm]"].max()])
    assert "not a failure" in caption and errors == {"0 lines-1": []}


@pytest.mark.parametrize("line", [{"x": "t_f"}, {"x": None, "by": "t_f"}, {"x": "displacement", "by": "t_f"}])
def test_either_key_names_the_input_of_a_family_of_curves(shipped, errors, tmp_path, line):
    data, _ = drawn(shipped, tmp_path, {"show": f"{EN}:curve"} | line)
    assert set(data["t_f [mm]"]) == {6, 40} and len(errors.axes) == 1


@pytest.mark.slow
def test_the_documented_example(shipped, errors, tmp_path):
    shipped.draw_sweep(tmp_path, yaml.load(documented("sweeps.md", "yaml", 1), yaml.BaseLoader)["sweeps"]["thickness"])
    assert (
        (tmp_path / "results/transitions.csv").read_text(encoding="utf-8").startswith(documented("sweeps.md", "text"))
    )
    assert len(errors) == 3 and not any(errors.values()), errors


ULTIMATE = ["en1993-ultimate", "francavilla-2016", "piluso-2001"]
VARIED = {
    "spread": (ULTIMATE, TSTUB, {"x": "t_f", "show": ["spread", f"{ULTIMATE[0]}:resistance / piluso-2001:resistance"]}),
    "no value": (ULTIMATE, TSTUB, {"x": "t_f", "show": [f"{m}:displacement" for m in ULTIMATE[1:]], "tests": True}),
    "curves": (ULTIMATE, TSTUB, {"x": "t_f", "show": [f"{m}:curve" for m in ULTIMATE[1:]], "tests": ["salerno"]}),
    "one case": (ULTIMATE, TSTUB | {"t_f": "12 mm"}, {"show": [f"{m}:curve" for m in ULTIMATE[1:]]}),
    "on a column": (
        [EN],
        TSTUB | {"t_f_c": "15 mm", "m_c": "30 mm", "e_c": "50 mm", "f_y_c": "300 MPa"},
        {"by": "t_f", "show": f"{EN}:curve"},
    ),
    "choices": ([EN], TSTUB | {"bolt": ["M24", "M12"]}, {"x": "bolt", "show": f"{EN}:resistance", "tests": True}),
    "log": (
        [EN],
        TSTUB | {"t_f": {"from": "4 mm", "to": "60 mm", "steps": 2, "log": True}},
        {"x": "t_f", "show": f"{EN}:F_T1"},
    ),
    "thickness": (
        ["zoetemeijer-thickness"],
        TSTUB | {"t_f": "9 mm", "F_Ed": ["50 kN", "300 kN"]},
        {"x": "F_Ed", "show": "zoetemeijer-thickness:t_required"},
    ),
    "joint": (
        ["en1993-joint", "piluso-joint-curve"],
        JOINT,
        {"by": "t_p", "show": ["en1993-joint:curve", "piluso-joint-curve:curve"]},
    ),
    "counts": (["en1993-coped-web"], WEB, {"x": "rows", "show": "en1993-coped-web:resistance", "tests": True}),
}


@pytest.mark.slow
@pytest.mark.parametrize("has_long_titles", [False, True])
@pytest.mark.parametrize("name", VARIED)
def test_no_text_overlaps_or_is_cut_off(shipped, errors, tmp_path, name, has_long_titles):
    models, inputs, line = VARIED[name]
    titles = {"models": {model: f"{model}. {LONG}" for model in models}, "series": {"salerno": LONG}}
    titles |= {"fields": dict.fromkeys(("t_f", "t_p", "bolt"), LONG[:60]), "modes": {"1": LONG[:40]}}
    sections = {"titles": titles, "figures": {"units": "US", "automatic": "overview"}} if has_long_titles else {}
    shipped.draw_sweep(tmp_path, {"models": models, "inputs": inputs, "lines": [line]}, **sections)
    assert errors == {"0 lines-1": []}


def test_a_plot_without_values_is_refused(shipped, tmp_path):
    with pytest.raises(InputError, match=r"lines\.0: there is no value to draw"):
        drawn(shipped, tmp_path, {"show": "piluso-2001:displacement"}, {"t_f": ["60 mm", "70 mm"]}, ["piluso-2001"])


@pytest.fixture
def lab(folder):
    """Made-up results of the T-stub of the sweeps."""
    heading = "specimen,t_f [mm],bolt,F_test [kN],stopped\n"
    write("tests.csv", heading + "A,10,M20,130,no\nB,20,M24,400,yes\nC,70,M20,390,no\n")
    write("solved.csv", heading + "S,15,M20,250,no\n")
    constants = {name: value for name, value in TSTUB.items() if name not in ("t_f", "bolt")}
    series = f"{{family: tstub, constants: {constants}, file: "
    both = f"series: {{lab: {series}tests.csv}}, solved: {series}solved.csv, origin: simulation}}}}"
    write("config.yaml", both + "\nfigures: {automatic: overview}")
    return Carried(config_here(), folder)


def test_tests_and_simulations_over_lines(lab, errors, folder):
    line = {"show": f"{EN}:resistance", "by": "bolt", "tests": ["lab", "solved"]}
    _, caption = drawn(lab, folder, line, {"bolt": ["M20", "M24"]})
    points = pd.read_csv("figures/lines-1.tests.csv")[["specimen", "origin", "t_f [mm]", "value", "lower_bound"]]
    expected = [["A", "test", 10, 130, False], ["B", "test", 20, 400, True], ["S", "simulation", 15, 250, False]]
    assert points.to_numpy().tolist() == expected
    lines = errors.axes[0].lines
    colours = {(line.get_marker(), line.get_xdata()[0]): line.get_color() for line in lines}
    assert colours["o", 10] == colours["+", 15] == lines[0].get_color() != colours["o", 20]
    assert "2 tests and 1 simulation." in caption and "outside the axes: 1 test." in caption
    assert "error of the model" not in caption and errors == {"0 lines-1": []}


def test_the_caption_warns_of_tests_with_other_inputs(lab, errors, folder):
    _, caption = drawn(lab, folder, {"show": f"{EN}:resistance", "tests": True}, {"b": "150 mm"})
    assert "do not all have the b, bolt of the lines" in caption and "simul" not in caption


def test_the_caption_warns_of_tests_on_a_column(shipped, errors, tmp_path):
    _, caption = drawn(shipped, tmp_path, {"show": f"{EN}:resistance", "tests": ["stevin-6-72-13"]})
    assert "t_f_c" in caption.partition("inputs that the sweep does not give")[2]


def test_a_simulation_on_a_map_is_not_counted_as_a_test(lab, errors, folder):
    inputs = TSTUB | {"t_f": ["10 mm", "15 mm", "20 mm"], "bolt": ["M20", "M24"]}
    maps = [{"x": "t_f", "y": "bolt", "show": f"{EN}:resistance", "tests": tests} for tests in ("solved", "true")]
    lab.draw_sweep(folder, {"models": [EN], "inputs": inputs, "maps": maps})
    assert [pd.read_csv(f"figures/map-{number}.csv")["tests"].sum() for number in (1, 2)] == [0, 2]
    caption = (folder / "figures/map-1.caption.txt").read_text(encoding="utf-8")
    assert "The points show 1 simulation." in caption and "test" not in caption and not any(errors.values())


def chart(shipped, folder, model, x="lambda", y="beta"):
    inputs = TSTUB | {"t_f": {"from": "4 mm", "to": "40 mm"}, "e": {"from": "15 mm", "to": "50 mm"}}
    ranges = {"lambda": [0.4, 1.25], "beta": [0, 3]}
    plot = {"x": f"{model}:{x}", "y": f"{model}:{y}", "x_range": ranges[x], "y_range": ranges[y]}
    sweep = {"models": [model], "inputs": inputs, "sampling": "sobol", "cases": 2**14}
    shipped.draw_sweep(folder, sweep | {"maps": [plot | {"show": f"{model}:mode"}]})
    return (folder / "figures/map-1.caption.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("order", [1, -1])
def test_the_beta_lambda_chart_has_exact_boundaries_and_labelled_regions(shipped, errors, tmp_path, order):
    assert "β = 2λ/(1 + 2λ) and β = 2" in chart(shipped, tmp_path, EN, *("lambda", "beta")[::order])
    (axes,) = errors.axes
    (ratio, lower), (_, upper) = (line.get_xydata().T[::order] for line in axes.lines)
    assert lower == approx(2 * ratio / (1 + 2 * ratio)) and set(upper) == {2}
    betas = {text.get_text(): 3 * text.get_position()[::order][1] for text in axes.texts}
    assert betas["mode 1"] < 0.7 < betas["mode 2"] < 2 < betas["mode 3"]


def test_method_2_does_not_get_the_boundaries_of_method_1(shipped, errors, tmp_path):
    assert "Most frequent" in chart(shipped, tmp_path, "en1993-method2") and not errors.axes[0].lines


def test_cases_along_lines_keep_their_colours_on_a_map(shipped, errors, tmp_path):
    inputs = TSTUB | {"t_f": {"from": "6 mm", "to": "40 mm", "steps": 80}, "bolt": ["M12", "M20"]}
    plot = {"x": "t_f", "y": f"{EN}:resistance", "y_range": [0, 400], "show": f"{EN}:mode"}
    shipped.draw_sweep(tmp_path, {"models": [EN], "inputs": inputs, "maps": [plot]})
    assert [type(artist).__name__ for artist in errors.axes[0].collections] == ["QuadMesh"]  # so it has no outlines


def test_the_mode_changes_in_every_panel_of_the_shipped_maps_of_coped_webs(shipped, errors, tmp_path):
    sweep = shipped.config.sweeps["coped-webs"].model_dump(by_alias=True, exclude_unset=True)
    shipped.draw_sweep(tmp_path, sweep)
    for number in range(1, 5):
        cells = pd.read_csv(tmp_path / f"results/map-{number}.csv")
        panel, commonest = cells.columns[2], cells.filter(like="commonest").columns[0]
        assert cells.groupby(panel)[commonest].value_counts(normalize=True).max() < 0.95


def test_the_files_of_a_map_have_names_and_units(shipped, errors, tmp_path):
    inputs = TSTUB | {"t_f": {"from": "0.5 in", "to": "1 in"}, "bolt": ["M20", "M24"], "b": ["10 cm", "12 cm"]}
    plot = {"x": "t_f", "y": "bolt", "by": "b", "show": f"{EN}:resistance", "bins": 2, "tests": True}
    sweep = {"models": [EN], "inputs": inputs, "sampling": "sobol", "cases": 64, "maps": [plot]}
    shipped.draw_sweep(tmp_path, sweep)
    for file in ("results/map-1", "figures/map-1", "figures/table-untested-map-1"):
        cells = pd.read_csv(tmp_path / f"{file}.csv")
        assert set(cells["t_f low [mm]"]) == {12.7, 19.05} and set(cells["b [mm]"]) == {100, 120}
        assert {"bolt", f"mean {EN}:resistance [kN]"} <= set(cells) and not {"y", "mean"} & set(cells)
    assert pd.read_csv(tmp_path / "figures/map-1.tests.csv").query("specimen == 'T17'")["t_f [mm]"].item() == 17


def test_a_title_is_not_broken_before_a_number():
    assert all(not wrapped("EN 1993-1-8, method 1", width).endswith("\n1") for width in range(15, 50))
