"""A run that diverges, times out or is killed never gives a result."""

import io
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import psutil
import pytest

from tests.helpers import SNAKEMAKE, contents, snakemake, wait_for, write
from tests.simulate.specimens import ELASTIC, HEADER, request
from tstubmodels.simulate.pending import pending
from tstubmodels.simulate.record import RECORD, STORE, Record, read_record, write_record
from tstubmodels.simulate.solver import find_solver
from tstubmodels.study.folder import create_study

pytestmark = pytest.mark.slow
TWO = f"{HEADER},K_test [kN/mm]\nA,15,60,40,35,15,2,M20,100\nB/1,16,60,40,35,15,2,M20,110\n"
STRONG = f"{HEADER},steel\nA,15,60,40,35,15,2,M20 8.8,S355\n"
CONFIG = (
    "series: {lab: {family: tstub, file: lab.csv}}\nsimulations: {fe: {series: lab}}\nfigures: {automatic: overview}"
)
BUSY = "while True:\n    print('iteration', flush=True)\n    time.sleep(0.05)"


def printed(text):
    return pd.read_csv(io.StringIO(text))


@pytest.fixture
def study(folder):
    create_study(folder)
    write("lab.csv", TWO)
    write("config.yaml", CONFIG)
    return folder.resolve()


def test_a_run_that_stops_early_gives_only_its_partial_curve(folder, solver, fake_solver, tstub):
    stop_early = "deck = open('job.inp').read()\nopen('job.inp', 'w').write(deck.replace('INC=2000', 'INC=2'))\n"
    calls = fake_solver(f"{stop_early}os.execv({solver!r}, sys.argv)")
    code, out, said = tstub("simulate", write("a.csv", STRONG), "--curves", "curves")
    (row,) = printed(out).to_dict("records")
    assert code == 0
    assert row["status"].startswith("failed at 0.") and row["status"] in said
    assert pd.isna([row["resistance [kN]"], row["stiffness [kN/mm]"], row["displacement [mm]"], row["mode"]]).all()
    assert len(pd.read_csv("curves/partial/A.csv")) == 3 and not (folder / "curves/A.csv").exists()
    assert len(calls.read_text().split()) == 1 + 3  # the elastic run, and three attempts


DIVERGES = "print('*ERROR: increment size smaller than minimum'); sys.exit(201)"


def test_a_fault_of_the_specimen_is_stored_until_it_is_cleaned(folder, fake_solver, tstub):
    calls = fake_solver(DIVERGES)
    for _ in range(2):
        table = printed(tstub("simulate", write("a.csv", TWO))[1])
        assert table["status"].str.contains("diverged").tolist() == [True, True]
        assert table["stiffness [kN/mm]"].isna().all()
    assert len(calls.read_text().split()) == 2 * 2
    assert tstub("clean")[1].count("simulated again") == 2 and not list(STORE.iterdir())


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("print('ccx: cannot load libdemo.so.4', file=sys.stderr); sys.exit(127)", "cannot load libdemo.so.4"),
        ("print('*ERROR in readinput: cannot open file')", "the solver reports: *ERROR in readinput"),
        ("print('No licence')", 'the solver gave no result. It said: "No licence"'),
        ("os.kill(os.getpid(), 11)", "the code -11"),
    ],
)
def test_a_fault_of_the_solver_is_an_error_in_its_own_words(folder, fake_solver, tstub, script, words):
    fake_solver(script)
    code, out, said = tstub("simulate", write("a.csv", TWO))
    assert (code, out) == (1, "") and words in said and not STORE.exists()


def test_a_time_out_is_tried_again(folder, solver, fake_solver, tstub):
    fake_solver(f"time.sleep(1)\nos.execv({solver!r}, sys.argv)")
    table = printed(tstub("simulate", write("a.csv", TWO), "--minutes", 0.005)[1])
    assert table["status"].str.startswith("not simulated: timed out").all() and not STORE.exists()
    assert list(printed(tstub("simulate", "a.csv", "--minutes", 5)[1])["status"]) == ["converged"] * 2


@pytest.mark.parametrize("problem", ["timed out after 2 minutes", "the solver ended with the code 127"])
def test_what_release_0_3_stored_of_the_machine_is_tried_again(folder, problem):
    write_record(request(ELASTIC).case.key, Record("CalculiX 2.20", f"{problem} (in the elastic run)"))
    assert pending([request(ELASTIC)], keeps_files=False)


def test_a_measured_curve_and_a_users_deck_are_never_replaced(folder, fake_solver, tstub):
    calls = fake_solver(DIVERGES)
    for option, own in (("--curves", write("curves/A.csv", "measured")), ("--keep", write("decks/A.inp", "Abaqus"))):
        before = contents(folder)
        code, _, said = tstub("simulate", write("a.csv", STRONG), option, own.parent)
        assert code == 1 and f"{own}: this program did not write this file" in said
        assert before.items() <= contents(folder).items() and not calls.exists()


def test_the_other_specimens_go_on_and_clean_allows_a_new_try(study, solver, fake_solver, tstub):
    fake_solver(
        f"if ',16\\n' in open('job.inp').read().split('*ELEMENT')[0]: {DIVERGES}\nos.execv({solver!r}, sys.argv)"
    )
    assert "simulation of B/1: failed" in snakemake(study)
    assert pd.read_csv("results/tables/predictions.csv").query("model == 'calculix'")["specimen"].tolist() == ["A"]
    (reason,) = pd.read_csv("results/tables/coverage.csv").query("model == 'calculix'")["reason"]
    assert reason.startswith("failed")
    assert "simulated again" in tstub("clean")[1]
    assert len(list(STORE.iterdir())) == 1


@pytest.mark.parametrize("command", [[*SNAKEMAKE, "--cores", "1"], ["-c", "simulate"]], ids=["snakemake", "tstub"])
def test_a_killed_run_leaves_no_solver_and_no_result(study, fake_solver, command):
    calls = fake_solver(BUSY)
    if command[0] == "-c":
        command = [sys.executable, "-c", "from tstubmodels.cli import main; main(['simulate', 'lab.csv', '--cores=1'])"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        wait_for(lambda: calls.exists() and calls.read_text())
        process = psutil.Process(int(calls.read_text()))
        run.send_signal(signal.SIGKILL)
    wait_for(lambda: not process.is_running() or process.status() == psutil.STATUS_ZOMBIE, seconds=30)
    assert not list(STORE.glob("*"))


def test_without_the_solver_all_else_is_written_and_a_later_run_completes_it(study, solver, monkeypatch, tstub):
    (study / "bin").mkdir()
    for name in ("bash", "cat"):
        (study / "bin" / name).symlink_to(f"/bin/{name}")
    inputs = "{t_f: 15 mm, b: 60 mm, m: 40 mm, e: 35 mm, r: 15 mm, n_bolts: 2, bolt: M20, bolt_class: '8.8',"
    inputs += " steel: S275, t_w: 9 mm}"
    custom = "{custom: {own: {series: [drawn], quantity: stiffness}}}"
    config = CONFIG.replace("lab}}", f"lab}}, drawn: {{family: tstub, inputs: {inputs}}}}}")
    write("config.yaml", f"{config}\nfigures: {custom}\ntables: {custom}")
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(study / "bin"))
        for said in (tstub("simulate", "lab.csv")[2], tstub("check")[2], snakemake(study)):
            assert "apt install calculix-ccx" in said and "conda-forge" in said and "Traceback" not in said
    assert "Missing simulations of lab: A, B/1." in said and "Missing simulations of drawn: S-1." in said
    assert "simulation of A, B/1: not simulated" in (study / "results/index.html").read_text(encoding="utf-8")
    assert "missing" in (study / "results/figures/custom/own.caption.txt").read_text(encoding="utf-8")

    assert "Missing" not in snakemake(study)
    assert len(pd.read_csv("results/tables/predictions.csv").query("model == 'calculix'")) == 2
    assert "Nothing to be done" in snakemake(study)

    file = next(file for file in STORE.iterdir() if not read_record(file).strains)  # of lab, as if from another machine
    write_record(file.name.removesuffix(RECORD), replace(read_record(file), solver="CalculiX 9.9"))
    assert "several versions of the solver (1 from CalculiX 2." in snakemake(study)
    for text in ("index.html", "simulations/fe/accuracy.txt"):
        assert "1 from CalculiX 9.9" in (study / "results" / text).read_text(encoding="utf-8")


def test_a_cluster_runs_each_simulation_once(study, solver):
    write("submit.sh", 'echo "$1" >> submitted\nbash "$1" >> jobs.log 2>&1 &\necho $!\n')
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash submit.sh", "--jobs", "2"]
    said = snakemake(study, *cluster, "--seconds-between-status-checks", "1", cores=[])
    assert "Simulations to run: 2" in said
    assert len((study / "submitted").read_text().split()) == 2
    assert pd.read_csv("results/simulations/fe/results.csv")["status"].tolist() == ["converged"] * 2
    assert (study / "results/simulations/fe/curves/B_1.csv").is_file()
    assert "Nothing to be done" in snakemake(study)
    write("lab.csv", TWO + "C,15,60,40,35,15,2,M20,90\n")  # the same specimen as A
    assert "Simulations to run" not in snakemake(study, "--forceall")


def test_a_time_limit_ends_the_solver_under_a_wrapper_script(folder, fake_solver, tstub):
    listed = f"open({str(folder.resolve() / 'children')!r}, 'a')"
    child = f"import os, time; print(os.getpid(), file={listed}, flush=True); time.sleep(600)"
    fake_solver(f"import subprocess\nsubprocess.run([sys.executable, '-c', {child!r}])")
    _, out, _ = tstub("simulate", write("a.csv", STRONG), "--minutes", "0.04")
    assert "timed out" in out
    children = [int(pid) for pid in (folder / "children").read_text().split()]
    wait_for(lambda: all(not psutil.pid_exists(pid) or psutil.Process(pid).status() == "zombie" for pid in children))


@pytest.mark.parametrize("name", ["ccx_static", "ccx_dynamic", "ccx_2.22"])
def test_the_solver_is_found_under_its_other_names(folder, monkeypatch, name):
    for program in (name, "ccx_2.9"):
        write(f"bin/{program}", "").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder / "bin"))
    assert find_solver() == str(folder.resolve() / "bin" / name)


def test_the_config_names_the_solver(folder, tstub, monkeypatch):
    monkeypatch.setattr("os.environ", os.environ.copy())
    write("config.yaml", "solver: my tools/solver")
    assert "the solver my tools/solver does not exist" in tstub("simulate", write("a.csv", STRONG))[2]
    write("my tools/solver", "").chmod(0o755)
    assert find_solver() == str(folder.resolve() / "my tools/solver")
