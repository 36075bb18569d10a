"""What SRConED's monotonic tests say about the joint curves. `make refit` writes this file."""

from typing import Any

# The assumed eps_u, the rms of ln γ of the rotation since 1996, and eps_u without each earlier programme.
DUCTILITY: dict[str, Any] = {
    "francavilla-joint-curve": {
        "value": 0.084,
        "late_error": 0.919,
        "without": {
            "1970 Ostrander": 0.07,
            "1974 Zoetemeijer": 0.084,
            "1981 Phillips": 0.08,
            "1983 Srouji": 0.096,
            "1985 Hendrick": 0.086,
            "1985 Tong": 0.084,
            "1986 Jenkins": 0.084,
            "1987 Prescott": 0.082,
            "1989 Bond": 0.082,
            "1992 Aribert": 0.084,
            "1994 Anderson": 0.082,
            "1994 Aggarwal": 0.084,
        },
    },
    "piluso-joint-curve": {
        "value": 0.118,
        "late_error": 1.121,
        "without": {
            "1970 Ostrander": 0.084,
            "1974 Zoetemeijer": 0.114,
            "1981 Phillips": 0.116,
            "1983 Srouji": 0.138,
            "1985 Hendrick": 0.128,
            "1985 Tong": 0.124,
            "1986 Jenkins": 0.12,
            "1987 Prescott": 0.122,
            "1989 Bond": 0.122,
            "1992 Aribert": 0.118,
            "1994 Anderson": 0.114,
            "1994 Aggarwal": 0.116,
            "1995 Ren": 0.118,
        },
    },
}
# The number of tests, the mean γ and its CoV in %. For the rotation, only failures since 1996 count.
MEASURED = {
    "en1993-joint": {
        "moment": (184, 1.53, 28),
        "plastic_moment": (182, 1.09, 30),
        "rotational_stiffness": (142, 1.66, 93),
    },
    "en1993-joint-method2": {
        "moment": (184, 1.41, 25),
        "plastic_moment": (182, 1.01, 27),
        "rotational_stiffness": (142, 1.66, 93),
    },
    "francavilla-joint-curve": {
        "moment": (178, 1.15, 24),
        "rotational_stiffness": (140, 1.55, 88),
        "rotation": (39, 2.25, 58),
    },
    "piluso-joint-curve": {
        "moment": (178, 1.43, 33),
        "rotational_stiffness": (140, 3.54, 108),
        "rotation": (42, 2.93, 46),
    },
}
