"""Tables passed between the workflow's steps. They are pickled, which is quick and preserves their types.

A job's stamp includes the version of pandas, so a table is always read by the version that wrote it.
"""

import pickle
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tstubmodels.cache.atomic import staged
from tstubmodels.compare.run.validation import measured_accuracy
from tstubmodels.compare.stacking import stack
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.fe.laboratory import Accuracy, laboratories

Folders = Mapping[str, Path]  # by the name of the series
OUTCOMES = "outcomes.pickle"


def save(folder: Path, **frames: pd.DataFrame) -> None:
    with staged(folder, folder=True) as draft:
        for name, frame in frames.items():
            frame.reset_index(drop=True).infer_objects().to_pickle(draft / f"{name}.pickle")


def load(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_pickle(folder / f"{name}.pickle")


def load_all(folders: Iterable[Path], name: str) -> pd.DataFrame:
    return stack(load(folder, name) for folder in folders)


def load_folder(folder: Path, but: str) -> dict[str, pd.DataFrame]:
    return {path.stem: load(folder, path.stem) for path in folder.glob("*.pickle") if path.stem != but}


def load_specimens(ingested: Folders) -> dict[str, pd.DataFrame]:
    return {name: load(folder, "specimens") for name, folder in ingested.items()}


def load_accuracies(config: Config, series: Iterable[str], validations: Folders) -> dict[str, Accuracy]:
    """The error against tests of each simulated series, if it is known. `validations` has the tests' predictions."""
    found = {}
    for name in series:
        family = family_named(config.series[name].family)
        if config.is_sampled(name):
            found[name] = laboratories()[family.name].accuracy[family.strength.name]
        elif name in validations:
            found[name] = measured_accuracy(config, name, load(validations[name], "predictions"), family.strength.name)
    return found


def load_outcomes(simulated: Path | None) -> list[Any]:
    """The outcomes of a series' simulations, if it has any."""
    return pickle.loads((simulated / OUTCOMES).read_bytes()) if simulated else []
