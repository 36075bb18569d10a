"""The section `steels`."""

from typing import Literal

from tstubmodels.config.sections.base import Place, Section, key
from tstubmodels.config.sections.series import Coupons
from tstubmodels.parts.steel import STEELS


class Steel(Section):
    f_y: str | None = key(None, "Yield stress, or 0.2 % proof stress, with its unit.")
    f_u: str | None = key(None, "Tensile strength, with its unit.")
    E: str | None = key(None, "Young's modulus, with its unit; by default 210 GPa, or 200 GPa for stainless steel.")
    n: float | None = key(None, "Ramberg–Osgood exponent. With it, the steel has a rounded curve.", ge=2, le=200)
    reduction_of_area: str | None = key(None, "Of a broken coupon, as in `60 %`. It gives the strain at fracture.")
    stainless: bool | None = key(None, "By default, a steel is stainless if its curve is rounded with n ≤ 14.")
    coupons: Coupons | None = key(None, "[Coupon tests](coupons.md), which give the values that you leave out.")
    encoding: str | None = key(None, "Code page of the coupons' files, as for a series.")
    decimal: Literal[".", ","] | None = key(None, "Their decimal mark, as for a series.")

    def check(self, at: Place) -> None:
        name = at.keys[-1]
        others = [other for other in (*STEELS, *at.config.steels) if other.lower() == name.lower()]
        if len(others) > 1:
            at.error(f"there is a grade {others[0]} already. Choose another name, such as {name}-lab.")
        if self.coupons and "{" in self.coupons.files:
            at.error("all these files belong to one steel, so use `*` instead of a placeholder.", "coupons", "files")
