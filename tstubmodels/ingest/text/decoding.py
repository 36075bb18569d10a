"""From a file's bytes to its text."""

import codecs
from pathlib import Path

from bs4 import UnicodeDammit

from tstubmodels.core.errors import InputError

WESTERN = "cp1252"


def decode(path: Path, raw: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether Windows-1252 was assumed because the file is not Unicode."""
    if not raw:
        raise InputError(f"{path}: the file is empty. Save it again.")
    try:
        codecs.lookup(encoding or WESTERN)
    except LookupError:
        raise InputError(f"{path}: unknown encoding '{encoding}'. Use a name such as cp1250.") from None
    tried = [*filter(None, [encoding]), "utf-8", WESTERN]
    found = UnicodeDammit(raw, user_encodings=tried)
    text, used = found.unicode_markup or "", found.original_encoding or "utf-8"
    # As its last resort, the library asks a statistical detector, which often misreads a laboratory's files.
    is_known = used in map(str.lower, tried) or used == found.detector.sniffed_encoding
    if "\0" in text or not is_known or found.contains_replacement_characters:
        raise InputError(
            f"{path}: not a text file in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8 or xlsx, or give its "
            "code page with the key `encoding`, such as cp1251."
        )
    return text, used == WESTERN != encoding
