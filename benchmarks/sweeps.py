"""Whole sweeps, from the design to the written tables. Each runs in a process of its own, for its peak memory."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.kernels import rate, report
from tstubmodels import predict
from tstubmodels.config.schema import Sweep
from tstubmodels.core.registry import installed_models
from tstubmodels.sweep.design import make_design
from tstubmodels.sweep.run import run_sweep

MODEL = "en1993-method1"
RANGES = {
    "t_f": (8, 38, "mm"),
    "m": (30, 70, "mm"),
    "e": (30, 70, "mm"),
    "b": (80, 250, "mm"),
    "f_y": (235, 460, "MPa"),
}
FIXED = {"bolt": "M20", "bolt_class": "8.8", "n_bolts": "2"}


def _sweep(cases: int, cores: int, sampling: str) -> None:
    steps = {"steps": round(cases ** (1 / len(RANGES)))} if sampling == "grid" else {}
    inputs = {
        name: {"from": str(low), "to": str(high), "unit": unit} | steps for name, (low, high, unit) in RANGES.items()
    }
    settings = Sweep(models=[MODEL], sampling=sampling, cases=None if steps else cases, inputs=inputs | FIXED)
    design = make_design(settings, installed_models())
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_sweep(design, Path(folder, "results"), Path(folder, "chunks"), cores)
        seconds = time.perf_counter() - start
    # Not getrusage, whose peak a process inherits from its parent.
    status = Path("/proc/self/status")
    peak = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3 if status.exists() else np.nan
    print(design.cases / seconds, peak)


def measure(*settings: tuple[int, int, str]) -> np.ndarray:
    """Cases a second and peak MB for each (cases, cores, sampling): medians of five interleaved rounds."""

    def once(setting: tuple[int, int, str]) -> list[str]:
        command = [sys.executable, "-m", "benchmarks.sweeps", *map(str, setting)]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()

    return np.median(np.array([list(map(once, settings)) for _ in range(5)], dtype=float), axis=0)


def sweeps(size: int = 1_000_000) -> None:
    random = np.random.default_rng(0)
    cases = {name: random.uniform(low, high, size) for name, (low, high, _) in RANGES.items()} | FIXED
    bare = rate(size, lambda: predict(MODEL, cases), 31)
    samplings = ("random", "sobol", "grid")
    small, both, *large = measure((10**7, 1, "random"), (10**8, 2, "random"), *((10**8, 1, s) for s in samplings))
    report("sweep of 1e8, two cores / one", both[0], large[0][0], "target 1.7")
    for sampling, (speed, _) in zip(samplings, large, strict=True):
        report(f"sweep of 1e8 on one core / bare model, {sampling}", speed, bare, "target 0.5")
    report("sweep of 1e8 / sweep of 1e7", large[0][0], small[0], "1 is linear")
    print(f"  peak memory: {small[1]:.0f} MB at 1e7, {large[0][1]:.0f} MB at 1e8, {both[1]:.0f} MB on two cores")


if __name__ == "__main__":
    _sweep(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
