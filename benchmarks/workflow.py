"""What the researcher waits for: the whole study, one edited cell, many series, and a long table."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.release import RELEASE, ROOT, checkout, python
from tstubmodels import predict
from tstubmodels.study.folder import create_study

_TSTUB = "import sys; from tstubmodels.cli import main; sys.exit(main())"


def _run(library: Path, study: Path) -> float:
    return python(library, study, "-m", "snakemake", "--cores", "8")[0]


def _report(name: str, ours: float, other: float, target: str) -> None:
    print(f"{name:62} {ours:7.1f} s against {other:7.1f} s: {ours / other:.3g}  ({target})", flush=True)


def _in_turns(ours: Callable[[], float], other: Callable[[], float]) -> tuple[float, float]:
    """The median seconds of three turns each, since a shared machine's speed drifts."""
    first, second = np.median([(ours(), other()) for _ in range(3)], axis=0)
    return first, second


def _made_up(size: int, seed: int = 0) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    ranges = {"t_f": (8, 30), "b": (90, 160), "m": (30, 60), "e": (30, 60), "f_y": (250, 380), "f_u": (420, 560)}
    inputs = {name: random.uniform(*bounds, size).round(2) for name, bounds in ranges.items()}
    inputs |= {"n_bolts": 2, "bolt": "M20", "bolt_class": "8.8"}
    loads = predict("en1993-ultimate", inputs)["resistance"] * random.lognormal(0, 0.1, size) / 1e3
    units = {name: f"{name} [{'MPa' if name[0] == 'f' else 'mm'}]" for name in ranges}
    return pd.DataFrame(inputs).rename(columns=units).assign(**{"F_test [kN]": loads.round(1)}).rename_axis("specimen")


def _whole_and_edited(study: Path) -> tuple[float, float]:
    """In a fresh checkout, so the first run compiles the kernels. The edit is of Salerno's first flange."""
    whole, table = _run(study, study), study / "data/raw/salerno/tests.csv"
    lines = table.read_text(encoding="utf-8").splitlines(keepends=True)
    row = next(i for i, line in enumerate(lines) if line.startswith("t_f "))
    name, first, rest = lines[row].split(",", 2)
    lines[row] = f"{name},{float(first) + 0.01:.2f},{rest}"
    table.write_text("".join(lines), encoding="utf-8")
    return whole, _run(study, study)


def study() -> None:
    with tempfile.TemporaryDirectory() as name:
        ours, released = (_whole_and_edited(checkout(commit, Path(name, commit))) for commit in ("HEAD", RELEASE))
    _report("the shipped study / that of the release", ours[0], released[0], "target 0.5")
    _report("after one edited cell / the same in the release", ours[1], released[1], "target 0.33")


def database() -> None:
    if not (ROOT / "data/external/srconed").is_dir():
        print("the study with the database: skipped; `tstub fetch srconed` gets it")
        return
    with tempfile.TemporaryDirectory() as name:
        without, with_it = Path(name, "without"), Path(name, "with")
        for folder in (without, with_it):
            create_study(folder)
        shutil.copytree(ROOT / "data/external", with_it / "data/external")
        _report("the study with the database / without", _run(ROOT, with_it), _run(ROOT, without), "target 2")


def _small_series(count: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        create_study(folder)
        for i in range(count):
            _made_up(6, seed=i).to_csv(folder / f"{i}.csv")
        entries = "".join(f"  lab-{i}: {{family: tstub, file: {i}.csv}}\n" for i in range(count))
        (folder / "config.yaml").write_text(f"figures: {{automatic: overview}}\nseries:\n{entries}")
        return _run(ROOT, folder)


def series() -> None:
    _report("60 series of 6 tests / one", *_in_turns(lambda: _small_series(60), lambda: _small_series(1)), "target 3")


def long_table() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _made_up(199_999).to_csv(folder / "long.csv")  # the most that the release reads
        released, command = (
            checkout(RELEASE, folder / "released"),
            ("-c", _TSTUB, "predict", "en1993-method1", "long.csv"),
        )
        seconds = _in_turns(lambda: python(ROOT, folder, *command)[0], lambda: python(released, folder, *command)[0])
    _report("tstub predict on 200 000 rows / in the release", *seconds, "target 0.1")
