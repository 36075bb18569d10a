"""Check a study's series and sweeps, and collect every error before anything is written."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from tstubmodels.compare.analyse.conditions import Filter, Terms
from tstubmodels.compare.analyse.plausibility import doubts
from tstubmodels.compare.fit.variants import rows_to_fit
from tstubmodels.compare.run.predicted_curves import curve_table
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.specimens import groups, with_programmes
from tstubmodels.compare.run.validation import measured_accuracy, paired
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import compared, fields_of
from tstubmodels.config.sections.outputs import CustomFigure, CustomTable, Selection
from tstubmodels.config.sections.series import Series
from tstubmodels.config.selections import scope_of
from tstubmodels.core.declare.family import family_named, family_names
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.plan import missing_inputs
from tstubmodels.ingest.series import Loaded, load_series
from tstubmodels.ingest.specimens.printed import read_printed
from tstubmodels.report.tables.custom import chosen_rows
from tstubmodels.report.titles import Titles
from tstubmodels.simulate.cases import Request
from tstubmodels.simulate.pending import estimate, pending
from tstubmodels.simulate.solver import find_solver, why_no_solver
from tstubmodels.study.opening import Changed, Study, selections
from tstubmodels.study.reliability import check_reliability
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
    if series.validates or (series.printed and study.has_broken_entries):
        return loaded  # simulations of tests need no inputs, and printed values may be of a model that is missing now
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
        terms = Terms(scope_of(study.config, study.models, selection).family, study.models, study.config.series, {})
        for term, condition in selection.where.items():
            try:
                Filter.of(terms.column(term), condition, terms.fields)
            except ValueError as error:
                study.errors.append(f"{study.where(*keys, 'where', term)}: {error}.")


def _layouts(study: Study, names: Collection[str]) -> dict[tuple[str, ...], Selection]:
    """These custom figures, with the keys of their kinds checked."""
    layouts: dict[tuple[str, ...], Selection] = {}
    for name in names:
        from tstubmodels.report.figures.kinds import layout_of  # imported late, because it needs matplotlib

        keys, is_sound = ("figures", "custom", name), not study.errors
        with study.collecting():
            layouts[keys], warnings = layout_of(study.config.figures.custom[name], partial(study.where, *keys))
            study.warnings += warnings
            if is_sound:  # a series with an error would be reported as unknown
                study.check(keys, layouts[keys])
    return layouts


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
    for name, series in {} if study.errors else config.series.items():
        model = series.validated_by or name
        if (tests := config.series[model].validates) and wanted.keys() & {name, model, tests}:
            wanted = {name: [], model: [], tests: []} | wanted
    return {name: wanted[name] for name in config.series if name in wanted}


def _check_lines(study: Study, titles: Titles, sweeps: Collection[str]) -> None:
    for name in (name for name in sweeps if study.config.sweeps[name].lines):
        from tstubmodels.report.figures.sweeps.line_points import line_points  # it needs matplotlib

        design = make_design(study.config.sweeps[name], titles.models)
        for number, plot in enumerate(design.lines):
            with study.collecting(f"{study.where('sweeps', name, 'lines', str(number))}: "):
                line_points(titles, design, plot)


def _prepare(titles: Titles, layout: Any, loaded: Mapping[str, Loaded], rows: pd.DataFrame) -> list[str]:
    """Prepare a custom figure, but do not draw it. Returns the warnings."""
    from tstubmodels.report.figures.kinds import KINDS
    from tstubmodels.report.figures.paper.gallery import Gallery, paper_style
    from tstubmodels.report.figures.source import Source

    def curves(series: str) -> pd.DataFrame:
        models = [titles.models[name] for name in rows["model"].unique() if titles.models[name].family == family.name]
        return curve_table(family, tests[series], loaded[series].curves, models)

    family, tests = scope_of(titles.config, titles.models, layout).family, _specimens(loaded)
    source = Source(
        Gallery(Path(), titles.config.figures.units, titles), "", dict.fromkeys(tests, 0), tests, rows, curves
    )
    with paper_style(titles.config.figures):
        KINDS[layout.kind].prepare(source, layout)
    return source.warnings


def _specimens(loaded: Mapping[str, Loaded]) -> dict[str, pd.DataFrame]:
    return {name: with_programmes(series.specimens, name) for name, series in loaded.items()}


def _check_selection(
    titles: Titles, selection: Selection, loaded: Mapping[str, Loaded], rows: pd.DataFrame
) -> list[str]:
    needs_simulations = any(titles.models[name].is_simulation for name in selection.models)
    if needs_simulations or not set(scope_of(titles.config, titles.models, selection).series) <= set(loaded):
        return []  # the rows of simulations exist only after the run
    if isinstance(selection, CustomFigure):
        return _prepare(titles, selection, loaded, rows)
    assert isinstance(selection, CustomTable)
    return chosen_rows(titles, selection, rows, _specimens(loaded))[1]


def check_study(study: Study, changed: Changed, before_a_run: bool = False) -> list[str]:
    """Add the errors and warnings that show only once the data are read. Gives a line for each series."""
    chosen = {keys: selection for keys, selection in selections(study) if keys in changed.selections}
    chosen |= _layouts(study, [keys[-1] for keys, entry in chosen.items() if isinstance(entry, CustomFigure)])
    wanted = _models_to_run(study, changed)
    loaded = _check_contents(study, wanted, changed.sweeps)
    lines, predictions, earlier_warnings = [], [], len(study.warnings)
    for name in (name for name in loaded if not loaded[name].errors):
        series, specimens = study.config.series[name], loaded[name].specimens
        models = compared(study.models, study.config.models, series.family)
        models = [_before_its_fit(model) for model in models if model.name in wanted[name]]
        with study.collecting():
            others = (other for other in study.config.validating(name) if other in loaded and other in study.models)
            pairs = {other: paired(study.models[other], specimens, loaded[other].specimens, name) for other in others}
            study.warnings += [text for pair in pairs.values() for text in pair.warnings]
            models += map(study.models.__getitem__, pairs)
            rows, coverage = compare_series(
                name, series, specimens, models, {n: pair.results for n, pair in pairs.items()}
            )
            study.warnings += doubts(series, specimens, rows, coverage)
            count = f"{len(specimens)} {'simulated ' if series.origin == 'simulation' else ''}specimens"
            lines.append(f"{name}: {count}, {rows['model'].nunique()} of {len(models)} models")
            predictions.append(rows)
    for name in (name for name in loaded if study.config.series[name].validated_by and not study.errors):
        with study.collecting():
            measured_accuracy(
                study.config, name, stack(predictions), family_named(study.config.series[name].family).strength.name
            )
    if not study.errors:
        titles = Titles(study.config, {name: _before_its_fit(model) for name, model in study.models.items()})
        _check_lines(study, titles, changed.sweeps)
        for keys, selection in chosen.items():
            with study.collecting(f"{study.where(*keys)}: "):
                warnings = _check_selection(titles, selection, loaded, stack(predictions))
                study.warnings += [f"{study.where(*keys)}: {text}" for text in warnings]
    if before_a_run:  # the jobs give these warnings themselves
        del study.warnings[earlier_warnings:]
    if not study.errors:
        _check_fits(study, loaded, changed.fits)
    check_reliability(study, changed.reliability, loaded)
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
        study.warnings += [] if find_solver() else [f"{why_no_solver()}."]
    return lines
