"""What a formula means, what is refused, and how it is printed."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tstubmodels.core.errors import InputError
from tstubmodels.core.formula.expression import value_of
from tstubmodels.core.formula.parsing import parse_formula
from tstubmodels.core.formula.printing import printed, symbol_of
from tstubmodels.report.sheets.symbols import typeset


def value(text, **values):
    with np.errstate(all="ignore"):
        return value_of(parse_formula(text), {"a": 2, "b": 3, "c": 5} | values)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b^2 * c", 47),
        ("-b^2", -9),
        ("a^b^a", 512),
        ("a^-1", 0.5),
        ("c / a * b", 7.5),
        ("c − a × b² · 2", -31),
        ("MIN(c, b, 4) + max(a, 1)", 5),
        ("sqrt(b^2 + 4^2) + abs(a - c)", 8),
        ("ln(exp(a)) + log10(1e3)", 5),
        ("sin(π / 6) + cos(radians(60)) + degrees(arctan(1))", 46),
        ("if(a < b, 1, 2) + 10 * if (a > b, 1, 2)", 21),
        ("1 if (a > b) else if(a ≤ 2, 7, 8)", 7),
        ("if(a < c < b, 1, 0)", 0),
        ("if(a != b and not (a == 2 or b > c), 1, 0)", 0),
        ("if(a < 0 and ln(-a) > 1, 1, 2)", 2),
        ("min(c, if(a > b, 1, inf))", 5),
        ("10 mm^2 + 10 mm^-2 + 10 mm^(1/2) + 10 mm^2.5 + 10 mm^20", 50),
        ("c / 2 mm + a^3 MPa", 10.5),
        ("a +\n  b", 5),
    ],
)
def test_the_value(text, expected):
    assert value(text) == approx(expected)


@pytest.mark.parametrize("text", ["if(sqrt(-a) > 1, 1, 2)", "if(not sqrt(-a) > 1, 1, 2)", "min(1, ln(-a))", "(-a)^0.5"])
def test_an_undefined_value_never_becomes_a_number(text):
    assert math.isnan(value(text))


def test_each_case_takes_its_own_branch():
    assert value("if(a > 0, sqrt(a), 0)", a=np.array([4, -4])).tolist() == [2, 0]


def test_whole_numbers_do_not_wrap_around():
    assert value("a^b", a=np.array([100], dtype=np.int8), b=np.int8(20)) == approx([1e40])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min(1,25 * a, b)", "decimal comma"),
        ("2 a", "Write \\* between"),
        ("2(a + b)", "a \\* is missing"),
        ("(a)(b + c)", "unknown function 'a'"),
        ("min(a", "put it in quotes"),
        ("sqr(a)", "Did you mean 'sqrt'"),
        ("log(a)", "ln or log10"),
        ("sqrt(a, b)", "takes one value"),
        ("min(a)", "two or more"),
        ("if(a > b, 1)", "three values"),
        ("if(a, 1, 2)", "not a condition"),
        ("(a > b) * c", "a number is needed"),
        ("F = a * b", "only the right side"),
        ("a # + b", "not allowed"),
        ("[a + b] * c", "round brackets"),
        ("lambda * a", "Write λ"),
        *((text, "not allowed") for text in ("a.real", "a // b", "a % b", "'a'", "1j", "True", "a, b", "min(*a, b)")),
        ("open(a)", "unknown function"),
        ("9**9**9", "not a finite number"),
        ("a * 1/0^2 + 1/0", "not a finite number"),
        ("9" * 400, "not a finite number"),
        ("(" * 400 + "a" + ")" * 400, "levels"),
        ("-" * 900 + "a", "levels"),
        ("a+" * 400 + "a", "levels"),
        ("a+" * 600 + "a", "longer than"),
        ("if(0 < " * 20 + "a" + " < 1, 1, 0)" * 20, "the middle of"),
        ("", "cannot read"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_formula(text)


@given(st.lists(st.sampled_from([*"ab019.e+-*/^(),<=> _²", "if", "min", " else ", "mm"])).map("".join))
def test_any_text_is_read_or_refused(text):
    try:
        parse_formula(text)
    except InputError as error:
        assert error.messages


def _joined(parts):
    (left, x), sign, (right, y) = parts
    return f"({left}) {sign} ({right})", {"+": x + y, "-": x - y, "*": x * y, "/": x / (y or math.nan)}[sign]


WITH_VALUES = st.recursive(
    st.sampled_from([("a", 2.0), ("b", 3.0), ("c", 5.0)]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*/"), inner).map(_joined),
        inner.map(lambda part: (f"-({part[0]})", -part[1])),
        inner.map(lambda part: (f"({part[0]})^2", part[1] * part[1])),
    ),
    max_leaves=8,
).filter(lambda case: math.isfinite(case[1]))


@given(WITH_VALUES)
def test_the_printed_formula_keeps_the_brackets_that_matter(case):
    text, expected = case
    assert value(text) == approx(expected)
    assert value(printed(parse_formula(text))) == approx(expected)


def test_a_quotient_before_a_factor_keeps_its_brackets():
    """A sheet leaves out the ×, and a / b c would be read as a / (b c)."""
    assert printed(parse_formula("a / b * c")) == "(a / b) × c"


def test_symbols_and_powers_are_typeset():
    text = printed(parse_formula("gamma_M0 * (l_eff_1 / m)^(k_1 * (p + 1)) / t_f^2"), symbol_of)
    expected = "γ[M0] × (l[eff,1] / m){k[1] × (p + 1)} / t[f]{2}"
    assert typeset(text, str, "%s", "[%s]", "{%s}") == expected
