"""Validate a study's series and sweeps, and gather every fault before anything is written."""

from collections.abc import Iterable
from functools import partial

from tstubmodels.compare.selection import Filter
from tstubmodels.compare.specimens import groups
from tstubmodels.config.catalogue import compared, fields_of
from tstubmodels.config.schema import Series
from tstubmodels.config.selections import scope_of
from tstubmodels.core.errors import InputError
from tstubmodels.core.family import family_named, family_names
from tstubmodels.core.plan import missing_inputs
from tstubmodels.ingest.printed import read_printed
from tstubmodels.ingest.series import Loaded, load_series
from tstubmodels.study.opening import Study, selections
from tstubmodels.sweep.cases import why_unbuildable
from tstubmodels.sweep.design import make_design


def _lacking_for_every_model(study: Study, series: Series, loaded: Loaded) -> list[str]:
    """The fewest inputs that would let some model run on some specimen; none if one can already."""
    models = compared(study.models, study.config.models, series.family)
    for quantity in family_named(series.family).quantities:
        if quantity.test in loaded.specimens:
            models += [model.giving_only(quantity.output) for model in models if quantity.output in model.alone]
    lacking = [missing_inputs(group.parts) for model in models for group in groups(model, loaded.specimens)]
    return min(lacking, key=len, default=[])


def _load_checked(study: Study, series: Series) -> Loaded:
    loaded = load_series(series, fields_of(series.family, study.models.values()))
    study.faults += loaded.faults
    study.warnings += loaded.warnings
    if series.printed:  # then the series has something to show even if no model can run
        read_printed(series, study.models, list(loaded.specimens["specimen"]))
        return loaded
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
    return loaded


def _check_sweep(study: Study, name: str) -> None:
    where = partial(study.where, "sweeps", name)
    design = make_design(study.config.sweeps[name], study.models, study.config.dask, where)
    for axis in design.axes:
        if axis.unusual:
            study.warnings.append(
                f"{where('inputs', axis.name)}: outside the usual values of {axis.name}. Check its unit."
            )
    if reasons := why_unbuildable(design):
        raise InputError(f"{where('inputs')}: no case can be built ({'; '.join(reasons)}). Change the inputs.")


def _check_conditions(study: Study) -> None:
    for keys, selection in [] if study.faults else selections(study):
        fields = fields_of(scope_of(study.config, study.models, selection).family.name, study.models.values())
        for term, condition in selection.where.items():
            try:
                Filter.of(term, condition, fields)
            except ValueError as error:
                study.faults.append(f"{study.where(*keys, 'where', term)}: {error}.")


def check_contents(study: Study, series: Iterable[str], sweeps: Iterable[str]) -> dict[str, Loaded]:
    """Add the faults and warnings of these series and sweeps to the study's. Gives the series that could be read."""
    _check_conditions(study)
    loaded = {}
    for name in series:
        if study.config.series[name].family in family_names():
            with study.collecting():
                loaded[name] = _load_checked(study, study.config.series[name])
    for name in sweeps:
        with study.collecting():
            _check_sweep(study, name)
    return loaded
