from pathlib import Path

from tstubmodels.job import by_name, job
from tstubmodels.report.sweep_step import sweep_figures_step

with job(snakemake.log[0], snakemake.params.config) as config:
    sweep_figures_step(
        config,
        snakemake.wildcards.sweep,
        snakemake.params.places,
        by_name(snakemake.input.ingested),
        Path(snakemake.input.results),
        Path(snakemake.output[0]),
    )
