"""Divide predictions into groups, and describe the tests and programmes of each group."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import words_for
from tstubmodels.compare.run.predictions import FITTED, FROM_MEMORY
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.core.declare.fields import Array
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE, Intervals, has_enough

KEYS = ["series", "model", "quantity"]


class Rows:
    """Some rows of a table, with arrays as columns. A study has thousands of groups, for which pandas is too slow."""

    def __init__(self, table: pd.DataFrame, places: Array | None = None, columns: dict | None = None) -> None:
        self._table, self._columns = table, {} if columns is None else columns
        self._places = np.arange(len(table)) if places is None else places

    def __len__(self) -> int:
        return len(self._places)

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            self._columns[name] = self._table[name].to_numpy()
        return self._columns[name][self._places]

    def where(self, chosen: Any) -> "Rows":
        """Select rows by a mask or by their indices."""
        return Rows(self._table, self._places[chosen], self._columns)

    def by(self, keys: list[str]) -> Iterator[tuple[tuple, "Rows"]]:
        """Group the rows by these columns, in the order in which the groups first occur."""
        members: dict[tuple, list[int]] = {}
        for place, key in enumerate(zip(*(self[name].tolist() for name in keys), strict=True)):
            members.setdefault(key, []).append(place)
        return ((key, self.where(places)) for key, places in members.items())


AnyRows: TypeAlias = Rows | pd.DataFrame


def failed(predictions: pd.DataFrame) -> Rows:
    """The predictions of tests that failed, which leaves out the lower bounds."""
    return Rows(predictions).where(~predictions["lower_bound"].to_numpy(bool))


def pooled(predictions: pd.DataFrame) -> pd.DataFrame:
    """Treat each family as one series. Its name has a blank, so it cannot be the name of a real series."""
    return predictions.assign(series="all " + predictions["family"].astype(str), is_pooled=True)


def count_programmes(rows: AnyRows) -> int:
    return len(set(rows["programme"].tolist()))


def programmes_of(rows: AnyRows) -> Array | None:
    """Each test's programme. None for a single programme, whose tests then count as independent."""
    is_pooled = "is_pooled" in rows and rows["is_pooled"].any()
    return np.asarray(rows["programme"], dtype=str) if is_pooled or count_programmes(rows) > 1 else None


def why_no_interval(rows: AnyRows) -> str:
    programmes = programmes_of(rows)
    if has_enough(len(rows), programmes):
        return ""
    if programmes is None:
        return f"too few {words_for(rows['origin']).many} for an interval; {LEAST_SAMPLE} are needed"
    return f"too few programmes for an interval; {LEAST_PROGRAMMES} are needed"


def intervals_of(settings: Statistics) -> Intervals:
    return Intervals(settings.seed, settings.resamples, settings.confidence)


def rests_on(rows: AnyRows) -> str:
    texts = rows["rests_on"].tolist()
    counts = {kind: sum(kind in text for text in texts) for kind in ("assumed", "secondary", FROM_MEMORY, FITTED)}
    return ", ".join(f"{kind} ({count})" for kind, count in counts.items() if count)


def outside_range(rows: AnyRows) -> int:
    return sum(map(bool, rows["outside_range"].tolist()))


def by_group(
    rows: AnyRows, keys: list[str], columns: list[str], figures: Callable[[Rows], Iterable[dict[str, Any]]]
) -> pd.DataFrame:
    """A table with a row for each entry that `figures` yields for a group. Its columns are `keys`, then `columns`.

    Tests and simulations are always in separate groups.
    """
    found, by = [], [*keys, "origin"]
    for key, group in (rows if isinstance(rows, Rows) else Rows(rows)).by(by):
        described = dict(zip(by, key, strict=True)) | {
            "n": len(group),
            "level": group["level"][0],
            "rests_on": rests_on(group),
            "n_outside_range": outside_range(group),
            "n_programmes": count_programmes(group),
        }
        found += [described | entry for entry in figures(group)]
    return pd.DataFrame(found, columns=[*keys, *columns])
