from pathlib import Path

from tstubmodels.compare.statistics_step import statistics_step
from tstubmodels.job import by_name, job

with job(snakemake.log[0], snakemake.params.config) as config:
    statistics_step(
        config,
        by_name(snakemake.input.ingested),
        by_name(snakemake.input.compared),
        Path(snakemake.output[0]),
    )
