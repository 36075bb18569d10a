"""Find other fonts for characters that the style's fonts do not have."""

import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text


@cache
def _has(path: str, character: str) -> bool:
    try:
        return FT2Font(path).get_char_index(ord(character)) != 0
    except (OSError, RuntimeError):
        return False


@cache
def _family_with(character: str) -> str | None:
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name, font.fname))
    regular = (f for f in fonts if f.style == "normal" and f.weight in (400, "normal") and "Last Resort" not in f.name)
    return next((font.name for font in regular if _has(font.fname, character)), None)


def add_fallbacks(figure: Figure) -> set[str]:
    """Add to each text the installed fonts that it needs. Returns the characters that no font has."""
    missing = set()
    for text in figure.findobj(Text):
        for character in sorted(c for c in set(text.get_text()) if not c.isascii()):
            families = list(text.get_fontfamily())
            paths = (font_manager.findfont(font_manager.FontProperties(family=[name])) for name in families)
            if unicodedata.category(character) in ("Cc", "Cf") or any(_has(path, character) for path in paths):
                continue
            if family := _family_with(character):
                text.set_fontfamily([*families, family])
            else:
                missing.add(character)
    return missing
