from pathlib import Path

from tstubmodels.config.schema import Dask
from tstubmodels.study.running import job
from tstubmodels.study.steps.sweep import sweep_step

if __name__ == "__main__":  # the processes of a local cluster import this file again
    with job(snakemake.log[0], snakemake.params.job) as config:
        dask = Dask(scheduler=snakemake.resources.scheduler, wait_seconds=snakemake.resources.wait_seconds)
        sweep_step(config, snakemake.wildcards.sweep, Path(snakemake.output[0]), snakemake.threads, dask)
