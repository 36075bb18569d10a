"""Validate a whole study, and gather every fault before anything is written."""

import fnmatch
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tstubmodels.compare.specimens import groups
from tstubmodels.config.catalogue import catalogue, compared, fields_of
from tstubmodels.config.reading import locate, read_config
from tstubmodels.config.schema import Config, Series
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import family_names
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs
from tstubmodels.ingest.printed import read_printed
from tstubmodels.ingest.series import Loaded, load_series
from tstubmodels.sweep.design import make_design


@dataclass
class Study:
    config: Config
    models: dict[str, Model]
    series: dict[str, Loaded] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @contextmanager
    def collecting(self, prefix: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += [prefix + fault for fault in error.faults]


def _lacking_for_every_model(study: Study, series: Series, loaded: Loaded) -> list[str]:
    """The fewest inputs that would let some model run on some specimen; none if one can already."""
    models = compared(study.models, study.config.models, series.family)
    lacking = [missing_inputs(group.parts) for model in models for group in groups(model, loaded.specimens)]
    return min(lacking, key=len, default=[])


def _check_series(study: Study, name: str, series: Series) -> None:
    loaded = study.series[name] = load_series(series, fields_of(series.family, study.models.values()))
    study.faults += loaded.faults
    study.warnings += loaded.warnings
    if series.printed:  # then the series has something to show even if no model can run
        read_printed(series, study.models, list(loaded.specimens["specimen"]))
        return
    lacking = [
        text
        for text in _lacking_for_every_model(study, series, loaded)
        if not any(f"field {text.split()[0]}:" in fault for fault in loaded.faults)
    ]
    if lacking:
        remedy = f"Add the column, map one with `columns`, or give a value under `constants`.{loaded.unused_hint}"
        study.faults.append(
            f"{loaded.header_place}, field {', '.join(lacking)}: missing, so no model can run. {remedy}"
        )


def _check_names(study: Study, where: Callable[..., str]) -> None:
    config, models = study.config, study.models
    fields = [
        n
        for family in family_names()
        for n, f in fields_of(family, models.values()).items()
        if f.kind not in ("text", "choice")
    ]
    lists = [
        (("models", "skip"), "model", config.models.skip, list(models)),
        (("statistics", "trends"), "field", config.statistics.trends or [], fields),
        (("statistics", "variables"), "field", list(config.statistics.variables), fields),
        (
            ("statistics", "calibrations"),
            "model",
            [wanted.model for wanted in config.statistics.calibrations],
            list(models),
        ),
    ]
    for keys, what, names, known in lists:
        study.faults += [f"{where(*keys)}: unknown {what} '{n}'. {suggest(n, known)}" for n in names if n not in known]
    for name, series in config.series.items():
        for pattern in (pattern for pattern in series.own_models if not fnmatch.filter(models, pattern)):
            study.faults.append(
                f"{where('series', name, 'own_models')}: no model '{pattern}'. {suggest(pattern, models)}"
            )
    for i, wanted in enumerate(config.statistics.calibrations):
        with study.collecting(f"{where('statistics', 'calibrations', str(i))}: "):
            if wanted.model in models:
                models[wanted.model].variant(wanted.model, **{wanted.option: wanted.range[0]})
            if wanted.range[0] >= wanted.range[1]:
                raise InputError("the range must rise. Swap its ends.")
    if config.figures.style and not Path(config.figures.style).is_file():
        study.faults.append(f"{where('figures', 'style')}: no file {config.figures.style}. Correct the path.")


def check_study(path: Path) -> Study:
    """Raises InputError only if the config cannot be read at all."""
    config, lines, faults = read_config(path)

    def where(*keys: str) -> str:
        return locate(path, lines, keys)

    study = Study(config, catalogue(config.models, faults, where), faults=faults)
    _check_names(study, where)
    for name, series in config.series.items():
        if series.family not in family_names():
            remedy = suggest(series.family, family_names())
            study.faults.append(f"{where('series', name, 'family')}: unknown value '{series.family}'. {remedy}")
            continue
        with study.collecting():
            _check_series(study, name, series)
    for name, sweep in config.sweeps.items():
        with study.collecting():
            design = make_design(sweep, study.models, config.dask, partial(where, "sweeps", name))
            for axis in (axis for axis in design.axes if axis.unusual):
                place = where("sweeps", name, "inputs", axis.name)
                study.warnings.append(f"{place}: outside the usual values of {axis.name}. Check its unit.")
    return study
