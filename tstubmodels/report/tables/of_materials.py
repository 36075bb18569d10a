"""The table of the steels, with the values that the models use."""

import pandas as pd

from tstubmodels.compare.run.materials import MATERIAL_COLUMNS, USED
from tstubmodels.core.declare.fields import header
from tstubmodels.report.tables.formats import Table, rounded
from tstubmodels.report.titles import Titles


def _remarks(row: pd.Series) -> list[str]:
    of_ductility = {
        "assumed": "ε_u is not measured, so the models assume that of mild steel.",
        "reduction of area": "ε_u = −ln(1 − Z), where Z is the reduction of area.",
    }
    remarks = {
        "f_y is the 0.2 % proof stress, because the curve has no yield plateau.": "proof" in row["f_y_from"],
        f"From the table of specimens, and not from the coupons: {row['from_table']}.": row["from_table"],
        f"From the grade or a rule, and not measured for these specimens: {row['not_measured']}.": row["not_measured"],
        of_ductility.get(row["eps_u_from"], ""): pd.notna(row["E_h"]),
    }
    return [text for text, applies in remarks.items() if text and applies]


def material_table(titles: Titles, frame: pd.DataFrame) -> Table:
    def column(name: str, places: int, factor: float = 1) -> list[str]:
        return [rounded(float(value) * factor, places) for value in frame[name]]

    frame = frame.reindex(columns=MATERIAL_COLUMNS).astype({"f_y_from": str, "from_table": str})
    frame = frame.fillna({"f_y_from": "", "from_table": ""})
    remarks = [_remarks(row) for _, row in frame.iterrows()]
    marks = {text: chr(ord("a") + i % 26) * (1 + i // 26) for i, text in enumerate(dict.fromkeys(sum(remarks, [])))}  # noqa: RUF017
    shown = {
        "Series": list(map(titles.series, frame["series"])),
        "Steel": frame["material"],
        "Coupons": frame["n"],
        "E [GPa]": column("E", 0, 1e-3),
        "f_y [MPa]": column("f_y", 0),
        "f_u [MPa]": column("f_u", 0),
        "n": column("exponent", 1),
        "ε at f_u [%]": column("strain_at_f_u", 1, 100),
        "ε_h [%]": column("eps_h", 2, 100),
        "E_h [MPa]": column("E_h", 0),
        "E_u [MPa]": column("E_u", 0),
        "ε_u": column("eps_u", 2),
        "Notes": [", ".join(sorted(marks[text] for text in of_row)) for of_row in remarks],
    }
    notes = [
        "n is the Ramberg–Osgood exponent of a rounded curve.",
        "ε_h, E_h, E_u and ε_u describe the hardening law in true stress and strain.",
        *(f"{mark}: {text}" for text, mark in marks.items()),
    ]
    frame = frame.rename(columns={name: header(name, "stress") for name in USED if name != "eps_h"})
    caption = "Properties of the steels, as the models use them. The value of several coupons is their mean."
    return Table("materials", caption, frame, pd.DataFrame(shown), notes, sections=1)
