"""The step that draws a finished sweep."""

from collections.abc import Mapping
from pathlib import Path

from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.report.gallery import open_gallery
from tstubmodels.report.looks import series_looks
from tstubmodels.report.sweep_figures import draw_sweep
from tstubmodels.study.frames import load
from tstubmodels.sweep.design import make_design


def sweep_figures_step(
    config: Config, name: str, places: Mapping[str, int], ingested: Mapping[str, Path], results: Path, target: Path
) -> None:
    design = make_design(config.sweeps[name], catalogue(config.models))
    tested = {series: load(folder, "specimens") for series, folder in ingested.items()}
    with open_gallery(target, config.figures) as gallery:
        draw_sweep(gallery, design, results, tested, series_looks(config, places))
