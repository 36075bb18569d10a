"""What each job of the workflow reads: its slice of the config, the user's files, and the library's code."""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from tstubmodels.config.fingerprint import code_digest, digest, family_files, model_digest, sha256, versions
from tstubmodels.config.series_files import printed_files, raw_files
from tstubmodels.config.shipped import PACKAGE
from tstubmodels.core.errors import InputError, warn
from tstubmodels.core.family import family_named
from tstubmodels.study.opening import Study, open_study
from tstubmodels.study.stamps import STAMPS, file_hashes
from tstubmodels.sweep.store import sweep_digest

_REPORT = PACKAGE / "report"


@dataclass(frozen=True)
class Job:
    stamp: Path
    settings: dict[str, Any]  # the only part of the config that the job sees
    files: list[Path]
    places: dict[str, int] = field(default_factory=dict)  # of the series that it draws

    @property
    def inputs(self) -> list[str]:
        return [path.as_posix() for path in (self.stamp, *self.files)]

    @property
    def parameters(self) -> dict[str, Any]:
        stamp, *files = self.inputs
        return {"stamp": stamp, "files": files, "settings": self.settings, "places": self.places}


class Jobs:
    """The jobs of a study, by rule and wildcard. Making them writes nothing."""

    def __init__(self, study: Study) -> None:
        self.config, self.models, self.config_file = study.config, study.models, study.path
        self.families = sorted({series.family for series in self.config.series.values()})
        self._given = self.config.model_dump(mode="json", exclude_unset=True, by_alias=True)
        self._model_files = [Path(file) for file in self.config.models.files]
        self._model_digest = cache(model_digest)

        self.ingest = {name: self._ingest(name) for name in self.config.series}
        self.compare = {name: self._compare(name) for name in self.config.series}
        self.statistics = self._summary("statistics", "statistics")
        self.tables = self._summary("tables", "report")
        self.series_figures = {name: self._figures("series_figures", name, [name]) for name in self.config.series}
        self.pooled_figures = {
            family: self._figures("pooled_figures", family, self.of_family(family), "statistics")
            for family in self.families
        }
        self.sweep = {name: self._sweep(name) for name in self.config.sweeps}
        self.sweep_figures = {name: self._sweep_figures(name) for name in self.config.sweeps}
        self.page = self._page()

    def missing_stamps(self) -> list[str]:
        by_name = (self.ingest, self.compare, self.series_figures, self.pooled_figures, self.sweep, self.sweep_figures)
        jobs = [self.statistics, self.tables, self.page, *(job for jobs in by_name for job in jobs.values())]
        return [job.stamp.as_posix() for job in jobs if not job.stamp.exists()]

    def of_family(self, family: str) -> list[str]:
        return [name for name, series in self.config.series.items() if series.family == family]

    def marked_series(self, sweep: str) -> list[str]:
        """The series whose specimens a sweep's maps show."""
        settings = self.config.sweeps[sweep]
        return self.of_family(self.models[settings.models[0]].family) if any(m.tests for m in settings.maps) else []

    def _slice(self, *sections: str, series: Iterable[str] = (), sweeps: Iterable[str] = ()) -> dict[str, Any]:
        chosen = {name: self._given[name] for name in sections if name in self._given}
        chosen["series"] = {name: self._given["series"][name] for name in series}
        chosen["sweeps"] = {name: self._given["sweeps"][name] for name in sweeps}
        return chosen

    def _only_models(self, names: Collection[str]) -> dict[str, Any]:
        """The models' section without other variants, so that a change of those reruns nothing."""
        variants = self._given.get("models", {}).get("variants", {})
        used = {name: variant for name, variant in variants.items() if name in names}
        return {"models": {"files": self.config.models.files, "variants": used}}

    def _models_of(self, series: Iterable[str]) -> list[str]:
        families = {self.config.series[name].family for name in series}
        return [self._model_digest(model) for model in self.models.values() if model.family in families]

    def _job(
        self,
        label: str,
        step: str,
        settings: dict[str, Any],
        files: Sequence[Path] = (),
        drawn: Iterable[str] = (),
        also: Sequence[object] = (),
    ) -> Job:
        """`step` is the module that does the work, and `also` whatever else decides its result."""
        # A series' place among those of its family fixes its look in every figure.
        places = {name: self.of_family(self.config.series[name].family).index(name) for name in drawn}
        hashes = {name: noted[0] for name, noted in file_hashes(files, STAMPS / label).items()}
        code = code_digest(PACKAGE / "study" / "steps" / f"{step}.py")
        in_order = json.dumps(settings)
        return Job(
            STAMPS / label / digest(in_order, places, hashes, code, also, versions()), settings, [*files], places
        )

    def _ingest(self, name: str) -> Job:
        series = self.config.series[name]
        settings = self._slice(series=[name]) | self._only_models([])
        family = code_digest(*family_files(family_named(series.family)))
        own_fields = [repr(own) for model in self.models.values() for own in model.fields]  # of installed packages too
        files = [*raw_files(series), *self._model_files]
        return self._job(f"ingest/{name}", "ingest", settings, files, also=[family, own_fields])

    def _compare(self, name: str) -> Job:
        files = [*printed_files(self.config.series[name]), *self._model_files]
        settings = self._slice("models", series=[name])
        return self._job(f"compare/{name}", "compare", settings, files, also=self._models_of([name]))

    def _summary(self, label: str, step: str) -> Job:
        settings = self._slice("models", "statistics", series=self.config.series)
        also = [*self._models_of(self.config.series), sha256(_REPORT / "references.bib")]
        return self._job(label, step, settings, also=also)

    def _style(self) -> str:
        return sha256(Path(self.config.figures.style or _REPORT / "paper.mplstyle"))

    def _figures(self, rule: str, name: str, series: list[str], *sections: str) -> Job:
        settings = self._slice("models", "figures", *sections, series=series)
        return self._job(f"{rule}/{name}", "figures", settings, drawn=series, also=[self._style()])

    def _sweep(self, name: str) -> Job:
        sweep = self.config.sweeps[name]
        untitled = {key: value for key, value in self._given["sweeps"][name].items() if key != "title"}
        settings = {"sweeps": {name: untitled}} | self._only_models(sweep.models)
        numbers = sweep_digest(sweep, [self.models[model] for model in sweep.models])
        return self._job(f"sweep/{name}", "sweep", settings, self._model_files, also=[numbers])

    def _sweep_figures(self, name: str) -> Job:
        marked = self.marked_series(name)
        settings = self._slice("figures", series=marked, sweeps=[name])
        settings |= self._only_models(self.config.sweeps[name].models)
        return self._job(f"sweep_figures/{name}", "sweep_figures", settings, drawn=marked, also=[self._style()])

    def _page(self) -> Job:
        settings = self._slice("models", "statistics", series=self.config.series, sweeps=self.config.sweeps)
        # Relative where it can be, so that the page does not name the machine's folders.
        here = Path.cwd()
        files = [self.config_file.relative_to(here) if self.config_file.is_relative_to(here) else self.config_file]
        files += self._model_files
        for series in self.config.series.values():
            files += [*raw_files(series), *printed_files(series)]
        templates = [sha256(_REPORT / name) for name in ("page.html", "references.bib")]
        return self._job("page", "report", settings, list(dict.fromkeys(files)), also=templates)


def plan_jobs(config_file: Path) -> Jobs:
    """Raises InputError with every fault. Series and sweeps that have passed the check as they are, are not read."""
    study = open_study(config_file)
    series, sweeps = list(study.config.series), list(study.config.sweeps)
    jobs = None if study.faults else Jobs(study)
    if jobs:
        series = [
            name for name in series if not (jobs.ingest[name].stamp.exists() and jobs.compare[name].stamp.exists())
        ]
        sweeps = [name for name in sweeps if not jobs.sweep[name].stamp.exists()]
    if series or sweeps:
        from tstubmodels.study.check import check_contents  # imported late: a run with nothing to do needs none of it

        check_contents(study, series, sweeps)
    warn([*study.warnings, *study.config.not_downloaded])
    if jobs is None or study.faults:
        raise InputError(*study.faults)
    return jobs
