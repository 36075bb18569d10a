from pathlib import Path

from tstubmodels.job import by_name, job
from tstubmodels.report.page import page_step

with job(snakemake.log[0], snakemake.params.config) as config:
    page_step(
        config,
        by_name(snakemake.input.compared),
        Path(snakemake.input.statistics),
        map(Path, snakemake.params.hashed),
        Path(snakemake.output[0]),
    )
