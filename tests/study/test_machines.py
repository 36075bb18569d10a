"""A starter study, and machines unlike ours: without locks, with fewer usable cores, or with a scheduler."""

import errno
import os
import subprocess
import sys

import psutil
import pytest
import yaml

from tests.helpers import ROOT, snakemake, write
from tstubmodels.cache.written import LIST, Written
from tstubmodels.core.errors import InputError
from tstubmodels.study.folder import claim_study, create_study

NO_LOCKS = "import fcntl\ndef flock(*_): raise OSError({}, 'No locks available')\nfcntl.flock = flock\n"
SWEEP = """sweeps:
  small:
    models: [en1993-method1]
    inputs: {t_f: {from: 8, to: 20, steps: 8, unit: mm}, bolt: M16, bolt_class: "8.8", n_bolts: 2, b: 120 mm, m: 40 mm,
             e: 40 mm, f_y: 355 MPa}
"""
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it imitates a Linux cluster")


def test_the_starter_study_is_short_and_has_no_error(folder, tstub):
    assert tstub("init", ".", "--minimal")[0] == 0
    assert len((folder / "config.yaml").read_text(encoding="utf-8").splitlines()) <= 40
    code, out, said = tstub("check")
    assert (code, said) == (0, "") and "salerno: 12 specimens" in out
    assert tstub("init", ".", "--minimal")[0] == 1


def test_the_run_script_needs_only_the_standard_library():
    done = subprocess.run([sys.executable, "-I", "-S", ROOT / "run.py", "--help"], capture_output=True, check=True)
    assert b"test" in done.stdout


@needs_linux
@pytest.mark.slow
def test_a_study_runs_on_a_file_system_without_locks(folder):
    create_study(folder, minimal=True)
    write("config.yaml", SWEEP)
    write("library/sitecustomize.py", NO_LOCKS.format(errno.ENOLCK))
    mine = write("results/sweeps/small/notes.txt", "mine")
    snakemake(folder, "results/sweeps/small", "--force")
    assert mine.read_text() == "mine" and len(list(mine.parent.iterdir())) > 1


@needs_linux
def test_without_locks_a_second_run_is_kept_out_until_the_first_is_killed(folder, monkeypatch):
    patch = NO_LOCKS.format(errno.ENOLCK)
    script = (
        f"{patch}from tstubmodels.study.folder import claim_study\nlock = claim_study()\nprint(flush=True)\ninput()"
    )
    monkeypatch.setattr("fcntl.flock", None)
    exec(patch, {})
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        first.stdout.readline()
        with pytest.raises(InputError, match=r"another run .* delete .*tstub.lock.soft"):
            claim_study()
        first.kill()
    try:
        claim_study().release()
    except InputError:  # the first attempt may only remove the stale file
        claim_study().release()


@needs_linux
def test_only_the_usable_cores_count():
    script = "import os; os.cpu_count = lambda: 128\n"
    script += "from tstubmodels.sweep.execute.cores import usable_cores\nprint(usable_cores())"
    one_core = psutil.Process().cpu_affinity()[:1]
    printed = subprocess.check_output(
        [sys.executable, "-c", script], preexec_fn=lambda: os.sched_setaffinity(0, one_core)
    )
    assert int(printed) == 1


@needs_linux
@pytest.mark.slow
def test_a_sweep_asks_a_cluster_for_a_few_cores_and_for_time_and_memory(folder):
    create_study(folder, minimal=True)
    write("config.yaml", SWEEP)
    write("library/sitecustomize.py", "import os\nos.cpu_count = lambda: 128\n")
    profile = folder / "profiles/slurm/config.yaml"
    write(profile, yaml.safe_dump(yaml.safe_load(profile.read_text()) | {"executor": "cluster-generic"}))
    write("submit.sh", 'echo "$1 $2 $3" > asked\nbash "$4" >> jobs.log 2>&1 &\necho $!\n')
    submit = ["--cluster-generic-submit-cmd", "bash submit.sh {threads} {resources.mem_mb} {resources.runtime}"]
    options = ["--workflow-profile", "profiles/slurm", "--seconds-between-status-checks", "1"]
    snakemake(folder, "results/sweeps/small", *options, *submit, cores=[])
    assert (folder / "asked").read_text().split() == ["4", "4000", "60"]


def test_the_list_of_written_files_does_not_depend_on_their_order(tmp_path):
    for folder, names in (("one", ("index.html", "paper.docx")), ("other", ("paper.docx", "index.html"))):
        Written(tmp_path / folder).note([write(tmp_path / folder / name, name) for name in names])
    assert (tmp_path / "one" / LIST).read_bytes() == (tmp_path / "other" / LIST).read_bytes()
