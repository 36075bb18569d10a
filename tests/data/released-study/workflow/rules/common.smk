import os
from contextlib import contextmanager
from pathlib import Path

from tstubmodels import study
from tstubmodels.check import check_study
from tstubmodels.errors import InputError, warn
from tstubmodels.fingerprint import PACKAGE, model_files, with_imports, write_stamp
from tstubmodels.report.table_names import table_files

# Read by the library rather than by `configfile:`, which would turn 007 into 7 and run templates as code.
CONFIG_FILE = Path((workflow.overwrite_configfiles or ["config.yaml"])[-1])
SCRIPTS = Path(workflow.basedir) / "workflow" / "scripts"
ENVIRONMENT = "../envs/environment.yaml"


@contextmanager
def ending_on_faults():
    """End with every fault, and without a traceback, before any result is touched."""
    try:
        yield
    except InputError as error:
        error.report()
        os._exit(1)


with ending_on_faults():
    if workflow.config_settings.config:
        raise InputError("--config is not read. Edit config.yaml, or name another file with --configfile.")
    STUDY = check_study(CONFIG_FILE)
    warn(STUDY.warnings)
    if STUDY.faults:
        raise InputError(*STUDY.faults)

SERIES, SWEEPS = STUDY.config.series, STUDY.config.sweeps
FAMILIES = sorted({series.family for series in SERIES.values()})
MODEL_FILES = [Path(file) for file in STUDY.config.models.files]
STYLE = Path(STUDY.config.figures.style or PACKAGE / "report" / "paper.mplstyle")
BIBLIOGRAPHY = PACKAGE / "report" / "references.bib"
USER_FILES = [
    CONFIG_FILE,
    *MODEL_FILES,
    *(file for series in SERIES.values() for file in (*study.raw_files(series), *study.printed_files(series))),
]


def of_family(family):
    return [name for name, series in SERIES.items() if series.family == family]


def sources(models):
    return sorted({*MODEL_FILES, *(file for model in models for file in model_files(model))})


def family_sources(*families):
    return sources(model for model in STUDY.models.values() if model.family in families)


def sweep_sources(name):
    return sources(STUDY.models[model] for model in SWEEPS[name].models)


def marked_series(name):
    """The series whose specimens a sweep's maps show."""
    marked = any(plot.tests for plot in SWEEPS[name].maps)
    return of_family(STUDY.models[SWEEPS[name].models[0]].family) if marked else []


def places(names):
    """A series' place among those of its family fixes its look in every figure."""
    return {name: of_family(SERIES[name].family).index(name) for name in names}


def settings(*sections, series=(), sweeps=()):
    """The slice of the config that a job may read."""
    whole = STUDY.config.model_dump(mode="json", exclude_unset=True, by_alias=True)
    named = {"series": series, "sweeps": sweeps}
    return {name: whole[name] for name in sections if name in whole} | {
        section: {name: whole[section][name] for name in names} for section, names in named.items()
    }


def sweep_settings(name, *sections, series=()):
    """With only the variants that the sweep uses, so that another one does not rerun it."""
    chosen = settings("models", *sections, series=series, sweeps=[name])
    models = chosen.get("models", {})
    variants = {key: value for key, value in models.get("variants", {}).items() if key in SWEEPS[name].models}
    return chosen | {"models": {"files": models.get("files", []), "variants": variants}}


def depends(script, label, parameters, files):
    """The files that a job reads, the library code that it runs, and a stamp of those and its parameters."""
    files = [*files, *with_imports(SCRIPTS / f"{script}.py")]
    stamp = Path("data/processed/stamps") / f"{script}-{label}.json"
    write_stamp(stamp, parameters, files)
    return [str(path) for path in (stamp, *files)]


def claim_folder():
    with ending_on_faults():
        study.lock(Path(".snakemake/tstub.lock"))
    study.prune(
        {
            "data/processed/ingested": SERIES,
            "data/processed/compared": SERIES,
            "data/processed/chunks": SWEEPS,
            "results/sweeps": SWEEPS,
            "results/figures/series": SERIES,
            "results/figures/pooled": FAMILIES,
            "results/figures/sweeps": SWEEPS,
        }
    )


onstart:
    claim_folder()


wildcard_constraints:
    series="[^/]+",
    sweep="[^/]+",
    family="[^/]+",
