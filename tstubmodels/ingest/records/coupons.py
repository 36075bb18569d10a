"""Read a series' coupon tests, and fill in the material fields that its table lacks."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Series
from tstubmodels.config.series_files import PLACEHOLDER, coupon_files
from tstubmodels.core.declare.fields import Array, Field
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.curves.coupon import Coupon, Material, mean_hardening, mean_material, reduce_coupon
from tstubmodels.ingest.records.channels import Wanted
from tstubmodels.ingest.records.curve_reader import CurveReader
from tstubmodels.ingest.records.measured import thinned
from tstubmodels.ingest.specimens.headings import split_heading, squeezed
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.text.cells import as_text
from tstubmodels.ingest.text.numbers import is_missing

_LAW = ("eps_h", "E_h", "E_u", "f_u_true")
_LARGEST_DIFFERENCE = 0.05


def _values_of(placeholder: str, table: Table, series: Series) -> list[str]:
    """Each specimen's text in the column that a placeholder names, by its field or by its heading."""
    if placeholder in table.texts:
        return table.texts[placeholder]
    if placeholder in series.constants:
        return [series.constants[placeholder]] * len(table)
    headings = [split_heading(heading.own)[0] for heading in table.sheet.header]
    named = [column for column, heading in enumerate(headings) if squeezed(heading) == squeezed(placeholder)]
    column = table.columns.get(placeholder, named[0] if named else None)
    if column is None:
        remedy = suggest(placeholder, [heading for heading in headings if heading])
        raise InputError(f"{table.place(None)}: no column '{placeholder}' for `coupons.files`. {remedy}")
    own = table.sheet.header[column].own
    table.warnings[:] = [text for text in table.warnings if f"column '{own}' is not used" not in text]
    texts = ["" if is_missing(cell) else as_text(cell) for cell in table.sheet.column(column)]
    if placeholder in series.fill_down:
        texts = pd.Series(texts).replace("", None).ffill().fillna("").tolist()
    return texts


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
    for path in (path for path in coupon_files(series) if path.resolve() != table.path.resolve()):
        if owners := [key for key, expression in expressions.items() if expression.fullmatch(path.as_posix())]:
            files[owners[0]].append(path)
        else:
            unused.append(f"{path}: no specimen has this coupon, so the file is not used.")
    if not any(files.values()):
        raise InputError(f"{series.coupons.files}: no specimen has such a file. Correct `coupons.files`.")
    table.warnings += unused
    return files


def _read(table: Table, reader: CurveReader, path: Path) -> Coupon:
    points = reader.of_one(path, path.stem)
    try:
        coupon = reduce_coupon(points.x, points.y)
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None
    notes = list(points.notes)
    if not coupon.has_slope_of_steel:
        notes.append(
            f"the elastic slope is {coupon.slope / 1000:.0f} GPa, which is far from that of steel, so it is not used "
            "as E. If the strain comes from the crosshead, the strains of the hardening law are approximate"
        )
    if coupon.curve[1].argmax() == coupon.curve.shape[1] - 1:
        notes.append("the curve ends at its highest stress, so f_u may be too low")
    table.warnings += [f"{path}: {note}." for note in notes]
    return coupon


def _given(table: Table, row: int, name: str) -> float:
    return float(table.numbers[name][row]) if name in table.numbers else np.nan


def _measured_values(table: Table, row: int, material: Material, has_modulus: bool) -> dict[str, float]:
    """The law goes through the table's own f_y and f_u, where the table gives them."""
    values = {"f_y": material.f_y, "f_u": material.f_u} | ({"E": material.E} if has_modulus else {})
    own = {name: _given(table, row, name) for name in ("f_y", "f_u", "eps_h") if _given(table, row, name) > 0}
    law = material._replace(**own)
    law = law._replace(eps_m=material.eps_m + law.eps_h - material.eps_h)
    if law.f_u < law.f_y:  # the table's check reports this
        return values
    values |= {"eps_h": material.eps_h, "E_h": law.E_h, "E_u": law.E_u, "f_u_true": law.f_u_true}
    if _given(table, row, "E_h") > 0 and np.isnan(_given(table, row, "f_u_true")):
        del values["f_u_true"]  # a rule gives the value that suits the table's E_h
    return values


def _fill(table: Table, row: int, values: Mapping[str, float], path: Path) -> None:
    marks = table.texts.setdefault("provenance", [""] * len(table))
    for name, value in values.items():
        given = _given(table, row, name)
        if np.isnan(given):
            table.numbers.setdefault(name, np.full(len(table), np.nan))[row] = value
            table.from_curves[row, name] = path
            marks[row] = f"{marks[row]}, {name} (measured)".removeprefix(", ")
        elif abs(given / value - 1) > _LARGEST_DIFFERENCE:
            problem = f"{given:.4g} differs from the coupons' {value:.4g} by more than 5 %"
            table.warnings.append(f"{table.origin(row, name)}: {problem}. The table's value is used.")


def _fracture_strain(table: Table, rows: list[int]) -> dict[str, Any]:
    """The mean eps_u of the specimens of one material, and where it comes from."""
    area = np.array([_given(table, row, "reduction_of_area") for row in rows])
    given = np.array([_given(table, row, "eps_u") for row in rows])
    for source, values in (("table", given), ("reduction of area", -np.log1p(-np.where(area < 1, area, np.nan)))):
        if np.isfinite(values).any():
            return {"eps_u": np.nanmean(values), "eps_u_from": source}
    return {"eps_u": np.nan, "eps_u_from": "assumed"}


def _summary(name: str, coupons: list[Coupon], specimens: list[str]) -> dict[str, Any]:
    material = mean_material(coupons)
    strengths = np.array([coupon.material[:2] for coupon in coupons])
    cov_y, cov_u = strengths.std(axis=0, ddof=1) / strengths.mean(axis=0) if len(coupons) > 1 else (np.nan, np.nan)
    kinds = dict.fromkeys("plateau" if coupon.has_plateau else "0.2 % proof" for coupon in coupons)
    return {
        "material": name,
        "n": len(coupons),
        "E": material.E if any(coupon.has_slope_of_steel for coupon in coupons) else np.nan,
        **{field: getattr(material, field) for field in ("f_y", "f_u", *_LAW)},
        "strain_at_f_u": np.mean([coupon.strain_at_peak for coupon in coupons]),
        "cov_f_y": cov_y,
        "cov_f_u": cov_u,
        "f_y_from": ", ".join(kinds),
        "specimens": ", ".join(specimens),
    }


def _curves(name: str, paths: list[Path], coupons: list[Coupon]) -> Iterator[pd.DataFrame]:
    material, end = mean_material(coupons), max(coupon.strain_at_peak for coupon in coupons)
    corners = np.expm1([material.f_y / material.E, material.eps_h, material.eps_m])
    strain = np.union1d(np.linspace(0, end, 60), corners)
    pieces = [("coupon", path.stem, thinned(coupon.curve)) for path, coupon in zip(paths, coupons, strict=True)]
    pieces += [("law", "", np.array([strain, material.engineering_stress(strain)]))]
    for kind, coupon_name, (x, y) in pieces:
        yield pd.DataFrame({"material": name, "kind": kind, "coupon": coupon_name, "strain": x, "stress": y})


class Materials:
    """The steels of one series. Errors and warnings are added to its table."""

    def __init__(self) -> None:
        self.summaries: list[dict[str, Any]] = []
        self.curves: list[pd.DataFrame] = []
        self.hardening: dict[str, Array] = {}  # specimen → the mean curve of its coupons, for a simulation

    def _add(
        self, table: Table, fields: Mapping[str, Field], name: str, rows: list[int], read: dict[Path, Coupon]
    ) -> None:
        paths, coupons, specimens = list(read), list(read.values()), [table.texts["specimen"][row] for row in rows]
        summary = _summary(name, coupons, specimens) | _fracture_strain(table, rows)
        if max(summary["cov_f_y"], summary["cov_f_u"]) > _LARGEST_DIFFERENCE:
            listed = ", ".join(path.name for path in paths)
            table.warnings.append(f"{paths[0].parent}: {listed} are averaged, but their strengths differ by over 5 %.")
        material = mean_material(coupons)
        for row in rows:
            values = _measured_values(table, row, material, has_modulus=summary["E"] > 0)
            _fill(table, row, {field: value for field, value in values.items() if field in fields}, paths[0])
        self.summaries.append(summary)
        self.curves += _curves(name, paths, coupons)
        self.hardening |= dict.fromkeys(specimens, mean_hardening(coupons))

    def read(self, table: Table, series: Series, fields: Mapping[str, Field]) -> None:
        assert series.coupons is not None
        pattern, specimens = series.coupons.files, table.texts["specimen"]
        columns = [_values_of(placeholder, table, series) for placeholder in PLACEHOLDER.findall(pattern)]
        keys = [tuple(column[row] for column in columns) for row in range(len(table))]
        reader = CurveReader(series, Wanted("coupons", series.coupons, ("strain", "stress"), ("ratio", "stress")))
        for key, paths in _files_of_materials(table, series, keys).items():
            rows = [row for row, own in enumerate(keys) if own == key and specimens[row] not in series.exclude]
            read = {}
            for path in paths if rows else []:
                try:
                    read[path] = _read(table, reader, path)
                except InputError as error:
                    table.errors += error.messages
            if read:
                self._add(table, fields, " ".join(key) or "all specimens", rows, read)
            elif rows and not paths:
                table.warnings.append(f"{pattern}: no coupon for {', '.join(specimens[row] for row in rows[:20])}.")
        assumed = [summary["material"] for summary in self.summaries if summary["eps_u_from"] == "assumed"]
        if assumed and "eps_u" in fields:
            table.warnings.append(
                f"{table.place(None, 'reduction_of_area')}: not given for {', '.join(assumed[:20])}. A coupon's curve "
                "does not show the strain at fracture, so the mean eps_u of the Salerno mild steels stands in."
            )


def add_coupons(table: Table, series: Series, fields: Mapping[str, Field]) -> Materials:
    materials = Materials()
    if series.coupons:
        try:
            materials.read(table, series, fields)
        except InputError as error:
            table.errors += error.messages
    return materials
