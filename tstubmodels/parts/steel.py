"""Nominal strengths of structural steels (MPa), from memory of their product standards."""

import re
from typing import NamedTuple

import numpy as np

from tstubmodels.core.fields import KSI, Array


class Steel(NamedTuple):
    f_y: float
    f_u: float
    f_y_thick: float  # over 40 mm
    f_u_thick: float


def _astm(f_y: float, f_u: float) -> Steel:
    return Steel(f_y * KSI, f_u * KSI, f_y * KSI, f_u * KSI)


# The European grades are as in EN 1993-1-1 Table 3.1 and EN 1993-1-12.
STEELS = {
    "S235": Steel(235, 360, 215, 360),
    "S275": Steel(275, 430, 255, 410),
    "S355": Steel(355, 490, 335, 470),
    "S420": Steel(420, 520, 390, 500),
    "S460": Steel(460, 540, 430, 530),
    "S500": Steel(500, 590, 480, 590),
    "S550": Steel(550, 640, 530, 640),
    "S620": Steel(620, 700, 580, 700),
    "S690": Steel(690, 770, 650, 760),
    "S960": Steel(960, 980, 850, 900),
    "A36": _astm(36, 58),
    "A992": _astm(50, 65),
    "A572-50": _astm(50, 65),
    "300W": Steel(300, 450, 300, 450),
    "350W": Steel(350, 450, 350, 450),
    "Q235": Steel(235, 370, 215, 370),
    "Q345": Steel(345, 470, 325, 470),
}
THICK = 40.0
_TABLE = Steel._make(np.array(list(STEELS.values()), dtype=float).T.copy())
# Measured yield stresses midway between the usual means of the grades on either side.
_LIKELY_GRADES, _LIKELY_UP_TO = ("S235", "S275", "S355", "S460", "S690"), (320, 385, 480, 640)


def steel_named(text: str) -> str:
    """The grade in a designation such as "S355J2+N" or "ASTM A572 Gr. 50"; empty if there is none."""
    squeezed = re.sub(r"[\s.,/-]|ASTM|GRADE|GR", "", text.upper())
    match = re.match(r"[SQ]\d{3}(?!\d)|A572(?=50$)|A\d{2,3}(?=M?$)|3\d0W", squeezed)
    return "" if not match else "A572-50" if match[0] == "A572" else match[0]


def of_steel(name: str, steel: Array, thickness: Array | float) -> Array:
    thin, thick = (getattr(_TABLE, column).take(steel.astype(np.intp)) for column in (name, f"{name}_thick"))
    return np.where(np.greater(thickness, THICK), thick, thin)


def likely_grade(f_y: Array) -> Array:
    """The grade that a measured yield stress suggests."""
    return np.array(_LIKELY_GRADES)[np.searchsorted(_LIKELY_UP_TO, f_y)]
