"""The dimension of an expression, and the places where its dimensions do not fit."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tstubmodels.core.formula.expression import COMPARISONS, CONSTANTS, OPERATIONS, Expression, Operation
from tstubmodels.core.formula.printing import printed

Powers = tuple[float, float]  # of N and of mm
NONE: Powers = (0, 0)
# A value is shown as the first kind that has its powers.
POWERS: dict[str, Powers] = {
    "ratio": NONE, "length": (0, 1), "area": (0, 2), "section_modulus": (0, 3), "second_moment": (0, 4),
    "force": (1, 0), "stress": (1, -2), "moment": (1, 1), "stiffness": (1, -1), "rotational_stiffness": (1, 1),
}  # fmt: skip
_TOLERANCE = 0.02  # so that a power of 0.33 counts as a cube root


class Dimension(NamedTuple):
    powers: Powers | None  # None after a misfit, so that one mistake gives one warning
    # The value, if it consists only of numbers and options. Such a value takes the unit of what it is added to.
    number: float | None = None
    is_in_degrees: bool = False


_UNKNOWN = Dimension(None)


def of_kind(kind: str) -> Dimension:
    return Dimension(POWERS.get(kind, NONE), is_in_degrees=kind == "angle")


def are_alike(first: Powers, second: Powers) -> bool:
    return all(abs(a - b) <= _TOLERANCE for a, b in zip(first, second, strict=True))


def kind_of(powers: Powers | None) -> str | None:
    return next((kind for kind, own in POWERS.items() if powers is not None and are_alike(powers, own)), None)


def in_units(powers: Powers) -> str:
    """It continues the sentence "m is ..."."""
    if are_alike(powers, NONE):
        return "a pure number"
    if are_alike(powers, POWERS["stress"]):
        return "in MPa"
    units = zip(("N", "mm"), powers, strict=True)
    return "in " + "·".join(unit if power == 1 else f"{unit}^{power:.3g}" for unit, power in units if power)


def _common(whole: Operation, parts: Sequence[Expression], found: Sequence[Dimension], misfits: list[str]) -> Dimension:
    """Of values that are added, compared or chosen between."""
    stated = [(part, own.powers) for part, own in zip(parts, found, strict=True) if own.number is None]
    known = [(part, powers) for part, powers in stated if powers is not None]
    if len(known) < len(stated):
        return _UNKNOWN
    if not known:  # a choice between numbers is as free of a unit as they are
        return Dimension(NONE, math.nan)
    first, powers = known[0]
    for other, others in known[1:]:
        if not are_alike(powers, others):
            sides = f"{printed(first)} is {in_units(powers)}, but {printed(other)} is {in_units(others)}"
            misfits.append(f"in '{printed(whole)}', {sides}")
            return _UNKNOWN
    return Dimension(powers, is_in_degrees=any(own.is_in_degrees for own in found))


def _is_a_strength(number: float) -> bool:
    """Other numbers that divide a stress are factors, as in f_y / 1.25, E / 100 and E / 1000."""
    return number > 200 and number != 1000


def _product(operator: str, left: Dimension, right: Dimension) -> Dimension:
    assert left.powers is not None and right.powers is not None
    is_in_degrees = False
    for value, other in ((left, right), (right, left)):
        if other.number is not None:
            if operator == "/" and value.powers == POWERS["stress"] and _is_a_strength(other.number):
                return Dimension(NONE)  # as in 235 / f_y, which the standards write without a unit
            is_in_degrees |= value.is_in_degrees and 0.1 <= abs(other.number) <= 10  # angle / 2, but not angle / 180
    sign = 1 if operator == "*" else -1
    return Dimension(
        (left.powers[0] + sign * right.powers[0], left.powers[1] + sign * right.powers[1]), None, is_in_degrees
    )


def _power(whole: Operation, base: Powers, exponent: float | None, misfits: list[str]) -> Dimension:
    if are_alike(base, NONE):
        return Dimension(NONE)
    if exponent is None or not math.isfinite(exponent):
        misfits.append(f"in '{printed(whole)}', the exponent varies, but the base is {in_units(base)}")
        return _UNKNOWN
    return Dimension((base[0] * exponent, base[1] * exponent))


def _of_operation(whole: Operation, found: list[Dimension], misfits: list[str]) -> Dimension:
    operator, parts = whole
    first, last = found[0], found[-1]
    if operator == "if":
        return _common(whole, parts[1:], found[1:], misfits)
    if operator in ("sin", "cos", "tan") and (first.is_in_degrees or abs(first.number or 0) > 2 * math.pi):
        misfits.append(
            f"{operator} takes radians, but {printed(parts[0])} seems to be in degrees. Put it in radians(...)"
        )
    if all(own.number is not None for own in found):
        with np.errstate(all="ignore"):
            return Dimension(NONE, float(OPERATIONS[operator](*(np.float64(own.number) for own in found))))
    if operator in ("+", "-", "min", "max", "abs", "negative", *COMPARISONS):
        return _common(whole, parts, found, misfits)
    if operator in ("and", "or", "not") or first.powers is None or last.powers is None:
        return _UNKNOWN
    if operator in ("*", "/"):
        return _product(operator, first, last)
    if operator == "sqrt":
        return _power(whole, first.powers, 0.5, misfits)
    if not are_alike(last.powers, NONE):  # an exponent, or the argument of a function such as ln
        misfits.append(
            f"in '{printed(whole)}', {printed(parts[-1])} must be a pure number, but is {in_units(last.powers)}"
        )
        return _UNKNOWN
    if operator == "^":
        return _power(whole, first.powers, last.number, misfits)
    return Dimension(NONE, is_in_degrees=operator == "degrees")


def dimension_of(expression: Expression, known: Mapping[str, Dimension], misfits: list[str]) -> Dimension:
    """Adds a sentence to `misfits` for each operation whose parts do not fit."""
    match expression:
        case Operation(_, parts):
            return _of_operation(expression, [dimension_of(part, known, misfits) for part in parts], misfits)
        case "mm":
            return of_kind("length")
        case "MPa":
            return of_kind("stress")
        case str(name):
            return Dimension(NONE, CONSTANTS[name]) if name in CONSTANTS else known[name]
    return Dimension(NONE, expression)
