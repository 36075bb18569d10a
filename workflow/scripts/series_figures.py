from pathlib import Path

from tstubmodels.study.running import job
from tstubmodels.study.steps.figures import series_figures_step

with job(snakemake.log[0], snakemake.params.job) as config:
    series_figures_step(
        config, snakemake.params.job["places"], Path(snakemake.input.compared), Path(snakemake.output[0])
    )
