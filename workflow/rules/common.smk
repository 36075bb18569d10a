import os
import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from tstubmodels.core.errors import InputError
from tstubmodels.report.table_names import table_files
from tstubmodels.study.folder import claim_study
from tstubmodels.study.jobs import plan_jobs
from tstubmodels.study.running import announce_run

ENVIRONMENT = "../envs/environment.yaml"


def without_traceback(function, *arguments):
    try:
        return function(*arguments)
    except InputError as error:
        raise WorkflowError(str(error)) from None


def config_file():
    """The library reads it, because `configfile:` would turn 007 into 7 and run templates as code."""
    if not workflow.modifier.is_main_snakefile():  # as a module, the command line's config is another workflow's
        return Path(config.get("study", "config.yaml"))
    if workflow.config_settings.config:
        raise WorkflowError("--config is not read. Edit config.yaml, or name another file with --configfile.")
    return Path((workflow.overwrite_configfiles or ["config.yaml"])[-1])


announce_run()
JOBS = without_traceback(plan_jobs, config_file())
SERIES, SWEEPS, FAMILIES = JOBS.config.series, JOBS.config.sweeps, JOBS.families


onstart:
    global STUDY_LOCK
    STUDY_LOCK = without_traceback(claim_study)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    series=one_of(SERIES),
    sweep=one_of(SWEEPS),
    family=one_of(FAMILIES),
