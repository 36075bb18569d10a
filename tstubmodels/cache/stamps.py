"""A stamp is an empty file, named by the digest of all that a job reads. It is one of that job's inputs.

So a change that Snakemake cannot see, such as an edited import or a file replaced by an older one, becomes a
missing input. A rule makes the missing stamps; planning a run only looks for them.
"""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tstubmodels.cache.atomic import staged
from tstubmodels.cache.digests import Hashes, file_hashes, have_changed

STAMPS = Path("data/processed/stamps")
_HASHES = "hashes.json"
_LAST_RUN = "last-run.json"


def fit_file(variant: str) -> Path:
    return STAMPS.parent / "fits" / f"{variant}.json"


def read_note(path: Path) -> dict[str, Any]:
    """Empty if there is none."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def write_note(path: Path, note: dict[str, Any]) -> None:
    with staged(path) as draft:
        draft.write_text(json.dumps(note), encoding="utf-8")


def hashes_of_inputs(files: Iterable[Path], folder: Path) -> Hashes:
    return file_hashes(files, read_note(folder / _HASHES))


def _attempt(stamp: Path) -> int:
    return int(stamp.name.partition("-")[2] or 0)


def next_stamp(stamp: Path) -> Path:
    """The stamp that runs a job again, although its digest is the same."""
    return stamp.with_name(f"{stamp.name.partition('-')[0]}-{_attempt(stamp) + 1}")


def note_run(stamp: Path, written: Iterable[Path], read: Hashes) -> None:
    """Snakemake would not miss a file that is deleted from a folder, and does not know the files that a model reads."""
    names = [file.as_posix() for file in written]
    write_note(stamp.parent / _LAST_RUN, {"stamp": stamp.name, "written": names, "read": read})


def stamp_to_ask_for(folder: Path, digest: str) -> Path:
    """The stamp of the job's last run, or a new one if its inputs have changed or one of its files is gone."""
    last = read_note(folder / _LAST_RUN)
    if not last.get("stamp", "").startswith(digest):
        return folder / digest
    is_current = all(map(os.path.exists, last["written"])) and not have_changed(last["read"])
    return folder / last["stamp"] if is_current else next_stamp(folder / last["stamp"])


def stamp_asked_for(folder: Path, digest: str) -> Path:
    """The stamp that Snakemake's main process chose. A job's own process cannot tell: its outputs are removed."""
    return max(folder.glob(f"{digest}*"), key=_attempt, default=folder / digest)


def retire_others(stamp: Path, files: Iterable[Path]) -> None:
    """Remove the job's earlier stamps. Its earlier output is gone, so a return to the earlier inputs must rerun it."""
    for other in stamp.parent.glob("[!.]*"):
        if other.name not in (stamp.name, _HASHES, _LAST_RUN):
            other.unlink(missing_ok=True)
    write_note(stamp.parent / _HASHES, hashes_of_inputs(files, stamp.parent))
