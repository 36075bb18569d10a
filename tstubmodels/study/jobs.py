"""The inputs of each job: its part of the config, the user's files, other jobs' outputs, and the library's code.

This is the only place that states them. The Snakemake rules take their inputs from here.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from tstubmodels.cache.digests import digest, installed_digest, model_digest, sha256, versions
from tstubmodels.cache.stamps import STAMPS, fit_file, hashes_of_inputs, next_stamp, stamp_asked_for, stamp_to_ask_for
from tstubmodels.cache.sweep_store import sweep_digest
from tstubmodels.config.catalogue import formulas_behind, helpers_of, variants_behind
from tstubmodels.config.schema import Config
from tstubmodels.config.selections import scope_of
from tstubmodels.config.series_files import coupon_files, printed_files, raw_files
from tstubmodels.core.errors import InputError, warn
from tstubmodels.parts.steel import own_steels
from tstubmodels.simulate.cases import Request
from tstubmodels.simulate.pending import pending
from tstubmodels.simulate.record import RECORD, STORE
from tstubmodels.study.opening import Changed, Study, open_study, selections
from tstubmodels.study.simulations import SIMULATED, checked_requests, earlier_requests
from tstubmodels.study.workers import Job

_PROCESSED = STAMPS.parent
STORED_TABLES, SUMMARY = _PROCESSED / "tables.pickle", _PROCESSED / "summary.txt"


def _folder_of(series: str, *stages: str) -> dict[str, Path]:
    return {stage: _PROCESSED / stage / series for stage in stages}


def _folders_of(series: Collection[str], *stages: str) -> dict[str, dict[str, Path]]:
    return {stage: {name: _PROCESSED / stage / name for name in series} for stage in stages}


class Jobs:
    """The jobs of a study, by step and name. Making them writes nothing."""

    def __init__(self, study: Study, is_main_process: bool = True) -> None:
        self.config, self.models, self.config_file = study.config, study.models, study.path
        self.families = list(dict.fromkeys(series.family for series in self.config.series.values()))
        self._is_main_process = is_main_process
        self._choose_stamp = stamp_to_ask_for if is_main_process else stamp_asked_for
        self._given = self.config.model_dump(mode="json", exclude_unset=True, by_alias=True)
        self._model_files = [Path(file) for file in self.config.models.files]
        self._model_digest = cache(model_digest)
        self._stamps: list[Path] = []

        series, sweeps = self.config.series, self.config.sweeps
        self.simulations = {name: self._simulations(name) for name in self.config.simulations}
        self.requests: dict[str, list[Request]] = {}  # see `add_requests`
        self.pending: dict[str, dict[str, Request]] = {}  # by entry of `simulations`, and by key
        self.ingest = {name: self._ingest(name) for name in series}
        self.fit = {name: self._fit(name) for name, variant in self.config.models.variants.items() if variant.fit}
        self.compare = {name: self._compare(name) for name in series}
        self.series_statistics = {name: self._series_statistics(name) for name in series}
        self.statistics = {family: self._family_statistics(family) for family in self.families}
        self.tables = self._tables()
        self.series_figures = {name: self._series_figures(name) for name in series}
        self.pooled_figures = {family: self._pooled_figures(family) for family in self.config.pooled_families()}
        self.custom_figure = {name: self._custom_figure(name) for name in self.config.figures.custom}
        self.sweep = {name: self._sweep(name) for name in sweeps}
        self.sweep_figures = {name: self._sweep_figures(name) for name in sweeps}
        self.reliability = {name: self._reliability(name) for name in self.config.reliability}
        self.page = self._page()

    def add_requests(self, name: str, requests: list[Request]) -> None:
        """The specimens of one entry of `simulations`. Its job runs again for as long as a result is missing."""
        job, keeps_files = self.simulations[name], self.config.simulations[name].keep_files
        self.requests[name], self.pending[name] = requests, pending(requests, keeps_files)
        keys = {request.case.key for request in requests if request.case}
        # A new result is stored in the study, and then takes the place of a shipped one.
        stored = [STORE / f"{key}{RECORD}" for key in sorted(keys)]
        is_repeated = self.pending[name] and job.stamp.exists() and self._is_main_process
        self.simulations[name] = replace(job, stamp=next_stamp(job.stamp) if is_repeated else job.stamp, watched=stored)

    def simulations_to_run(self) -> dict[str, tuple[str, Request]]:
        """By key: an entry of `simulations` that needs it, and the specimen. An entry that keeps files comes first."""
        entries = sorted(self.pending, key=lambda name: self.config.simulations[name].keep_files)
        return {key: (name, request) for name in entries for key, request in self.pending[name].items()}

    def stamps_after_simulations(self) -> dict[str, str]:
        """The stamp of each entry that waits for simulations → that entry."""
        return {self.simulations[name].stamp.as_posix(): name for name, keys in self.pending.items() if keys}

    def missing_stamps(self) -> list[str]:
        stamps = [*self._stamps, *(job.stamp for name, job in self.simulations.items() if not self.pending[name])]
        return [stamp.as_posix() for stamp in stamps if not stamp.exists()]

    def _settings(
        self, step: str, series: Collection[str] = (), sweeps: Iterable[str] = (), models: Collection[str] = ()
    ) -> dict[str, Any]:
        """Only a part of the config, so that a change in another part does not rerun the job."""
        all_models = self.config.models
        series = list(dict.fromkeys([*series, *(other for name in series for other in self.config.validating(name))]))
        variants = {name: self._given["models"]["variants"][name] for name in variants_behind(all_models, models)}
        formulas = {name: self._given["models"]["formulas"][name] for name in formulas_behind(all_models, models)}
        skipped = [name for name in all_models.skip if name in models]
        return {
            "series": {name: self._given["series"][name] for name in series},
            "sweeps": {name: self._given["sweeps"][name] for name in sweeps},
            "simulations": self._simulations_of(series),
            "steels": self._given.get("steels", {}),
            "models": {"files": all_models.files, "formulas": formulas, "variants": variants, "skip": skipped},
        } | {name: self._given.get(name, {}) for name in Config.sections_read_by(step)}

    def _simulations_of(self, series: Collection[str]) -> dict[str, Any]:
        """Other jobs need to know only which series are simulated. The results reach them as files."""
        entries = self.config.simulations.items()
        return {name: {"series": entry.series} for name, entry in entries if (entry.series or name) in series}

    def _simulated(self, series: str) -> dict[str, Path]:
        name = self.config.simulation_of(series)
        return {"simulated": SIMULATED / name} if name else {}

    def _files_of(self, series: str) -> list[Path]:
        return [] if self.config.is_sampled(series) else raw_files(self.config.series[series])

    def _models_of(self, series: Iterable[str]) -> list[str]:
        families = {self.config.series[name].family for name in series}
        return [name for name, model in self.models.items() if model.family in families]

    def _job(
        self, step: str, name: str, settings: dict[str, Any], reads: Mapping[str, Any], *,
        files: Sequence[Path] = (), runs: Collection[str] = (), also: object = None, **arguments: Any,
    ) -> Job:  # fmt: skip
        """`reads` are other jobs' outputs, `runs` the models that it runs, and `also` anything else that it uses."""
        folder = STAMPS / step / name
        hashes = {file: noted[0] for file, noted in hashes_of_inputs(files, folder).items()}
        models = [self._model_digest(self.models[model]) for model in runs]
        # The settings go in as text, because the order of their keys matters.
        library = installed_digest(), versions(), list(own_steels().items())
        contents = digest(json.dumps(settings), arguments, hashes, models, also, library)
        stamp = self._choose_stamp(folder, contents)
        self._stamps += [] if step == "simulations" else [stamp]
        variants = variants_behind(self.config.models, runs).items()
        fits = [fit_file(other) for other, variant in variants if variant.fit and (step, name) != ("fit", other)]
        arguments |= {"name": name} if name else {}
        return Job(step, stamp, settings, [*files], fits, reads, arguments, own_steels())

    def _own_fields(self) -> list[str]:
        """The fields that the user's models add. They decide how a series is read."""
        return [repr(own) for model in self.models.values() for own in model.fields]

    def _simulations(self, name: str) -> Job:
        series = self.config.simulations[name].series or name
        entry = {
            key: value for key, value in self._given["simulations"][name].items() if key not in ("title", "minutes")
        }
        settings = self._settings("simulations", series=[series]) | {"simulations": {name: entry}}
        files = [*self._files_of(series), *self._model_files]
        return self._job("simulations", name, settings, {}, files=files, also=self._own_fields())

    def _ingest(self, name: str) -> Job:
        files, settings = [*self._files_of(name), *self._model_files], self._settings("ingest", series=[name])
        reads = self._simulated(name) if self.config.is_sampled(name) else {}
        return self._job("ingest", name, settings, reads, files=files, also=self._own_fields())

    def _fit(self, name: str) -> Job:
        fitting = self.config.models.variants[name].fit
        assert fitting is not None
        series = self.config.fitted_to(fitting, self.models[name].family)
        settings = self._settings("fit", series=series, models=[name])
        return self._job("fit", name, settings, _folders_of(series, "ingested"), runs=[name])

    def _compare(self, name: str) -> Job:
        files, models = printed_files(self.config.series[name]), self._models_of([name])
        settings = self._settings("compare", series=[name], models=models)
        reads = _folder_of(name, "ingested") | ({} if self.config.is_sampled(name) else self._simulated(name))
        validating = {other: _PROCESSED / "ingested" / other for other in self.config.validating(name)}
        return self._job("compare", name, settings, {**reads, "validating": validating}, files=files, runs=models)

    def _validations(self, series: Iterable[str]) -> dict[str, Path]:
        return {name: _PROCESSED / "compared" / tests for name in series if (tests := self.config.tests_behind(name))}

    def _series_statistics(self, name: str) -> Job:
        models = self._models_of([name])
        settings = self._settings("series_statistics", series=[name], models=models)
        reads = {**_folder_of(name, "ingested", "compared"), "validations": self._validations([name])}
        return self._job("series_statistics", name, settings, reads, runs=models)

    def _family_statistics(self, family: str) -> Job:
        series = self.config.series_of(family)
        models = self._models_of(series)
        settings = self._settings("statistics", series=series, models=models)
        return self._job("statistics", family, settings, _folders_of(series, "ingested", "summarised"), runs=models)

    def _tables(self) -> Job:
        settings = self._settings("tables", series=self.config.series)
        reads = _folders_of(self.config.series, "ingested", "compared", "summarised")
        reads["summarised"] |= {f"all {family}": _PROCESSED / "pooled" / f"all {family}" for family in self.families}
        return self._job("tables", "", settings, reads)

    def _drawing(
        self, step: str, name: str, settings: dict[str, Any], reads: Mapping[str, Any], runs: Collection[str] = ()
    ) -> Job:
        figures = self.config.figures
        chosen: Any = {"custom": {name}} if step == "custom_figure" else {"automatic": True}
        keys = {"units": True, "style": True} | chosen
        settings["figures"] = figures.model_dump(mode="json", include=keys, by_alias=True, exclude_unset=True)
        style = figures.style and sha256(Path(figures.style))
        # A series' position among those of its family decides its colour in every figure.
        places = {n: self.config.series_of(self.config.series[n].family).index(n) for n in settings["series"]}
        return self._job(step, name, settings, reads, runs=runs, also=style, places=places)

    def _series_figures(self, name: str) -> Job:
        # A series of simulations is in no pooled figure, so it gets such figures of its own.
        step = "series_figures" if self.config.series[name].origin == "test" else "pooled_figures"
        settings = self._settings(step, series=[name], models=self._models_of([name]))
        reads = _folder_of(name, "ingested", "compared") | self._simulated(name)
        return self._drawing("series_figures", name, settings, reads)

    def _figures_of(self, series: list[str], step: str, name: str, runs: Collection[str] = ()) -> Job:
        settings = self._settings(step, series=series, models=self._models_of(series))
        return self._drawing(step, name, settings, _folders_of(series, "ingested", "compared"), runs)

    def _pooled_figures(self, family: str) -> Job:
        return self._figures_of(self.config.pooled_of(family), "pooled_figures", family)

    def _custom_figure(self, name: str) -> Job:
        series = scope_of(self.config, self.models, self.config.figures.custom[name]).series
        return self._figures_of(series, "custom_figure", name, runs=self._models_of(series))

    def _sweep(self, name: str) -> Job:
        sweep = self.config.sweeps[name]
        settings = self._settings("sweep", models=sweep.models)
        without_title = {key: value for key, value in self._given["sweeps"][name].items() if key != "title"}
        settings["sweeps"] = {name: without_title}
        numbers = sweep_digest(sweep, [self.models[model] for model in sweep.models])
        return self._job("sweep", name, settings, {}, runs=sweep.models, also=numbers)

    def _sweep_figures(self, name: str) -> Job:
        sweep = self.config.sweeps[name]
        family = self.models[sweep.models[0]].family
        overlaid = {name for plot in sweep.plots.values() for name in self.config.overlaid(plot.tests, family)}
        series = [name for name in self.config.series if name in overlaid]
        settings = self._settings("sweep_figures", series=series, sweeps=[name], models=sweep.models)
        reads = {**_folders_of(series, "ingested"), "results": Path("results/sweeps", name)}
        return self._drawing("sweep_figures", name, settings, reads, runs=sweep.models)

    def _reliability(self, name: str) -> Job:
        entry = self.config.reliability[name]
        settings = self._settings("reliability", series=entry.model_error.series, models=[entry.model])
        settings["reliability"] = {name: self._given["reliability"][name]}
        settings["figures"] = self.config.figures.model_dump(mode="json", include={"style"}, exclude_unset=True)
        style = self.config.figures.style and sha256(Path(self.config.figures.style))
        reads = _folders_of(entry.model_error.series, "ingested")
        reads["validations"] = self._validations(entry.model_error.series)
        return self._job("reliability", name, settings, reads, runs=[entry.model], also=style)

    def _page(self) -> Job:
        """The page lists the hashes of the user's files. Their paths are relative, to name no folder of the machine."""
        here, config = Path.cwd(), self.config
        settings = self._settings("page", series=config.series, sweeps=config.sweeps)
        settings["reliability"] = self._given.get("reliability", {})
        helpers = [helper.path for file in self._model_files for helper in helpers_of(file) if helper.path.is_file()]
        files = [self.config_file, *self._model_files, *(path for path in helpers if path.is_relative_to(here))]
        files += [file for steel in config.steels.values() for file in coupon_files(steel.coupons)]
        files += [
            file for name in config.series for file in (*self._files_of(name), *printed_files(config.series[name]))
        ]
        files = list(dict.fromkeys(file.relative_to(here) if file.is_relative_to(here) else file for file in files))
        reads = {**_folders_of(config.series, "ingested", "compared"), "stored": STORED_TABLES}
        reads["reliability"] = {name: _PROCESSED / "reliability" / f"{name}.pickle" for name in config.reliability}
        listed = [file.as_posix() for file in files]
        return self._job("page", "", settings, reads, files=files, inputs=listed)


def _is_new(*jobs: Job) -> bool:
    return not all(job.stamp.exists() for job in jobs)


def _changed(study: Study, jobs: Jobs) -> Changed:
    """A job gets its stamp only after a check without errors, so only new jobs and what they feed are checked."""
    config = study.config
    series = {name for name in config.series if _is_new(jobs.ingest[name], jobs.compare[name])}
    owners = {"figures": jobs.custom_figure, "tables": dict.fromkeys(config.tables.custom, jobs.tables)}
    return Changed(
        series=series,
        sweeps={name for name in config.sweeps if _is_new(jobs.sweep[name], jobs.sweep_figures[name])},
        fits={name for name, job in jobs.fit.items() if _is_new(job) or series & set(job.settings["series"])},
        selections={
            keys
            for keys, selection in selections(study)
            if _is_new(owners[keys[0]][keys[-1]]) or series & set(scope_of(config, study.models, selection).series)
        },
        reliability=[n for n, job in jobs.reliability.items() if _is_new(job) or series & set(job.settings["series"])],
    )


def plan_jobs(config_file: Path, is_main_process: bool = True) -> Jobs:
    """Raises InputError with every error that `tstub check` would find."""
    study = open_study(config_file)
    jobs = None if study.errors else Jobs(study, is_main_process)
    changed = _changed(study, jobs) if jobs else Changed.everything(study)
    if is_main_process and (any(changed) or not jobs or _is_new(jobs.page)):
        from tstubmodels.study.check import check_study  # imported late: a run with nothing to do needs none of it

        check_study(study, changed, before_a_run=True)
    for name in study.config.simulations if jobs and not study.errors else ():
        assert jobs is not None
        with study.collecting():
            jobs.add_requests(
                name, earlier_requests(name, jobs.simulations[name].digest) or checked_requests(study, name)
            )
    if is_main_process:
        warn([*study.warnings, *study.config.not_downloaded])
    if jobs is None or study.errors:
        raise InputError(*study.errors)
    return jobs
