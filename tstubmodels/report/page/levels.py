"""The levels of the models, in words for a reader who does not know them."""

from typing import NamedTuple


class LevelWords(NamedTuple):
    title: str
    meaning: str


LEVEL_WORDS = {
    "ultimate": LevelWords("Ultimate level", "the strength at failure; γ should be near 1"),
    "plastic": LevelWords("Plastic level", "the strength at yield; γ above 1 is the reserve after yield"),
    "design": LevelWords("Design level", "a design code's strength; γ above 1 is the margin before partial factors"),
    "allowable": LevelWords("Allowable level", "an allowable load; γ is a factor of safety"),
}
