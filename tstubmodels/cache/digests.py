"""The digests of the code and the files that a result depends on."""

import hashlib
import json
import platform
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from tstubmodels.cache.imports import PACKAGE, Module, module_at, with_imports
from tstubmodels.core.declare import registry
from tstubmodels.core.declare.model import Model
from tstubmodels.core.opened import file_state

Hashes = dict[str, list[Any]]  # a file's name → its hash, followed by its state


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(*contents: object) -> str:
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()[:20]


def file_hashes(files: Iterable[str | Path], noted: Mapping[str, list[Any]]) -> Hashes:
    """A file is not read again if its state is the `noted` one."""
    hashes = {}
    for file in map(Path, files):
        name, state = file.as_posix(), file_state(file)
        try:
            hashes[name] = noted[name] if name in noted and noted[name][1:] == state else [sha256(file), *state]
        except OSError:  # the study's check reports it
            hashes[name] = ["unreadable"]
    return hashes


def have_changed(noted: Hashes) -> bool:
    return any(now[0] != noted[name][0] for name, now in file_hashes(noted, noted).items())


def hashes_as_opened(states: Mapping[str, list[int]], noted: Hashes) -> Hashes:
    """A file that was edited after it was opened gets no hash. Names are relative, so that a study can be moved."""
    here, hashes = Path.cwd(), Hashes()
    for path, state in ((Path(name), state) for name, state in states.items()):
        name = (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
        hashes |= file_hashes([name], noted) if file_state(path) == state else {name: ["edited"]}
    return hashes


@cache
def library_digest() -> str:
    """Of this whole library, with its tables and templates, as this process first saw it."""
    files = (path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("[!.]*.*")))
    return digest([sha256(PACKAGE / file) for file in files if {"__pycache__", "_study"}.isdisjoint(file.parts)])


_first_seen = cache(sha256)


def code_hashes(modules: Iterable[Module]) -> list[str]:
    return sorted(_first_seen(module.path) for module in modules if module.path.suffix == ".py")


@cache
def installed_digest() -> str:
    """Of this library, and of the installed packages that add models to it."""
    plug_ins = (module_at(Path(str(module.__file__))) for module in registry.plug_ins())
    return digest(library_digest(), code_hashes(with_imports(*plug_ins)))


def users_modules(model: Model) -> list[str]:
    """The modules outside this library that declare the model, or a model among its options."""
    files = [name for name in list(sys.modules) if name.startswith(registry.USER_MODULE)]
    # The module of a user's file lives on after an edit, so compare the functions rather than the names.
    own = sorted(
        name
        for name in [*files, *(module.__name__ for module in registry.plug_ins())]
        for other in registry.models_in(sys.modules[name])
        if other.name in (model.name, model.base) and other.function is model.function
    )
    return own + [name for value in model.options.values() if isinstance(value, Model) for name in users_modules(value)]


def model_digest(model: Model) -> str:
    """Of a model's options and code. The name of a user's module holds the hash of its text and its imports."""
    options = {key: model_digest(value) if isinstance(value, Model) else value for key, value in model.options.items()}
    return digest(model.name, model.base, model.definition, options, users_modules(model), installed_digest())


@cache
def versions() -> dict[str, str]:
    names = ("tstubmodels", "numpy", "scipy", "numba", "pandas", "pint", "dask", "matplotlib", "plotly", "snakemake")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
