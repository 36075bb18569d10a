"""The stored result of a simulation, and the folders that hold such results."""

import gzip
import json
import re
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path

from tstubmodels.cache.atomic import remove, staged
from tstubmodels.config.shipped import SHIPPED
from tstubmodels.core.errors import InputError

STORE = Path("data/simulations")
RECORD, KEPT_FILES = ".json.gz", (".inp", ".frd", ".vtk")
LENGTH_STEP, STRAIN_STEP = 0.02, 0.002  # of the whole numbers in a picture
# The problems that would come again on any machine. No other problem is stored.
_OF_THE_SPECIMEN = re.compile(r"diverge|nothing had broken|nonpositive jacobian|max\. # of increments|slow convergence")


def is_result(problem: str) -> bool:
    """Whether a run with this problem, or with none, says something about the specimen."""
    return not problem or bool(_OF_THE_SPECIMEN.search(problem))


@dataclass(frozen=True)
class Record:
    """The values are those of the whole specimen, in N and mm. The moment of failure is found when it is read."""

    solver: str
    problem: str = ""  # why the simulation failed
    attempts: int = 1
    stiffness: float | None = None  # of the elastic run, if there is one
    curve: dict[str, list[float]] = field(default_factory=dict)  # by channel
    strains: dict[str, list[float]] = field(default_factory=dict)  # of each gauge, at each point of the curve
    # The state nearest to failure: its point of the curve, x, y and z of the outer nodes, and each brick's strain.
    picture: dict[str, list[int]] = field(default_factory=dict)


def stored_file(key: str) -> Path:
    """The library comes with the results of the shipped study."""
    own, shipped = STORE / f"{key}{RECORD}", SHIPPED / STORE / f"{key}{RECORD}"
    return shipped if not own.exists() and shipped.exists() else own


def kept_files(key: str) -> list[Path]:
    return [STORE / f"{key}{suffix}" for suffix in KEPT_FILES]


def stored_record(key: str) -> Record | None:
    """Release 0.3.0 also stored time-outs and the solver's own faults. These count as missing."""
    record = read_record(file) if (file := stored_file(key)).exists() else None
    return record if record and is_result(record.problem) else None


def remove_record(key: str) -> None:
    for file in (STORE / f"{key}{RECORD}", *kept_files(key)):
        remove(file)


def write_record(key: str, record: Record) -> None:
    with staged(STORE / f"{key}{RECORD}") as draft:
        draft.write_bytes(gzip.compress(json.dumps(asdict(record), separators=(",", ":")).encode(), mtime=0))


def read_record(path: Path) -> Record:
    try:
        return Record(**json.loads(gzip.decompress(path.read_bytes())))
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, TypeError):
        raise InputError(f"{path}: this stored simulation is damaged. Delete the file, and run again.") from None
