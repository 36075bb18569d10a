"""A T-stub on a column is two flanges in series. The model is run on both flanges, and the weaker one governs."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from tstubmodels.core.declare.family import Assembly, Piece, PieceResult
from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.families.tstub.fields import FLANGE_FIELDS
from tstubmodels.families.tstub.mechanics.in_series import InSeries, has_spring, per_case

TSTUB, COLUMN = "T-stub", "column flange"
_POINTS = 82  # points of the curves on which the opening of a flange is interpolated
_LOADS = {"displacement": "resistance", "displacement_min": "F_min", "displacement_max": "F_max"}


def _implied_row(flange: Collection[str], otherwise: str) -> str:
    """The kind of row that the given dimensions describe, so that none of them is ignored."""
    if "e_x" in flange:
        return "extension"
    if "m_2" in flange or "alpha" in flange:
        return "stiffened-end" if "e_1" in flange else "stiffened"
    if "e_1" in flange:
        return "end"
    return "isolated" if "b" in flange else otherwise


def _as_the_other(flange: Mapping[str, str]) -> dict[str, str]:
    """What the rules of one flange need to know of the other."""
    return {new: flange[old] for new, old in (("e_other", "e"), ("t_other", "t_f")) if old in flange}


def _displacements(of_weaker_pair: Mapping[str, Array], results: Sequence[PieceResult]) -> dict[str, Array]:
    """The displacements of the two flanges in series. NaN if the model gives no curve for the stronger flange."""
    found = {name: np.array(np.nan) for name in of_weaker_pair}
    if found and has_spring(results[0]):
        flanges = InSeries(results, _POINTS)
        for name in found.keys() & _LOADS:
            force = flanges.of_weaker(*(per_case(result[_LOADS[name]]) for result in results))
            found[name] = flanges.displacement(per_case(of_weaker_pair[name]), force)[:, 0]
    return found


class TStubOnColumn(Assembly):
    outputs = (
        Output("component", "choice", "the weaker of the two flanges", labels=(TSTUB, COLUMN)),
        Output("resistance_tee", "force", "resistance of the T-stub"),
        Output("resistance_column", "force", "resistance of the column flange"),
    )

    def divide(self, given: Collection[str], branches: Mapping[str, str]) -> list[Piece]:
        of_tstub = {name: name for name in given}
        of_column = {name: f"{name}_c" for name in FLANGE_FIELDS if f"{name}_c" in given}
        alpha_form = branches.get("alpha_form", "chart")
        tstub_row = branches.get("row", _implied_row(of_tstub, "isolated"))
        tstub = Piece(TSTUB, of_tstub | _as_the_other(of_column), {"row": tstub_row, "alpha_form": alpha_form})
        if not of_column:
            return [tstub]

        shared = {name: name for name in given if name not in FLANGE_FIELDS}
        column_row = branches.get("row_c", _implied_row(of_column, "inner"))
        column = Piece(
            COLUMN,
            shared | of_column | _as_the_other(of_tstub),
            {"row": column_row, "alpha_form": alpha_form, "part": "column"},
            renamed={name: f"{name}_c" for name in FLANGE_FIELDS},
            unchecked=("b",),  # the derived b of a column is a yield-line length, so the holes need not fit into it
        )
        return [tstub, column]

    def combine(self, wanted: Sequence[dict[str, Array]], results: Sequence[PieceResult]) -> dict[str, Array]:
        tstub, column = wanted
        in_series = {}
        if "stiffness" in tstub and "stiffness" in column:  # each value is for a pair of identical flanges
            in_series["stiffness"] = 2 / (1 / tstub["stiffness"] + 1 / column["stiffness"])
        if "plastic_resistance" in tstub and "plastic_resistance" in column:  # the other flange may yield first
            in_series["plastic_resistance"] = np.minimum(tstub["plastic_resistance"], column["plastic_resistance"])
        if "resistance" not in tstub:
            return tstub | in_series
        weaker = column["resistance"] < tstub["resistance"]
        both = {name: np.where(weaker, column[name], tstub[name]) for name in tstub if name in column} | in_series
        both |= _displacements({name: both[name] for name in both if name.startswith("displacement")}, results)
        return both | {
            "component": weaker.astype(np.int8),
            "resistance_tee": tstub["resistance"],
            "resistance_column": column["resistance"],
        }

    def join_curves(
        self, curves: Sequence[tuple[Array, Array]], results: Sequence[PieceResult]
    ) -> tuple[Array, Array] | None:
        if not has_spring(results[0]):
            return None
        flanges = InSeries(results, curves[0][0].shape[-1])
        displacement, force = map(flanges.of_weaker, *curves)
        return flanges.displacement(displacement, force), force
