"""Ordinary Snakemake commands, and sweeps that are edited, killed or set aside."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
from pytest import approx

from tests.helpers import SNAKEMAKE, contents, documented, edit, planned, snakemake, wait_for, write
from tstubmodels.cache.sweep_store import STORE
from tstubmodels.study.folder import create_study
from tstubmodels.study.workers import Job, JobFailed, run_job
from tstubmodels.sweep.execute.whole_sweep import SAVE_SECONDS

pytestmark = pytest.mark.slow

CONFIG = """
models: {files: [my_model.py]}
sweeps:
  mine:
    title: First
    models: [my-model]
    inputs: {t_f: {from: 5, to: 30, steps: 20000, unit: mm}, m: [30 mm, 40 mm], b: 90 mm, e: 35 mm, f_u: 430 MPa,
      n_bolts: 2, bolt: M16, bolt_class: "8.8"}
"""
# The model counts its calls. While a file named `hold` exists, the third lasts until a save is due, and the rest wait.
PROBE = f"""
    import os, time
    with open("calls", "a") as calls:
        calls.write(".")
    if os.path.getsize("calls") == 3 and os.path.exists("hold"):
        time.sleep({SAVE_SECONDS})
    while os.path.getsize("calls") > 3 and os.path.exists("hold"):
        time.sleep(0.02)
    F_bolts ="""
SWEEP = "results/sweeps/mine"
CHUNKS = 10


@pytest.fixture
def study(tmp_path):
    create_study(tmp_path)
    write(tmp_path / "my_model.py", documented("adding-a-model.md", "python").replace("\n    F_bolts =", PROBE))
    write(tmp_path / "config.yaml", CONFIG)
    return tmp_path


def calls(study):
    return (study / "calls").stat().st_size


def weakest(study):
    return pd.read_csv(study / SWEEP / "summary.csv")["min"].item()


@contextmanager
def held_run(study):
    """A run whose sweep has finished some chunks, and waits."""
    write(study / "hold", "")
    command = [*SNAKEMAKE, "--cores", "1", SWEEP]
    with subprocess.Popen(command, cwd=study, start_new_session=True, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: (study / "calls").exists() and calls(study) > 3)
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_planning_needs_no_cores_and_writes_nothing(study):
    before = contents(study)
    for command in ("--dry-run", "--dag", "--rulegraph", "--summary", "--unlock"):
        assert "Traceback" not in snakemake(study, command, cores=[])
    assert {name: text for name, text in contents(study).items() if not name.startswith(".snakemake")} == before


def test_a_deleted_result_is_made_again(study):
    write(study / "config.yaml", CONFIG + "    maps: [{x: t_f, y: m, show: 'my-model:mode', x_range: [5, 30]}]\n")
    edit(
        study / "config.yaml",
        "sweeps:",
        "figures: {automatic: overview}\ntitles: {models: {my-model: My own}}\nsweeps:",
    )
    edit(study / "config.yaml", "30 mm, 40 mm", "20 mm, 40 mm")
    snakemake(study)
    before = contents(study / "results")
    for deleted in ("sweeps/mine/summary.csv", "figures/sweeps/mine/map-1.pdf", "sweeps/mine/summary.csv"):
        (study / "results" / deleted).unlink()
        snakemake(study)
        assert contents(study / "results") == before
    assert not planned(study)
    assert "Outside the range of My own, m" in before["figures/sweeps/mine/table-summary.tex"].decode()


def test_an_edit_of_a_helper_module_reruns_the_model(study):
    edit(study / "my_model.py", '"factor": 1.2', '"factor": FACTOR')
    edit(study / "my_model.py", "import numpy as np", "import numpy as np\nfrom constants import FACTOR")
    for factor in (1.2, 1.5):
        write(study / "constants.py", f"FACTOR = {factor}")
        snakemake(study, SWEEP)
        assert weakest(study) == approx(factor * 90 * 25 * 430 / 40e3)


@pytest.mark.parametrize("scheduler", ["threads", "local"])
def test_an_edit_of_a_data_file_reruns_the_model_that_reads_it(study, scheduler):
    edit(study / "my_model.py", "import numpy as np", "import numpy as np\nAT_IMPORT = np.loadtxt('first.txt')")
    edit(
        study / "my_model.py",
        "    import os, time",
        "    F_flange = F_flange * AT_IMPORT * np.loadtxt('second.txt')\n    import os, time",
    )
    write(study / "config.yaml", CONFIG + f"dask: {{scheduler: {scheduler}}}")
    write(study / "first.txt", "1.0"), write(study / "second.txt", "1.0")
    for name, value, factor in (("first.txt", "1.0", 1), ("second.txt", "1.1", 1.1), ("first.txt", "0.9", 0.99)):
        edit(study / name, "1.0", value)
        snakemake(study, SWEEP)
        assert weakest(study) == approx(factor * 1.2 * 90 * 25 * 430 / 40e3)
    assert not planned(study, SWEEP)


USERS_FILES = (
    *("simulations/abaqus/A1.odb", "tables/notes.txt", "figures/custom/mine.svg", "figures/series/old/photo.png"),
    *("sweeps/mine/more/fit.csv", "figures/sweeps/mine/edited.svg"),
)


@pytest.mark.parametrize("as_a_module", [False, True])
def test_a_run_keeps_the_users_files(study, as_a_module, tstub, monkeypatch):
    if as_a_module:
        write(study / "Snakefile", documented("studies.md", "snakemake", 1).replace("joints.yaml", "config.yaml"))
    results = study / "results"
    for name in USERS_FILES:
        write(results / name, name)
    assert "Removing" not in snakemake(study)
    for name in ("sweeps/mine/summary.csv", "tables/summary.tex", "index.html"):
        write(results / name, "edited")
    assert "These are now results/kept/" in snakemake(study, "--forceall")
    assert contents(results / "kept") == dict.fromkeys(
        ("sweeps/mine/summary.csv", "tables/summary.tex", "index.html"), b"edited"
    )
    assert weakest(study) == approx(1.2 * 90 * 25 * 430 / 40e3) and not planned(study)

    edit(study / "config.yaml", "  mine:", "  other:")
    assert "Your own files stay there" in snakemake(study)
    monkeypatch.chdir(study)
    tstub("clean", "--results")
    left = {name: text for name, text in contents(results).items() if not name.startswith("kept/")}
    assert left == {name: name.encode() for name in USERS_FILES}


def test_the_users_files_survive_a_job_that_fails_or_is_killed(study):
    own = write(study / SWEEP / "notes.txt", "mine")
    with held_run(study):
        assert not own.exists()  # Snakemake has removed the folder
    (study / "hold").unlink()
    edit(
        study / "my_model.py",
        "    import os, time",
        "    assert not __import__('os').path.exists('fail')\n    import os, time",
    )
    write(study / "fail", "")
    snakemake(study, code=1)
    assert own.read_text() == "mine"
    (study / "fail").unlink()
    snakemake(study)
    assert own.read_text() == "mine" and weakest(study) > 0 and not list(study.glob("results/.held*"))


def test_as_a_module(study):
    (study / "config.yaml").rename(study / "joints.yaml")
    write(study / "Snakefile", documented("studies.md", "snakemake", 1))
    snakemake(study, "--config", "theirs=1")
    assert weakest(study) == approx(1.2 * 90 * 25 * 430 / 40e3) and (study / "results/index.html").is_file()


def test_an_edit_during_a_sweep_is_not_lost_to_a_dry_run(study):
    with held_run(study) as process:
        edit(study / "my_model.py", "1.2}", "1.5}")
        planned(study)
        assert "another run is working" in snakemake(study, code=1)
        (study / "hold").unlink()
        assert process.wait(timeout=120) == 0
    assert weakest(study) == approx(1.2 * 90 * 25 * 430 / 40e3)
    snakemake(study, SWEEP)
    assert weakest(study) == approx(1.5 * 90 * 25 * 430 / 40e3)


def test_a_killed_snakemake_takes_its_jobs_along_and_the_next_run_resumes(study):
    with held_run(study) as process:
        jobs = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        wait_for(lambda: all(not job.is_running() or job.status() == psutil.STATUS_ZOMBIE for job in jobs))
    assert not (study / SWEEP).exists()
    (study / "hold").unlink()
    assert f"resuming after 3 of {CHUNKS} chunks" in snakemake(study, SWEEP)
    assert pd.read_csv(study / SWEEP / "summary.csv")["n"].item() == 40_000


def test_a_finished_sweep_is_never_computed_twice(study, tstub, monkeypatch):
    monkeypatch.chdir(study)
    snakemake(study)
    first = contents(study / SWEEP)
    assert calls(study) == CHUNKS

    edit(study / "config.yaml", "title: First", "title: Second")
    assert "Running the sweep mine" not in planned(study)
    for text, message in (
        ("{}", "names no series and no sweep"),
        (CONFIG.replace("e: 35", "e: 4"), "no case can be built"),
    ):
        write(study / "bad.yaml", text)
        assert message in tstub("check", "--config", "bad.yaml")[2]
        assert message in snakemake(study, "--configfile", "bad.yaml", code=1)
    assert contents(study / SWEEP) == first

    write(study / "other.yaml", CONFIG.replace("mine", "other").replace("20000", "5"))
    assert f"Removing {SWEEP}, which the config no longer names" in snakemake(study, "--configfile", "other.yaml")
    assert "computed before" in snakemake(study, SWEEP)
    assert contents(study / SWEEP) == first and calls(study) == CHUNKS + 1

    assert "(other, " in tstub("clean")[1] and len(list(STORE.iterdir())) == 1
    assert "(mine, " in tstub("clean", "--all")[1] and not list(STORE.iterdir())


def test_a_full_disk_is_one_line(folder, monkeypatch):
    monkeypatch.setattr("tstubmodels.study.steps.ingest.ingest_step", lambda _: Path("/dev/full").write_text("results"))
    job = Job("ingest", write("stamps/a", ""), settings={}, files=[], fits=[], reads={}, arguments={}, steels={})
    with pytest.raises(JobFailed) as failure:
        run_job(job, "/dev/full", {})
    assert str(failure.value) == "the disk is full. Free some space. Finished work is saved; run again to continue."


def test_an_error_in_a_job_has_no_traceback_and_jobs_run_without_the_profile(study):
    shutil.rmtree(study / "profiles")
    edit(study / "my_model.py", "    import os, time", "    1 / 0\n    import os, time")
    said = snakemake(study, SWEEP, code=1)
    assert "model my-model raised ZeroDivisionError" in said and "Traceback" not in said
