from pathlib import Path

from tstubmodels.study.running import job
from tstubmodels.study.steps.compare import compare_step

with job(snakemake.log[0], snakemake.params.job) as config:
    compare_step(config, snakemake.wildcards.series, Path(snakemake.input.ingested), Path(snakemake.output[0]))
