"""Find the files that a Python file imports, without running any of them."""

import ast
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parent.parent


class Module(NamedTuple):
    name: str
    path: Path  # a source file, or the folder of a package that has no __init__.py

    @property
    def is_package(self) -> bool:
        return self.path.name == "__init__.py" or self.path.suffix != ".py"

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path.suffix == ".py" else self.path

    @property
    def top(self) -> str:
        return self.name.partition(".")[0]

    @property
    def is_installed(self) -> bool:
        """Whether it is part of an installed package, and not the user's own."""
        return not {"site-packages", "dist-packages"}.isdisjoint(self.path.parts)

    def text(self) -> bytes:
        return self.path.read_bytes() if self.path.suffix == ".py" else b""


def module_at(path: Path) -> Module:
    """A source file, named by the packages that hold it."""
    parts = [] if path.name == "__init__.py" else [path.stem]
    for folder in path.parents:
        if not (folder / "__init__.py").is_file():
            break
        parts.insert(0, folder.name)
    return Module(".".join(parts), path)


@cache
def _imported_names(text: bytes, package: str) -> list[str]:
    """`from a import b` gives both `a` and `a.b`, because b may be a module."""
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):  # running the file reports it, with its line
        return []
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            base = ".".join(filter(None, [*above, node.module]))
            names += [base, *(f"{base}.{alias.name}".lstrip(".") for alias in node.names)]
    return [name for name in names if name]


def _in_folder(folder: Path, name: str) -> Module | None:
    place = folder / name.rpartition(".")[2]
    for path in (place / "__init__.py", place.with_name(f"{place.name}.py")):
        if path.is_file():
            return Module(name, path)
    return Module(name, place) if place.is_dir() else None


def _top_level(name: str, beside: Path | None) -> Module | None:
    """As in Python, a folder without __init__.py counts only if nothing else has its name."""
    if name == PACKAGE.name or name in sys.stdlib_module_names:
        return None
    near = _in_folder(beside, name) if beside else None
    if near and near.path.is_file():
        return near
    finders = (finder for finder in sys.meta_path if not getattr(finder, "serves_helpers", False))
    spec = next(filter(None, (finder.find_spec(name, None) for finder in finders)), None)
    if spec and spec.origin:
        return Module(name, Path(spec.origin)) if spec.origin.endswith(".py") else None
    return near or (Module(name, Path(next(iter(spec.submodule_search_locations or [])))) if spec else None)


def _chain(name: str, beside: Path | None) -> list[Module]:
    """The packages that hold a module, and then the module. It ends early where the rest of the name is no module."""
    top, *inner = name.split(".")
    found, chain = _top_level(top, beside), []
    while found:
        chain.append(found)
        found = _in_folder(found.folder, f"{found.name}.{inner.pop(0)}") if inner and found.is_package else None
    return chain


def imported_by(module: Module, beside: Path | None = None) -> list[Module]:
    """What one module imports directly. `beside` is a folder to search before Python's own path."""
    package = module.name if module.is_package else module.name.rpartition(".")[0]
    return [found for name in _imported_names(module.text(), package) for found in _chain(name, beside)]


def with_imports(*modules: Module, beside: Path | None = None) -> list[Module]:
    """These modules and all that they import, directly or not.

    This library is left out, and the imports of another installed package, such as numpy, are not followed.
    """
    followed = {module.top for module in modules}
    found: set[Module] = set()
    waiting = list(modules)
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            if not module.is_installed:
                waiting += imported_by(module, beside)
            elif module.top in followed:
                waiting += imported_by(module)
    return sorted(found)
