"""A root search whose loop is written by the caller, so that compiled code can put one search inside another."""

from typing import NamedTuple

from tstubmodels.core.compiled import compiler

kernel = compiler()
TOLERANCE = 1e-10
MOST_STEPS = 100


class Bracket(NamedTuple):
    """Chandrupatla's root search. The root lies between a and b; x is the next point, or the answer."""

    a: float
    f_a: float
    b: float
    f_b: float
    x: float
    done: bool


@kernel
def start_search(a: float, f_a: float, b: float, f_b: float) -> Bracket:
    return Bracket(a, f_a, b, f_b, 0.5 * (a + b), False)


@kernel
def narrow(old: Bracket, f_x: float) -> Bracket:
    a, f_a = old.x, f_x
    if (f_x > 0) == (old.f_a > 0):
        b, f_b, c, f_c = old.b, old.f_b, old.a, old.f_a
    else:
        b, f_b, c, f_c = old.a, old.f_a, old.b, old.f_b
    least_step = TOLERANCE * abs(a) / abs(b - a)
    if least_step > 0.5 or f_a == 0:
        return Bracket(a, f_a, b, f_b, a, True)
    xi, phi = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
    step = 0.5
    if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:  # inverse quadratic interpolation is safe
        step = f_a / (f_b - f_a) * f_c / (f_b - f_c) + (c - a) / (b - a) * f_a / (f_c - f_a) * f_b / (f_c - f_b)
    return Bracket(a, f_a, b, f_b, a + min(max(step, least_step), 1 - least_step) * (b - a), False)
