"""Pieces of Markdown that the generated pages share."""

import re
from collections.abc import Iterable, Sequence

from tstubmodels.core.declare.fields import KINDS, Field
from tstubmodels.core.declare.rules import Rule
from tstubmodels.report.tables.formats import markdown_rows


def escaped(text: str) -> str:
    """Text in which the star of a symbol such as L_b* does not start italics. Code spans stay as they are."""
    return re.sub(r"(`[^`]*`)|\*", lambda match: match[1] or r"\*", text)


def table(headings: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    cells = ([escaped(cell).replace("|", r"\|") for cell in row] for row in rows)
    return markdown_rows(headings, cells, [False] * len(headings))


def bullets(items: Iterable[str]) -> str:
    return "".join(f"- {escaped(item)}\n" for item in items)


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def python_unit(kind: str) -> str:
    return KINDS[kind][0].replace("*", "·").replace("^2", "²")


def field_meaning(field: Field) -> str:
    """With the choices, unless they are a whole catalogue of parts."""
    return f"{field.meaning}: {code(field.choices)}" if 0 < len(field.choices) < 8 else field.meaning


def rules_table(rules: Iterable[Rule]) -> str:
    rows = [(f"`{rule.field}`", f"`{rule.when}`" if rule.when else "", rule.text, rule.provenance) for rule in rules]
    return table(("Field", "When", "Rule", "Provenance"), rows)
