"""Which source files a result depends on, and their hashes."""

import ast
import hashlib
import json
import platform
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from tstubmodels.config.files import staged
from tstubmodels.core import registry
from tstubmodels.core.model import Model

PACKAGE = Path(__file__).parent.parent


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _imported(path: Path) -> list[Path]:
    names = []
    for node in ast.walk(ast.parse(path.read_bytes())):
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


def model_files(model: Model) -> list[Path]:
    """The source of a model: where it is declared, where its function is, and what they import."""
    users = [module for name, module in list(sys.modules.items()) if name.startswith(registry.USER_MODULE)]
    modules = [
        module
        for module in (*registry.model_modules(), *users)
        if any(other.name in (model.name, model.base) for other in registry.models_in(module))
    ]
    modules.append(sys.modules[model.function.__module__])
    paths = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
    return with_imports(*(path for path in paths if path.is_file()))


@cache
def library_fingerprint() -> str:
    """Of the code that turns a sweep's design into numbers, as this process first saw it."""
    files = sorted(
        path for folder in ("core", "parts", "families", "sweep") for path in (PACKAGE / folder).rglob("*.py")
    )
    return hashlib.sha256("".join(map(sha256, files)).encode()).hexdigest()


def write_stamp(path: Path, settings: object, files: Iterable[Path]) -> None:
    """A file that changes exactly when the settings, the files' contents or the libraries' versions do.

    As an input of a rule it catches what timestamps miss, such as a file replaced by an older one.
    """
    hashes = [(file.name, sha256(file)) for file in files]
    text = json.dumps({"settings": settings, "files": hashes, "versions": versions()}, indent=1)
    if not path.is_file() or path.read_text(encoding="utf-8") != text:
        with staged(path) as draft:
            draft.write_text(text, encoding="utf-8")


@cache
def versions() -> dict[str, str]:
    names = ("tstubmodels", "numpy", "scipy", "numba", "pandas", "pint", "dask", "matplotlib", "snakemake")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
