"""Tables passed between the workflow's steps. Parquet keeps their types, so a name like 007 stays text."""

from collections.abc import Iterable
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
