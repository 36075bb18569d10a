from pathlib import Path

from tstubmodels.compare.series_step import compare_step
from tstubmodels.job import job

with job(snakemake.log[0], snakemake.params.config) as config:
    compare_step(config, snakemake.wildcards.series, Path(snakemake.input.ingested), Path(snakemake.output[0]))
