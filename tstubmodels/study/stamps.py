"""A stamp is an empty file, named by the digest of all that a job reads. It is one of that job's inputs.

So a change that Snakemake cannot see, such as an edited import or a file replaced by an older one, becomes a
missing input. A rule makes the missing stamps; planning a run only looks for them.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tstubmodels.config.files import staged
from tstubmodels.config.fingerprint import sha256

STAMPS = Path("data/processed/stamps")
_NOTES = "hashes.json"


def fit_file(variant: str) -> Path:
    return STAMPS.parent / "fits" / f"{variant}.json"


def _state(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def file_hashes(files: Iterable[Path], folder: Path) -> dict[str, list[Any]]:
    """Each file's hash and state. A file that is as the job's last run noted it in `folder` is not read."""
    try:
        noted = json.loads((folder / _NOTES).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        noted = {}
    hashes = {}
    for file in files:
        name = file.as_posix()
        try:
            state = _state(file)
            hashes[name] = noted[name] if name in noted and noted[name][1:] == state else [sha256(file), *state]
        except OSError:  # the study's check reports it
            hashes[name] = ["unreadable"]
    return hashes


def retire_others(stamp: Path, files: Iterable[Path]) -> None:
    """The job's earlier output is gone, so a return to its earlier inputs must find no stamp for them."""
    for other in stamp.parent.iterdir():
        if other.name not in (stamp.name, _NOTES):
            other.unlink(missing_ok=True)
    hashes = file_hashes(files, stamp.parent)
    with staged(stamp.parent / _NOTES) as draft:
        draft.write_text(json.dumps(hashes), encoding="utf-8")
