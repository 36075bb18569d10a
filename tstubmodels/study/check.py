"""Check a study's series and sweeps, and collect every error before anything is written."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from tstubmodels.compare.analyse.chosen_specimens import assumed_value
from tstubmodels.compare.analyse.plausibility import doubts
from tstubmodels.compare.analyse.selection import Filter, selected, without_rows
from tstubmodels.compare.fit.variants import rows_to_fit
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.specimens import groups, with_programmes
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import compared, fields_of, terms_of
from tstubmodels.config.schema import CustomFigure, Series
from tstubmodels.config.selections import scope_of
from tstubmodels.core.errors import InputError
from tstubmodels.core.family import family_named, family_names
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs
from tstubmodels.ingest.series import Loaded, load_series
from tstubmodels.ingest.specimens.printed import read_printed
from tstubmodels.report.titles import Titles
from tstubmodels.simulate.cases import Request
from tstubmodels.simulate.pending import estimate, pending
from tstubmodels.simulate.solver import HOW_TO_INSTALL, find_solver
from tstubmodels.study.opening import Changed, Study, selections
from tstubmodels.study.simulations import checked_requests
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.cases import why_unbuildable


def _lacking_for_every_model(study: Study, series: Series, loaded: Loaded) -> list[str]:
    """The fewest missing inputs that would let a model run on a specimen. Empty if a model can already run."""
    models = compared(study.models, study.config.models, series.family)
    for quantity in family_named(series.family).quantities:
        if quantity.test in loaded.specimens:
            models += [model.giving_only(quantity.output) for model in models if quantity.output in model.alone]
    lacking = [missing_inputs(group.parts) for model in models for group in groups(model, loaded.specimens)]
    return min(lacking, key=len, default=[])


def _load_checked(study: Study, series: Series) -> Loaded:
    loaded = load_series(series, fields_of(series.family, study.models.values()))
    study.errors += loaded.errors
    study.warnings += loaded.warnings
    if series.printed and study.has_broken_entries:
        return loaded  # its printed values may be of a model that is missing now
    if series.printed:  # then the series has something to show even if no model can run
        read_printed(series, study.models, list(loaded.specimens["specimen"]))
        return loaded
    reported = " ".join(loaded.errors)
    lacking = [t for t in _lacking_for_every_model(study, series, loaded) if f"field {t.split()[0]}:" not in reported]
    if lacking:
        remedy = f"Add the column, map one with `columns`, or give a value under `constants`.{loaded.unused_hint}"
        place = f"{loaded.header_place}, field {', '.join(lacking)}"
        study.errors.append(f"{place}: missing, so no model can run. {remedy}")
    return loaded


def _check_sweep(study: Study, name: str) -> None:
    where = partial(study.where, "sweeps", name)
    design = make_design(study.config.sweeps[name], study.models, study.config.dask, where)
    for unusual in (axis.name for axis in design.axes if axis.unusual):
        study.warnings.append(f"{where('inputs', unusual)}: outside the usual values of {unusual}. Check its unit.")
    if reasons := why_unbuildable(design):
        raise InputError(f"{where('inputs')}: no case can be built ({'; '.join(reasons)}). Change the inputs.")


def _check_conditions(study: Study) -> None:
    for keys, selection in [] if study.errors else selections(study):
        fields = terms_of(scope_of(study.config, study.models, selection).family.name, study.models.values())
        for term, condition in selection.where.items():
            try:
                Filter.of(term, condition, fields)
            except ValueError as error:
                study.errors.append(f"{study.where(*keys, 'where', term)}: {error}.")
        for name, text in selection.assume.items() if isinstance(selection, CustomFigure) else ():
            try:
                assumed_value(name, text, fields)
            except ValueError as error:
                study.errors.append(f"{study.where(*keys, 'assume', name)}: {error}.".replace("?.", "?"))


def _check_contents(study: Study, series: Iterable[str], sweeps: Iterable[str]) -> dict[str, Loaded]:
    """Add the errors and warnings of these series and sweeps to the study's. Gives the series that could be read."""
    _check_conditions(study)
    loaded = {}
    for name in (name for name in series if not study.config.is_sampled(name)):
        if study.config.series[name].family in family_names() and not study.has_broken_files:
            with study.collecting():
                loaded[name] = _load_checked(study, study.config.series[name])
    for name in (name for name in sweeps if set(study.config.sweeps[name].models) <= set(study.models)):
        with study.collecting():
            _check_sweep(study, name)
    return loaded


def _before_its_fit(model: Model) -> Model:
    """Which tests a model predicts does not depend on its fit."""
    return replace(model, fit=None) if model.fit and model.fit.is_pending else model


def _check_fits(study: Study, loaded: Mapping[str, Loaded], fits: Collection[str]) -> None:
    for name, variant in study.config.models.variants.items():
        if variant.fit and name in fits:
            model, where = _before_its_fit(study.models[name]), study.where("models", "variants", name, "fit")
            names = study.config.fitted_to(variant.fit, model.family)
            if not set(names) <= set(loaded):  # a sampled series exists only after its simulations
                continue
            with study.collecting():
                tests = {series: (study.config.series[series], loaded[series].specimens) for series in names}
                rows = rows_to_fit(model, variant.fit, tests, where)
                for column, wanted in (("series", variant.fit.series), ("quantity", variant.fit.quantities)):
                    for unused in (entry for entry in wanted if entry not in set(rows[column])):
                        study.warnings.append(f"{where}: {unused} has no effect, because it has no test to fit to.")


def _models_to_run(study: Study, changed: Changed) -> dict[str, list[str]]:
    """For each series that the check needs: all its models if it has changed, or else those of changed figures."""
    config = study.config
    wanted = {name: list(study.models) for name in changed.series}
    for keys, selection in [] if study.errors else selections(study):
        if keys in changed.selections:
            scope = scope_of(config, study.models, selection)
            wanted |= {name: wanted.get(name, []) + scope.models for name in scope.series}
    for name in [] if study.errors else changed.fits:
        fitting = config.models.variants[name].fit
        assert fitting is not None
        wanted = {series: [] for series in config.fitted_to(fitting, study.models[name].family)} | wanted
    return {name: wanted[name] for name in config.series if name in wanted}


def _check_selections(study: Study, changed: Changed, loaded: Mapping[str, Loaded], rows: pd.DataFrame) -> None:
    # Imported late, because it needs matplotlib.
    from tstubmodels.study.check_figures import check_figure, check_lines

    titles = Titles(study.config, {name: _before_its_fit(model) for name, model in study.models.items()})
    check_lines(study, titles, changed.sweeps)
    tests = {name: with_programmes(series.specimens, name) for name, series in loaded.items()}
    curves = {name: series.curves for name, series in loaded.items()}
    for keys, selection in selections(study):
        scope = scope_of(study.config, study.models, selection)
        needs_simulations = any(study.models[name].is_simulation for name in selection.models)
        if keys not in changed.selections or not set(scope.series) <= set(loaded) or needs_simulations:
            continue  # the rows of simulations exist only after the run
        with study.collecting(f"{study.where(*keys)}: "):
            if isinstance(selection, CustomFigure):
                warnings = check_figure(titles, selection, rows, tests, curves)
            else:
                warnings = without_rows(selection, selected(study.config, titles.models, selection, rows, tests))
            study.warnings += [f"{study.where(*keys)}: {text}" for text in warnings]


def check_study(study: Study, changed: Changed, before_a_run: bool = False) -> list[str]:
    """Add the errors and warnings that show only once the data are read. Gives a line for each series."""
    wanted = _models_to_run(study, changed)
    loaded = _check_contents(study, wanted, changed.sweeps)
    lines, predictions, earlier_warnings = [], [], len(study.warnings)
    for name in (name for name in loaded if not loaded[name].errors):
        series, specimens = study.config.series[name], loaded[name].specimens
        models = compared(study.models, study.config.models, series.family)
        models = [_before_its_fit(model) for model in models if model.name in wanted[name]]
        with study.collecting():
            rows, coverage = compare_series(name, series, specimens, models)
            study.warnings += doubts(series, specimens, rows, coverage)
            count = f"{len(specimens)} {'simulated ' if series.origin == 'simulation' else ''}specimens"
            lines.append(f"{name}: {count}, {rows['model'].nunique()} of {len(models)} models")
            predictions.append(rows)
    if not study.errors and (changed.sweeps or changed.selections):
        _check_selections(study, changed, loaded, stack(predictions))
    if before_a_run:  # the jobs give these warnings themselves
        del study.warnings[earlier_warnings:]
    if not study.errors:
        _check_fits(study, loaded, changed.fits)
    return lines


def check_simulations(study: Study) -> list[str]:
    """Gives a line for each entry of `simulations`, and the time that the new simulations will take."""
    lines, to_run = [], dict[str, Request]()
    for name, entry in {} if study.errors else study.config.simulations.items():
        with study.collecting():
            requests = checked_requests(study, name)
            to_run |= pending(requests, entry.keep_files)
            refusals = Counter(request.refusal for request in requests if request.refusal)
            refused = "".join(f"; {count} refused: {reason}" for reason, count in refusals.items())
            lines.append(f"simulations.{name}: {len(requests) - refusals.total()} specimens{refused}")
    if to_run:
        lines.append(estimate([request.case for request in to_run.values() if request.case], cores=1))
        study.warnings += [] if find_solver() else [f"{HOW_TO_INSTALL}."]
    return lines
