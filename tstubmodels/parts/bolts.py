"""Nominal bolt dimensions (mm) and strengths (MPa). docs/fields.md gives their origin."""

import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np


class Size(NamedTuple):
    d_b: float
    A_s: float
    d_0: float
    d_w: float
    t_washer: float
    d_h: float
    t_head: float
    t_nut: float
    short_slot: float  # the longest slot that AISC 360 calls short


class Grade(NamedTuple):
    f_yb: float
    f_ub: float


def _metric(d: float, A_s: float, d_w: float, washer: float, flats: float, head: float, nut: float) -> Size:
    clearance = 1 if d <= 14 else 2 if d <= 24 else 3
    slot_play = 6 if d <= 20 else 8 if d <= 24 else 10
    return Size(d, A_s, d + clearance, d_w, washer, 1.13 * flats, head, nut, d + slot_play)


def _inch(d: float, threads: int, d_w: float, head: float, nut: float) -> Size:
    A_s = 0.7854 * (d - 0.9743 / threads) ** 2
    d_0 = d + (1 / 16 if d < 1 else 1 / 8)
    flats = 1.5 * d + 1 / 8
    slot = d + (3 / 16 if d < 5 / 8 else 1 / 4 if d < 1 else 5 / 16 if d == 1 else 3 / 8)
    return Size(25.4 * d, 25.4**2 * A_s, *(25.4 * x for x in (d_0, d_w, 5 / 32, 1.13 * flats, head, nut, slot)))


BOLT_SIZES = {
    "M8": _metric(8, 36.6, 16, 1.6, 13, 5.3, 6.8),
    "M10": _metric(10, 58.0, 20, 2.0, 16, 6.4, 8.4),
    "M12": _metric(12, 84.3, 24, 2.5, 18, 7.5, 10.8),
    "M14": _metric(14, 115, 28, 2.5, 21, 8.8, 12.8),
    "M16": _metric(16, 157, 30, 3.0, 24, 10.0, 14.8),
    "M18": _metric(18, 192, 34, 3.0, 27, 11.5, 15.8),
    "M20": _metric(20, 245, 37, 3.0, 30, 12.5, 18.0),
    "M22": _metric(22, 303, 39, 3.0, 34, 14.0, 19.4),
    "M24": _metric(24, 353, 44, 4.0, 36, 15.0, 21.5),
    "M27": _metric(27, 459, 50, 4.0, 41, 17.0, 23.8),
    "M30": _metric(30, 561, 56, 4.0, 46, 18.7, 25.6),
    "M33": _metric(33, 694, 60, 5.0, 50, 21.0, 28.7),
    "M36": _metric(36, 817, 66, 5.0, 55, 22.5, 31.0),
    "M39": _metric(39, 976, 72, 6.0, 60, 25.0, 33.4),
    "1/2": _inch(1 / 2, 13, 1 + 1 / 16, 5 / 16, 31 / 64),
    "5/8": _inch(5 / 8, 11, 1 + 5 / 16, 25 / 64, 39 / 64),
    "3/4": _inch(3 / 4, 10, 1 + 15 / 32, 15 / 32, 47 / 64),
    "7/8": _inch(7 / 8, 9, 1 + 3 / 4, 35 / 64, 55 / 64),
    "1": _inch(1, 8, 2, 39 / 64, 63 / 64),
    "1-1/8": _inch(9 / 8, 7, 2 + 1 / 4, 11 / 16, 1 + 7 / 64),
    "1-1/4": _inch(5 / 4, 7, 2 + 1 / 2, 25 / 32, 1 + 7 / 32),
    "1-3/8": _inch(11 / 8, 6, 2 + 3 / 4, 27 / 32, 1 + 11 / 32),
    "1-1/2": _inch(3 / 2, 6, 3, 15 / 16, 1 + 15 / 32),
}

_KSI = 6.894757293168361
BOLT_CLASSES = {
    "4.6": Grade(240, 400),
    "4.8": Grade(320, 400),
    "5.6": Grade(300, 500),
    "5.8": Grade(400, 500),
    "6.8": Grade(480, 600),
    "8.8": Grade(640, 800),
    "9.8": Grade(720, 900),
    "10.9": Grade(900, 1000),
    "12.9": Grade(1080, 1200),
    "A307": Grade(36 * _KSI, 60 * _KSI),
    "A325": Grade(92 * _KSI, 120 * _KSI),
    "A490": Grade(130 * _KSI, 150 * _KSI),
    "A4-70": Grade(450, 700),
    "A4-80": Grade(600, 800),
}

_SIZES = Size._make(np.array(list(BOLT_SIZES.values()), dtype=float).T.copy())
_GRADES = Grade._make(np.array(list(BOLT_CLASSES.values()), dtype=float).T.copy())


_CLASS = re.compile(r"(?<![\d.,])(\d{1,2})[.,](\d)(?![\d])[S级]?|(A ?(?:307|325|490))M?(?:[ -]?([NX])\b)?")
_STAINLESS = re.compile(r"\bA4[ -]?([78]0)\b")
_METRIC = re.compile(r"M ?(\d{1,2})(?: ?[X×] ?\d+(?:[.,]\d+(?= ?[X×]))?)*(?![\d.,])")
_INCH = re.compile(r"(\d[ -]+)?\d/\d|1(?= ?(?:\"|IN\b))")
_FRACTIONS = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"})
_STANDARD = re.compile(r"\b(?:(?:DIN|EN|ISO) ?)+\d{3,5}(?:-\d{1,2}(?![\d.,]))?")
_OTHER_WORDS = re.compile(r"\b(?:HV|HRC?|SB|HSFG|TC|ASTM|F3125|GRADE|GR|CLASS|IN|INCH|DIA|BOLTS?)\b|[\s\"″,;/()*.-]")


def read_designation(text: str) -> dict[str, str | float]:
    """The fields that "M20x80 10.9 HV" or "3/4 A325-N" gives. Empty if any part of the text is not understood."""
    found: dict[str, str | float] = {}
    rest = _STANDARD.sub(" ", text.upper().translate(_FRACTIONS))
    if size := _METRIC.search(rest):
        name = f"M{size[1]}"
        found |= {"bolt": name} if name in BOLT_SIZES else {"d_b": float(size[1])}
        rest = rest.replace(size[0], " ")
    if grade := _STAINLESS.search(rest):
        found["bolt_class"], rest = f"A4-{grade[1]}", rest.replace(grade[0], " ")
    elif grade := _CLASS.search(rest):
        found["bolt_class"] = grade[3].replace(" ", "") if grade[3] else f"{grade[1]}.{grade[2]}"
        if grade[4]:
            found["threads_in_shear"] = "yes" if grade[4] == "N" else "no"
        rest = rest.replace(grade[0], " ")
    if not size and (size := _INCH.search(rest)):
        found["bolt"] = re.sub("[ -]+", "-", size[0])
        rest = rest.replace(size[0], " ")
    return {} if _OTHER_WORDS.sub("", rest) else found


def of_size(name: str, bolt: Any) -> Any:
    return getattr(_SIZES, name).take(bolt.astype(np.intp, copy=False))


def of_class(name: str, bolt_class: Any) -> Any:
    return getattr(_GRADES, name).take(bolt_class.astype(np.intp, copy=False))


def is_class(bolt_class: Any, *names: str) -> Any:
    return np.isin(bolt_class, [list(BOLT_CLASSES).index(name) for name in names])


@cache
def _proportions(name: str, power: int) -> tuple[Any, Any]:
    """The standard diameters in rising order, and the dimension divided by diameter**power for each."""
    order = np.argsort(_SIZES.d_b)
    return np.take(_SIZES.d_b, order), (getattr(_SIZES, name) / _SIZES.d_b**power)[order]


def of_diameter(name: str, d_b: Any) -> Any:
    """The dimension of the standard bolt with this diameter. For other diameters it is interpolated."""
    power = 2 if name == "A_s" else 1
    return np.interp(d_b, *_proportions(name, power)) * d_b**power
