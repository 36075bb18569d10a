"""The workflow's steps in this process, which is quicker than through Snakemake."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from tests.helpers import write
from tstubmodels import predict
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.config_reader import read_config
from tstubmodels.report.page.explorer import explorer_data
from tstubmodels.report.page.index_html import write_page
from tstubmodels.report.titles import Titles
from tstubmodels.study.opening import Study
from tstubmodels.study.simulations import checked_requests
from tstubmodels.study.steels import use_steels
from tstubmodels.study.steps.compare import compare_step
from tstubmodels.study.steps.custom_figure import custom_figure_step
from tstubmodels.study.steps.ingest import ingest_step
from tstubmodels.study.steps.page import series_details
from tstubmodels.study.steps.pooled_figures import pooled_figures_step
from tstubmodels.study.steps.series_statistics import series_statistics_step
from tstubmodels.study.steps.simulations import simulations_step
from tstubmodels.study.steps.statistics import statistics_step
from tstubmodels.study.steps.sweep_figures import sweep_figures_step
from tstubmodels.study.steps.tables import study_tables
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.whole_sweep import run_sweep


def config_here():
    config, _, errors = read_config(Path("config.yaml"))
    assert not errors
    use_steels(config)
    return config


class Carried:
    """The series of a config, taken as far as the tables."""

    def __init__(self, config, root):
        self.config, steps = config, ("ingested", "compared", "summarised")
        self.ingested, self.compared, self.summarised = ({n: root / s / n for n in config.series} for s in steps)
        self.simulated = {name: root / "simulated" / name for name in config.simulations}
        for name, stored in self.simulated.items():
            requests = checked_requests(Study(Path("config.yaml"), config, {}, catalogue(config.models)), name)
            simulations_step(config, name, requests, "", root / "simulations" / name, stored)
            if config.is_sampled(name):  # its files are not in the working folder here
                series = config.series[name]
                series.file = str(root / Path(series.file).relative_to("results"))
                series.curves.files = str(root / Path(series.curves.files).relative_to("results"))
        for name in config.series:
            simulated, is_sampled = self.simulated.get(config.simulation_of(name)), config.is_sampled(name)
            ingest_step(config, name, self.ingested[name], simulated if is_sampled else None)
        for name in config.series:
            simulated = None if config.is_sampled(name) else self.simulated.get(config.simulation_of(name))
            validating = {other: self.ingested[other] for other in config.validating(name)}
            compare_step(config, name, self.ingested[name], self.compared[name], validating, simulated)
        self.validations = {n: self.compared[tests] for n in config.series if (tests := config.tests_behind(n))}
        for name in config.series:
            folders = self.ingested[name], self.compared[name], self.summarised[name]
            series_statistics_step(config, name, *folders, self.validations)
        for family in dict.fromkeys(series.family for series in config.series.values()):
            folders = ({n: of[n] for n in config.series_of(family)} for of in (self.ingested, self.summarised))
            self.summarised[f"all {family}"] = root / "pooled" / family
            statistics_step(config, family, *folders, root / "pooled" / family)
        self.titles = Titles(config, catalogue(config.models))
        self.tables = study_tables(self.titles, self.ingested, self.compared, self.summarised)

    def frame(self, name):
        return self.tables[name.replace("_", "-")].frame

    def of(self, family, folders):
        return {name: folders[name] for name in self.config.pooled_of(family)}

    def draw_pooled(self, family, target, automatic):
        config = self.config.model_copy(deep=True)
        config.figures.automatic = automatic
        places = {name: place for place, name in enumerate(config.series_of(family))}
        folders = self.of(family, self.ingested), self.of(family, self.compared)
        return pooled_figures_step(config, family, places, *folders, target)

    def with_sections(self, sections):
        """A config in which `sections` replace those of this one, and the place of each series."""
        config = type(self.config).model_validate(self.config.model_dump(by_alias=True, exclude_unset=True) | sections)
        return config, {series: place for place, series in enumerate(config.series)}

    def draw_custom(self, target, name="mine", **sections):
        config, places = self.with_sections(sections)
        return custom_figure_step(config, name, places, self.ingested, self.compared, target)

    def write_page(self, target):
        """The page without figures and sweeps."""
        titles = Titles(self.config.model_copy(update={"sweeps": {}, "reliability": {}}), self.titles.models)
        details = {name: series_details(self.ingested[name], self.compared[name]) for name in self.config.series}
        explorer = explorer_data(titles, self.frame("predictions"), details)
        write_page(titles, self.tables, defaultdict(list), explorer, [], [], target)
        return target

    def draw_sweep(self, target, sweep, **sections):
        """Run the sweep into `target`/results, and draw it into `target`/figures."""
        config, places = self.with_sections({"sweeps": {"mine": sweep}} | sections)
        run_sweep(make_design(config.sweeps["mine"], self.titles.models), target / "results", target / "store", 1)
        return sweep_figures_step(config, "mine", places, self.ingested, target / "results", target / "figures")


def made_up_tstubs(path, programmes, each, between=0.0, within=0.0, model="zoetemeijer-ultimate", **options):
    """Thin flanges, whose loads are a model's with a planted scatter."""
    random, size = np.random.default_rng(0), programmes * each
    t_stubs = {
        "t_f": random.uniform(8, 13, size).round(1),
        "b": 100,
        "m": random.uniform(35, 50, size).round(),
        "e": 40,
    }
    t_stubs |= {"f_y": 280, "f_u": 430, "n_bolts": 2, "bolt": "M24", "bolt_class": "10.9"}
    noise = np.repeat(random.normal(0, between, programmes), each) + random.normal(0, within, size)
    table = pd.DataFrame(t_stubs).assign(F_test=predict(model, t_stubs, **options)["resistance"] * np.exp(noise))
    table["programme"] = np.repeat([f"Laboratory {i + 1}" for i in range(programmes)], each)
    units = dict.fromkeys(("t_f", "b", "m", "e"), "mm") | {"f_y": "MPa", "f_u": "MPa", "F_test": "N"}
    write(path, table.rename(columns={n: f"{n} [{unit}]" for n, unit in units.items()}).to_csv(index_label="specimen"))
    return table
