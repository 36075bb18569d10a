import itertools
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import distributed.nanny
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from pytest import approx

from tests.helpers import contents, documented, wait_for, write
from tstubmodels import Field, InputError, Model, predict
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.config_reader import read_config
from tstubmodels.config.sections.models import Models
from tstubmodels.config.sections.sweeps import Dask, Sweep
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.core.errors import Interrupted
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute import schedulers, whole_sweep
from tstubmodels.sweep.execute.chunk import Chunk
from tstubmodels.sweep.execute.cluster import _local_cluster
from tstubmodels.sweep.execute.whole_sweep import run_sweep
from tstubmodels.sweep.results.tally import Tally

pytestmark = pytest.mark.usefixtures("folder")
FIXED = {
    "bolt": "M20",
    "bolt_class": "8.8",
    "n_bolts": "2",
    "b": "110 mm",
    "m": "40 mm",
    "e": "45 mm",
    "f_y": "300 MPa",
    "f_u": "450 MPa",
}
THICKNESS = {"t_f": {"from": "5", "to": "40", "unit": "mm"}}


def design_of(inputs, models=("en1993-method1",), known=None, limits=None, **settings):
    own = {name.partition("/")[0] for name in inputs}
    inputs = {name: value for name, value in FIXED.items() if name not in own} | inputs
    return make_design(Sweep(models=list(models), inputs=inputs, **settings), known or installed_models(), limits)


def run(design, name="out", cores=2, scheduler="threads", **dask):
    run_sweep(design, Path(name), Path("store", name), cores, Dask(scheduler=scheduler, **dask))
    return lambda table: pd.read_csv(f"{name}/{table}.csv", dtype={"value": str} if table == "modes" else None)


def test_a_grid_has_every_combination_and_the_values_of_predict():
    inputs = {
        "t_f/d_b": {"from": "0.5", "to": "2", "steps": "4"},
        "bolt": ["M16", "3/4"],
        "e": {"values": ["1/4", "1-1/2"], "unit": "in"},
    }
    table = run(design_of(inputs, keep_cases=True))
    cases = pd.read_parquet("out/cases")
    assert sorted(zip(cases["bolt"], cases["t_f/d_b"], strict=True)) == sorted(
        itertools.product(["M16", "3/4"], [0.5, 1, 1.5, 2])
    )
    assert dict(table("counts").to_numpy()) == {
        "sampled": 16,
        "evaluated": 8,
        "left out, e: the hole breaks the edge (e ≤ d_0/2)": 8,
    }
    same = {
        "t_f": cases["t_f/d_b"] * np.where(cases["bolt"] == "M16", 16, 19.05),
        "bolt": cases["bolt"].astype(str),
        "e": 38.1,
    }
    expected = predict("en1993-method1", same | {"bolt_class": "8.8", "n_bolts": 2, "b": 110, "m": 40, "f_y": 300})
    assert list(cases["en1993-method1:resistance [kN]"]) == approx(expected["resistance"] / 1e3)
    assert list(cases["en1993-method1:mode"]) == list(expected["mode"])


def test_streamed_reductions_equal_those_of_the_stored_cases():
    sweep = read_config(write("config.yaml", documented("sweeps.md", "yaml")))[0].sweeps["my-study"]
    sweep = sweep.model_copy(update={"keep_cases": True, "columns": ["en1993-method1:Q_2"]})
    table, cases = run(make_design(sweep, installed_models())), pd.read_parquet("out/cases")
    cases.columns = [name.partition(" [")[0] for name in cases.columns]
    assert len(table("summary")) == 4 and cases["en1993-method1:Q_2"].min() < 0
    for row in table("summary").itertuples():
        values = cases[row.column]
        assert (row.n, row.mean, row.sd, row.min, row.max) == approx(
            (len(values), values.mean(), values.std(), values.min(), values.max())
        )
        assert (row.p05, row.p50, row.p99) == approx(values.quantile([0.05, 0.5, 0.99]).tolist(), rel=0.004)
    shares = table("modes").query("column == 'en1993-method1:mode' and cases > 0").set_index("value")["share"]
    assert dict(shares) == approx(dict(cases["en1993-method1:mode"].astype(str).value_counts(normalize=True)))
    weakest, least = cases.loc[cases["en1993-method1:resistance"].idxmin()], table("extremes").iloc[0]
    assert (least["bolt"], least["e/m"], least["m [mm]"]) == (
        weakest["bolt"],
        approx(weakest["e/m"]),
        approx(weakest["m"]),
    )
    counts = np.histogram2d(cases["e/m"], cases["t_f/d_b"], 40, [(0.3, 1.5), (0.4, 2)])[0]
    assert list(table("map-1")["cases"]) == list(counts.ravel())
    assert table("histograms").groupby("column")["share"].sum().tolist() == approx([1] * 4)
    assert (cases["f_y"].mean(), cases["f_y"].std()) == approx((400, 28), rel=0.005)


@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_results_depend_on_the_seed_and_not_on_the_workers(sampling):
    for name, cores, seed in (("one", 1, 0), ("two", 2, 0), ("other", 2, 1)):
        run(design_of(THICKNESS, sampling=sampling, cases=50_001, seed=seed), name, cores)
    assert contents("one") == contents("two") != contents("other")


@pytest.mark.parametrize(("damaged", "repeated"), [(False, 1), (True, 5)])
def test_an_interrupted_run_resumes_and_leaves_no_results(monkeypatch, damaged, repeated):
    design, started, real = (
        design_of(THICKNESS, sampling="random", cases=40_000, keep_cases=True),
        [],
        schedulers.run_chunk,
    )
    run(design, "whole")

    def failing_once(design, index):
        started.append(index)
        if len(started) == 5:
            raise MemoryError
        return real(design, index)

    monkeypatch.setattr(schedulers, "run_chunk", failing_once)
    monkeypatch.setattr(whole_sweep, "SAVE_SECONDS", 0)
    with pytest.raises(MemoryError):
        run(design, cores=1)
    assert not Path("out").exists()
    if damaged:
        (total,) = Path("store").glob("out/*/chunks/total")
        total.write_bytes(total.read_bytes()[:-10])
    run(design, cores=1)
    assert 0 <= len(started) - design.chunks - repeated <= 2  # two chunks may have started after the failed one
    assert contents("out") == contents("whole") and not list(Path("store").rglob("chunks"))


def test_chunks_that_finish_out_of_order_give_the_same_results(monkeypatch):
    design = design_of(THICKNESS, sampling="random", cases=40_000, keep_cases=True)
    real, overtaken = schedulers.run_chunk, threading.Event()
    run(design, "in-order", cores=1)

    def first_is_late(design, index):
        if index == 0:
            assert overtaken.wait(30)
        if index == 4:
            overtaken.set()
        return real(design, index)

    monkeypatch.setattr(schedulers, "run_chunk", first_is_late)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    run(design, cores=2)
    assert contents("out") == contents("in-order")


def test_an_error_on_one_thread_stops_the_sweep(monkeypatch):
    design, started = design_of(THICKNESS, sampling="random", cases=100_000), []

    def failing(design, index):
        started.append(index)
        if index == 1:
            raise MemoryError
        return Chunk(Tally(), b"")

    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(schedulers, "run_chunk", failing)
    with pytest.raises(MemoryError):
        run(design, cores=2)
    assert len(started) <= 6 < design.chunks


@pytest.mark.slow
def test_a_local_worker_takes_one_thread_whatever_the_user_has_exported(monkeypatch):
    names = ["OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"]
    for name in names:
        monkeypatch.setenv(name, "7")
    with _local_cluster(1) as cluster, Client(cluster) as client:
        assert client.gather(client.map(os.getenv, names)) == ["1", "1", "1"]


@pytest.mark.slow
def test_a_worker_that_is_slow_to_close_does_not_fail_the_sweep(monkeypatch):
    kill = distributed.nanny.WorkerProcess.kill

    async def late(*arguments, **keywords):
        await kill(*arguments, **keywords)
        raise TimeoutError

    monkeypatch.setattr(distributed.nanny.WorkerProcess, "kill", late)
    assert run(design_of(THICKNESS, sampling="sobol", cases=64), scheduler="local")("summary")["n"].item() == 64


@pytest.mark.slow
def test_a_real_scheduler_with_two_workers_one_of_them_killed():
    """The workers have neither the model's file nor its helper."""
    write("delay.py", "import time\ndef wait():\n    time.sleep(0.15)\n")
    slow = "from delay import wait\n" + documented("adding-a-model.md", "python")
    slow = slow.replace("    F_bolts =", "    wait()\n    F_bolts =")
    known = catalogue(Models(files=[str(write("mine.py", slow))]))
    design = design_of(THICKNESS, ["my-model", "en1993-ultimate"], known, sampling="sobol", cases=100_000)
    run(design, "threads")
    Path("elsewhere").mkdir()
    with ExitStack() as stack:
        cluster = stack.enter_context(LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"))
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--no-nanny",
            "--nthreads=1",
        ]
        command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        workers = [
            stack.enter_context(subprocess.Popen(command, cwd="elsewhere", stderr=subprocess.DEVNULL)) for _ in range(2)
        ]
        for worker in workers:
            stack.callback(worker.kill)
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        running = ThreadPoolExecutor(1).submit(run, design, "cluster", 2, cluster.scheduler_address)
        wait_for(lambda: running.done() or any(Path("store").glob("cluster/*/chunks/total")))
        workers[0].kill()
        assert not running.done()
        running.result(timeout=180)
    assert contents("cluster") == contents("threads")


@pytest.mark.slow
def test_a_scheduler_without_workers_and_a_lost_one_are_one_line_each(capfd):
    design = design_of(THICKNESS, sampling="random", cases=10_000)
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1", "--port=0", "--no-dashboard"]
    command += ["--dashboard-address=127.0.0.1:0", "--scheduler-file=scheduler.json"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as scheduler:
        try:
            wait_for(lambda: Path("scheduler.json").is_file() and Path("scheduler.json").read_text().endswith("}"))
            address = json.loads(Path("scheduler.json").read_text())["address"]
            with pytest.raises(Interrupted, match=r"no workers for 1 s.* run again to continue"):
                run(design, scheduler=address, wait_seconds=1)
            threading.Timer(2, scheduler.kill).start()
            with pytest.raises(Interrupted, match=r"scheduler at .* run again to continue"):
                run(design, scheduler=address, wait_seconds=600)
        finally:
            scheduler.kill()
    assert "Traceback" not in capfd.readouterr().err


def test_two_jobs_on_one_sweep_compute_it_once(monkeypatch):
    design, started, real = design_of(THICKNESS, sampling="random", cases=40_000), [], schedulers.run_chunk
    monkeypatch.setattr(schedulers, "run_chunk", lambda design, index: started.append(index) or real(design, index))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: run_sweep(design, Path(name), Path("store"), 1), "ab"))
    assert sorted(started) == list(range(design.chunks)) and contents("a") == contents("b")


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x1, x2, x3):
        x1, x2, x3 = (x - np.pi for x in (x1, x2, x3))
        return {"resistance": 20 + np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)}

    fields = tuple(Field(f"x{i}", "ratio", "", zero_ok=True) for i in (1, 2, 3))
    known = {"ishigami": Model("ishigami", "tstub", "ultimate", "", ishigami, fields=fields)}
    inputs = {field.name: {"from": "0", "to": str(2 * np.pi)} for field in fields}
    found = run(design_of(inputs, known, known, sampling="sobol", cases=16384, sensitivity=["ishigami:resistance"]))(
        "sensitivity"
    )
    assert list(found["first_order"]) == approx([0.3139, 0.4424, 0], abs=0.01)
    assert list(found["total_order"]) == approx([0.5576, 0.4424, 0.2437], abs=0.01)


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        (THICKNESS, {"sampling": "random", "cases": 10**12}, "1,000,000,000,000 cases are above the limit"),
        (THICKNESS, {"sampling": "random", "cases": 10**9, "keep_cases": True}, "takes up to 24 GB"),
        (THICKNESS, {}, "a grid needs a list or `steps` for t_f"),
        ({"t_f": "12"}, {}, "no unit"),
        ({"t_f": "__import__('os').getcwd()"}, {}, "not a number"),
        ({"tf": "12 mm"}, {}, "Did you mean 't_f'"),
        ({"t_f/f_y": "1"}, {}, "differ in dimension"),
        ({"t_f/m": "1", "m/t_f": "1"}, {}, "which is not given"),
        ({}, {}, "needs t_f"),
        ({"t_f": "12 mm"}, {"columns": ["en1993-method1:stiffness"]}, "needs the input L_b"),
        ({"t_f": "12 mm"}, {"models": ["en1993-method1", "aisc-1978"]}, "two families"),
    ],
)
def test_a_bad_sweep_is_refused_at_once(inputs, settings, message):
    with pytest.raises(InputError, match=message):
        design_of(inputs, limits=Dask(), **settings)


def test_a_sweep_of_nothing_buildable_is_an_error():
    with pytest.raises(InputError, match="no case can be built"):
        run(design_of({"t_f": "12 mm", "e": "5 mm"}))
