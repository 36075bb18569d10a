"""Citations, from references.bib."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from pybtex.database import Entry, parse_file

from tstubmodels.report.tables.latex import latex_text

BIBLIOGRAPHY = Path(__file__).with_name("references.bib")


@cache
def _entries() -> dict[str, Entry]:
    return dict(parse_file(BIBLIOGRAPHY, "bibtex", encoding="utf-8").entries)


def citation(source: str) -> str:
    """The citation for a key of references.bib. Any other text is returned unchanged."""
    if source not in _entries():
        return source
    entry = _entries()[source]
    parts = {key: re.sub("[{}]", "", text) for key, text in entry.fields.items()}
    names = [" ".join(person.prelast_names + person.last_names).strip("{}") for person in entry.persons["author"]]
    authors = f"{names[0]} et al." if len(names) > 2 else " & ".join(names)
    year = f" ({parts['year']})" if "year" in parts else ""
    where = " ".join(parts[key] for key in ("journal", "institution", "volume") if key in parts)
    where += f", report {parts['number']}" if "institution" in parts and "number" in parts else ""
    remark = f" [{parts['annote']}]" if "annote" in parts else ""
    return ". ".join(filter(None, (authors + year, parts["title"], where))).replace("..", ".") + f"{remark}."


def bibtex_keys(sources: Iterable[str]) -> dict[str, str]:
    """The BibTeX key of each source. A source that is not in references.bib gets a key made from its text."""
    return {
        source: source if source in _entries() else f"{re.sub(r'[^A-Za-z0-9]', '', source)[:24]}{i}"
        for i, source in enumerate(dict.fromkeys(filter(None, sources)))
    }


def bibtex(keys: Mapping[str, str]) -> str:
    entries = [
        _entries()[source].to_string("bibtex").strip()
        if source in _entries()
        else f"@misc{{{key},\n  note = {{{latex_text(source)}}},\n}}"
        for source, key in keys.items()
    ]
    return "\n\n".join(entries) + "\n"
