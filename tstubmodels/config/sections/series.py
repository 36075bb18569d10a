"""The section `series`."""

import fnmatch
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    model_validator,
)

from tstubmodels.config.sections.base import Place, Section, key
from tstubmodels.core.declare.family import family_names
from tstubmodels.core.errors import suggest

SRCONED_CURVES = "M-R Data"  # the folder beside its workbook


Provenance = Literal["measured", "nominal", "mean", "derived", "secondary", "assumed"]


class Curves(Section):
    files: str = key(..., "Path of each curve, with `{specimen}` for the name; or one file with all of them.")
    columns: list[str] = key(
        [], "The headings of the two columns to use, with their units. For a file without a header, list every column."
    )
    sheet: str | None = key(None, "Sheet of a workbook; it may hold `{specimen}`.")
    average: bool = key(False, "Average several columns of deformation.")
    side: Literal["positive", "negative"] | None = key(
        None,
        "The side of a cyclic record to use. The default is the positive side, unless the other goes much further.",
    )
    plastic: Literal["tangents", "eccs", "equal-areas", "limit"] = key(
        "tangents", "Definition of the plastic resistance."
    )
    limit: str | None = key(None, "The deformation for `plastic: limit`, with its unit.")
    stiffness: Literal["slope", "secant"] = key("slope", "The initial slope, or the secant at a third of the peak.")


class Coupons(Section):
    files: str = key(
        ..., "Path of the curves. `{NAME}` stands for the specimen's value in column NAME, and `*` for any text."
    )
    columns: list[str] = key([], "The headings of the columns of strain and stress, with their units.")
    sheet: str | None = key(None, "Sheet of a workbook.")
    average: bool = key(False, "Average several columns of strain.")
    area: str | dict[str, str] | None = key(
        None,
        "For files with a load instead of a stress: the coupons' area, or an area for each file name, with its unit.",
    )


class Layout(Section):
    """How to read a table."""

    sheet: str | None = key(None, "Sheet of a workbook; needed when several hold data.")
    encoding: str | None = key(
        None, "Code page, such as `cp1250`, of a file that is not in UTF-8, UTF-16 or Windows-1252."
    )
    decimal: Literal[".", ","] | None = key(None, "Decimal mark, where the file does not show it.")
    columns: dict[str, str] = key({}, "Maps a heading or a column letter to a field, or to `ignore`.")
    fill_down: list[str] = key([], "Fields whose empty cells take the value above them.")
    units: dict[str, str] = key({}, "The unit of each field whose column states no unit.")
    constants: dict[str, str] = key({}, "Fields that are the same for all specimens, with their units.")
    tf: str = key("9.80665 kN", "The value of one tonne-force.")


class Join(Layout):
    file: str | None = key(None, "The file of the further table; by default that of the specimens.")
    by: str = key(..., "The heading of the column that both tables have, such as `plate`.")


def _one_or_more(given: Any) -> Any:
    return [given] if isinstance(given, dict) else given


class Series(Layout):
    family: str = key(..., "The kind of connection. [Fields](fields.md) lists the families.")
    file: str = key(..., "CSV, TSV or xlsx file of the specimens.")
    format: Literal["table", "srconed"] = key("table", "`srconed` reads [that database](srconed.md).")
    loading: Literal["monotonic", "cyclic"] = key(
        "monotonic", "A `cyclic` series is left out of pooled results. With `format: srconed`, this selects the tests."
    )
    origin: Literal["test", "simulation"] = key("test", "A `simulation` is [never pooled with tests](simulations.md).")
    title: str = key("", "Name in figures and tables.")
    source: str = key("", "Key in the library's references.bib, or a citation in words.")
    notes: str = key("", "Shown on the results page.")
    exclude: dict[str, str] = key({}, "Specimens to leave out, each with the reason.")
    provenance: dict[Provenance, list[str]] = key(
        {}, "For each provenance, the fields that have it. Other fields count as measured."
    )
    own_models: list[str] = key([], "Models whose authors made or used these tests; `*` is a wildcard.")
    printed: str | None = key(None, "File of printed predictions to verify against.")
    curves: Curves | None = key(None, "Measured curves.")
    coupons: Coupons | None = key(None, "[Stress–strain curves](coupons.md) of the plate's steel.")
    join: Annotated[list[Join], BeforeValidator(_one_or_more)] = key(
        [], "[A further table](steels.md#a-table-of-plates) with one row for each plate, or a list of such tables."
    )

    @model_validator(mode="after")
    def _add_the_databases_curves(self) -> Self:
        # These curves have few points and are rounded throughout: they have neither a knee nor a straight start.
        if self.format == "srconed":
            own = self.curves.model_dump(exclude_unset=True) if self.curves else {}
            usual = {"files": SRCONED_CURVES, "plastic": "equal-areas", "stiffness": "secant"}
            self.curves = Curves.model_validate(usual | own)
        return self

    def check(self, at: Place) -> None:
        at.refuse_unknown("value", [self.family], family_names(), "family")
        for pattern in self.own_models:
            if not (fnmatch.filter(at.models, pattern) or at.is_reported("model", pattern)):
                at.error(f"no model '{pattern}'. {suggest(pattern, at.models)}", "own_models")
        if self.format == "srconed" and self.curves:
            given = self.curves.model_dump(exclude_defaults=True)
            unused = {"columns", "sheet", "average"} | ({"files"} if given["files"] != SRCONED_CURVES else set())
            for name in sorted(unused & set(given)):
                at.no_effect("`format: srconed` has its own curve files", "curves", name)
