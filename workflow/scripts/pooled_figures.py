from pathlib import Path

from tstubmodels.study.running import job
from tstubmodels.study.steps.figures import pooled_figures_step

with job(snakemake.log[0], snakemake.params.job) as config:
    pooled_figures_step(
        config,
        snakemake.params.job["places"],
        list(map(Path, snakemake.input.compared)),
        Path(snakemake.input.statistics),
        Path(snakemake.output[0]),
    )
