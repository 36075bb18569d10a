"""The lines at the end of a run: what was compared, and what was left out."""

import pandas as pd

from tstubmodels.compare.analyse.repeats import identities, unpredicted
from tstubmodels.compare.origins import WORDS
from tstubmodels.compare.run.predictions import not_simulated
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import first_of


def summary_of_run(config: Config, predictions: pd.DataFrame, coverage: pd.DataFrame) -> str:
    tests, lines = predictions.assign(identity=identities(predictions, config.series)), []
    for origin, rows in tests.groupby("origin", sort=False):
        size = WORDS[str(origin)].counted(rows.drop_duplicates(["series", "specimen"])["identity"].nunique())
        lines.append(f"Compared: {size} of {rows['series'].nunique()} series, with {rows['model'].nunique()} models.")
    if config.sweeps:
        lines.append(f"Sweeps: {', '.join(config.sweeps)}.")
    left_out = coverage[unpredicted(coverage, predictions, config.series)].groupby("series")["specimen"].nunique()
    if len(left_out):
        counts = ", ".join(f"{count} of {series}" for series, count in left_out.items())
        lines.append(f"Specimens left out: {counts}. results/tables/coverage.csv gives the reasons.")
    for series, rows in not_simulated(coverage).groupby("series", sort=False):
        names = first_of(list(rows["specimen"]), 10)
        lines.append(f"Missing simulations of {series}: {names}. The next run tries again.")
    return "\n".join(lines)
