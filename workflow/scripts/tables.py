from pathlib import Path

from tstubmodels.study.running import by_name, job
from tstubmodels.study.steps.report import tables_step

with job(snakemake.log[0], snakemake.params.job) as config:
    tables_step(
        config,
        by_name(snakemake.input.compared),
        Path(snakemake.input.statistics),
        Path(snakemake.output[0]).parent,
    )
