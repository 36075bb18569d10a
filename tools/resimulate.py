"""Compute the simulations of some entries of config.yaml again: `python -m tools.resimulate ENTRY ...`.

A stored result is replaced only by a complete new result for the same case. No other file is touched.
"""

import sys
from pathlib import Path

from tstubmodels.simulate.of_file import run_cases
from tstubmodels.simulate.record import RECORD, STORE
from tstubmodels.study.opening import open_study
from tstubmodels.study.simulations import checked_requests
from tstubmodels.sweep.execute.cores import usable_cores

STARTED = Path(".snakemake/resimulating")  # results that are newer than this file are done


def resimulate(entries: list[str]) -> None:
    study = open_study(Path("config.yaml"))
    cases = {r.case.key: r.case for name in entries for r in checked_requests(study, name) if r.case}
    if not STARTED.exists():
        STARTED.parent.mkdir(exist_ok=True)
        STARTED.touch()
    stored = {file.name.removesuffix(RECORD): file for file in STORE.glob(f"*{RECORD}")}
    done = {key for key, file in stored.items() if file.stat().st_mtime > STARTED.stat().st_mtime}
    if reasons := run_cases([case for key, case in cases.items() if key not in done], usable_cores()):
        sys.exit("\n".join(dict.fromkeys(reasons.values())))
    STARTED.unlink()
    for key in sorted(stored.keys() - cases.keys()):
        print(f"{stored[key].as_posix()} belongs to none of these entries.")


if __name__ == "__main__":
    resimulate(sys.argv[1:])
