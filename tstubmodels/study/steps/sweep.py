"""The step that runs a sweep, or takes it from the store."""

from pathlib import Path

from tstubmodels.cache.sweep_store import STORE
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.sweeps import Dask
from tstubmodels.study.fits import fitted_models
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.whole_sweep import run_sweep


def sweep_step(config: Config, name: str, target: Path, cores: int, dask: Dask) -> None:
    run_sweep(make_design(config.sweeps[name], fitted_models(config)), target, STORE, cores, dask)
