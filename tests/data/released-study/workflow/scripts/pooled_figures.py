from pathlib import Path

from tstubmodels.job import job
from tstubmodels.report.figure_steps import pooled_figures_step

with job(snakemake.log[0], snakemake.params.config) as config:
    pooled_figures_step(
        config,
        snakemake.params.places,
        list(map(Path, snakemake.input.compared)),
        Path(snakemake.input.statistics),
        Path(snakemake.output[0]),
    )
