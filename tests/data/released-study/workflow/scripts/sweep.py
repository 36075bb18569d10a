from pathlib import Path

from tstubmodels.catalogue import catalogue
from tstubmodels.job import job
from tstubmodels.sweep.design import make_design
from tstubmodels.sweep.run import run_sweep

if __name__ == "__main__":  # the processes of a local cluster import this file again
    with job(snakemake.log[0], snakemake.params.config) as config:
        name = snakemake.wildcards.sweep
        design = make_design(config.sweeps[name], catalogue(config.models))
        scratch = Path("data/processed/chunks") / name
        run_sweep(design, Path(snakemake.output[0]), scratch, snakemake.threads, snakemake.resources.scheduler)
