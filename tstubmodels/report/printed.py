"""Predictions copied from a publication, for specimens that lack the inputs to recompute them."""

import pandas as pd

from tstubmodels.compare.stacking import stack


def with_printed(predictions: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Our predictions followed by the printed ones. The column `as_printed` says which is which."""
    gamma = printed["test"] / printed["predicted"]
    printed = printed.assign(gamma=gamma, stopped=False, lower_bound=False, outside_range="", rests_on="", constants="")
    return stack([predictions.assign(as_printed=False), printed.assign(as_printed=True)])
