"""A study of release 0.1.0, with the files and columns that that release wrote for it."""

import json
import shutil

import pandas as pd
import pytest

from tests.helpers import ROOT, contents, edit, snakemake, write

pytestmark = pytest.mark.slow

RELEASED = ROOT / "tests" / "data" / "released-study"
OWN_RULE = """
rule count:
    output:
        "count.txt",
    run:
        Path(output[0]).write_text(str(len(SERIES)))
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    shutil.copytree(RELEASED, tmp_path / "study")
    monkeypatch.chdir(tmp_path / "study")
    return tmp_path / "study"


def test_a_released_study_runs_after_its_upgrade(study, tstub):
    assert "No module named 'tstubmodels.check'" in snakemake(study, code=1)  # CHANGELOG.md quotes this
    assert tstub("upgrade")[0] == 0 and not (study / "workflow").exists()
    assert "needs no upgrade" in tstub("upgrade")[1]
    snakemake(study)

    for name, text in contents(RELEASED).items():
        assert name.startswith(("Snakefile", "workflow", "profiles")) or (study / name).read_bytes() == text
    profile = (study / "profiles/default/config.yaml").read_text(encoding="utf-8")
    assert "\nforce-use-threads: true" in profile and "\nscheduler-subsample: 8" in profile
    written = json.loads((RELEASED.parent / "released-results.json").read_text(encoding="utf-8"))
    for name, columns in written.items():
        assert (study / "results" / name).is_file(), name
        if columns and name.startswith("tables/"):
            assert set(columns) <= set(pd.read_csv(study / "results" / name)), name


def test_the_upgrade_keeps_what_the_user_edited(study, tstub):
    snakefile = write(study / "Snakefile", (study / "Snakefile").read_text(encoding="utf-8") + OWN_RULE).read_bytes()
    edit(study / "workflow/rules/sweep.smk", "workflow.cores", "3")
    write(study / "workflow/scripts/mine.py", "print(1)")
    kept = {name: contents(study / "workflow")[name] for name in ("rules/sweep.smk", "scripts/mine.py")}
    earlier = write(study / "Snakefile.before-upgrade", "an earlier backup")
    assert "workflow/rules/sweep.smk was not removed" in tstub("upgrade")[1]
    assert contents(study / "workflow") == kept and (study / "Snakefile-2.before-upgrade").read_bytes() == snakefile
    assert earlier.read_text() == "an earlier backup"
    snakemake(study, "count.txt")
    assert (study / "count.txt").read_text() == "2"
