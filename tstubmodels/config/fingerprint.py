"""Which source files a result depends on, and their hashes."""

import ast
import hashlib
import json
import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from types import ModuleType

from tstubmodels.config.shipped import PACKAGE
from tstubmodels.core import registry
from tstubmodels.core.family import Family
from tstubmodels.core.model import Model


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


_first_seen = cache(sha256)


def digest(*contents: object) -> str:
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()[:20]


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Expressions are most of a tree, and hold no import."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)


@cache
def _imported(path: Path) -> list[Path]:
    names = []
    for node in _statements(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    files = (PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in names if name.startswith(f"{PACKAGE.name}."))
    return [file for file in files if file.is_file()]


def with_imports(*paths: Path) -> list[Path]:
    """These files, and every module of the library that they import, directly or not."""
    found: set[Path] = set()
    waiting = list(paths)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported(path)
    return sorted(found)


def family_files(family: Family) -> list[Path]:
    """The source of a shipped family. A user's own is declared beside its models."""
    declaration = PACKAGE / "families" / family.name / "family.py"
    return with_imports(declaration) if declaration.is_file() else []


def _modules_of(model: Model) -> list[ModuleType]:
    """Where a model is declared, and where its function is."""
    # The module of a user's file lives on after an edit, so compare the functions rather than the names.
    users = [module for name, module in list(sys.modules.items()) if name.startswith(registry.USER_MODULE)]
    modules = [
        module
        for module in (*registry.model_modules(), *users)
        for other in registry.models_in(module)
        if other.name in (model.name, model.base) and other.function is model.function
    ]
    if home := sys.modules.get(getattr(model.function, "__module__", "")):
        modules.append(home)
    if any(_can_call_other_models(module) for module in modules):
        modules += registry.model_modules()
    return modules


def _can_call_other_models(module: ModuleType) -> bool:
    return any(name in vars(module) for name in ("tstubmodels", "predict", "predict_curve"))


@cache
def code_digest(*paths: Path) -> list[str]:
    """The hashes of these modules and of what they import, as this process first saw them."""
    return sorted(_first_seen(path) for path in with_imports(*paths))


def model_digest(model: Model) -> str:
    """Of all that decides a model's numbers."""
    modules = _modules_of(model)
    # The name of a user's module holds the hash of the text that was run.
    users = {module.__name__ for module in modules if module.__name__.startswith(registry.USER_MODULE)}
    files = [Path(getattr(module, "__file__", None) or "") for module in modules if module.__name__ not in users]
    code = code_digest(*(file for file in files if file.suffix == ".py"), *family_files(model.family_spec))
    options = {
        name: model_digest(value) if isinstance(value, Model) else value for name, value in model.options.items()
    }
    return digest(model.name, model.base, options, sorted(users), code)


@cache
def library_fingerprint() -> str:
    """Of the code that turns a sweep's design into numbers."""
    folders = ("core", "parts", "families", "sweep")
    return digest(sorted(_first_seen(path) for folder in folders for path in (PACKAGE / folder).rglob("*.py")))


@cache
def versions() -> dict[str, str]:
    names = ("tstubmodels", "numpy", "scipy", "numba", "pandas", "pint", "dask", "matplotlib", "plotly", "snakemake")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
