"""The loads that `reliability.NAME.loads` can name. Each is written as a user would write their own."""

from typing import Any

_NBS = "NBS Special Publication 577, from memory"
_ASSUMED = "assumed, because EN 1990 gives no statistics"
_EUROPEAN_LOADS = {
    "permanent": {"distribution": "normal", "bias": 1.0, "cov": 0.10, "source": _ASSUMED},
    # The greatest imposed load in 50 years. Its characteristic value lies well above its mean.
    "variable": {"distribution": "gumbel", "bias": 0.6, "cov": 0.35, "source": _ASSUMED},
    "effect": {"distribution": "lognormal", "bias": 1.0, "cov": 0.10, "source": _ASSUMED},
}

LOAD_MODELS: dict[str, dict[str, Any]] = {
    "asce7": {
        "combinations": [(1.2, 1.6), (1.4, 0)],
        "source": "Commentary on AISC 360-22, B3; the factor 1.4 is from memory of ASCE 7",
        "permanent": {"distribution": "normal", "bias": 1.05, "cov": 0.10, "source": _NBS},
        "variable": {"distribution": "gumbel", "bias": 1.0, "cov": 0.25, "source": _NBS},
    },
    "en1990": {
        "combinations": [(1.35, 1.5)],
        "source": "EN 1990, Eq. 6.10, from a secondary source",
        **_EUROPEAN_LOADS,
    },
    "en1990-6.10ab": {
        "combinations": [(1.35, 0.7 * 1.5), (0.85 * 1.35, 1.5)],
        "source": "EN 1990, Eqs. 6.10a and 6.10b with ψ_0 = 0.7 and ξ = 0.85, from a secondary source",
        **_EUROPEAN_LOADS,
    },
}
