from pathlib import Path

from tstubmodels.job import by_name, job
from tstubmodels.report.tables import tables_step

with job(snakemake.log[0], snakemake.params.config) as config:
    tables_step(
        config,
        by_name(snakemake.input.compared),
        Path(snakemake.input.statistics),
        Path(snakemake.output[0]).parent,
    )
