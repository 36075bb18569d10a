"""What the researcher waits for: the whole study, the starter study, and the run after one edited load."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tstubmodels.study.folder import create_study

RELEASE = "d8eaca6"  # 0.3.0
_ROOT = Path(__file__).parents[1]


def _run(study: Path, library: Path) -> float:
    """The seconds of one run. The first compiles the solvers, as in a new installation."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(study / "compiled"), "PYTHONPATH": str(library)}
    start = time.perf_counter()
    command = [sys.executable, "-m", "snakemake", "--cores", "8"]
    subprocess.run(command, cwd=study, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def _times(folder: Path, library: Path) -> tuple[float, float, float, float]:
    """The seconds of the first run, of its last job, of the run after an edit, and of a run with nothing to do."""
    command = [sys.executable, "-c", "from tstubmodels.cli import main; main()", "init", folder]
    subprocess.run(command, cwd=library, capture_output=True, check=True)
    whole, table = _run(folder, library), folder / "data/raw/salerno/tests.csv"
    last_job = float((folder / "logs/page.log").read_text(encoding="utf-8").split()[-2])  # "done in 4.1 s"
    before = table.read_text(encoding="utf-8")
    table.write_text(re.sub(r"(F_test \[kN\],)[\d.]+", r"\g<1>350", before), encoding="utf-8")
    assert table.read_text(encoding="utf-8") != before
    return whole, last_job, _run(folder, library), _run(folder, library)


def study() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "archive", "--output", folder / "release.zip", RELEASE], cwd=_ROOT, check=True)
        shutil.unpack_archive(folder / "release.zip", folder / "release")
        whole, page, edited, unchanged = _times(folder / "new", _ROOT)
        released, _, released_edited, _ = _times(folder / "old", folder / "release")
        create_study(folder / "starter", minimal=True)
        starter = _run(folder / "starter", _ROOT)
    print(f"the shipped study: {whole:.0f} s, or {whole / released:.2f} of the time of {RELEASE}")
    print(f"  the page and the Word file together {page / whole:.2f} of that")
    print(f"  after one edited load {edited / whole:.2f} of that, or {edited / released_edited:.2f} of {RELEASE}")
    print(f"  with nothing to do {unchanged / whole:.2f} of that; the starter study {starter / whole:.2f} of that")
