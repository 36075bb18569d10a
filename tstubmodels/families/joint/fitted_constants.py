"""The constants of fitted-joint. `make refit` writes this file."""

# fmt: off
# ruff: noqa: E501
VALUES = {"bending": 0.826, "far_row": 5.247, "knee": 0.869, "far_row_at_knee": 1.519, "washer": 1.383, "panel": 0.0, "contact": 0.738}
# Of the 90 % prediction intervals, in ln γ.
HALF_WIDTHS = {"moment": 0.426, "plastic_moment": 0.476, "rotational_stiffness": 0.871}
# The fit without each programme. That programme's tests are compared with these.
WITHOUT = {
    "1970 Ostrander": {"bending": 0.811, "far_row": 5.255, "knee": 0.882, "far_row_at_knee": 0.867, "washer": 1.506, "panel": 0.0, "contact": 0.715},
    "1975 Zoetemeijer": {"bending": 0.825, "far_row": 5.237, "knee": 0.868, "far_row_at_knee": 1.449, "washer": 1.475, "panel": 0.001, "contact": 0.708},
    "1981 Bose": {"bending": 0.834, "far_row": 5.259, "knee": 0.886, "far_row_at_knee": 1.462, "washer": 1.383, "panel": 0.001, "contact": 0.738},
    "1981 Mann": {"bending": 0.824, "far_row": 5.235, "knee": 0.866, "far_row_at_knee": 1.486, "washer": 1.383, "panel": 0.002, "contact": 0.738},
    "1981 Phillips": {"bending": 0.796, "far_row": 4.733, "knee": 0.859, "far_row_at_knee": 1.47, "washer": 1.547, "panel": 0.0, "contact": 0.719},
    "1981 Zoetemeijer": {"bending": 0.825, "far_row": 5.253, "knee": 0.85, "far_row_at_knee": 2.873, "washer": 1.383, "panel": 0.001, "contact": 0.738},
    "1985 Hendrick": {"bending": 0.816, "far_row": 5.263, "knee": 0.872, "far_row_at_knee": 1.511, "washer": 0.936, "panel": 0.0, "contact": 0.75},
    "1985 Tong": {"bending": 0.88, "far_row": 8.3, "knee": 0.877, "far_row_at_knee": 1.507, "washer": 1.289, "panel": 0.0, "contact": 0.769},
    "1986 Zandonini": {"bending": 0.831, "far_row": 5.251, "knee": 0.858, "far_row_at_knee": 1.454, "washer": 1.383, "panel": 0.0, "contact": 0.738},
    "1987 Davison": {"bending": 0.826, "far_row": 5.248, "knee": 0.873, "far_row_at_knee": 1.522, "washer": 1.383, "panel": 0.0, "contact": 0.738},
    "1987 Prescott": {"bending": 0.832, "far_row": 5.25, "knee": 0.876, "far_row_at_knee": 1.485, "washer": 1.445, "panel": 0.012, "contact": 0.703},
    "1994 Aggarwal": {"bending": 0.815, "far_row": 5.255, "knee": 0.867, "far_row_at_knee": 1.107, "washer": 1.336, "panel": 0.0, "contact": 0.73},
    "1994 Anderson": {"bending": 0.825, "far_row": 5.255, "knee": 0.87, "far_row_at_knee": 1.518, "washer": 1.354, "panel": 0.0, "contact": 0.768},
    "1996 Bernuzzi": {"bending": 0.826, "far_row": 5.262, "knee": 0.875, "far_row_at_knee": 1.536, "washer": 1.346, "panel": 0.0, "contact": 0.727},
    "1996 Bose": {"bending": 0.818, "far_row": 5.252, "knee": 0.86, "far_row_at_knee": 1.562, "washer": 1.348, "panel": 0.0, "contact": 0.748},
    "2001 Brown": {"bending": 0.824, "far_row": 5.254, "knee": 0.871, "far_row_at_knee": 1.513, "washer": 1.365, "panel": 0.0, "contact": 0.759},
    "2004 da Silva": {"bending": 0.821, "far_row": 5.25, "knee": 0.864, "far_row_at_knee": 1.457, "washer": 1.328, "panel": 0.001, "contact": 0.765},
    "2007 Coelho": {"bending": 0.823, "far_row": 5.257, "knee": 0.875, "far_row_at_knee": 1.575, "washer": 1.376, "panel": 0.001, "contact": 0.76},
    "2007 Shi A": {"bending": 0.82, "far_row": 5.265, "knee": 0.856, "far_row_at_knee": 1.481, "washer": 1.383, "panel": 0.001, "contact": 0.736},
    "2012 Shek": {"bending": 0.867, "far_row": 5.245, "knee": 0.889, "far_row_at_knee": 1.458, "washer": 1.384, "panel": 0.001, "contact": 0.738},
    "2014 Prinz": {"bending": 0.823, "far_row": 5.253, "knee": 0.864, "far_row_at_knee": 1.538, "washer": 1.381, "panel": 0.0, "contact": 0.74},
}
