"""Open a study: its config and its models, with the errors that show without reading any data."""

import fnmatch
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tstubmodels.config.catalogue import catalogue, fields_of
from tstubmodels.config.config_reader import locate, read_config
from tstubmodels.config.safe_yaml import Lines
from tstubmodels.config.schema import Config, Models, Selection, term_fields
from tstubmodels.config.selections import scope_of
from tstubmodels.config.unused_keys import unused_keys
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import family_named, family_names
from tstubmodels.core.laboratory import laboratories
from tstubmodels.core.model import Model
from tstubmodels.parts.bolts import BOLT_CLASSES
from tstubmodels.parts.steel import STEELS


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
            return name not in self.models and (("models", "variants", name) in self.lines or self.has_broken_files)
        return what == "field" and self.has_broken_files

    @contextmanager
    def collecting(self, prefix: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors += [prefix + message for message in error.messages]


def _check_names(study: Study) -> None:
    config, models, where = study.config, study.models, study.where
    declared = (field for family in family_names() for field in fields_of(family, models.values()).values())
    fields = [field.name for field in declared if field.kind not in ("text", "choice")]
    callable_models = [name for name, model in models.items() if not model.is_simulation]
    calibrated = [wanted.model for wanted in config.statistics.calibrations]
    # For each list of names: its place in the config, what it names, the names, and the names that are known.
    lists: list[tuple[tuple[str, ...], str, list[str], list[str]]] = [
        (("models", "skip"), "model", config.models.skip, callable_models),
        (("statistics", "trends"), "field", config.statistics.trends or [], fields),
        (("statistics", "residuals"), "field", term_fields(config.statistics.residuals or []), fields),
        (("statistics", "variables"), "field", list(config.statistics.variables), fields),
        (("statistics", "calibrations"), "model", calibrated, callable_models),
    ]
    for name, sweep in config.sweeps.items():
        lists.append((("sweeps", name, "models"), "model", sweep.models, callable_models))
        if sweep.models[0] in models:
            family = models[sweep.models[0]].family
            for keys_of_plot, plot in sweep.plots.items():
                named = config.overlaid(plot.tests, family)
                lists.append((("sweeps", name, *keys_of_plot, "tests"), "series", named, config.series_of(family)))
    for name, variant in config.models.variants.items():
        if variant.fit and name in models:
            fit = ("models", "variants", name, "fit")
            suitable = config.series_of(models[name].family)
            lists.append(((*fit, "series"), "series", variant.fit.series, suitable))
            if not (suitable or study.has_broken_entries):
                study.errors.append(f"{where(*fit)}: there is no {models[name].family} series to fit to. Add one.")
    for keys, what, names, known in lists:
        unknown = [name for name in names if name not in known and not study.is_reported(what, name)]
        study.errors += [f"{where(*keys)}: unknown {what} '{name}'. {suggest(name, known)}" for name in unknown]
    for name, series in config.series.items():
        if series.family not in family_names():
            remedy = suggest(series.family, family_names())
            study.errors.append(f"{where('series', name, 'family')}: unknown value '{series.family}'. {remedy}")
        for pattern in series.own_models:
            if not (fnmatch.filter(models, pattern) or study.is_reported("model", pattern)):
                remedy = suggest(pattern, models)
                study.errors.append(f"{where('series', name, 'own_models')}: no model '{pattern}'. {remedy}")
    for name, entry in config.simulations.items():
        own_name = laboratories()[config.series[entry.series or name].family].declaration.name
        if entry.series and not models[own_name].is_simulation:
            study.errors.append(
                f"{where('simulations', name)}: your model {own_name} has the simulations' name. Rename it."
            )
    grades = [*STEELS, *BOLT_CLASSES, "A36 plate"]
    for name, variable in config.statistics.variables.items():
        for grade in set(variable.grades) - set(grades):
            place = where("statistics", "variables", name, "grades")
            study.errors.append(f"{place}: unknown grade '{grade}'. {suggest(grade, grades)}")
    for i, wanted in enumerate(config.statistics.calibrations):
        with study.collecting(f"{where('statistics', 'calibrations', str(i))}: "):
            if wanted.model in models:
                models[wanted.model].variant(wanted.model, **{wanted.option: wanted.range[0]})
            if wanted.range[0] >= wanted.range[1]:
                raise InputError("the range must go from low to high. Swap its ends.")
    if config.figures.style and not Path(config.figures.style).is_file():
        study.errors.append(f"{where('figures', 'style')}: no file {config.figures.style}. Correct the path.")


def _check_titles(study: Study) -> None:
    families, models = [family_named(name) for name in family_names()], study.models.values()
    modes = [name for model in models for mode in model.modes for name in (mode, f"{model.name}:{mode}")]
    known = {
        "models": list(study.models),
        "series": list(study.config.series),
        "fields": [name for family in families for name in fields_of(family.name, models)],
        "modes": [*modes, *(mechanism for family in families for mechanism in family.mechanisms)],
        "quantities": [quantity.name for family in families for quantity in family.quantities],
    }
    for section, titles in study.config.titles:
        what = section if section == "series" else section.removesuffix("s")
        for name in (name for name in titles if name not in known[section] and not study.is_reported(what, name)):
            remedy = suggest(name, dict.fromkeys(known[section]))
            study.errors.append(f"{study.where('titles', section, name)}: unknown name '{name}'. {remedy}")


def selections(study: Study) -> Iterator[tuple[tuple[str, ...], Selection]]:
    """The user's own figures and tables, each with its place in the config."""
    for section, custom in (("figures", study.config.figures.custom), ("tables", study.config.tables.custom)):
        yield from (((section, "custom", name), selection) for name, selection in custom.items())


class Changed(NamedTuple):
    """The parts of a study that need a check."""

    series: Collection[str]
    sweeps: Collection[str]
    fits: Collection[str]
    selections: Collection[tuple[str, ...]]  # by their places in the config

    @staticmethod
    def everything(study: Study) -> "Changed":
        fits = [name for name, variant in study.config.models.variants.items() if variant.fit]
        return Changed(study.config.series, study.config.sweeps, fits, dict(selections(study)))


def _all_files_run(config: Config) -> bool:
    errors: list[str] = []
    catalogue(Models(files=config.models.files), errors)
    return "models" in config.model_fields_set and not errors


def open_study(path: Path) -> Study:
    """Raises InputError only if the config cannot be read at all."""
    config, lines, errors = read_config(path)
    if not (errors or config.series or config.sweeps):
        errors.append(f"{path}: names no series and no sweep, so there is nothing to run. Add one.")
        errors += config.not_downloaded
    study = Study(path, config, lines, models={}, errors=errors, has_broken_entries=bool(errors))
    study.models = catalogue(config.models, study.errors, study.where)
    study.has_broken_files = ("models", "files") in lines and not _all_files_run(config)
    _check_names(study)
    _check_titles(study)
    if not study.errors:  # a series with an error would be reported as unknown
        for keys, selection in selections(study):
            with study.collecting(f"{study.where(*keys)}: "):
                scope_of(config, study.models, selection)
    for keys, why in unused_keys(config, study.models):
        study.warnings.append(f"{study.where(*keys)}: has no effect, because {why}.")
    return study
