"""Run a workflow step with a log, and end it without a traceback if the input is at fault."""

import sys
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError


def by_name(folders: Iterable[str]) -> dict[str, Path]:
    return {Path(folder).name: Path(folder) for folder in folders}


@contextmanager
def job(log: str, settings: object) -> Iterator[Config]:
    start = time.perf_counter()
    try:
        yield Config.model_validate(settings)
    except InputError as error:
        Path(log).write_text(f"{error}\n", encoding="utf-8")
        error.report()
        sys.exit(1)
    except Exception:
        Path(log).write_text(traceback.format_exc(), encoding="utf-8")
        raise
    Path(log).write_text(f"done in {time.perf_counter() - start:.1f} s\n", encoding="utf-8")
