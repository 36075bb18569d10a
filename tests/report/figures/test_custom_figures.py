"""Figures that the config composes."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from tests.helpers import ROOT, documented, write
from tests.steps import Carried, config_here, made_up_tstubs
from tstubmodels import InputError
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.report.figures.curves.curve_pages import end_of_curve

TWO = ["francavilla-2016", "en1993-ultimate"]
TEXAS = ["texas-single-row", "texas-double-row"]


def drawn(shipped, folder, units="SI", **entry):
    shipped.draw_custom(folder, figures={"units": units, "custom": {"mine": {"models": TWO} | entry}})
    return pd.read_csv(folder / "mine.csv", dtype={"specimen": str})


def caption_of(folder):
    return (folder / "mine.caption.txt").read_text(encoding="utf-8")


def test_the_documented_examples(shipped, errors, tmp_path):
    sections = yaml.safe_load(documented("figures.md", "yaml"))
    for name in sections["figures"]["custom"]:
        shipped.draw_custom(tmp_path, name, **sections)
    assert len(errors) == 2 and not any(errors.values()), errors
    assert "Eurocode 3 at the tensile strength" in (tmp_path / "three-models.caption.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "entry",
    [
        {"kind": "ratio", "panels": "series", "colour": "model", "shape": "none", "log": "both"},
        {"kind": "trend", "x": "t_f", "y_range": [0.5, 2.5], "outliers": 2},
        {"kind": "distribution", "outliers": 1},
        {"kind": "programmes"},
        {"kind": "annex-d", "width": "90 mm", "columns": 1},
        {"kind": "curves", "where": {"specimen": ["1", "4"]}},
    ],
    ids=lambda entry: entry["kind"],
)
def test_each_kind(shipped, errors, tmp_path, entry):
    drawn(shipped, tmp_path, **entry)
    assert errors == {"0 mine": []} and any(text.startswith("(a) ") or "level" in text for text in errors.texts)


def test_panels_share_their_axes_and_state_the_figures_of_their_own_tests(shipped, errors, tmp_path):
    rows = drawn(
        shipped, tmp_path, series=["salerno"], where={"d_b": {"from": "0.9 in"}}, x_range=[100, 600], outliers=1
    )
    assert set(rows["specimen"]) == {"4", "5", "6", "7", "8", "9"}  # those with M24 and M27
    assert {axes.get_xlim() for axes in errors.axes} == {(100, 600)}
    for _, gamma in rows.set_index("specimen").groupby("model")["gamma"]:
        assert f"$n$ = 6\nmean {gamma.mean():.2f}\nCoV {gamma.std() / gamma.mean():.0%}" in errors.texts
        assert np.log(gamma / gamma.median()).abs().idxmax() in errors.texts


@pytest.mark.parametrize("kind", ["ratio", "trend", "distribution", "programmes"])
def test_a_mean_that_includes_a_stopped_test_is_a_lower_bound(shipped, errors, tmp_path, kind):
    entry = {"kind": kind, "models": ["en1993-block-tearing"], "series": TEXAS} | (
        {"x": "t_w"} if kind == "trend" else {}
    )
    mean = drawn(shipped, tmp_path, **entry)["gamma"].mean()
    assert any(f"mean ≥ {mean:.2f}" in text for text in errors.texts) and not any(errors.values())
    assert f"mean γ ≥ {mean:.2f}" in caption_of(tmp_path)
    mean = drawn(shipped, tmp_path, **entry, where={"lower_bound": "no"})["gamma"].mean()
    assert f"mean γ = {mean:.2f}" in caption_of(tmp_path)


@pytest.mark.parametrize(
    ("entry", "keys"),
    [
        ({}, {"Set aside (simulated)"}),
        ({"colour": "model"}, {"simulated"}),
        ({"series": ["set-aside", "delft-tees"]}, {"Set aside (simulated)", "simulated"}),
    ],
)
def test_a_legend_always_says_simulated_but_not_needlessly(shipped, errors, tmp_path, entry, keys):
    drawn(shipped, tmp_path, **{"models": ["en1993-method1"], "quantity": "stiffness", "series": ["set-aside"]} | entry)
    assert {text for text in errors.texts if "simulated" in text} == keys


def test_the_line_of_an_outlier_ends_at_its_point(shipped, errors, tmp_path):
    drawn(shipped, tmp_path, kind="distribution", outliers=2)
    axes = errors.axes[0]
    points = np.concatenate([line.get_xydata() for line in axes.lines])
    assert len(axes.texts) == 2
    for name in axes.texts:
        assert np.isclose(points, name.xy).all(axis=1).any()


@pytest.mark.parametrize("word", ["yes", "Y", "true", "1"])
def test_stopped_tests_are_chosen_by_the_words_of_a_series_file(shipped, tmp_path, word):
    rows = drawn(shipped, tmp_path, models=["en1993-block-tearing"], series=TEXAS, where={"stopped": word})
    assert set(rows["specimen"]) == {"18-1", "18-3", "18-7", "18-22", "18-24"}


def test_annex_d_has_the_b_of_the_table(shipped, errors, tmp_path):
    drawn(shipped, tmp_path, kind="annex-d", models=["en1993-block-tearing"], series=["alberta"])
    b = shipped.frame("reliability").query("series == 'alberta' and model == 'en1993-block-tearing'")["b"].item()
    assert any(f"$b$ = {b:.2f}" in text for text in errors.texts)


def test_us_units(shipped, errors, tmp_path):
    si, us = (drawn(shipped, tmp_path, units, kind="trend", x="t_f") for units in ("SI", "US"))
    assert list(si["t_f [mm]"] / 25.4) == approx(list(us["t_f [in]"]))
    assert list(si["test"] / 4.448222) == approx(list(us["test"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("figures: {custom: {a: {models: [piluso-201]}}}", "Did you mean 'piluso-2001'"),
        ("figures: {custom: {a: {models: [piluso-2001], series: [toronto]}}}", "one family"),
        ("figures: {custom: {a: {series: [salerno], kind: trend}}}", "figures.custom.a.x: missing"),
        ("figures: {custom: {a: {series: [salerno], x: t_f}}}", "set `kind` to `trend`"),
        ("figures: {custom: {a: {series: [salerno], kind: trnd}}}", "Did you mean 'trend'"),
        ("figures: {custom: {a: {series: [salerno], color: model}}}", "Did you mean 'colour'"),
        ("figures: {custom: {a: {series: [salerno], where: {t_f: {to: 20}}}}}", "no unit is given"),
        ("figures: {custom: {a: {series: [toronto], where: {stopped: yse}}}}", "unknown value 'yse'"),
        ("tables: {custom: {a: {series: [salerno], quantity: stifness}}}", "Did you mean 'stiffness'"),
        ("titles: {models: {piluso-201: A}}", "Did you mean 'piluso-2001'"),
    ],
)
def test_check_names_the_line_of_an_error(in_checkout, tmp_path, tstub, entry, message):
    series = (ROOT / "config.yaml").read_text(encoding="utf-8").partition("  alberta:")[0]
    code, _, said = tstub("check", "--config", write(tmp_path / "study.yaml", series + entry))
    assert code == 1 and message in said and f"line {series.count(chr(10)) + 1}" in said


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("kind: trend, x: t_f_c", "no test has a value of t_f_c"),
        ("kind: trend, x: [t_f, t_bp], log: x", "t_bp is never above 0"),
        ("kind: programmes, panels: none", "only one model in a panel"),
        ("kind: annex-d, series: [web], models: [en1993-block-tearing], where: {stopped: yes}", "Annex D has no test"),
        ("kind: curves", "none of these tests has a curve"),
        ("kind: curves, series: [deformed], models: [en1993-method1]", "50 specimens do not fit"),
    ],
)
def test_check_finds_the_errors_that_drawing_would_find(folder, tstub, entry, message):
    made_up_tstubs("few.csv", programmes=1, each=4, within=0.1)
    made_up_tstubs("many.csv", programmes=1, each=50, within=0.1)
    web = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))["series"]["texas-single-row"]
    series = {
        "lab": {"family": "tstub", "file": "few.csv", "constants": {"t_bp": "0 mm"}},
        "deformed": {"family": "tstub", "file": "many.csv", "constants": {"delta_test": "20 mm"}},
        "web": web | {"file": str(ROOT / web["file"]), "printed": None},
    }
    figure = {"series": ["lab"]} | yaml.load(f"{{{entry}}}", yaml.BaseLoader)
    config = {"series": {name: series[name] for name in figure["series"]}, "figures": {"custom": {"mine": figure}}}
    write("config.yaml", yaml.safe_dump(config))
    code, _, said = tstub("check")
    assert code == 1 and message in said and "figures.custom.mine" in said
    with pytest.raises(InputError, match=message):
        Carried(config_here(), folder / "steps").draw_custom(folder)


def test_a_selection_of_nothing_is_refused(shipped, tmp_path):
    with pytest.raises(InputError, match=r"figures\.custom\.mine: no test meets all the conditions of `where`"):
        drawn(shipped, tmp_path, where={"t_f": {"from": "1 m"}})
    assert not list(tmp_path.iterdir())


def test_curves_in_one_panel(shipped, errors, tmp_path):
    drawn(shipped, tmp_path, kind="curves", panels="none", where={"specimen": ["1", "4", "12"]})
    assert len(errors.axes) == 1 and errors == {"0 mine": []} and {"Specimen 1", "Specimen 12"} <= set(errors.texts)


def test_groups_with_one_title_stay_apart(shipped, errors, tmp_path):
    titles = {"models": dict.fromkeys(TWO, "Same"), "modes": {"flange": "Same", "flange and bolts": "Same"}}
    for panels, count in (("model", 2), ("mechanism", 3)):
        entry = {"models": TWO, "panels": panels}
        shipped.draw_custom(tmp_path, figures={"custom": {"mine": entry}}, titles=titles)
        assert len(errors.axes) == count


def test_a_caption_names_the_limits_that_are_not_met(shipped, tmp_path):
    drawn(shipped, tmp_path, series=["stevin-6-72-13"])
    assert "Not all cases meet these limits of validity: shear is negligible" in caption_of(tmp_path)


def test_annex_d_counts_only_the_tests_that_it_draws(shipped, errors, tmp_path):
    """Two of the 17 Alberta tests did not fail in block shear."""
    rows = drawn(shipped, tmp_path, kind="annex-d", models=["en1993-block-tearing"], series=["alberta"])
    caption = caption_of(tmp_path)
    assert len(rows) == 15 and "n = 15" in caption and "in it: 2 tests" in caption and "lower bound" not in caption


def test_en_1993_is_a_stiffness_and_a_plateau_up_to_the_end_of_the_test(shipped, errors, tmp_path):
    """Salerno specimen 4 is in mode 1, and failed at 63.71 mm."""
    rows = drawn(shipped, tmp_path, kind="curves", models=["en1993-method1"], where={"specimen": "4"})
    F, L_b = 118.8 * 12.3**2 * 299.76 / 48.95, 32.6 + (14.78 + 19) / 2
    K = 210e3 / (2 / (0.9 * 118.8 * (12.3 / 48.95) ** 3) + L_b / (1.6 * 353))
    curve = rows.loc[rows["source"] == "en1993-method1", ["displacement [mm]", "force [kN]"]].to_numpy()
    assert curve == approx(np.array([(0, 0), (F / K, F / 1e3), (63.71, F / 1e3)]))


def test_each_kind_of_fracture_of_a_joint_has_its_own_marker():
    model = installed_models()["francavilla-joint-curve"]
    keys = {end_of_curve(model, mode) for mode in model.modes}
    assert len(dict(keys)) == len({marker for _, marker in keys}) == len(keys) == 4


def test_a_series_of_several_programmes_gets_a_colour_for_each(folder, errors):
    made_up_tstubs("many.csv", programmes=9, each=3, within=0.1)
    made_up_tstubs("ours.csv", programmes=1, each=2, within=0.1)
    write("config.yaml", "series: {many: {family: tstub, file: many.csv}, ours: {family: tstub, file: ours.csv}}")
    study = Carried(config_here(), folder)
    drawn(study, folder, models=["en1993-ultimate"])
    assert {"ours", "Laboratory 5", "many, 4 other programmes"} <= set(errors.texts) and not any(errors.values())
    drawn(study, folder, models=["en1993-ultimate"], colour="series")
    assert "many" in errors.texts and "Laboratory 5" not in errors.texts


@pytest.mark.parametrize(
    ("entry", "has_line", "has_band"),
    [
        ({"series": ["salerno"]}, True, True),
        ({}, True, False),  # two programmes
        ({"panels": "none"}, False, False),  # two models in the panel
        ({"where": {"specimen": ["1", "4"]}}, False, False),
        ({"x": "bolt_class"}, False, False),
    ],
)
def test_the_caption_of_a_trend_promises_only_what_is_drawn(shipped, errors, tmp_path, entry, has_line, has_band):
    drawn(shipped, tmp_path, **{"kind": "trend", "x": "t_f"} | entry)
    axes, caption = errors.axes[0], caption_of(tmp_path)
    assert any(line.get_linestyle() == "-" for line in axes.lines) == ("Solid lines" in caption) == has_line
    assert any(band.get_paths() for band in axes.collections) == ("Grey areas" in caption) == has_band


def test_a_choice_on_the_x_axis_has_its_own_words(shipped, errors, tmp_path):
    rows = drawn(shipped, tmp_path, kind="trend", x="bolt", series=["salerno"], log="both")
    assert [label.get_text() for label in errors.axes[0].get_xticklabels()] == ["M20", "M24", "M27"]
    assert set(rows.query("bolt == 'M24'")["specimen"]) == {"4", "5", "6", "8"} and not any(errors.values())
    with pytest.raises(InputError, match="bolt is not a number"):
        drawn(shipped, tmp_path, kind="trend", x="t_f/bolt")


def test_a_trend_counts_the_tests_that_it_cannot_draw(shipped, errors, tmp_path):
    rows = drawn(shipped, tmp_path, kind="trend", x="t_f_c", units="US")
    assert len(rows) == 2 * 7 and "Not drawn, because t_f_c has no value: 16 tests." in caption_of(tmp_path)
    assert "Salerno" not in [*errors.texts, *caption_of(tmp_path).split()] and rows["t_f_c [in]"].max() < 1


def test_only_names_a_point_that_does_not_exist(shipped, tmp_path):
    with pytest.raises(InputError, match=r"only.en1993-ultimate.salerno: .* specimen '13'"):
        drawn(shipped, tmp_path, only={"en1993-ultimate": {"salerno": ["1", "13"]}})


def looks(axes):
    return [
        (line.get_color(), line.get_linestyle(), line.get_marker(), line.get_fillstyle())
        for line in axes.lines
        if line.get_linestyle() != "None"
    ]


@pytest.mark.parametrize("colour", [{}, {"colour": "bolt_class"}])
def test_no_two_curves_of_a_panel_look_alike(shipped, errors, tmp_path, colour):
    models = ["francavilla-2016", "piluso-2001", "calculix"]
    drawn(shipped, tmp_path, kind="curves", series=["salerno"], models=models, panels="none", **colour)
    (axes,) = errors.axes
    assert len(set(looks(axes))) == len(looks(axes)) > 30
    assert not any("(fitted)" in text for text in errors.texts)


def test_sampled_curves_are_named_by_their_inputs(shipped, errors, tmp_path):
    names = list(shipped.frame("predictions").query("series == 'rows-of-four'")["specimen"].unique()[:3])
    rows = drawn(shipped, tmp_path, kind="curves", series=["rows-of-four"], models=[], where={"specimen": names})
    assert set(rows["source"]) == {"simulation"} and set(rows["specimen"]) == set(names)
    assert sum(bool(re.search(r"= \d", text)) for text in errors.texts) == 3


def test_a_long_curve_of_a_model_does_not_squeeze_the_test(errors, folder):
    header = "specimen,t_f [mm],b [mm],m [mm],e [mm],n_bolts,bolt,steel,F_test [kN],delta_test [mm]"
    write("tests.csv", f"{header}\nA,8,100,40,35,2,M20 10.9,S275,120,5\n")
    write("config.yaml", "series: {lab: {family: tstub, file: tests.csv}}")
    rows = drawn(Carried(config_here(), folder), folder, kind="curves", models=["piluso-2001"])
    rows = rows.groupby("source")["displacement [mm]"].max()
    assert rows["piluso-2001"] > 2 * rows["test"]
    assert errors.axes[0].get_xlim()[1] < 1.7 * rows["test"] and "the curve goes on" in errors.texts
