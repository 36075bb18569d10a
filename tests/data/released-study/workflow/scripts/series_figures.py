from pathlib import Path

from tstubmodels.job import job
from tstubmodels.report.figure_steps import series_figures_step

with job(snakemake.log[0], snakemake.params.config) as config:
    series_figures_step(config, snakemake.params.places, Path(snakemake.input.compared), Path(snakemake.output[0]))
