"""Reading and reducing curves against the reader of release 0.1.0."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.release import RELEASE, ROOT, checkout, python

_READ = """
import sys, time
from tstubmodels.cli import main
main(["check", "--config", "warm.yaml"])
start = time.perf_counter()
main(["check"])
print(time.perf_counter() - start)
"""


def _write_curve(path: Path, points: int, seed: int) -> None:
    x = np.linspace(0, 21.5, points)
    y = np.interp(x, [0, 1.5, 21.5], [0, 150, 250]) + np.random.default_rng(seed).normal(0, 0.3, points)
    pd.DataFrame({"t [s]": 10 * x, "d [mm]": x, "F [kN]": y}).round(5).to_csv(path, index=False)


def _write_study(folder: Path, name: str, curves: int, points: int) -> None:
    (folder / name).mkdir()
    for i in range(curves):
        _write_curve(folder / name / f"S{i}.csv", points, i)
    rows = "".join(f"S{i},14,110,40,40,2,M20,8.8,300\n" for i in range(curves))
    (folder / f"{name}.csv").write_text(
        "specimen,t_f [mm],b [mm],m [mm],e [mm],n_bolts,bolt,bolt_class,f_y [MPa]\n" + rows
    )
    entry = f'{{family: tstub, file: {name}.csv, curves: {{files: "{name}/{{specimen}}.csv"}}}}'
    (folder / f"{name}.yaml").write_text(f"series: {{lab: {entry}}}")


def _seconds(folder: Path, library: Path) -> float:
    """Of `tstub check`, after a first one that has done the imports."""
    return float(python(library, folder, "-c", _READ)[1].split()[-1])


def curves() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        checkout(RELEASE, folder / "released")
        _write_study(folder, "warm", 1, 100)
        _write_study(folder, "config", 500, 2000)
        ours, released = _seconds(folder, ROOT), _seconds(folder, folder / "released")
        print(
            f"500 curves of 2000 points: {ours:.1f} s against {released:.1f} s: {released / ours:.0f} times (target 20)"
        )
        _write_study(folder, "long", 1, 10**7)
        (folder / "long.yaml").replace(folder / "config.yaml")
        print(f"  one curve of 1e7 points: {_seconds(folder, ROOT):.1f} s")
