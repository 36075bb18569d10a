"""Tables passed between the workflow's steps. Parquet keeps their types, so a name like 007 stays text."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.config.files import staged


def save(folder: Path, **frames: pd.DataFrame) -> None:
    with staged(folder, folder=True) as draft:
        for name, frame in frames.items():
            frame.to_parquet(draft / f"{name}.parquet", index=False)


def load(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_parquet(folder / f"{name}.parquet")


def load_all(folders: Iterable[Path], name: str) -> pd.DataFrame:
    return stack(load(folder, name) for folder in folders)


def load_folder(folder: Path) -> dict[str, pd.DataFrame]:
    return {path.stem: pd.read_parquet(path) for path in folder.glob("*.parquet")}


def load_drawn(compared: Collection[Path]) -> pd.DataFrame:
    """Our predictions, and the printed ones for specimens that we cannot recompute."""
    printed = load_all(compared, "as_printed")
    printed = printed.assign(
        gamma=printed["test"] / printed["predicted"],
        stopped=False,
        lower_bound=False,
        outside_range="",
        rests_on="",
        as_printed=True,
    )
    return stack([load_all(compared, "predictions").assign(as_printed=False), printed])


def load_specimens(ingested: Mapping[str, Path]) -> dict[str, pd.DataFrame]:
    return {name: load(folder, "specimens") for name, folder in ingested.items()}
