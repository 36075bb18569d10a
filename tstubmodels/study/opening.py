"""Open a study: its config and its models, with the errors that show without reading any data."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tstubmodels.config.catalogue import catalogue, doubts_of_formulas
from tstubmodels.config.config_reader import locate, read_config
from tstubmodels.config.safe_yaml import Lines
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.base import Place, Section
from tstubmodels.config.sections.models import Models
from tstubmodels.config.sections.outputs import Selection
from tstubmodels.config.selections import scope_of
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.simulate.solver import use_solver
from tstubmodels.study.steels import use_steels


@dataclass
class Study:
    path: Path
    config: Config
    lines: Lines
    models: dict[str, Model]
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    has_broken_entries: bool = False
    has_broken_files: bool = False  # a model file did not run, so its models and fields are not known

    def where(self, *keys: str) -> str:
        return locate(self.path, self.lines, keys)

    def is_reported(self, what: str, name: str) -> bool:
        """Whether a model or series is missing only because its own entry has an error. One error is enough."""
        if what == "series":
            return ("series", name) in self.lines and name not in self.config.series and self.has_broken_entries
        if what == "model":
            has_an_entry = any(("models", section, name) in self.lines for section in ("formulas", "variants"))
            return name not in self.models and (has_an_entry or self.has_broken_files)
        return {"field": self.has_broken_files, "family": self.has_broken_entries}.get(what, False)

    def check(self, keys: tuple[str, ...], section: Section) -> None:
        at = Place(self.config, self.models, self.is_reported, [], keys)
        with self.collecting(f"{self.where(*keys)}: "):
            section.check(at)
        for found in at.findings:
            (self.errors if found.is_error else self.warnings).append(f"{self.where(*found.keys)}: {found.text}")

    @contextmanager
    def collecting(self, prefix: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors += [prefix + message for message in error.messages]


def selections(study: Study) -> Iterator[tuple[tuple[str, ...], Selection]]:
    """The user's own figures and tables, each with its place in the config."""
    return ((keys, section) for keys, section in study.config.walk() if isinstance(section, Selection))


class Changed(NamedTuple):
    """The parts of a study that need a check."""

    series: Collection[str]
    sweeps: Collection[str]
    fits: Collection[str]
    selections: Collection[tuple[str, ...]]  # by their places in the config
    reliability: Collection[str]

    @staticmethod
    def everything(study: Study) -> "Changed":
        fits = [name for name, variant in study.config.models.variants.items() if variant.fit]
        return Changed(
            study.config.series, study.config.sweeps, fits, dict(selections(study)), study.config.reliability
        )


def _all_files_run(config: Config) -> bool:
    errors: list[str] = []
    catalogue(Models(files=config.models.files), errors)
    return "models" in config.model_fields_set and not errors


def open_study(path: Path) -> Study:
    """Raises InputError only if the config cannot be read at all."""
    config, lines, errors = read_config(path)
    if not (errors or config.series or config.sweeps or config.reliability):
        errors.append(f"{path}: names no series and no sweep, so there is nothing to run. Add one.")
        errors += config.not_downloaded
    study = Study(path, config, lines, models={}, errors=errors, has_broken_entries=bool(errors))
    use_solver(config.solver)
    with study.collecting():
        study.warnings += use_steels(config, study.where)
    study.models = catalogue(config.models, study.errors, study.where)
    study.warnings += doubts_of_formulas(config.models, config.models.formulas, study.where)
    study.has_broken_files = ("models", "files") in lines and not _all_files_run(config)
    for keys, section in config.walk():
        study.check(keys, section)
    if not study.errors:  # a series with an error would be reported as unknown
        for keys, selection in selections(study):
            with study.collecting(f"{study.where(*keys)}: "):
                scope_of(config, study.models, selection)
    return study
