"""Read a series' coupon tests, and fill in the material fields that its table lacks."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tstubmodels.config.sections.series import Series
from tstubmodels.config.series_files import PLACEHOLDER, coupon_files
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.errors import InputError
from tstubmodels.curves.coupon import Coupon, Material, mean_material
from tstubmodels.ingest.records.coupon_files import LARGEST_DIFFERENCE, CouponReader
from tstubmodels.ingest.specimens.own_columns import texts_under
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.parts.steel import grade_of


class Tested(NamedTuple):
    """One steel of a series."""

    name: str
    coupons: dict[Path, Coupon]


def _expression(pattern: str, values: tuple[str, ...]) -> re.Pattern[str]:
    """With "{coupon}*", the coupon P1 has the files P1a and P1-2, but not P10 or P1.5."""
    pieces = PLACEHOLDER.split(Path(pattern).as_posix())
    pieces[::2] = ["[^/]*".join(map(re.escape, literal.split("*"))) for literal in pieces[::2]]
    pieces[1::2] = [
        (r"(?<!\d)" if value[0].isdigit() else "") + re.escape(value) + (r"(?!\.?\d)" if value[-1].isdigit() else "")
        for value in values
    ]
    return re.compile("".join(pieces))


def _files_of_materials(table: Table, series: Series, keys: list[tuple[str, ...]]) -> dict[tuple[str, ...], list[Path]]:
    """`keys` has each specimen's values of the placeholders. A file that fits both A and AB belongs to AB."""
    assert series.coupons is not None
    longest_first = sorted({key for key in keys if all(key)}, key=lambda key: (-len("".join(key)), key))
    expressions = {key: _expression(series.coupons.files, key) for key in longest_first}
    files: dict[tuple[str, ...], list[Path]] = {key: [] for key in keys}
    unused = []
    for path in (path for path in coupon_files(series.coupons) if path.resolve() != table.path.resolve()):
        if owners := [key for key, expression in expressions.items() if expression.fullmatch(path.as_posix())]:
            files[owners[0]].append(path)
        else:
            unused.append(f"{path}: no specimen has this coupon, so the file is not used.")
    if not any(files.values()):
        raise InputError(f"{series.coupons.files}: no specimen has such a file. Correct `coupons.files`.")
    table.warnings += unused
    return files


def _measured_values(table: Table, row: int, material: Material, has_modulus: bool) -> dict[str, float]:
    """The law goes through the table's own f_y and f_u, where the table gives them."""
    values = {"f_y": material.f_y, "f_u": material.f_u} | ({"E": material.E} if has_modulus else {})
    own = {name: table.value(row, name) for name in ("f_y", "f_u", "eps_h") if table.value(row, name) > 0}
    law = material._replace(**own)
    law = law._replace(eps_m=material.eps_m + law.eps_h - material.eps_h)
    if law.f_u >= law.f_y:  # or else the table's check reports it
        values |= {"eps_h": material.eps_h, "E_h": law.E_h, "E_u": law.E_u}
        if np.isnan(table.value(row, "E_h")) or table.value(row, "f_u_true") > 0:
            values["f_u_true"] = law.f_u_true  # otherwise a rule gives the value that suits the table's E_h
    return {name: value for name, value in values.items() if np.isfinite(value)}


def _fill(table: Table, row: int, values: Mapping[str, float], path: Path) -> None:
    for name, value in values.items():
        given = table.value(row, name)
        if np.isnan(given):
            table.fill(row, name, value, path)
            table.mark(row, name, "measured")
        elif abs(given / value - 1) > LARGEST_DIFFERENCE:
            problem = f"{given:.4g} differs from the coupons' {value:.4g} by more than 5 %"
            table.warnings.append(f"{table.origin(row, name)}: {problem}. The table's value is used.")


def _tested(table: Table, series: Series, fields: Mapping[str, Field]) -> dict[str, Tested]:
    assert series.coupons is not None
    pattern, specimens, found = series.coupons.files, table.texts["specimen"], {}
    columns = [texts_under(name, table, series, "coupons.files") for name in PLACEHOLDER.findall(pattern)]
    rows_of: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(table)):
        rows_of.setdefault(tuple(column[row] for column in columns), []).append(row)
    reader = CouponReader(series, series.coupons)
    for key, paths in _files_of_materials(table, series, list(rows_of)).items():
        rows = [row for row in rows_of[key] if specimens[row] not in series.exclude]
        if rows and not paths:
            table.warnings.append(f"{pattern}: no coupon for {', '.join(specimens[row] for row in rows[:20])}.")
        if not (coupons := reader.read_all(paths if rows else [], table.errors, table.warnings)):
            continue
        material, has_modulus = mean_material([*coupons.values()]), any(c.has_slope_of_steel for c in coupons.values())
        for row in rows:
            values = _measured_values(table, row, material, has_modulus)
            _fill(table, row, {name: value for name, value in values.items() if name in fields}, next(iter(coupons)))
            found[row] = Tested(" ".join(key) or "all specimens", coupons)
    lacking = [steel.name for row, steel in found.items() if not _has_ductility(table, row)]
    if lacking and "eps_u" in fields:
        table.warnings.append(
            f"{table.place(None, 'reduction_of_area')}: not given for {', '.join([*dict.fromkeys(lacking)][:20])}. A "
            "coupon's curve does not show the strain at fracture, so eps_u is assumed as for mild steel."
        )
    return {specimens[row]: steel for row, steel in found.items()}


def _has_ductility(table: Table, row: int) -> bool:
    of_grade = grade_of(steel).eps_u if (steel := table.value(row, "steel")) >= 0 else np.nan
    return bool(np.isfinite([table.value(row, "eps_u"), table.value(row, "reduction_of_area"), of_grade]).any())


def add_coupons(table: Table, series: Series, fields: Mapping[str, Field]) -> dict[str, Tested]:
    """The steel of each specimen that has coupons. Errors and warnings are added to the table."""
    try:
        return _tested(table, series, fields) if series.coupons else {}
    except InputError as error:
        table.errors += error.messages
        return {}
