"""Nominal strengths of structural steels (MPa), from memory of their product standards."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import KSI, Array


class Strengths(NamedTuple):
    up_to: float  # thickness in mm. The last entry of a grade is also used for thicker parts.
    f_y: float
    f_u: float


def _grade(*entries: tuple[float, float, float]) -> tuple[Strengths, ...]:
    return tuple(Strengths(*entry) for entry in entries)


STEELS = {
    # EN 1993-1-1, Table 3.1
    "S235": _grade((40, 235, 360), (80, 215, 360)),
    "S275": _grade((40, 275, 430), (80, 255, 410)),
    "S355": _grade((40, 355, 490), (80, 335, 470)),
    "S420": _grade((40, 420, 520), (80, 390, 500)),
    "S460": _grade((40, 460, 540), (80, 430, 530)),
    # EN 1993-1-12, Table 1, and EN 10025-6
    "S500": _grade((50, 500, 590), (100, 480, 590), (150, 440, 540)),
    "S550": _grade((50, 550, 640), (100, 530, 640), (150, 490, 590)),
    "S620": _grade((50, 620, 700), (100, 580, 700), (150, 560, 650)),
    "S690": _grade((50, 690, 770), (100, 650, 760), (150, 630, 710)),
    "S960": _grade((50, 960, 980), (100, 850, 900)),
    # ASTM and CSA G40.21
    "A36": _grade((100, 36 * KSI, 58 * KSI)),
    "A992": _grade((100, 50 * KSI, 65 * KSI)),
    "A572-50": _grade((100, 50 * KSI, 65 * KSI)),
    "300W": _grade((65, 300, 450)),
    "350W": _grade((65, 350, 450)),
    # GB/T 700-2006 and GB/T 1591-2008
    "Q235": _grade((16, 235, 370), (40, 225, 370), (100, 215, 370), (150, 195, 370)),
    "Q345": _grade((16, 345, 470), (40, 335, 470), (63, 325, 470), (80, 315, 470), (100, 305, 470), (150, 285, 450)),
}


# Words that name a standard and not a grade.
_STANDARDS = re.compile(
    r"ASTM|(?:CAN/)?CSA|G ?40\.2\d(?:-\d\d(?![\dW]))?(?:-?M)?|GRADE|GR\b|GR(?=\d)|STEEL"
    r"|(?:BS|DIN)? ?(?:EN ?10\d{3}|GB/?T? ?\d{3,4})(?:-\d(?!\d))?(?:[:-]\d{4})?"
)
# A way of writing a grade (in capitals, without separators) → its name in STEELS.
_FORMS = {
    r"([SQ]\d{3})(?!\d)(?:[JK][R02O]|G\d|Z\d\d|L[12]|(?![SQ]\d{3}|A\d\d)[A-Z+])*": r"\1",
    r"A36M?(?:36|250)?": "A36",
    r"A992M?(?:50|345){0,2}": "A992",
    r"(?:A572M?){1,2}(?:50|345){1,2}": "A572-50",
    r"(?:300|44)WT?": "300W",
    r"(?:350|50)WT?": "350W",
    r"(?:FE360|FE37|ST37)[A-D23]?": "S235",  # the names before EN 10025:1993
    r"(?:FE430|ST44)[A-D23]?": "S275",
    r"(?:FE510|FE52|ST52)[A-D3]?": "S355",
}


def steel_named(text: str) -> str:
    """The grade in a designation such as "S355J2+N" or "ASTM A572 Gr. 50".

    Empty if a part of the text is not understood, or if it names grades with different strengths.
    """
    rest = _STANDARDS.sub(" ", unicodedata.normalize("NFKC", text).upper())
    rest = re.sub(r"[\s.,;/()\[\]_–-]", "", rest)
    grades = []
    while rest:
        found = next(((match, name) for form, name in _FORMS.items() if (match := re.match(form, rest))), None)
        if not found:
            return ""
        grades.append(found[0].expand(found[1]))
        rest = rest[found[0].end() :]
    return grades[0] if len({STEELS.get(grade) for grade in grades}) == 1 else ""


def _for_thickness(entries: tuple[Strengths, ...], thickness: float) -> Strengths:
    return next((entry for entry in entries if thickness <= entry.up_to), entries[-1])


# All grades in one array, with a column for each thickness at which any of them changes.
_STEPS = sorted({entry.up_to for entries in STEELS.values() for entry in entries})
_TABLE = np.array([[_for_thickness(entries, step) for step in _STEPS] for entries in STEELS.values()], dtype=float)


def of_steel(name: str, steel: Array, thickness: Array | float) -> Array:
    """The nominal `f_y` or `f_u`."""
    column = np.searchsorted(_STEPS[:-1], thickness)
    return _TABLE[steel.astype(np.intp), column, Strengths._fields.index(name)]


def nominal_yield(f_y: Array, steel: Array | None) -> Array:
    """The yield stress in the name of the grade. If the grade is not known, f_y is returned."""
    return f_y if steel is None else of_steel("f_y", steel, 0)
