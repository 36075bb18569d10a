"""Every kind of figure, drawn from the shipped series: no small text, and none that overlaps or is cut off."""

from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.text import Text
from pytest import approx
from tstubmodels.study.steps.figures import pooled_figures_step, series_figures_step

from tests.helpers import ROOT
from tstubmodels.config.reading import read_config
from tstubmodels.core.family import family_named
from tstubmodels.core.registry import installed_models
from tstubmodels.report.curve_figures import reduction_plots
from tstubmodels.report.gallery import Gallery, open_gallery
from tstubmodels.study.frames import load
from tstubmodels.study.steps.ingest import ingest_step
from tstubmodels.study.steps.sweep_figures import sweep_figures_step
from tstubmodels.sweep.design import make_design
from tstubmodels.sweep.run import run_sweep


@pytest.fixture
def faults(monkeypatch):
    """Inspect each figure in place of saving it."""
    found, drawn, draw = {}, {}, Text.draw

    def recording(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[id(text)] = text
        draw(text, renderer)

    def inspect(gallery, figure, name):
        figure.draw_without_rendering()
        drawn.clear()
        figure.set_layout_engine("none")
        figure.draw_without_rendering()
        boxes = [(text, Text.get_window_extent(text).padded(-1)) for text in drawn.values()]
        problems = [
            f"small: {t}"
            for t, _ in boxes
            if t.get_fontsize() * (0.7 if "$" in t.get_text() and "_" in t.get_text() else 1) < 7
        ]
        problems += [f"cut off: {t}" for t, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
        problems += [f"{a} overlaps {b}" for (a, box_a), (b, box_b) in combinations(boxes, 2) if box_a.overlaps(box_b)]
        found[f"{len(found)} {name}"] = problems

    monkeypatch.setattr(Text, "draw", recording)
    monkeypatch.setattr(Gallery, "save", inspect)
    return found


def test_comparison_figures(shipped, faults, tmp_path):
    series_figures_step(shipped.config, {"salerno": 2}, shipped.compared["salerno"], tmp_path / "salerno")
    for family in ("tstub", "web"):
        names = [name for name, series in shipped.config.series.items() if series.family == family]
        places, compared = {name: i for i, name in enumerate(names)}, [shipped.compared[name] for name in names]
        pooled_figures_step(shipped.config, places, compared, shipped.statistics, tmp_path / family)
    assert len(faults) > 50 and not {name: problems for name, problems in faults.items() if problems}


def test_reduction_figures(faults, tmp_path, monkeypatch):
    monkeypatch.chdir(next((ROOT / "tests/data/cases").glob("07-*")))
    config = read_config(Path("config.yaml"))[0]
    ingest_step(config, "lab", tmp_path / "ingested")
    with open_gallery(tmp_path / "figures", config.figures) as gallery:
        reduction_plots(gallery, family_named("tstub"), load(tmp_path / "ingested", "curves"), "Lab", "tangents")
    assert faults == {"0 reduction-1": []}
    drawn = pd.read_csv(tmp_path / "figures/reduction-1.csv").set_index("kind")
    assert drawn.loc["plastic"].tolist()[1:] == approx([1.5, 150], rel=1e-3)


def test_sweep_figures(shipped, faults, tmp_path):
    for name, sweep in shipped.config.sweeps.items():
        small = sweep.model_copy(update={"cases": 4096}) if sweep.cases else sweep
        run_sweep(make_design(small, installed_models()), tmp_path / name, tmp_path / "chunks", 1)
        tested = {"salerno": shipped.ingested["salerno"]}
        sweep_figures_step(shipped.config, name, {"salerno": 2}, tested, tmp_path / name, tmp_path / "figures")
    assert len(faults) > 15 and not {name: problems for name, problems in faults.items() if problems}
