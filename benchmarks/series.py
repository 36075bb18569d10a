"""The whole workflow on one long series of made-up specimens, to show that its time grows linearly."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels import predict
from tstubmodels.study.folder import create_study


def _seconds(size: int) -> float:
    random = np.random.default_rng(0)
    ranges = {
        "t_f": (8, 30),
        "b": (90, 160),
        "m": (30, 60),
        "e": (30, 60),
        "f_y": (250, 380),
        "f_u": (420, 560),
    }
    inputs = {name: random.uniform(*bounds, size) for name, bounds in ranges.items()} | {
        "n_bolts": 2,
        "bolt": "M20",
        "bolt_class": "8.8",
    }
    loads = predict("francavilla-2016", inputs)["resistance"] * random.lognormal(0, 0.1, size) / 1e3
    table = pd.DataFrame(inputs).rename(
        columns={name: f"{name} [{'MPa' if name[0] == 'f' else 'mm'}]" for name in ranges}
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        create_study(folder)
        table.assign(**{"F_test [kN]": loads}).to_csv(folder / "long.csv", index_label="specimen")
        (folder / "config.yaml").write_text("series: {long: {family: tstub, file: long.csv}}")
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "snakemake", "--cores", "8"], cwd=folder, capture_output=True, check=True)
        return time.perf_counter() - start


def series() -> None:
    seconds = {size: _seconds(size) for size in (1000, 5000, 10_000)}
    print(
        "workflow on one series: " + ", ".join(f"{size:,} specimens {value:.0f} s" for size, value in seconds.items())
    )
