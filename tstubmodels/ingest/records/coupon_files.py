"""Read the file of one coupon test, whether it has engineering values, true values or a load."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tstubmodels.config.sections.series import Coupons, Layout
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError
from tstubmodels.curves.coupon import Coupon, reduce_coupon
from tstubmodels.ingest.records.channels import TRUE, Wanted
from tstubmodels.ingest.records.curve_reader import CurveReader, Points
from tstubmodels.ingest.text import numbers

LARGEST_DIFFERENCE = 0.05


def _engineering(points: Points, path: Path) -> tuple[Array, Array]:
    of_strain, of_stress = (heading.lower() for heading in points.headings)
    if "plastic" in of_strain:
        raise InputError(f"{path}: '{points.headings[0]}' is a plastic strain. Give the total strain.")
    strain = np.expm1(points.x) if re.search(TRUE, of_strain) else points.x
    if not re.search(TRUE, of_stress):
        return strain, points.y
    is_known = np.isfinite(strain)
    return strain[is_known], (points.y / (1 + strain))[is_known]


class CouponReader:
    def __init__(self, layout: Layout, settings: Coupons) -> None:
        load = ("load", "force") if settings.area else ("stress", "stress")
        self.settings = settings
        self.reader = CurveReader(layout, Wanted("coupons", settings, ("strain", load[0]), ("ratio", load[1])))

    def _area(self, path: Path) -> float:
        area = self.settings.area
        text = area.get(path.stem) or area.get(path.name) if isinstance(area, dict) else area
        if text is None:
            raise InputError(f"{path}: `coupons.area` has no area for {path.stem}. Add it.")
        try:
            if not 0 < (value := numbers.quantity(text, "area")) < np.inf:
                raise ValueError(f"{text} is impossible. Give an area above 0")
        except ValueError as error:
            raise InputError(f"{path}, config `coupons.area`: {error}.") from None
        return value

    def read(self, path: Path) -> Coupon:
        points = self.reader.of_one(path, path.stem)
        strain, stress = _engineering(points, path)
        try:
            coupon = reduce_coupon(strain, stress / self._area(path) if self.settings.area else stress)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{path}: {error}.") from None
        coupon.notes.extend(points.notes)
        if not coupon.has_slope_of_steel:
            coupon.notes.append(
                f"the elastic slope is {coupon.slope / 1000:.0f} GPa, which is far from that of steel, so it is not "
                "used as E. If the strain comes from the crosshead, the strains of the hardening law are approximate"
            )
        return coupon

    def read_all(self, paths: Iterable[Path], errors: list[str], warnings: list[str]) -> dict[Path, Coupon]:
        """The repeats of one steel."""
        coupons = {}
        for path in paths:
            try:
                coupons[path] = self.read(path)
                warnings += [f"{path}: {note}." for note in coupons[path].notes]
            except InputError as error:
                errors += error.messages
        if any(scatter_of(coupons.values(), name) > LARGEST_DIFFERENCE for name in ("f_y", "f_u")):
            folder, listed = next(iter(coupons)).parent, ", ".join(path.name for path in coupons)
            warnings.append(f"{folder}: {listed} are averaged, but their strengths differ by over 5 %.")
        return coupons


def scatter_of(coupons: Iterable[Coupon], strength: str) -> float:
    """The coefficient of variation, or NaN."""
    values = [value for coupon in coupons if (value := getattr(coupon.material, strength)) > 0]
    return float(np.std(values, ddof=1) / np.mean(values)) if len(values) > 1 else np.nan
