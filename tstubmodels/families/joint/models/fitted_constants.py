"""The constants of fitted-joint. `make refit` writes this file."""

# fmt: off
# ruff: noqa: E501
VALUES = {"bending": 0.829, "far_row": 4.66, "knee": 0.871, "far_row_at_knee": 1.585, "washer": 2.129, "panel": 0.0, "contact": 0.75}
# Of the 90 % prediction intervals, in ln γ.
HALF_WIDTHS = {"moment": 0.419, "plastic_moment": 0.459, "rotational_stiffness": 0.895}
# The fit without each programme. That programme's tests are compared with these.
_FOLDS = [
    (["1970 Ostrander"], {"bending": 0.813, "far_row": 5.117, "knee": 0.875, "far_row_at_knee": 0.998, "washer": 2.174, "panel": 0.0, "contact": 0.735}),
    (["1974 Zoetemeijer"], {"bending": 0.829, "far_row": 4.684, "knee": 0.853, "far_row_at_knee": 1.831, "washer": 2.212, "panel": 0.108, "contact": 0.741}),
    (["1975 Zoetemeijer"], {"bending": 0.829, "far_row": 4.705, "knee": 0.868, "far_row_at_knee": 1.604, "washer": 2.306, "panel": 0.0, "contact": 0.716}),
    (["1981 Phillips"], {"bending": 0.822, "far_row": 4.609, "knee": 0.864, "far_row_at_knee": 1.662, "washer": 2.143, "panel": 0.0, "contact": 0.749}),
    (["1981 Bose"], {"bending": 0.829, "far_row": 4.974, "knee": 0.875, "far_row_at_knee": 1.53, "washer": 2.127, "panel": 0.0, "contact": 0.75}),
    (["1981 Zoetemeijer"], {"bending": 0.829, "far_row": 4.718, "knee": 0.88, "far_row_at_knee": 2.165, "washer": 2.127, "panel": 0.0, "contact": 0.75}),
    (["1981 Morris"], {"bending": 0.805, "far_row": 5.245, "knee": 0.858, "far_row_at_knee": 1.816, "washer": 2.128, "panel": 0.0, "contact": 0.75}),
    (["1981 Mann"], {"bending": 0.83, "far_row": 4.911, "knee": 0.869, "far_row_at_knee": 1.599, "washer": 2.127, "panel": 0.0, "contact": 0.75}),
    (["1983 Srouji"], {"bending": 0.848, "far_row": 5.251, "knee": 0.887, "far_row_at_knee": 1.357, "washer": 1.802, "panel": 0.0, "contact": 0.73}),
    (["1985 Hendrick"], {"bending": 0.817, "far_row": 4.698, "knee": 0.875, "far_row_at_knee": 1.542, "washer": 2.137, "panel": 0.0, "contact": 0.746}),
    (["1985 Tong"], {"bending": 0.846, "far_row": 5.251, "knee": 0.877, "far_row_at_knee": 1.555, "washer": 2.058, "panel": 0.04, "contact": 0.775}),
    (["1986 Jenkins"], {"bending": 0.829, "far_row": 4.699, "knee": 0.871, "far_row_at_knee": 1.588, "washer": 2.119, "panel": 0.003, "contact": 0.755}),
    (["1986 Zandonini"], {"bending": 0.828, "far_row": 4.663, "knee": 0.87, "far_row_at_knee": 1.47, "washer": 2.127, "panel": 0.0, "contact": 0.75}),
    (["1987 Prescott"], {"bending": 0.83, "far_row": 4.664, "knee": 0.877, "far_row_at_knee": 1.497, "washer": 2.095, "panel": 0.205, "contact": 0.761}),
    (["1987 Chakrabarti"], {"bending": 0.829, "far_row": 4.659, "knee": 0.871, "far_row_at_knee": 1.589, "washer": 2.129, "panel": 0.0, "contact": 0.75}),
    (["1989 Bond"], {"bending": 0.839, "far_row": 4.629, "knee": 0.883, "far_row_at_knee": 1.395, "washer": 2.272, "panel": 0.0, "contact": 0.739}),
    (["1992 Aribert"], {"bending": 0.828, "far_row": 4.587, "knee": 0.87, "far_row_at_knee": 1.594, "washer": 2.115, "panel": 0.005, "contact": 0.755}),
    (["1994 Anderson"], {"bending": 0.83, "far_row": 4.673, "knee": 0.872, "far_row_at_knee": 1.583, "washer": 2.115, "panel": 0.008, "contact": 0.757}),
    (["1994 Aggarwal"], {"bending": 0.819, "far_row": 4.891, "knee": 0.877, "far_row_at_knee": 1.159, "washer": 2.133, "panel": 0.0, "contact": 0.75}),
    (["1995 Ren"], {"bending": 0.829, "far_row": 4.702, "knee": 0.872, "far_row_at_knee": 1.586, "washer": 2.128, "panel": 0.002, "contact": 0.75}),
    (["1996 Bernuzzi"], {"bending": 0.829, "far_row": 4.656, "knee": 0.872, "far_row_at_knee": 1.602, "washer": 2.117, "panel": 0.0, "contact": 0.75}),
    (["1996 Li"], {"bending": 0.829, "far_row": 4.663, "knee": 0.871, "far_row_at_knee": 1.578, "washer": 2.132, "panel": 0.0, "contact": 0.749}),
    (["1996 Bose"], {"bending": 0.823, "far_row": 4.453, "knee": 0.861, "far_row_at_knee": 1.69, "washer": 2.079, "panel": 0.021, "contact": 0.765}),
    (["2001 Brown"], {"bending": 0.83, "far_row": 4.606, "knee": 0.872, "far_row_at_knee": 1.581, "washer": 2.122, "panel": 0.002, "contact": 0.754}),
    (["2001 Wald"], {"bending": 0.82, "far_row": 4.846, "knee": 0.868, "far_row_at_knee": 1.553, "washer": 2.076, "panel": 0.037, "contact": 0.773}),
    (["2004 da Silva"], {"bending": 0.825, "far_row": 4.684, "knee": 0.868, "far_row_at_knee": 1.527, "washer": 2.038, "panel": 0.0, "contact": 0.776}),
    (["2007 Shi A"], {"bending": 0.827, "far_row": 4.684, "knee": 0.87, "far_row_at_knee": 1.547, "washer": 2.127, "panel": 0.0, "contact": 0.75}),
    (["2007 Coelho"], {"bending": 0.831, "far_row": 5.133, "knee": 0.873, "far_row_at_knee": 1.831, "washer": 2.203, "panel": 0.006, "contact": 0.771}),
    (["2009 Tahir"], {"bending": 0.829, "far_row": 4.786, "knee": 0.882, "far_row_at_knee": 1.47, "washer": 2.07, "panel": 0.0, "contact": 0.77}),
    (["2012 Abidelah"], {"bending": 0.828, "far_row": 4.672, "knee": 0.87, "far_row_at_knee": 1.588, "washer": 2.125, "panel": 0.001, "contact": 0.753}),
    (["2012 Shek"], {"bending": 0.844, "far_row": 5.303, "knee": 0.882, "far_row_at_knee": 1.47, "washer": 2.128, "panel": 0.0, "contact": 0.75}),
    (["2014 Prinz"], {"bending": 0.828, "far_row": 4.668, "knee": 0.87, "far_row_at_knee": 1.598, "washer": 2.122, "panel": 0.0, "contact": 0.751}),
    (["2016 Ataei"], {"bending": 0.824, "far_row": 4.68, "knee": 0.87, "far_row_at_knee": 1.598, "washer": 2.127, "panel": 0.0, "contact": 0.748}),
    (["1987 Davison"], {"bending": 0.829, "far_row": 4.661, "knee": 0.872, "far_row_at_knee": 1.588, "washer": 2.129, "panel": 0.0, "contact": 0.75}),
]
WITHOUT = {name: values for names, values in _FOLDS for name in names}
