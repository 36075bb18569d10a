"""Grades of steel, in MPa: the shipped ones, from memory of their product standards, and a study's own."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import KSI, Array
from tstubmodels.curves.material import closest_law, rounded_curve


class Strengths(NamedTuple):
    up_to: float  # thickness in mm. The last entry of a grade is also used for thicker parts.
    f_y: float
    f_u: float


class Grade(NamedTuple):
    strengths: tuple[Strengths, ...]
    E: float = 210_000.0
    is_stainless: bool = False
    n: float = np.nan  # the exponent of a rounded curve
    ductility: float = 1.0  # scales the strain at f_u of that curve
    measured: tuple[tuple[float, ...], ...] = ()  # the mean curve of its coupons: plastic strains, and stresses
    plateau_end: float = 0.0  # a plastic strain of the measured curve
    eps_u: float = np.nan

    def curve(self, f_y: float, f_u: float) -> Array | None:
        """Engineering plastic strain and stress, if the grade has a curve. A measured one has its own strengths."""
        if self.measured:
            return np.array(self.measured)
        return rounded_curve(f_y, f_u, self.E, self.n, self.ductility) if self.n > 0 else None

    @property
    def law(self) -> dict[str, float]:
        """The strains of the curve models' law that is closest to its curve, or NaN."""
        _, f_y, f_u = self.strengths[0]
        if (curve := self.curve(f_y, f_u)) is None:
            return {"eps_h": np.nan, "eps_m": np.nan}
        law = closest_law(f_y, f_u, float(np.log1p(self.plateau_end + f_y / self.E)), self.E, curve)
        return {"eps_h": law.eps_h, "eps_m": law.eps_m}


def _grade(*entries: tuple[float, float, float]) -> Grade:
    return Grade(tuple(Strengths(*entry) for entry in entries))


def _stainless(f_y: float, f_u: float, n: float, ductility: float = 1.0) -> Grade:
    return Grade((Strengths(75, f_y, f_u),), 200_000.0, True, n, ductility)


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
    # EN 1993-1-4, hot-rolled plate: austenitic, duplex and ferritic
    "1.4301": _stainless(210, 520, n=7),
    "1.4401": _stainless(220, 520, n=7),
    "1.4404": _stainless(220, 520, n=7),
    "1.4462": _stainless(460, 640, n=8),
    "1.4003": _stainless(250, 450, n=14, ductility=0.6),
}
# A field holds a grade as its place in this table, so the study's own grades must be known to every rule and limit.
_grades = dict(STEELS)


def declare_steels(own: Mapping[str, Grade]) -> None:
    """These grades replace those of any earlier study in this process."""
    if repr(dict(own)) != repr(own_steels()):  # NaN differs from itself, but its text does not
        _grades.clear()
        _grades.update(STEELS | dict(own))
        _strengths.cache_clear()
        _column.cache_clear()


def own_steels() -> dict[str, Grade]:
    return {name: grade for name, grade in _grades.items() if name not in STEELS}


class GradeNames(Sequence[str]):
    """The choices of a field for a grade: the shipped grades, and then the study's own."""

    def __getitem__(self, place: Any) -> Any:
        return tuple(_grades)[place]

    def __len__(self) -> int:
        return len(_grades)


GRADE_NAMES = GradeNames()


def grade_of(steel: float) -> Grade:
    return _grades[GRADE_NAMES[int(steel)]]


# Words that name a standard and not a grade.
_STANDARDS = re.compile(
    r"ASTM|(?:CAN/)?CSA|G ?40\.2\d(?:-\d\d(?![\dW]))?(?:-?M)?|GRADE|GR\b|GR(?=\d)|STEEL|STAINLESS|AISI|\bEN(?= ?1[.,]4)"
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
    r"1(4[034]\d\d)": r"1.\1",
    r"304(?!L)|X5CRNI1810": "1.4301",
    r"316L|X2CRNIMO17122": "1.4404",
    r"316|X5CRNIMO17122": "1.4401",
    r"2205|X2CRNIMON2253": "1.4462",
}


def steel_named(text: str) -> str:
    """The grade in a designation such as "S355J2+N" or "ASTM A572 Gr. 50".

    Empty if a part of the text is not understood, or if it names grades with different strengths.
    """
    if own := [name for name in own_steels() if name.lower() == text.strip().lower()]:
        return own[0]
    rest = _STANDARDS.sub(" ", unicodedata.normalize("NFKC", text).upper())
    rest = re.sub(r"[\s.,;/()\[\]_–-]", "", rest)
    grades = []
    while rest:
        found = next(((match, name) for form, name in _FORMS.items() if (match := re.match(form, rest))), None)
        if not found:
            return ""
        grades.append(found[0].expand(found[1]))
        rest = rest[found[0].end() :]
    return grades[0] if len({STEELS[grade].strengths if grade in STEELS else None for grade in grades}) == 1 else ""


def _for_thickness(entries: tuple[Strengths, ...], thickness: float) -> Strengths:
    return next((entry for entry in entries if thickness <= entry.up_to), entries[-1])


_STEPS = sorted({entry.up_to for grade in STEELS.values() for entry in grade.strengths})


@cache
def _strengths() -> Array:
    """All grades in one array, with a column for each thickness at which any of them changes."""
    return np.array([[_for_thickness(grade.strengths, step) for step in _STEPS] for grade in _grades.values()], float)


@cache
def _column(name: str) -> Array:
    return np.array([getattr(grade, name) if name in Grade._fields else grade.law[name] for grade in _grades.values()])


def of_steel(name: str, steel: Array, thickness: Array | float) -> Array:
    """The nominal `f_y` or `f_u`."""
    column = np.searchsorted(_STEPS[:-1], thickness)
    return _strengths()[steel.astype(np.intp), column, Strengths._fields.index(name)]


def of_grade(name: str, steel: Array | None, otherwise: Any) -> Any:
    """An attribute of the grade, or a strain of its `law`. `otherwise` is for no grade, or one without that value."""
    if steel is None:
        return otherwise
    values = _column(name)[steel.astype(np.intp)]
    return np.where(np.isnan(values), otherwise, values)[()] if values.dtype.kind == "f" else values


def nominal_yield(f_y: Array, steel: Array | None) -> Array:
    """The yield stress in the name of the grade. If the grade is not known, f_y is returned."""
    return f_y if steel is None else of_steel("f_y", steel, 0)
