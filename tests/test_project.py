"""The layering, and how models and kernels are found."""

import ast
import os
import re
import subprocess
import sys
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT, documented, write
from tstubmodels.cache.imports import PACKAGE
from tstubmodels.core.declare.family import shipped_families

FLOORS = [
    {"core"},
    {"stats", "curves"},
    {"parts", "fe"},
    {"families"},
    {"cache"},
    {"config"},
    {"ingest"},
    {"compare", "sweep"},
    {"simulate", "reliability"},
    {"report"},
    {"study"},
    {"cli", "notebook", "__init__.py"},
]
FLOOR = {name: number for number, names in enumerate(FLOORS) for name in names}


def imported_by(path):
    nodes = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom))
    names = (name for node in nodes for alias in node.names for name in (node.module, f"{node.module}.{alias.name}"))
    return {PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in names}


IMPORTS = {path: imported_by(path) for path in PACKAGE.rglob("*.py")}


def test_a_folder_uses_only_folders_below_it():
    for path, imported in IMPORTS.items():
        folder, source = path.relative_to(PACKAGE).parts[0], path.read_text(encoding="utf-8")
        reached = {other.relative_to(PACKAGE).parts[0] for other in imported & IMPORTS.keys()} - {folder}
        assert all(FLOOR[other] < FLOOR[folder] or folder == "__init__.py" for other in reached), path
        assert not re.search(r"(import|from) snakemake", source), path
        if FLOOR[folder] < FLOOR["config"]:
            assert not re.search(r"(import|from) (dask|matplotlib|pandas)", source), path


@pytest.mark.parametrize("unit", [lambda path: path, lambda path: path.parent], ids=["modules", "folders"])
def test_no_import_goes_in_a_circle(unit):
    """Imports for type checking and inside functions count too. A folder's own loose modules are left out."""
    graph = defaultdict(set)
    for path, imported in IMPORTS.items():
        others = (unit(other) for other in imported & IMPORTS.keys())
        graph[unit(path)] |= {other for other in others if not unit(path).is_relative_to(other)}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)  # a circle raises CycleError


def test_no_folder_has_more_than_16_modules():
    assert max(Counter(path.parent for path in IMPORTS).values()) <= 16


def test_nothing_outside_its_folder_names_a_family():
    for family in shipped_families():
        named = re.compile(rf"""families[./]{family}\b|(?<!prog=)(?<!family=)["']{family}["']""")
        users = {family, "joint"} if family == "tstub" else {family}
        for path in (*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html"), *ROOT.glob("workflow/*/*.*")):
            assert users & set(path.relative_to(ROOT).parts) or not named.search(path.read_text(encoding="utf-8")), path


def python(code, folder):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.run(
        [sys.executable, "-B", "-c", code], env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_a_model_from_an_entry_point(tmp_path):
    write(tmp_path / "mine.py", documented("adding-a-model.md", "python"))
    write(tmp_path / "mine-1.dist-info/METADATA", "Name: mine\nVersion: 1\n")
    write(tmp_path / "mine-1.dist-info/entry_points.txt", "[tstubmodels.models]\nmine = mine\n")
    case = "dict(t_f=10, b=100, m=40, f_u=400, n_bolts=2, A_s=245, f_ub=800)"
    assert (
        float(python(f"import tstubmodels; print(tstubmodels.predict('my-model', {case})['resistance'][0])", tmp_path))
        == 120_000
    )


@pytest.mark.slow
def test_a_cached_kernel_sees_an_edit_of_one_that_it_calls(tmp_path):
    start = "from tstubmodels.core.compiled import compiler\n"
    write(tmp_path / "outer.py", start + "import inner\n@compiler(inner.__file__)\ndef f():\n    return inner.g()\n")
    for value in (1, 2):
        write(tmp_path / "inner.py", start + f"@compiler()\ndef g():\n    return {value}\n")
        assert int(python("import outer; print(outer.f())", tmp_path)) == value


@pytest.mark.slow
def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    write(
        tmp_path / "kernel.py", "from tstubmodels.core.compiled import compiler\n@compiler()\ndef f():\n    return 7\n"
    )
    blocked = write(tmp_path / "__pycache__", "a file, because even root can make no folder in it")
    home = f"import os; os.environ.update(HOME={str(blocked)!r}, XDG_CACHE_HOME={str(blocked)!r}); "
    assert int(python(home + "import kernel; print(kernel.f())", tmp_path)) == 7
