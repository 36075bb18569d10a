"""The constants of fitted-joint. `make refit` writes this file."""

# fmt: off
# ruff: noqa: E501
VALUES = {"bending": 0.979, "far_row": 2.048, "knee": 0.861, "washer": 1.391, "panel": 0.002, "contact": 0.737}
# Of the 90 % prediction intervals, in ln γ.
HALF_WIDTHS = {"moment": 0.466, "plastic_moment": 0.471, "rotational_stiffness": 0.874}
# The fit without each programme. That programme's tests are compared with these.
WITHOUT = {
    "1970 Ostrander": {"bending": 0.963, "far_row": 2.009, "knee": 0.866, "washer": 1.546, "panel": 0.0, "contact": 0.711},
    "1975 Zoetemeijer": {"bending": 0.981, "far_row": 2.016, "knee": 0.859, "washer": 1.475, "panel": 0.0, "contact": 0.708},
    "1981 Bose": {"bending": 0.985, "far_row": 2.023, "knee": 0.876, "washer": 1.383, "panel": 0.0, "contact": 0.738},
    "1981 Mann": {"bending": 0.966, "far_row": 2.044, "knee": 0.86, "washer": 1.417, "panel": 0.003, "contact": 0.735},
    "1981 Phillips": {"bending": 0.936, "far_row": 2.053, "knee": 0.863, "washer": 1.553, "panel": 0.001, "contact": 0.719},
    "1981 Zoetemeijer": {"bending": 0.904, "far_row": 5.251, "knee": 0.865, "washer": 1.382, "panel": 0.007, "contact": 0.739},
    "1985 Hendrick": {"bending": 0.9, "far_row": 6.298, "knee": 0.854, "washer": 0.918, "panel": 0.0, "contact": 0.751},
    "1985 Tong": {"bending": 1.083, "far_row": 1.836, "knee": 0.845, "washer": 1.289, "panel": 0.0, "contact": 0.769},
    "1986 Zandonini": {"bending": 0.981, "far_row": 2.053, "knee": 0.849, "washer": 1.383, "panel": 0.0, "contact": 0.738},
    "1987 Davison": {"bending": 0.981, "far_row": 2.054, "knee": 0.865, "washer": 1.406, "panel": 0.003, "contact": 0.736},
    "1987 Prescott": {"bending": 0.912, "far_row": 6.299, "knee": 0.854, "washer": 1.447, "panel": 0.025, "contact": 0.705},
    "1994 Aggarwal": {"bending": 0.991, "far_row": 1.498, "knee": 0.859, "washer": 1.336, "panel": 0.0, "contact": 0.73},
    "1994 Anderson": {"bending": 0.978, "far_row": 2.05, "knee": 0.863, "washer": 1.354, "panel": 0.008, "contact": 0.769},
    "1996 Bernuzzi": {"bending": 0.979, "far_row": 2.049, "knee": 0.868, "washer": 1.373, "panel": 0.0, "contact": 0.724},
    "1996 Bose": {"bending": 0.971, "far_row": 2.057, "knee": 0.856, "washer": 1.356, "panel": 0.005, "contact": 0.748},
    "2001 Brown": {"bending": 0.978, "far_row": 2.054, "knee": 0.863, "washer": 1.37, "panel": 0.01, "contact": 0.76},
    "2004 da Silva": {"bending": 0.97, "far_row": 2.019, "knee": 0.856, "washer": 1.332, "panel": 0.0, "contact": 0.764},
    "2007 Coelho": {"bending": 0.996, "far_row": 2.057, "knee": 0.865, "washer": 1.382, "panel": 0.008, "contact": 0.76},
    "2007 Shi A": {"bending": 0.98, "far_row": 1.983, "knee": 0.849, "washer": 1.384, "panel": 0.0, "contact": 0.736},
    "2012 Shek": {"bending": 1.061, "far_row": 1.865, "knee": 0.86, "washer": 1.387, "panel": 0.0, "contact": 0.737},
    "2014 Prinz": {"bending": 0.979, "far_row": 2.055, "knee": 0.857, "washer": 1.389, "panel": 0.002, "contact": 0.739},
}
