from pathlib import Path

from tstubmodels.ingest.step import ingest_step
from tstubmodels.job import job

with job(snakemake.log[0], snakemake.params.config) as config:
    ingest_step(config, snakemake.wildcards.series, Path(snakemake.output[0]))
