"""The table of the steels that coupon tests were made of."""

import pandas as pd

from tstubmodels.core.declare.fields import header
from tstubmodels.report.tables.formats import Table, rounded
from tstubmodels.report.titles import Titles

_STRESSES = ("E", "f_y", "f_u", "E_h", "E_u", "f_u_true")
_NOTES = {
    "a": "f_y is the 0.2 % proof stress, because the curve has no yield plateau.",
    "b": "E is not given, because the slope of the curves is far from that of steel.",
    "c": "ε_u is not measured; the models use the mean of the Salerno mild steels.",
    "d": "ε_u = −ln(1 − Z), where Z is the reduction of area.",
}


def _marks(row: pd.Series) -> str:
    holds = (
        "proof" in row["f_y_from"],
        pd.isna(row["E"]),
        *(row["eps_u_from"] == s for s in ("assumed", "reduction of area")),
    )
    return ", ".join(mark for mark, applies in zip(_NOTES, holds, strict=True) if applies)


def material_table(titles: Titles, frame: pd.DataFrame) -> Table:
    def column(name: str, places: int, factor: float = 1) -> list[str]:
        return [rounded(float(value) * factor, places) for value in frame[name]]

    shown = {
        "Series": list(map(titles.series, frame["series"])),
        "Steel": frame["material"],
        "n": frame["n"],
        "E [GPa]": column("E", 0, 1e-3),
        "f_y [MPa]": column("f_y", 0),
        "f_u [MPa]": column("f_u", 0),
        "f_u/f_y": [rounded(ratio, 2) for ratio in frame["f_u"] / frame["f_y"]],
        "ε at f_u [%]": column("strain_at_f_u", 1, 100),
        "ε_h [%]": column("eps_h", 2, 100),
        "E_h [MPa]": column("E_h", 0),
        "E_u [MPa]": column("E_u", 0),
        "ε_u": column("eps_u", 2),
        "Notes": [_marks(row) for _, row in frame.iterrows()],
    }
    notes = ["ε_h, E_h, E_u and ε_u describe the hardening law in true stress and strain."]
    notes += [f"{mark}: {text}" for mark, text in _NOTES.items() if any(mark in marks for marks in shown["Notes"])]
    frame = frame.rename(columns={name: header(name, "stress") for name in _STRESSES})
    caption = "Properties of the steels, as the mean of n coupon tests."
    return Table("materials", caption, frame, pd.DataFrame(shown), notes, sections=1)
