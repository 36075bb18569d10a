"""The levels of the models, in words for a reader who does not know them."""

from typing import NamedTuple


class LevelWords(NamedTuple):
    title: str
    meaning: str


LEVEL_WORDS = {
    "ultimate": LevelWords("Strength at failure", "ultimate level: γ should be near 1"),
    "plastic": LevelWords("Strength at yield", "plastic level: γ above 1 is the reserve after yield"),
    "design": LevelWords("Strength by a design code", "design level: γ above 1 is the margin before partial factors"),
    "allowable": LevelWords("Allowable load", "allowable level: γ is a factor of safety"),
}
