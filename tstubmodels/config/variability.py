"""How much the inputs of a model vary in practice: the default values of `statistics.variables`."""

from typing import Any

_ANNEX_E = "EN 1993-1-1:2022 Annex E, from memory"
_SEISMIC = "bias: AISC Seismic Provisions (2002), Table I-6-1, secondary source; CoV: JCSS Probabilistic Model Code"
_NO_OVERSTRENGTH = "no overstrength, because the grade is not known or not listed"
_STRONG = ("S500", "S550", "S620", "S690", "S960")


def _entry(cov: float, bias: float, source: str) -> dict[str, Any]:
    return {"cov": cov, "bias": bias, "source": source}


def _for(grades: tuple[str, ...], cov: float, bias: float, source: str) -> dict[str, Any]:
    return dict.fromkeys(grades, _entry(cov, bias, source))


DEFAULTS: dict[str, dict[str, Any]] = {
    "f_y": _entry(0.07, 1, f"CoV: JCSS Probabilistic Model Code; {_NO_OVERSTRENGTH}")
    | {
        "grades": _for(("S235", "S275"), 0.055, 1.25, _ANNEX_E)
        | _for(("S355", "S420"), 0.05, 1.2, _ANNEX_E)
        | _for(("S460",), 0.045, 1.15, _ANNEX_E)
        | _for(_STRONG, 0.035, 1.1, _ANNEX_E)
        | _for(("A36",), 0.07, 1.5, _SEISMIC)
        | _for(("A36 plate", "A992", "A572-50"), 0.07, 1.1, _SEISMIC)
        | _for(("1.4003",), 0.05, 1.2, "a thesis on ferritic stainless steel, from a secondary source")
    },
    "f_u": _entry(0.04, 1, f"CoV: JCSS Probabilistic Model Code; {_NO_OVERSTRENGTH}")
    | {
        "grades": _for(("S235", "S275"), 0.04, 1.2, _ANNEX_E)
        | _for(("S355", "S420"), 0.04, 1.15, _ANNEX_E)
        | _for(("S460",), 0.035, 1.1, _ANNEX_E)
        | _for(_STRONG, 0.035, 1.1, _ANNEX_E)
    },
    "f_ub": _entry(0.07, 1, f"CoV: as for class 8.8; {_NO_OVERSTRENGTH}")
    | {
        "grades": _for(("8.8",), 0.07, 1.13, "Francavilla et al. (2016)")
        | _for(("10.9",), 0.02, 1.034, "Francavilla et al. (2016)")
        | _for(("A325",), 0.07, 1.2, "Fisher et al. (1978), from memory")
        | _for(("A490",), 0.02, 1.07, "Fisher et al. (1978), from memory")
    },
    "t_f": _entry(0.025, 0.98, _ANNEX_E),
    "t_w": _entry(0.025, 1, _ANNEX_E),
}

# Up to release 0.3.0, each new config had these values of S235 and class 8.8, for every grade that it did not list.
_JCSS = "CoV: JCSS Probabilistic Model Code, part 3; bias: EN 1993-1-1:2022 Annex E"
FORMERLY_SHIPPED = {
    (0.055, 1.25, "EN 1993-1-1:2022 Annex E, S235 and S275, from memory; the JCSS Model Code has a CoV of 0.07"),
    (0.04, 1.2, f"{_JCSS}, from memory"),
    (0.04, 1.2, f"{_JCSS}, S235 and S275, from memory"),
    (0.07, 1.13, "Francavilla et al. (2016), class 8.8"),
}
