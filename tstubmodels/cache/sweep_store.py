"""A finished sweep is stored under the digest of its inputs, so that it is never computed twice."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

from filelock import Timeout
from pydantic import BaseModel

from tstubmodels.cache.digests import digest, model_digest
from tstubmodels.cache.locks import acquired
from tstubmodels.core.declare.model import Model
from tstubmodels.parts.steel import own_steels

STORE = Path("data/processed/sweeps")


def sweep_digest(settings: BaseModel, models: Iterable[Model]) -> str:
    """The digest leaves out the sweep's name, where it runs, and the keys that only its figures use."""
    of_figures: Any = {"title": True, "maps": {"__all__": {"tests"}}}
    of_figures["lines"] = {"__all__": {"tests", "x_range", "y_range"}}
    numbers = settings.model_dump(mode="json", exclude=of_figures)
    libraries = [metadata.version(name) for name in ("numpy", "scipy", "numba", "pint")]
    return digest(numbers, [model_digest(model) for model in models], libraries, list(own_steels().items()))


@contextmanager
def claimed(folder: Path, name: str) -> Iterator[None]:
    """Lock a sweep's folder. If another job is computing the same sweep, wait for that job."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = acquired(folder / "lock")
    except Timeout as held:
        print(f"{name}: waiting for another job that computes this sweep and holds {held.lock_file}", file=sys.stderr)
        lock = acquired(folder / "lock", blocking=True)
    try:
        if not (folder / "name").is_file():
            (folder / "name").write_text(name, encoding="utf-8")
        yield
    finally:
        lock.release()
