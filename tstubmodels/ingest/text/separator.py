"""Find the character that separates the cells of a text file."""

from collections.abc import Callable


def separator_of(score: Callable[[str], float], share: float = 1.0) -> str:
    """The first separator that reaches this share of the best score. Commas come late: they may mark decimals."""
    scores = {separator: score(separator) for separator in "\t;|, "}
    return next(separator for separator, own in scores.items() if own >= share * max(scores.values()))
