"""Made-up engineering stress–strain curves, with E = 205 GPa."""

import numpy as np

from tests.helpers import write

E = 205_000


def mild_steel(f_y=300, f_u=450, upper_yield=None):
    """A plateau up to 2 %, a parabola with its top at 18 %, and the same parabola while the coupon necks."""
    strain = np.r_[np.linspace(0, 0.006, 300), np.linspace(0.0062, 0.26, 900)]
    stress = np.where(strain < 0.02, f_y, f_u - (f_u - f_y) * ((strain - 0.18) / 0.16) ** 2)
    if upper_yield:
        stress[strain < upper_yield / E + 0.0002] = upper_yield
    return strain, np.minimum(E * strain, stress)


def rounded_steel(f_y=740, f_u=820):
    """Ramberg and Osgood's law, with 6 % of plastic strain at f_u. Then the stress falls."""
    stress = np.r_[np.linspace(0, 0.9 * f_y, 200), np.linspace(0.901 * f_y, f_u, 800)]
    strain = stress / E + 0.002 * (stress / f_y) ** (np.log(0.06 / 0.002) / np.log(f_u / f_y))
    return np.r_[strain, strain[-1] + np.linspace(0.002, 0.04, 20)], np.r_[stress, f_u * np.linspace(0.99, 0.7, 20)]


def stainless_steel(f_y=290, f_u=620, n=7):
    """The two stages of Arrayago, Real & Gardner (2015), for austenitic steel. Then the coupon necks."""
    first, second = np.linspace(0, f_y, 400), np.linspace(f_y, f_u, 900)[1:]
    E_y, share = E / (1 + 0.002 * n * E / f_y), (second - f_y) / (f_u - f_y)
    beyond = 0.002 + f_y / E + (second - f_y) / E_y + (1 - f_y / f_u) * share ** (1 + 2.8 * f_y / f_u)
    necking = np.linspace(0, 1, 100)[1:]
    strain = np.r_[first / E + 0.002 * (first / f_y) ** n, beyond, beyond[-1] + 0.08 * necking]
    return strain, np.r_[first, second, f_u * (1 - 0.25 * necking**2)]


def write_coupon(path, curve, header="strain,stress [MPa]", sizes=(1, 1)):
    lines = (f"{strain / sizes[0]:.7g},{stress / sizes[1]:.7g}" for strain, stress in zip(*curve, strict=True))
    return write(path, "\n".join([header, *lines]) + "\n")
