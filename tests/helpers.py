"""Inputs that several test modules share. The specimens here are made up for the tests."""

import os
import re
import shutil
import string
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import tstubmodels
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.fields import KINDS

ROOT = Path(__file__).parent.parent
INCH, KIP = 25.4, 4448.2216152605
KSI = KIP / INCH**2

T_STUB = {
    "t_f": 15.0,
    "b": 110.0,
    "m": 40.0,
    "e": 45.0,
    "f_y": 300.0,
    "f_u": 450.0,
    "n_bolts": 2,
    "bolt": "M20",
    "bolt_class": "8.8",
}

WEB_CSV = """specimen,t_w [mm],depth [mm],cope_depth [mm],e_top [mm],e_end [mm],rows,lines,span [mm],\
eccentricity [mm],bolt,bolt_class,d_0 [mm],f_y [MPa],f_u [MPa],F_test [kN]
18-1,8.5,400,40,40,35,3,1,150,60,M20,8.8,22,310,455.5,340.5
007,8.5,400,40,50,45,3,1,150,60,M20,8.8,22,310,455.5,381
8.8,10.2,450,40,40,35,4,1,225,60,M20,10.9,22,290,440,512
W4,10.2,450,40,60,50,4,1,225,60,M20,10.9,22,290,440,601
"""


def one(model, inputs, **options):
    """Every output of a single case, as scalars."""
    return {name: values[0] for name, values in tstubmodels.predict(model, inputs, outputs="all", **options).items()}


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


def check_values(name):
    return pd.read_csv(ROOT / "tests" / "data" / name, comment="#", dtype={"bolt_class": str, "expected_mode": str})


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, encoding="utf-8")
    return Path(path)


def write_cases(path, family, *cases):
    """A table of these dicts of inputs, in N and mm. The specimens are called A, B and so on."""
    table, fields = pd.DataFrame(cases), family_named(family).all_fields
    units = {name: KINDS[fields[name].kind][0] for name in table}
    table = table.rename(columns={name: f"{name} [{unit}]" for name, unit in units.items() if unit})
    return write(path, table.assign(specimen=list(string.ascii_uppercase[: len(cases)])).to_csv(index=False))


def documented(page, language, index=0):
    """A code block of the docs, so that the tests run the very examples that users copy."""
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)[index]


def contents(folder):
    """The bytes of every visible file below a folder."""
    files = (path for path in Path(folder).rglob("*") if path.is_file() and not path.name.startswith("."))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def program(*names):
    """The first of these on the PATH. Without one the test is skipped, except in CI."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]}")
    return found


def assert_it_compiles(latex, folder):
    """`latex` is a whole document, or a part of one."""
    preamble = r"\documentclass{article}\usepackage{booktabs}\textwidth=190mm\textheight=240mm\begin{document}"
    write(folder / "paper.tex", latex if r"\documentclass" in latex else preamble + latex + r"\end{document}")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(r"Overfull.*|Float too large.*", done.stdout)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


SNAKEMAKE = [sys.executable, "-m", "snakemake"]
CORES = ["--cores", "8"]


def snakemake(study, *arguments, code=0, cores=CORES):
    # The study may have its own copy of the library, so that a test can edit a model's source.
    paths = [str(study / "library"), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    command = [*SNAKEMAKE, *cores, *arguments]
    done = subprocess.run(command, cwd=study, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def planned(study, *targets):
    return set(re.findall(r"Job \d+: (.*)", snakemake(study, *targets, "--dry-run")))


def edit(path, old, new):
    """Also makes the file look old, as restoring it from a backup would."""
    assert old in path.read_text(encoding="utf-8")
    write(path, path.read_text(encoding="utf-8").replace(old, new))
    os.utime(path, (1e9, 1e9))
