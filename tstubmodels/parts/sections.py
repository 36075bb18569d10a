"""Nominal dimensions (mm) of European, British and American I-sections. docs/fields.md gives their origin."""

import csv
import re
import unicodedata
from collections.abc import Mapping
from importlib import resources

import numpy as np

from tstubmodels.core.declare.fields import Array

_ROWS = list(csv.DictReader(resources.files(__package__).joinpath("sections.csv").read_text("utf-8").splitlines()))
SECTIONS = tuple(row["section"] for row in _ROWS)
_DIMENSIONS = {name: np.array([float(row[name]) for row in _ROWS]) for name in ("h", "b", "t_f", "t_w", "r")}

# A way of writing a name (in capitals, without blanks) → the name in sections.csv.
_FORMS = {
    r"HE(\d+)([ABM])": r"HE\2 \1",
    r"(HE[ABM]|IPE)(\d+)": r"\1 \2",
    r"(\d+)(HE[ABM]|IPE)": r"\2 \1",
    r"IPBL(\d+)": r"HEA \1",  # the names of DIN 1025
    r"IPB(\d+)": r"HEB \1",
    r"IPBV(\d+)": r"HEM \1",
    r"UK?([BC])(\d+)X(\d+)X(\d+)": r"U\1 \2x\3x\4",
    r"(\d+)X(\d+)X(\d+)UK?([BC])": r"U\4 \1x\2x\3",
    r"(\d+)X(\d+)UK?([BC])(\d+)": r"U\3 \1x\2x\4",
    r"W(\d\d?)X(\d+|\d\.5)(?:\.0)?": r"W\1x\2",
}
# The nominal depth in a W shape's metric name (mm) → that in its US name (in).
_W_DEPTHS = {100: 4, 130: 5, 150: 6, 200: 8, 250: 10, 310: 12, 360: 14, 410: 16, 460: 18}
_W_DEPTHS |= {530: 21, 610: 24, 690: 27, 760: 30, 840: 33, 920: 36, 1000: 40, 1100: 44}
_POUND_PER_FOOT = 0.45359237 / 0.3048  # kg/m
# Japanese, Chinese, Korean and welded sections are named by depth x width x web x flange.
_BY_DIMENSIONS = re.compile(r"(?:[BRW]?H[NMWT]?|I|WF)?" + "[X/]".join([r"(\d+(?:\.\d+)?)"] * 4) + "(?:MM)?H?")


def _squeezed(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).upper().replace(",", ".")
    return re.sub(r"[\s_‐–—−-]", "", re.sub("[×*✕Х]", "X", plain))


def _us_name(depth: int, mass: float) -> str:
    """Of a metric W shape. Tables round the mass differently (W310x38.7, W310x39), so the nearest one is taken."""
    shapes = [name for name in SECTIONS if name.startswith(f"W{_W_DEPTHS.get(depth)}x")]
    misses = {name: abs(float(name.partition("x")[2]) * _POUND_PER_FOOT - mass) for name in shapes}
    nearest = min(misses, key=misses.__getitem__, default="")
    return nearest if nearest and misses[nearest] <= max(0.7, 0.004 * mass) else ""


def section_named(text: str) -> str:
    """The table's name for a section as engineers write it; empty if the form is unknown."""
    squeezed = _squeezed(text)
    if two_names := re.fullmatch(r"(W[^(\[/]+)[(\[/](W[^)\]]+)[)\]]?", squeezed):  # as in "W460x52 (W18x35)"
        one, other = map(section_named, two_names.groups())
        return one if one == other else ""
    if metric := re.fullmatch(r"W(\d{3,4})X(\d+(?:\.\d+)?)", squeezed):
        return _us_name(int(metric[1]), float(metric[2]))
    for form, name in _FORMS.items():
        if match := re.fullmatch(form, squeezed):
            return match.expand(name)
    return ""


def read_section(text: str, field: str, dimensions: Mapping[str, str]) -> dict[str, str | float]:
    """The section's name for `field`; or for "H-400x200x8x13", its dimensions, with 0 as the unknown root radius.

    `dimensions` maps each field to fill to a column of the table of sections.
    """
    if match := _BY_DIMENSIONS.fullmatch(_squeezed(text)):
        h, b, t_w, t_f = map(float, match.groups())
        if 0 < t_w < b / 4 and 0 < t_f < min(h, b) / 3:
            sizes = {"h": h, "b": b, "t_w": t_w, "t_f": t_f, "r": 0.0}
            return {name: sizes[column] for name, column in dimensions.items()}
    return {field: section_named(text)}


def agrees_with_nominal(value: Array, nominal: Array | float) -> Array:
    """Within 2 mm and 4 %, which is a little more than the tolerances of rolling."""
    return np.abs(value - nominal) <= 2 + 0.04 * nominal


def suits_section(name: str, value: Array, section: Array) -> Array:
    nominal = of_section(name, section)
    # Root radii differ between mills, and 0 is given to leave the fillet out.
    return value <= 2 * nominal if name == "r" else agrees_with_nominal(value, nominal)


def of_section(name: str, section: Array) -> Array:
    return _DIMENSIONS[name].take(section.astype(np.intp))
