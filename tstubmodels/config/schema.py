"""The top level of config.yaml."""

from pathlib import Path
from typing import Any, Self

from pydantic import (
    PrivateAttr,
)

from tstubmodels.config.sections.base import Name, Section, key
from tstubmodels.config.sections.models import Fitting, Models
from tstubmodels.config.sections.outputs import Figures, Tables, Titles
from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.config.sections.series import Series
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.config.sections.steels import Steel
from tstubmodels.config.sections.sweeps import Dask, Simulation, Sweep


class Config(Section):
    series: dict[Name, Series] = key({}, "The test series, by name.")
    steels: dict[Name, Steel] = key({}, "[Your own grades of steel](steels.md), by name.")
    models: Models = key(Models(), "Your own models and variants.")
    statistics: Statistics = key(Statistics(), "Statistical settings.")
    figures: Figures = key(Figures(), "Which figures are drawn, and their style.")
    tables: Tables = key(Tables(), "Tables of your own.")
    titles: Titles = key(
        Titles(), "Titles for figures, paper tables and the page. CSV files keep the names of the config."
    )
    dask: Dask = key(Dask(), "Where sweeps run, and their limits.")
    sweeps: dict[Name, Sweep] = key({}, "The parametric studies, by name.")
    solver: str | None = key(None, "The path of [CalculiX](virtual-laboratory.md#the-solver), if it is not found.")
    simulations: dict[Name, Simulation] = key({}, "[Finite-element simulations](virtual-laboratory.md), by name.")
    reliability: dict[Name, Reliability] = key({}, "[Reliability indices with loads](reliability.md), by name.")
    _not_downloaded: list[str] = PrivateAttr([])

    def model_post_init(self, _: Any) -> None:
        self.models.validating.update({name: series for name, series in self.series.items() if series.validates})

    def validating(self, tests: str) -> list[str]:
        """The series of the user's own simulations of these tests."""
        return [name for name, series in self.series.items() if series.validates == tests]

    def tests_behind(self, simulations: str) -> str | None:
        """The series of tests from which the error of these simulations is measured."""
        model = self.series[simulations].validated_by
        return model and self.series[model].validates

    @classmethod
    def sections_read_by(cls, step: str) -> list[str]:
        return [name for name, field in cls.model_fields.items() if step in getattr(field.default, "read_by", ())]

    @classmethod
    def of_a_job(cls, settings: dict[str, Any]) -> Self:
        """It has only these sections, so that a step cannot read the defaults of another section by mistake."""
        config = cls.model_validate(settings)
        for name in cls.model_fields.keys() - settings.keys():
            delattr(config, name)
        return config

    def series_of(self, family: str) -> list[str]:
        return [name for name, series in self.series.items() if series.family == family]

    def pooled_of(self, family: str) -> list[str]:
        """The series of the pooled results and the maps. These are tests, never simulations.

        Cyclic tests are reported apart, unless the family has no other tests.
        """
        tests = [name for name in self.series_of(family) if self.series[name].origin == "test"]
        return [name for name in tests if self.series[name].loading == "monotonic"] or tests

    def pooled_families(self) -> list[str]:
        return list(dict.fromkeys(series.family for series in self.series.values() if series.origin == "test"))

    def default_series(self, family: str) -> list[str]:
        """For a fit, figure or table that names no series: the pooled tests, or the simulations if there is no test."""
        return self.pooled_of(family) or self.series_of(family)

    def overlaid(self, tests: bool | list[str], family: str) -> list[str]:
        """The series that the key `tests` of a map or line plot asks for."""
        return self.pooled_of(family) if tests is True else list(dict.fromkeys(tests or []))

    def simulation_of(self, series: str) -> str | None:
        """The entry of `simulations` that simulates the specimens of this series, or that is this series."""
        return next((name for name, entry in self.simulations.items() if (entry.series or name) == series), None)

    def is_sampled(self, series: str) -> bool:
        return series in self.simulations and not self.simulations[series].series

    def fitted_to(self, fitting: Fitting, family: str) -> list[str]:
        return fitting.series or self.default_series(family)

    def set_aside_missing_databases(self) -> None:
        """Leave out a database that is not downloaded, so that the rest of the study can run."""
        missing = [name for name, s in self.series.items() if s.format == "srconed" and not Path(s.file).exists()]
        files = dict.fromkeys(self.series.pop(name).file for name in missing)
        for _, section in self.walk() if missing else ():
            section.set_aside(set(missing))
        self._not_downloaded = [
            f"{file} is not there, so its tests are left out. To get it, run `tstub fetch srconed`." for file in files
        ]
        for name in [name for name, entry in self.reliability.items() if not entry.has_model_error]:
            del self.reliability[name]
            self._not_downloaded.append(f"reliability.{name} is left out too, because it has no other tests.")

    @property
    def not_downloaded(self) -> list[str]:
        return self._not_downloaded
