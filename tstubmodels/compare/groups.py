"""Groups of predictions: what each rests on, and what counts as its unit of evidence."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from tstubmodels.compare.frames import for_slicing
from tstubmodels.compare.predictions import FITTED, FROM_MEMORY
from tstubmodels.config.schema import Statistics
from tstubmodels.core.fields import Array
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE, Intervals, has_enough

KEYS = ["series", "model", "quantity"]


def pooled(predictions: pd.DataFrame) -> pd.DataFrame:
    """Each family as one series, whose name cannot be that of another: theirs have no blank."""
    return predictions.assign(series="all " + predictions["family"].astype(str), is_pooled=True)


def count_programmes(rows: pd.DataFrame) -> int:
    return len(set(rows["programme"].tolist()))


def programmes_of(rows: pd.DataFrame) -> Array | None:
    """Each test's programme; None where the rows speak of one programme alone, and its tests are the units."""
    is_pooled = "is_pooled" in rows and rows["is_pooled"].any()
    return rows["programme"].to_numpy(str) if is_pooled or count_programmes(rows) > 1 else None


def why_no_interval(rows: pd.DataFrame) -> str:
    programmes = programmes_of(rows)
    if has_enough(len(rows), programmes):
        return ""
    if programmes is None:
        return f"cannot tell from fewer than {LEAST_SAMPLE} tests"
    return f"cannot tell from fewer than {LEAST_PROGRAMMES} programmes"


def intervals_of(settings: Statistics) -> Intervals:
    return Intervals(settings.seed, settings.resamples, settings.confidence)


def rests_on(rows: pd.DataFrame) -> str:
    texts = rows["rests_on"].tolist()
    counts = {kind: sum(kind in text for text in texts) for kind in ("assumed", "secondary", FROM_MEMORY, FITTED)}
    return ", ".join(f"{kind} ({count})" for kind, count in counts.items() if count)


def outside_range(rows: pd.DataFrame) -> int:
    return sum(map(bool, rows["outside_range"].tolist()))


def by_group(
    rows: pd.DataFrame, keys: list[str], columns: list[str], figures: Callable[[pd.DataFrame], Iterable[dict[str, Any]]]
) -> pd.DataFrame:
    """A row for each entry that `figures` gives for a group. `columns` follow the keys, in that order."""
    found = []
    for key, group in for_slicing(rows).groupby(keys, sort=False):
        described = dict(zip(keys, key, strict=True)) | {
            "n": len(group),
            "level": group["level"].iloc[0],
            "rests_on": rests_on(group),
            "n_outside_range": outside_range(group),
            "n_programmes": count_programmes(group),
        }
        found += [described | entry for entry in figures(group)]
    return pd.DataFrame(found, columns=[*keys, *columns])
