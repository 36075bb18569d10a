from pathlib import Path

from tstubmodels.study.running import by_name, job
from tstubmodels.study.steps.statistics import statistics_step

with job(snakemake.log[0], snakemake.params.job) as config:
    statistics_step(
        config,
        by_name(snakemake.input.ingested),
        by_name(snakemake.input.compared),
        Path(snakemake.output[0]),
    )
