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
from tstubmodels.sweep.chunk import run_chunk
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
    run_chunk(design, 0)  # loads the compiled kernels
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_sweep(design, Path(folder, "results"), Path(folder, "chunks"), cores)
        seconds = time.perf_counter() - start
    # Not getrusage, whose peak a process inherits from its parent.
    status = Path("/proc/self/status")
    peak = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3 if status.exists() else np.nan
    print(design.cases / seconds, peak)


def _start(setting: tuple[int, int, str]) -> subprocess.Popen[str]:
    command = [sys.executable, "-m", "benchmarks.sweeps", *map(str, setting)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def measure(*runs: list[tuple[int, int, str]], rounds: int = 3) -> np.ndarray:
    """Cases a second and peak MB of each run: medians of interleaved rounds.

    A run has a process for each (cases, cores, sampling), all at once, and their figures are summed.
    """

    def once(run: list[tuple[int, int, str]]) -> np.ndarray:
        processes = list(map(_start, run))
        return np.array([process.communicate()[0].split() for process in processes], dtype=float).sum(axis=0)

    return np.median([list(map(once, runs)) for _ in range(rounds)], axis=0)


def sweeps(size: int = 1_000_000) -> None:
    random = np.random.default_rng(0)
    cases = {name: random.uniform(low, high, size) for name, (low, high, _) in RANGES.items()} | FIXED
    bare = rate(size, lambda: predict(MODEL, cases), 31)
    for sampling in ("random", "sobol", "grid"):
        single = (10**8, 1, sampling)
        one, two, apart = measure([single], [(2 * 10**8, 2, sampling)], [single, single], rounds=5)[:, 0]
        report(f"{sampling} sweep on one core / bare model", one, bare, "target 0.5")
        report("  two cores / one", two, one, "target 1.8, or the next")
        report("  two cores / two independent processes", two, apart, "target 0.95")


def billion() -> None:
    for cases in (10**7, 10**9):
        ((speed, peak),) = measure([(cases, 2, "random")], rounds=1)
        print(f"sweep of {cases:,} cases on two cores: {cases / speed:.1f} s, peak memory {peak:.0f} MB")


if __name__ == "__main__":
    _sweep(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
