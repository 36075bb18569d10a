"""Units, by pint."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

from tstubmodels.core.declare.fields import KINDS, OUTPUT_KINDS

TONNE_FORCE = 9806.65  # N

# These units are accepted in any letter case, because no other meaning is likely.
_SPELLINGS = {name.lower(): name for name in ("mm", "cm", "m", "N", "kN", "MPa", "GPa", "kPa", "Pa", "ksi", "psi")}
_SPELLINGS |= {name: name for name in ("kip", "lbf", "kgf", "tf", "deg", "rad", "ft", "inch")}
_SPELLINGS |= {"in": "inch", "inches": "inch", "kips": "kip", "degrees": "deg", "degree": "deg"}
_SPELLINGS |= {"mrad": "mrad", "mrads": "mrad", "radian": "rad", "radians": "rad", "rads": "rad", "dan": "daN"}
_SPELLINGS |= {"k": "kip", "feet": "ft", "foot": "ft"}
# Laboratories write these units of mass for the forces of the same name.
_MASSES = {"lb": "lbf", "lbs": "lbf", "kg": "kgf", "kp": "kgf", "t": "tf", "tonne": "tf", "tonnes": "tf"}
_MEANINGS = {"lbf": "pound-force", "kgf": "kilogram-force", "tf": "tonne-force"}
_SIGNS = {
    **dict.fromkeys(('"', "″"), "inch"),
    **dict.fromkeys("°º˚", "deg"),
    **dict.fromkeys("·⋅∙•×_", "*"),
    **dict.fromkeys("−–", "-"),
    "%": "percent",
    "‰": "permille",
    "**": "^",
}
_CYRILLIC = str.maketrans("кКНнмМПпасрдтгф", "kkNNmMPPacrdtgf")
# Moments written as one word: kNm, kipft, tfm, inlb. "km" and "nm" are lengths.
_JOINED_MOMENTS = (
    re.compile(r"\b((?i:kn|dan|kips?|kgf?|kp|tf|lb[fs]?)|MN|N|t)((?i:mm|cm|m|in|ft))\b"),
    re.compile(r"\b(k|n)(in|ft|mm)\b", re.IGNORECASE),
    re.compile(r"\b(in|ft|c?m)(kips?|lb[fs]?|kn|dan)\b", re.IGNORECASE),
)
# A power of ten, as in "10^-3 rad". A plain "100 kN" is not one: in a heading it is the capacity of a load cell.
_POWER = r"10\^[-+]?\d|1[eE][-+]?0?\d|1/10{1,6}|0[.,]0{0,5}1"
MULTIPLIER = rf"[xX×*·/] ?(?:{_POWER}|10-\d|10{{1,6}}|1[, ]000)(?![\d.,^-])"
_FACTOR_FIRST = re.compile(rf"({MULTIPLIER}|{_POWER}|10-\d)[ *·×x]*(.*)")
_FACTOR_LAST = re.compile(rf"(.+?) ?({MULTIPLIER})")
_SMALL_KINDS = ("rotation", "ratio")  # always far below 1, so a factor can only be meant one way
# pint evaluates what it parses, so it is given nothing but names and one-digit powers.
_FACTOR = r"[A-Za-zµμ]{1,20}(\^-?\d)?"
_SHAPE = re.compile(rf"{_FACTOR}([*/]{_FACTOR}){{0,3}}")
_OF_ONE_KIND = {unit for kind in ("length", "area", "force", "stress", "stiffness") for unit in KINDS[kind][:2]}
NO_UNIT = ("", "-", "–", "—", "1")


@cache
def _registry(tonne_force: float) -> Any:
    import pint  # imported late: building its registry takes longer than the rest of `tstub`

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define(f"tonneforce = {tonne_force!r} * newton")
    return registry


def normalised(text: str) -> str:
    """Full-width characters, subscripts and superscripts as ordinary ones: "（10⁻³ ㎜）" becomes "(10^-3 mm)"."""
    if text.isascii():
        return text
    text = re.sub(r"[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", re.sub("[º˚]", "°", text).replace("″", '"'))
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("∕", "/")


def _as_product(unit: str) -> str:
    """With * between the names: "in.-kips" becomes "in*kips", and "kN m rad-1" becomes "kN*m*rad^-1"."""
    text = re.sub(r"[ _]per[ _]", "/", unit.strip().translate(_CYRILLIC).replace("tc", "tf").replace("kgc", "kgf"))
    text = re.sub(r"(?i)^(micro ?strains?|[µμu] ?(ε|strains?)|[µμ]e)$", "um/m", text)
    text = re.sub(r"^\(([^()]*)\)(?= ?/)", r"\1", text)
    for sign, meaning in _SIGNS.items():
        text = text.replace(sign, f" {meaning} " if meaning.isalpha() else meaning)
    text = re.sub(r"(?<=[A-Za-z\d])[ .*-]+(?=[A-Za-zµμ])", "*", text.strip().replace(" x ", "*"))
    text = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", "".join(text.split()).rstrip(".").replace("./", "/"))
    for joined in _JOINED_MOMENTS:
        text = joined.sub(r"\1*\2", text)
    return text


def _spelled(unit: str) -> str | None:
    """The unit as pint writes it, or None if the text cannot be a unit."""
    if unit == "K":  # a temperature; in "K-ft" it is the kip
        return None
    text = re.sub(r"\b([kKM])\*(N|Pa)\b", r"\1\2", _as_product(unit))  # typed as "k N" or "M Pa"
    text = "mrad" if text == "m*rad" else text
    text = re.sub(r"[A-Za-z]+", lambda word: (_SPELLINGS | _MASSES).get(word[0].lower(), word[0]), text)
    if re.search(r"\b(?![mN])[A-Za-z]\b", text):  # pint knows b as the barn, but in a header it is a symbol
        return None
    return re.sub(r"\btf\b", "tonneforce", text) if _SHAPE.fullmatch(text) else None


def _plain_factor(unit: str, kind: str, tonne_force: float) -> float | None:
    """For a unit without a power of ten. None if it is not a unit of this kind."""
    base, usual, size = KINDS[kind]
    text = _spelled(unit)
    if text in (base, usual):  # these need no pint, which is slow to start
        return 1.0 if text == base else size
    if text is None or text in _OF_ONE_KIND:
        return None
    if re.search(r"\btons?\b", text, re.IGNORECASE):
        raise ValueError(f"'{unit}' may be a metric, a short or a long ton. Write tf, and set `tf` to its value")
    registry = _registry(tonne_force if "tonneforce" in text else TONNE_FORCE)
    try:
        quantity = registry.Quantity(1.0, text)
        converted = float(quantity.to(base).magnitude)
    except Exception:  # pint raises many kinds of error for a name that it does not know
        return None
    if text in ("rad", "mrad") or (kind == "rotation" and text in ("percent", "permille")):
        return converted
    # In pint an angle has no dimension, so it would be accepted as a ratio.
    has_angle = "radian" in str(quantity.to_root_units().units)
    return converted if has_angle == (kind in ("angle", "rotation", "rotational_stiffness")) else None


def _power_of_ten(text: str) -> float:
    """The value of "x 1000", "10^-3", "/100" or "0.01"."""
    number = re.sub(r"^10\^?(?=[-+])|^10\^", "1e", re.sub(r"^[xX×*·/ ]+|(?<=1)[, ](?=000)", "", text))
    value = 1 / float(number[2:]) if number.startswith("1/") else float(number.replace(",", "."))
    return 1 / value if text.startswith("/") else value


def is_multiplier(text: str) -> bool:
    """Whether the text is only a factor, such as "x 1000" or "10^-3"."""
    match = _FACTOR_FIRST.fullmatch(normalised(text))
    return bool(match and not match[2])


@cache
def readings(unit: str, kind: str, tonne_force: float = TONNE_FORCE) -> tuple[float, ...]:
    """The factors to the library's unit that `unit` may mean. "N x 1000" has two: authors use it for kN and for mN."""
    text = normalised(unit.strip())
    powers = [1.0]
    if first := _FACTOR_FIRST.fullmatch(text):
        text, powers = first[2], [_power_of_ten(first[1])]
    elif last := _FACTOR_LAST.fullmatch(text):
        text, powers = last[1], [_power_of_ten(last[2]), 1 / _power_of_ten(last[2])]
    if kind in _SMALL_KINDS:
        powers = [min(powers[0], 1 / powers[0])]
    size = (None if KINDS[kind][0] else 1.0) if text in NO_UNIT else _plain_factor(text, kind, tonne_force)
    return () if size is None else tuple(power * size for power in powers)


def factor(unit: str, kind: str, tonne_force: float = TONNE_FORCE) -> float:
    """The factor from `unit` to the library's unit. Raises ValueError with a remedy."""
    found, usual = readings(unit, kind, tonne_force), KINDS[kind][1]
    if len(found) == 1:
        return found[0]
    if found:
        raise ValueError(
            f"'{unit}' may mean that the values are multiplied or divided by the factor. "
            f"Write the factor before the unit, as in [10^3 {usual}], or give a unit without a factor"
        )
    if unit.strip() in NO_UNIT:
        raise ValueError(f"no unit is given. Add one, as in the heading 'name [{usual}]' or the value '5 {usual}'")
    raise ValueError(f"'{unit.strip()}' is not a unit of {kind}. Use one such as {usual or '% or none'}")


@cache
def is_unit_of(unit: str, kind: str) -> bool:
    try:
        return unit.strip() not in NO_UNIT and bool(readings(unit, kind))
    except ValueError:
        return False


def same_unit(one: str, other: str, kind: str) -> bool:
    """Whether the two can mean the same, as "kN" and "N x 1000" can."""
    if not (is_unit_of(one, kind) and is_unit_of(other, kind)):
        return False
    return any(math.isclose(a, b) for a in readings(one, kind) for b in readings(other, kind))


def kind_of(unit: str) -> str | None:
    """The kind of quantity that a unit measures, or None if the text is not a unit."""
    return next((kind for kind in KINDS if kind not in OUTPUT_KINDS and is_unit_of(unit, kind)), None)


def meaning_taken(unit: str, tonne_force: float) -> str:
    """A note that says which force a unit of mass, such as kg, is taken as. Empty for any other unit."""
    for word in re.findall(r"[a-z]+", _as_product(normalised(unit)).lower()):
        if force := _MASSES.get(word):
            return f"'{word}' is taken as the {_MEANINGS[force]}, {factor(force, 'force', tonne_force):g} N"
    return ""
