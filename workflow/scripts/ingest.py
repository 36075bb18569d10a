from pathlib import Path

from tstubmodels.study.running import job
from tstubmodels.study.steps.ingest import ingest_step

with job(snakemake.log[0], snakemake.params.job) as config:
    ingest_step(config, snakemake.wildcards.series, Path(snakemake.output[0]))
