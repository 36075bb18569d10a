"""Run a whole sweep: resume from finished chunks, merge them in order, and publish the folder at once."""

import hashlib
import os
import shutil
import sys
import zlib
from pathlib import Path

import numpy as np
from tqdm import tqdm

from tstubmodels.config.files import remove, staged
from tstubmodels.config.fingerprint import library_fingerprint, model_files, sha256
from tstubmodels.core.errors import InputError
from tstubmodels.sweep.design import Design
from tstubmodels.sweep.reduce import Tally
from tstubmodels.sweep.schedulers import run_chunks
from tstubmodels.sweep.sensitivity import sobol_indices
from tstubmodels.sweep.tables import tables


def _fingerprint(design: Design) -> str:
    """Chunks are reused only by the same sweep with the same code."""
    models = [(m.name, m.base, dict(m.options), [sha256(f) for f in model_files(m)]) for m in design.models.values()]
    described = (
        design.settings.model_dump_json(exclude={"title"}),
        models,
        library_fingerprint(),
        np.__version__,
    )
    return hashlib.sha256(repr(described).encode()).hexdigest()[:16]


def _is_finished(path: Path) -> bool:
    try:
        return bool(Tally.unpacked(path.read_bytes()))
    except (OSError, zlib.error):  # absent, or cut short by a power failure
        return False


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def run_sweep(design: Design, target: Path, scratch: Path, cores: int, scheduler: str = "threads") -> None:
    """`scratch` belongs to this sweep. It holds the finished chunks until `target` is complete."""
    folder = scratch / _fingerprint(design)
    folder.mkdir(parents=True, exist_ok=True)
    for other in scratch.iterdir():
        if other != folder:
            remove(other)

    def path(index: int, suffix: str = "tally") -> Path:
        return folder / f"{index:06d}.{suffix}"

    def size(index: int) -> int:
        return min(design.chunk_size, design.cases - index * design.chunk_size)

    indices = sobol_indices(design) if design.sensitivity else None  # first, because it can refuse the ranges
    waiting = [index for index in range(design.chunks) if not _is_finished(path(index))]
    if len(waiting) < design.chunks:
        print(
            f"{target.name}: resuming after {design.chunks - len(waiting)} of {design.chunks} chunks",
            file=sys.stderr,
        )
    done = design.cases - sum(map(size, waiting))
    interval = 0.2 if sys.stderr.isatty() else 5
    with tqdm(
        desc=target.name,
        total=design.cases,
        initial=done,
        unit=" cases",
        unit_scale=True,
        mininterval=interval,
    ) as bar:

        def store(index: int, result: tuple[bytes, bytes]) -> None:
            # The tally goes last: it marks the chunk as finished.
            for suffix, contents in (("parquet", result[1]), ("tally", result[0])):
                if contents:
                    with staged(path(index, suffix)) as draft:
                        draft.write_bytes(contents)
            with bar.get_lock():
                bar.update(size(index))

        run_chunks(design, waiting, store, cores, scheduler)

    total = Tally()
    for index in range(design.chunks):
        total.merge(Tally.unpacked(path(index).read_bytes()))
    if not total.cases:
        why = "; ".join(total.left_out)
        raise InputError(f"sweep {target.name}: no case can be built ({why}). Change its inputs.")
    with staged(target, folder=True) as draft:
        for name, table in (tables(design, total) | ({} if indices is None else {"sensitivity": indices})).items():
            table.to_csv(draft / f"{name}.csv", index=False, float_format="%.8g", lineterminator="\n")
        if design.settings.keep_cases:
            (draft / "cases").mkdir()
            for index in range(design.chunks):
                _link_or_copy(path(index, "parquet"), draft / "cases" / f"part-{index:06d}.parquet")
    remove(scratch)
