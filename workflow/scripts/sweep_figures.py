from pathlib import Path

from tstubmodels.study.running import by_name, job
from tstubmodels.study.steps.sweep_figures import sweep_figures_step

with job(snakemake.log[0], snakemake.params.job) as config:
    sweep_figures_step(
        config,
        snakemake.wildcards.sweep,
        snakemake.params.job["places"],
        by_name(snakemake.input.ingested),
        Path(snakemake.input.results),
        Path(snakemake.output[0]),
    )
