import logging
import re
import sys
import time
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from tstubmodels.cache.lifetime import announce_run
from tstubmodels.config.sections.sweeps import Dask
from tstubmodels.sweep.execute.cores import usable_cores
from tstubmodels.core.errors import FULL_DISK, InputError, is_full_disk
from tstubmodels.report.file_names import FIGURE_SUFFIXES, INDEX, series_with_figures, table_files
from tstubmodels.simulate.pending import estimate, job_command, most_minutes
from tstubmodels.study.folder import claim_study
from tstubmodels.study.jobs import STORED_TABLES, SUMMARY, plan_jobs
from tstubmodels.study.results_folder import UsersFiles
from tstubmodels.study.simulations import REASON
from tstubmodels.study.workers import JobFailed, Workers, own_folders


def without_traceback(function, *arguments):
    try:
        return function(*arguments)
    except (InputError, JobFailed) as error:
        raise WorkflowError(str(error)) from None
    except OSError as error:
        raise WorkflowError(FULL_DISK if is_full_disk(error) else str(error)) from None


def how_snakemake_was_started():
    """The path of the config file, and whether this is the main process and not that of one job.

    The library reads the config itself, because `configfile:` would turn 007 into 7 and run templates as code.
    Snakemake has no public interface for these facts, so pyproject.toml caps its version.
    """
    if not workflow.modifier.is_main_snakefile():  # as a module, the command line's config is another workflow's
        return Path(config.get("study", "config.yaml")), workflow.is_main_process
    if workflow.config_settings.config:
        raise WorkflowError("--config is not read. Edit config.yaml, or name another file with --configfile.")
    return Path((workflow.overwrite_configfiles or ["config.yaml"])[-1]), workflow.is_main_process


logging.raiseExceptions = False  # on a full disk, each line that Snakemake cannot log would print a traceback
CONFIG_FILE, IS_MAIN_PROCESS = how_snakemake_was_started()
if IS_MAIN_PROCESS:
    announce_run()
JOBS = without_traceback(plan_jobs, CONFIG_FILE, IS_MAIN_PROCESS)
SERIES, SWEEPS, FAMILIES = JOBS.config.series, JOBS.config.sweeps, JOBS.families
IS_OVERVIEW = JOBS.config.figures.automatic == "overview"
WORKERS = Workers()
TO_SIMULATE, AFTER_SIMULATIONS = JOBS.simulations_to_run(), JOBS.stamps_after_simulations()
USERS_FILES = UsersFiles(JOBS.config)
# Snakemake makes a missing stamp only if it has an input that is newer than the results. This one always is.
PLANNED = ".snakemake/tstub.planned"
if IS_MAIN_PROCESS:
    without_traceback(lambda: Path(PLANNED).parent.mkdir(exist_ok=True))
    without_traceback(Path(PLANNED).touch)
    without_traceback(USERS_FILES.protect)


def cores_in_use():
    try:
        return min(workflow.cores, usable_cores())
    except WorkflowError:  # on a cluster, the number is not known. Its profile gives the cores of each job.
        return 1


def work(job, log, output, **arguments):
    without_traceback(WORKERS.run, job, log[0], arguments)
    without_traceback(USERS_FILES.after_job, [*own_folders(job, arguments), *output])


def command_for(wildcards):
    name, request = TO_SIMULATE[wildcards.key]
    entry = JOBS.config.simulations[name]
    return job_command(request.case, entry.minutes, entry.keep_files)


def minutes_for(wildcards):
    """For a cluster's scheduler: the time limits of all attempts together."""
    name, request = TO_SIMULATE[wildcards.key]
    return most_minutes(request.case, JOBS.config.simulations[name].minutes)


def collect_simulations(name, log, output):
    job, folders = JOBS.simulations[name], {"target": Path(output[0]), "stored": Path(output[1])}
    work(job, log, output, requests=JOBS.requests[name], digest=job.digest, **folders)


def gallery(folder):
    """With `overview`, the output is the folder's index, so that other rules can add figures on request."""
    return f"results/figures/{folder}/{INDEX}" if IS_OVERVIEW else directory(f"results/figures/{folder}")


def series_to_draw():
    """A series that had figures keeps its job, which removes them when they are out of date."""
    shown = series_with_figures(JOBS.config)
    return [name for name in SERIES if name in shown or Path("results/figures/series", name).exists()]


def draw(job, log, output, wildcards):
    folder = Path(output[0]).parent if IS_OVERVIEW else Path(output[0])
    work(job, log, output, target=folder, only=wildcards.get("figure", ""))


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    series=one_of(SERIES),
    sweep=one_of(SWEEPS),
    simulation=one_of(JOBS.simulations),
    family=one_of(FAMILIES),
    variant=one_of(JOBS.fit),
    custom=one_of(JOBS.custom_figure),
    figure="[^/]+",
