from pathlib import Path

from tstubmodels.study.running import by_name, job
from tstubmodels.study.steps.report import page_step

with job(snakemake.log[0], snakemake.params.job) as config:
    page_step(
        config,
        by_name(snakemake.input.compared),
        Path(snakemake.input.statistics),
        map(Path, snakemake.params.job["files"]),
        Path(snakemake.output[0]),
    )
