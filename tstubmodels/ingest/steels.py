"""A grade of the section `steels`, from its values and its coupons."""

import numpy as np

from tstubmodels.config.sections.series import Layout
from tstubmodels.config.sections.steels import Steel
from tstubmodels.config.series_files import coupon_files
from tstubmodels.core.errors import InputError
from tstubmodels.curves.coupon import STEEL_MODULUS, Coupon, mean_hardening, mean_material
from tstubmodels.ingest.records.coupon_files import CouponReader
from tstubmodels.ingest.text import numbers
from tstubmodels.parts.steel import Grade, Strengths

# The kind of each value, its possible range, and that range in words.
_VALUES = {
    "f_y": ("stress", 100, 2500, "100 to 2500 MPa"),
    "f_u": ("stress", 100, 2500, "100 to 2500 MPa"),
    "E": ("stress", 1.5e5, 2.5e5, "150 to 250 GPa"),
    "reduction_of_area": ("ratio", 0.01, 0.95, "1 to 95 %"),
}
_MOST_STAINLESS_N = 14  # that of ferritic steel. A rounded carbon steel has a sharper knee.


def _given(steel: Steel, where: str) -> dict[str, float]:
    values, errors = {}, []
    for name, (kind, low, high, usual) in _VALUES.items():
        try:
            if (text := getattr(steel, name)) is not None:
                values[name] = numbers.quantity(text, kind)
                if not low <= values[name] <= high:
                    raise ValueError(f"{text} is outside {usual}. Check its unit")
        except ValueError as error:
            errors.append(f"{where}.{name}: {error}.")
    if errors:
        raise InputError(*errors)
    return values


def _coupons(steel: Steel, where: str, warnings: list[str]) -> list[Coupon]:
    if not steel.coupons:
        return []
    if not (paths := coupon_files(steel.coupons)):
        raise InputError(f"{where}.coupons.files: no file fits {steel.coupons.files}. Correct the path.")
    reader, errors = CouponReader(Layout(encoding=steel.encoding, decimal=steel.decimal), steel.coupons), list[str]()
    coupons = reader.read_all(paths, errors, warnings)
    if errors:
        raise InputError(*errors)
    return list(coupons.values())


def read_grade(steel: Steel, where: str, warnings: list[str]) -> Grade:
    """A value in the config takes the place of the coupons' value, and `n` that of their curve."""
    values, coupons = _given(steel, where), _coupons(steel, where, warnings)
    n, curve, plateau_end = steel.n or np.nan, None, 0.0
    if coupons:
        mean, has_modulus = mean_material(coupons), any(coupon.has_slope_of_steel for coupon in coupons)
        values = {"f_y": mean.f_y, "f_u": mean.f_u} | ({"E": mean.E} if has_modulus else {}) | values
        if not steel.n:
            n, curve = float(np.mean([coupon.n for coupon in coupons])), mean_hardening(coupons)
            plateau_end = 0.0 if curve is None else max(float(np.expm1(mean.eps_h)) - mean.f_y / mean.E, 0.0)
    if lacking := [name for name in ("f_y", "f_u") if not values.get(name, 0) > 0]:
        why = "the coupons do not give it" if coupons else "missing"
        raise InputError(f"{where}.{lacking[0]}: {why}. Give `f_y` and `f_u`, or whole coupon tests.")
    if values["f_u"] < 1.001 * values["f_y"]:
        raise InputError(f"{where}.f_u: not above f_y. Check both values.")
    is_stainless = bool(n <= _MOST_STAINLESS_N) if steel.stainless is None else steel.stainless
    return Grade(
        (Strengths(np.inf, values["f_y"], values["f_u"]),),
        E=values.get("E", 200_000.0 if is_stainless else STEEL_MODULUS),
        is_stainless=is_stainless,
        n=n,
        ductility=1.0 if is_stainless else 0.6,
        measured=() if curve is None else tuple(map(tuple, curve.tolist())),
        plateau_end=plateau_end,
        eps_u=float(-np.log1p(-values.get("reduction_of_area", np.nan))),
    )
