"""From the text of a formula to an expression. Python's parser finds the structure; nothing is run as Python."""

import ast
import keyword
import re
import unicodedata
import warnings

import numpy as np

from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.formula.expression import (
    CONSTANTS,
    FUNCTIONS,
    OF_ONE_VALUE,
    UNITS,
    Expression,
    Operation,
    names_in,
    value_of,
)

MOST_CHARACTERS = 1000
MOST_DEPTH = 60

_SIGNS = str.maketrans({"^": "**", "×": "*", "·": "*", "⋅": "*", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!="})
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_OTHER_SPELLINGS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "where": "if"}
_NUMBER = r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_UNIT = rf"(?:{'|'.join(UNITS)})\b"
_LAMBDA = "the name 'lambda' is reserved. Write λ or lam."
_TOO_DEEP = f"has more than {MOST_DEPTH} levels of operations. Give some parts a name under `let`."
# Each pattern finds a mistake that the parser would accept with another meaning, or would describe badly.
_MISTAKES = {
    r"(?<![\w.])\d+,\d+": "'{}' looks like a decimal comma. Write a decimal point, or put a space after the comma.",
    r"[\[\]{}]": "'{}' is not allowed. Use round brackets.",
    r"√": "'{}' is not allowed. Write sqrt(...).",
    r"°": "'{}' is not allowed. Write an angle in degrees as radians(30).",
    r"[^\w .,+\-*/()<>=!]": "'{}' is not allowed in a formula. See docs/formulas.md.",
    r"(?<![<>=!])=(?!=)": "'{}' is not allowed. Write only the right side of the equation; to compare, write ==.",
    r"\blambda\b": _LAMBDA,
}


def _as_python(text: str) -> str:
    """`^` is replaced before parsing, because Python would give it a lower precedence than `+`."""
    text = " ".join(text.split()).translate(_SIGNS)
    text = re.sub("[⁰¹²³⁴-⁹]+", lambda raised: f"**{unicodedata.normalize('NFKC', raised[0])} ", text)
    for pattern, problem in _MISTAKES.items():
        if found := re.search(pattern, text):
            raise InputError(problem.format(found[0]))
    text = re.sub(r"\bπ\b", "pi", text)
    # A unit stays with its number, as in x / 2 mm. Its power, as in 10 mm^-2, must never reach the number.
    text = re.sub(rf"(?<!\*\*)({_NUMBER}) ?({_UNIT}(?:\*\*\d)?)(?![\d.]| ?\*\*)", r"(\1*\2)", text)
    text = re.sub(rf"({_NUMBER}) ?({_UNIT})", r"\1*\2", text)
    # Where a value must follow, `if` is the function. `IF` is not a keyword, so the parser takes it as a name.
    return re.sub(r"(^|(?<=[-+*/(,<>=])|(?<=\belse)) ?if ?(?=\()", " IF", text).strip()


def _depth(tree: ast.expr) -> int:
    """Level by level, because a recursion would fail on just the trees that are to be refused."""
    depth, level = 0, [tree]
    while level:
        depth += 1
        level = [child for node in level for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
    return depth


def _tree(text: str) -> ast.expr:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"is longer than {MOST_CHARACTERS} characters. Give some parts a name under `let`.")
    if text.count("(") != text.count(")"):
        raise InputError(f"the brackets in '{text}' do not match. If the formula has a comma, put it in quotes.")
    try:
        with warnings.catch_warnings(action="ignore"):  # they would be about Python, not about the formula
            tree = ast.parse(_as_python(text), mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None
    except SyntaxError as error:
        if "nested" in error.msg:
            raise InputError(_TOO_DEEP) from None
        raise InputError(
            f"cannot read '{text}'. Write * between all factors, as in 2 * m. A number can have only the unit "
            f"{' or '.join(UNITS)}."
        ) from None
    if _depth(tree) > MOST_DEPTH:
        raise InputError(_TOO_DEEP)
    return tree


def _shown(node: ast.expr) -> str:
    return ast.unparse(node).replace(" ** ", "^")


def _condition(node: ast.expr) -> Expression:
    match node:
        case ast.BoolOp(junction, parts):
            word = "and" if isinstance(junction, ast.And) else "or"
            return Operation(word, tuple(_condition(part) for part in parts))
        case ast.UnaryOp(ast.Not(), part):
            return Operation("not", (_condition(part),))
        case ast.Compare(first, operators, others) if all(type(operator) in _COMPARISONS for operator in operators):
            # The middle of a < b < c is used twice, so chains inside chains would double the work with each level.
            if any(isinstance(inner, ast.Compare) for side in others[:-1] for inner in ast.walk(side)):
                raise InputError("the middle of a < b < c cannot hold a condition. Give it a name under `let`.")
            sides = [_number(side) for side in (first, *others)]
            pairs = []
            for operator, left, right in zip(operators, sides, sides[1:], strict=False):
                sign = _COMPARISONS[type(operator)]
                is_equal = Operation("==", (left, right))
                pairs.append(Operation("not", (is_equal,)) if sign == "!=" else Operation(sign, (left, right)))
            return pairs[0] if len(pairs) == 1 else Operation("and", tuple(pairs))
    raise InputError(f"'{_shown(node)}' is not a condition. Write a comparison, such as t_f <= 40.")


def _call(written: str, arguments: list[ast.expr]) -> Operation:
    name = _OTHER_SPELLINGS.get(written.lower(), written.lower())
    if name == "log":
        raise InputError("'log' can mean two things. Write ln or log10.")
    if name not in FUNCTIONS:
        raise InputError(
            f"unknown function '{written}'. For a product, write {written} * (...). {suggest(name, FUNCTIONS)}"
        )
    if name == "if":
        if len(arguments) != 3:
            raise InputError("'if' takes three values: if(condition, value if true, value if false).")
        condition, *branches = arguments
        return Operation("if", (_condition(condition), *(_number(part) for part in branches)))
    if name in OF_ONE_VALUE and len(arguments) != 1:
        raise InputError(f"'{written}' takes one value, not {len(arguments)}.")
    if name not in OF_ONE_VALUE and len(arguments) < 2:
        raise InputError(f"'{written}' takes two or more values, with commas between.")
    return Operation(name, tuple(_number(argument) for argument in arguments))


def _allowed(node: ast.expr) -> Expression:
    """This is the whole list of what a formula may contain."""
    match node:
        case ast.Constant(int() | float() as value) if not isinstance(value, bool):
            return float(str(value))  # by way of text, a huge integer becomes inf instead of raising an error
        case ast.Name(name):
            return name
        case ast.UnaryOp(ast.UAdd(), part):
            return _number(part)
        case ast.UnaryOp(ast.USub(), part):
            return Operation("negative", (_number(part),))
        case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
            return Operation(_ARITHMETIC[type(operator)], (_number(left), _number(right)))
        case ast.IfExp(condition, if_true, if_false):
            return _call("if", [condition, if_true, if_false])
        case ast.Call(ast.Name(name), arguments, []):
            return _call(name, arguments)
        case ast.Call(ast.Constant() | ast.BinOp() | ast.Call()):
            raise InputError(f"a * is missing before a bracket in '{_shown(node)}'.")
        case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
            raise InputError(f"'{_shown(node)}' is a condition, but a number is needed. Write if(condition, a, b).")
    raise InputError(f"'{_shown(node)}' is not allowed in a formula. See docs/formulas.md.")


def _number(node: ast.expr) -> Expression:
    expression = _allowed(node)
    if expression != "inf" and not names_in(expression):
        with np.errstate(all="ignore"):
            if not np.isfinite(value_of(expression, {})):
                raise InputError(f"'{_shown(node)}' is not a finite number.")
    return expression


def parse_formula(text: str) -> Expression:
    """Raises InputError, with a message that continues the place of the formula."""
    return _number(_tree(text))


def parse_condition(text: str) -> Expression:
    return _condition(_tree(text))


def why_not_a_name(name: str) -> str:
    """Empty if a formula can use this name for a value."""
    if name == "lambda":
        return _LAMBDA
    if keyword.iskeyword(name) or name in (*CONSTANTS, "π", *FUNCTIONS):
        return f"the name '{name}' is reserved. Choose another."
    # The parser replaces some letters by others that look alike, so a name with such a letter would never be found.
    if not (name.isidentifier() and name[0].isalpha() and unicodedata.is_normalized("NFKC", name)):
        return f"'{name}' cannot be a name. Start with a letter, and use only plain letters, digits and '_'."
    return ""
