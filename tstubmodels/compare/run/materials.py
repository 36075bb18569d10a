"""The values of each steel that the models really use, beside the coupons or the grade that they come from."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import field_table
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.coupon import Coupon, mean_material, mean_of
from tstubmodels.curves.material import Material
from tstubmodels.ingest.records.coupon_files import scatter_of
from tstubmodels.ingest.records.measured import thinned
from tstubmodels.ingest.series import Loaded
from tstubmodels.parts.steel import GRADE_NAMES, Grade, grade_of, of_grade, own_steels

USED = ["E", "f_y", "f_u", "eps_h", "E_h", "E_u", "f_u_true"]
MATERIAL_COLUMNS = [
    *("series", "material", "n", *USED, "exponent", "strain_at_f_u", "cov_f_y", "cov_f_u", "f_y_from", "specimens"),
    *("eps_u", "eps_u_from", "from_table", "not_measured"),
]
CURVE_COLUMNS = ["material", "kind", "coupon", "strain", "stress"]


def _used(family: Family, loaded: Loaded) -> pd.DataFrame:
    """A row for each specimen that has coupons, a joined plate or a grade of the user's own."""
    specimens = loaded.specimens
    given = specimens.reindex(columns=[*USED, "steel", "eps_u", "reduction_of_area"])
    grades = given["steel"].map({code: name for code, name in enumerate(GRADE_NAMES) if name in own_steels()})
    names = {specimen: steel.name for specimen, steel in loaded.tested.items()}
    used = field_table(family, specimens, [name for name in USED if name in family.all_fields]).reindex(columns=USED)
    ductility = {
        "table": given["eps_u"],
        "reduction of area": -np.log1p(-given["reduction_of_area"]),
        "grade": given["steel"]
        .dropna()
        .map(lambda code: of_grade("eps_u", np.array(code), np.nan))
        .reindex(given.index),
    }
    used = used.assign(
        specimen=specimens["specimen"],
        material=specimens["specimen"].map(loaded.plates | names).astype(object).fillna(grades),
        steel=given["steel"],
        eps_u=pd.DataFrame(ductility, dtype=float).bfill(axis=1)["table"],
        eps_u_from=np.select([values.notna() for values in ductility.values()], list(ductility), "assumed"),
        not_measured=[", ".join(np.array(USED)[row]) for row in (given[USED].isna() & used.notna()).to_numpy()],
    )
    return used.dropna(subset="material")


def _of_coupons(coupons: list[Coupon], used: pd.Series) -> dict[str, Any]:
    mean = mean_material(coupons)
    kinds = dict.fromkeys("plateau" if coupon.has_plateau else "0.2 % proof" for coupon in coupons)
    replaced = [name for name in USED if abs(getattr(mean, name) / used[name] - 1) > 1e-6]
    return {
        "n": len(coupons),
        "exponent": mean_of([coupon.n for coupon in coupons]),
        "strain_at_f_u": mean_of([coupon.strain_at_peak for coupon in coupons]),
        "cov_f_y": scatter_of(coupons, "f_y"),
        "cov_f_u": scatter_of(coupons, "f_u"),
        "f_y_from": "table" if "f_y" in replaced else ", ".join(kinds),
        "from_table": ", ".join(name for name in replaced if name in ("E", "f_y", "f_u")),
    }


def _curve_of_grade(grade: Grade, used: pd.Series) -> Iterator[tuple[str, str, Array]]:
    if (curve := grade.curve(used["f_y"], used["f_u"])) is not None:
        plastic, stress = np.c_[[0, 0], curve]
        yield "grade", "", np.array([plastic + stress / grade.E, stress])


def _law(used: pd.Series, end: float) -> Iterator[tuple[str, str, Array]]:
    if used[USED].notna().all():
        eps_m = used["eps_h"] + (used["f_u_true"] - used["f_y"]) / used["E_h"]
        law = Material(used["f_y"], used["f_u_true"] / np.exp(eps_m), used["eps_h"], eps_m, used["E"])
        strain = np.union1d(np.linspace(0, end, 60), np.expm1([law.f_y / law.E, law.eps_h, eps_m]))
        yield "law", "", np.array([strain, law.engineering_stress(strain, used["E_u"])])


def materials_of(series: str, family: Family, loaded: Loaded) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each steel, and its curves. A steel has several rows if its specimens have different values."""
    used, rows, curves = _used(family, loaded), [], []
    groups = list(used.groupby(["material", *USED, "eps_u"], sort=False, dropna=False))
    for _, group in groups:
        first, specimens = group.iloc[0], group["specimen"].tolist()
        row = {**first.to_dict(), "series": series, "n": 0, "specimens": ", ".join(specimens)}
        if len(specimens) < (used["material"] == first["material"]).sum():
            row["material"] += f" ({specimens[0]}{' and others' if len(specimens) > 1 else ''})"
        pieces = []
        if tested := loaded.tested.get(specimens[0]):
            row |= _of_coupons(list(tested.coupons.values()), first)
            pieces = [("coupon", path.stem, thinned(coupon.curve)) for path, coupon in tested.coupons.items()]
        elif first["steel"] >= 0:
            row["exponent"] = grade_of(first["steel"]).n
            pieces = list(_curve_of_grade(grade_of(first["steel"]), first))
        if pieces:
            pieces += _law(first, end=max(points[0, points[1].argmax()] for _, _, points in pieces))
        rows.append(row)
        for kind, coupon, (strain, stress) in pieces:
            named = {"material": row["material"], "kind": kind, "coupon": coupon}
            curves.append(pd.DataFrame(named | {"strain": strain, "stress": stress}))
    return pd.DataFrame(rows, columns=MATERIAL_COLUMNS), stack(curves, CURVE_COLUMNS)
