"""Whole sweeps, from the design to the written tables."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.models import rate
from tstubmodels import predict
from tstubmodels.config.sections.sweeps import Sweep
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.whole_sweep import run_sweep

MODEL = "en1993-method1"
RANGES = {"t_f": (8, 38), "m": (30, 70), "e": (30, 70), "b": (80, 250)}  # mm
FIXED = {"bolt": "M20", "bolt_class": "8.8", "n_bolts": "2", "steel": "S355"}


def _cases_a_second(cases: int, cores: int, sampling: str) -> float:
    steps = {"steps": round(cases ** (1 / len(RANGES)))} if sampling == "grid" else {}
    inputs = {name: {"from": str(low), "to": str(high), "unit": "mm"} | steps for name, (low, high) in RANGES.items()}
    settings = Sweep(models=[MODEL], sampling=sampling, cases=None if steps else cases, inputs=inputs | FIXED)
    design = make_design(settings, installed_models())
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_sweep(design, Path(folder, "results"), Path(folder, "store"), cores)
        return design.cases / (time.perf_counter() - start)


def speed(size: int = 10**6, cases: int = 3 * 10**7, rounds: int = 5) -> None:
    """A shared machine's speed drifts, so each ratio is taken within one round."""
    random = np.random.default_rng(0)
    arrays = {name: random.uniform(*bounds, size) for name, bounds in RANGES.items()} | FIXED
    for sampling in ("random", "sobol", "grid"):
        rates = [
            [rate(size, lambda: predict(MODEL, arrays)), *(_cases_a_second(cases, cores, sampling) for cores in (1, 2))]
            for _ in range(rounds)
        ]
        bare, one, two = np.transpose(rates)
        print(
            f"{sampling} sweep: {np.median(two):,.0f} /s on 2 cores. One core / bare model {np.median(one / bare):.2f}"
            f", two cores / one {np.median(two / one):.2f}"
        )


def _peak_megabytes(cases: int) -> float:
    _cases_a_second(cases, 2, "random")
    # Not getrusage, whose peak a process inherits from its parent.
    return int(Path("/proc/self/status").read_text("ascii").split("VmHWM:")[1].split()[0]) / 1e3


def memory() -> None:
    for cases in (10**7, 10**9):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            print(f"sweep of {cases:,} cases: peak memory {process.submit(_peak_megabytes, cases).result():.0f} MB")
