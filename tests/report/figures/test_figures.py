"""Every kind of figure, drawn from the shipped series: no small text, and none that overlaps or is cut off."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.helpers import ROOT, write
from tests.steps import Carried, config_here, made_up_tstubs
from tstubmodels.config.config_reader import read_config
from tstubmodels.config.sections.outputs import Figures
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.report.figures.curves.reduction_plots import reduction_plots
from tstubmodels.report.figures.paper.gallery import open_gallery
from tstubmodels.report.figures.paper.styles import area_colours
from tstubmodels.report.figures.sweeps.mode_areas import mode_margins
from tstubmodels.study.intermediate import load
from tstubmodels.study.steps.ingest import ingest_step
from tstubmodels.study.steps.series_figures import series_figures_step
from tstubmodels.study.steps.sweep_figures import sweep_figures_step
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.whole_sweep import run_sweep


def test_one_series(shipped, errors, tmp_path):
    config = shipped.config.model_copy(update={"figures": Figures()})
    series_figures_step(
        config,
        "salerno",
        {"salerno": 2},
        shipped.ingested["salerno"],
        shipped.compared["salerno"],
        tmp_path / "salerno",
    )
    assert len(errors) > 10 and not any(errors.values()), errors


@pytest.mark.slow
@pytest.mark.parametrize(("family", "automatic"), [("tstub", "overview"), ("web", "all"), ("joint", "all")])
def test_a_family(shipped, errors, tmp_path, family, automatic):
    shipped.draw_pooled(family, tmp_path / family, automatic)
    assert len(errors) >= 5 and not any(errors.values()), errors


@pytest.mark.slow
def test_automatic_trends_and_distributions_have_their_own_csv_columns(shipped, errors, tmp_path):
    shipped.draw_pooled("joint", tmp_path / "joint", "all")
    trend = pd.read_csv(tmp_path / "joint/trend-en1993-joint-rotational_stiffness.csv")
    assert {"series", "gamma", "t_p [mm]"} <= set(trend) and "t_p" not in trend and trend["specimen"].is_unique
    distribution = pd.read_csv(tmp_path / "joint/distribution-rotational_stiffness.csv")
    assert {"series", "specimen", "model", "level", "gamma", "stopped", "lower_bound", "origin"} <= set(distribution)


@pytest.mark.slow
def test_400_tests_of_40_programmes(folder, errors):
    made_up_tstubs("tests.csv", programmes=40, each=10, between=0.15, within=0.1)
    write("config.yaml", "series: {all: {family: tstub, file: tests.csv}}")
    study = Carried(config_here(), folder)
    study.draw_pooled("tstub", folder / "pooled", "overview")
    study.draw_custom(folder, figures={"custom": {"mine": {"models": ["en1993-ultimate"], "colour": "programme"}}})
    assert len(errors) == 5 and not any(errors.values()), errors
    assert "34 other programmes" in errors.texts and sum("Laboratory" in text for text in errors.texts) == 6


def test_a_character_that_no_font_has_is_one_warning(shipped, tmp_path):
    custom = {"custom": {"mine": {"models": ["piluso-2001"]}}}
    titles = {"models": {"piluso-2001": "Жук \U00013460"}, "series": {"salerno": "\U00013460"}}
    (notice,) = shipped.draw_custom(tmp_path, figures=custom, titles=titles)
    assert notice.startswith("no installed font has \U00013460, so")


def test_a_straight_boundary_between_cells_is_drawn_straight():
    row, column = np.indices((40, 40))
    codes = (row > 0.4 * column + 10).astype(int)
    margin = mode_margins(codes, exact_cells=True)[1]
    along = np.linspace(-0.5, 39.5, len(margin))
    boundary = along[(margin > 0).argmax(axis=0)]
    assert (boundary - 0.4 * along)[30:-30].std() < 0.12  # that of a staircase is 0.29
    middles = np.searchsorted(along, np.arange(40) - 1e-9)
    assert ((margin > 0)[np.ix_(middles, middles)] == codes).all()


def test_no_two_modes_of_a_model_share_a_fill():
    for model in installed_models().values():
        assert len(set(area_colours(list(model.modes), model))) == len(model.modes), model.name


def test_reduction_figures(errors, tmp_path, monkeypatch):
    monkeypatch.chdir(next((ROOT / "tests/data/cases").glob("07-*")))
    config = read_config(Path("config.yaml"))[0]
    ingest_step(config, "lab", tmp_path / "ingested")
    with open_gallery(tmp_path / "figures", config, installed_models()) as gallery:
        reduction_plots(gallery, family_named("tstub"), load(tmp_path / "ingested", "curves"), "lab")
    assert errors == {"0 reduction-1": []}
    drawn = pd.read_csv(tmp_path / "figures/reduction-1.csv").set_index("kind")
    assert drawn.loc["plastic"].tolist()[1:] == approx([1.5, 150], rel=1e-3)


@pytest.mark.slow
def test_sweep_figures(shipped, errors, tmp_path):
    config = shipped.config.model_copy(update={"figures": Figures()})
    for name, sweep in shipped.config.sweeps.items():
        small = sweep.model_copy(update={"cases": 4096}) if sweep.cases else sweep
        run_sweep(make_design(small, installed_models()), tmp_path / name, tmp_path / "chunks", 1)
        places = {series: place for place, series in enumerate(config.series)}
        sweep_figures_step(config, name, places, shipped.ingested, tmp_path / name, tmp_path / "figures")
    assert len(errors) > 15 and not any(errors.values()), errors
