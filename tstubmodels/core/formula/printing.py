"""An expression as it is written on paper."""

from collections.abc import Callable

from tstubmodels.core.formula.expression import COMPARISONS, CONSTANTS, UNITS, Expression, Operation

_GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "eps": "ε", "epsilon": "ε", "zeta": "ζ", "eta": "η",
    "theta": "θ", "kappa": "κ", "lam": "λ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "rho": "ρ", "sigma": "σ",
    "tau": "τ", "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Delta": "Δ",
}  # fmt: skip
_SIGNS = {"*": "×", "-": "−", "<=": "≤", ">=": "≥", "==": "=", "pi": "π", "inf": "∞"}
# How tightly each operator binds. A part that binds less tightly than its place requires gets brackets.
_CHOICE, _LOGIC, _COMPARISON, _SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(8)
_BINDING = {"if": _CHOICE, "and": _LOGIC, "or": _LOGIC, "not": _LOGIC, "+": _SUM, "-": _SUM, "negative": _SUM}
_BINDING |= {"/": _QUOTIENT, "*": _PRODUCT, "^": _POWER} | dict.fromkeys(COMPARISONS, _COMPARISON)


def symbol_of(name: str) -> str:
    """`gamma_M0` is γ_M0, `l_eff_1` is l_eff,1 and `sum_B_u` is ΣB_u."""
    letter, *subscripts = filter(None, name.split("_"))
    if letter == "sum" and subscripts:
        return "Σ" + symbol_of("_".join(subscripts))
    if len(letter) > 1 and letter not in _GREEK:  # a word, as in threads_in_shear
        return name
    return _GREEK.get(letter, letter) + ("_" + ",".join(subscripts) if subscripts else "")


def printed(expression: Expression, show: Callable[[str], str] = str) -> str:
    """`show` gives the text for a name."""

    def part(inner: Expression, least: int = _CHOICE) -> str:
        binding = _BINDING.get(inner.operator, _ATOM) if isinstance(inner, Operation) else _ATOM
        return printed(inner, show) if binding >= least else f"({printed(inner, show)})"

    match expression:
        case str(name):
            return _SIGNS.get(name, name) if name in CONSTANTS else show(name)
        case Operation("*", (float() as number, str(unit) | Operation("^", (str(unit), _)) as whole)) if unit in UNITS:
            return f"{part(number)} {part(whole)}"
        case Operation("*", (left, right)):  # a / b × c gets brackets, because a sheet leaves out the ×
            return f"{part(left, _PRODUCT)} × {part(right, _PRODUCT)}"
        case Operation("/", (left, right)):
            return f"{part(left, _PRODUCT)} / {part(right, _POWER)}"
        case Operation("+" | "-" as sign, (left, right)):
            return f"{part(left, _SUM)} {_SIGNS.get(sign, sign)} {part(right, _QUOTIENT)}"
        case Operation("^", (base, exponent)):
            is_plain = isinstance(exponent, float) and "e" not in part(exponent)
            return f"{part(base, _ATOM)}^" + (part(exponent) if is_plain else f"({part(exponent)})")
        case Operation("negative", (inner,)):
            return f"−{part(inner, _QUOTIENT)}"
        case Operation("if", (condition, if_true, if_false)):
            return f"{part(if_true, _SUM)} if {part(condition)}, else {part(if_false)}"
        case Operation("and" | "or" as word, parts):
            return f" {word} ".join(part(inner, _COMPARISON) for inner in parts)
        case Operation("not", (inner,)):
            return f"not ({part(inner)})"
        case Operation(sign, (left, right)) if sign in COMPARISONS:
            return f"{part(left, _SUM)} {_SIGNS.get(sign, sign)} {part(right, _SUM)}"
        case Operation(function, parts):
            return f"{'√' if function == 'sqrt' else function}({', '.join(part(inner, _SUM) for inner in parts)})"
    return f"{expression:.15g}"
