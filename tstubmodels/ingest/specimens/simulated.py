"""Recognise the headings of simulated results, such as `F_FE` or `Abaqus load`."""

import re

from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Family
from tstubmodels.ingest.specimens.headings import split_heading, unit_endings
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.text.units import is_unit_of, normalised

_PROGRAMS = r"abaqus|ansys|calculix|adina|ls.?dyna|nastran|finite.?element|simul|numeric"
_AS_A_WORD = re.compile(rf"{_PROGRAMS}|(?<![a-z])(c?b?fe[ma]?|f\.e|sim|num(?![\s._]*(of|bolt|row)))(?![a-z])")
_AFTER_A_SYMBOL = re.compile(r"[A-Za-zδΔθ][a-z]{0,3}FE[MA]?(?![A-Za-z])")  # as in "PuFEM"


def suggests_simulation(text: str) -> bool:
    return bool(_AS_A_WORD.search(normalised(text).lower()) or _AFTER_A_SYMBOL.match(normalised(text)))


def _units(heading: str) -> list[str]:
    return [split_heading(heading)[1], *(ending for _, ending in unit_endings(heading))]


def simulated_results(table: Table, family: Family) -> dict[str, str]:
    """Each unused heading that looks like a simulated result → the field that it probably holds."""
    found: dict[str, str] = {}
    for heading in table.sheet.header:
        text = " ".join([heading.group, heading.own, *heading.below])
        if heading.own not in table.unused or not suggests_simulation(text):
            continue
        units = [heading.unit, *_units(heading.own)]
        suitable = [quantity for quantity in family.quantities if any(is_unit_of(u, quantity.kind) for u in units)]
        if not suitable and re.match(r"[FPM]", heading.own) and not any(u for u in units[:2]) and "/" not in text:
            suitable = [family.strength]  # the heading has no unit, so its symbol decides
        is_plastic = bool(re.search(r"(?i)plast|yield|^.[_ ]?(y|pl?)(?![a-z])", heading.own))
        suitable.sort(key=lambda quantity: (quantity.level == "plastic") != is_plastic)
        if free := [quantity.test for quantity in suitable if quantity.test not in found.values()]:
            found[heading.own] = free[0]
    return found


def warn_of_simulated_tests(table: Table, series: Series, family: Family) -> None:
    """Simulations that pass as tests would enter every pooled result."""
    for quantity in family.quantities:
        if quantity.test in table.columns and "origin" not in series.model_fields_set:
            heading = table.sheet.header[table.columns[quantity.test]]
            if suggests_simulation(" ".join([heading.group, heading.own, *heading.below])):
                table.warnings.append(
                    f"{table.place(None, quantity.test)}: '{heading.own}' looks like a simulated result, but the "
                    "series counts as tests. Add `origin: simulation` to its entry, or `origin: test` to confirm it."
                )
