"""The section `series`."""

import fnmatch
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    model_validator,
)

from tstubmodels.config.sections.base import Place, Section, as_list, key
from tstubmodels.core.declare.family import family_named, family_names
from tstubmodels.core.errors import suggest

SIMULATED_BY_THE_USER = "Finite-element model of the study"  # the title of the model of a series with `validates`
SRCONED_CURVES = "M-R Data"  # the folder beside its workbook


LABEL = "label "  # the start of a label's column among the specimens, so that it is never taken for a field
_RESERVED = (
    "model",
    "series",
    "specimen",
    "programme",
    "tags",
    "mode",
    "mechanism",
    "observed",
    "level",
    "none",
    "stopped",
    "lower_bound",
)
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
    channels: dict[str, Annotated[list[str], BeforeValidator(as_list)]] = key(
        {}, "[Further channels](curves.md#bolt-forces), each with its columns, as in `{bolt_force: [Bolt 1, Bolt 2]}`."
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
    validates: str | None = key(
        None, "For simulations: the series whose [tests of the same names](simulations.md) they model."
    )
    validated_by: str | None = key(None, "For simulations: another series of the same model, which has `validates`.")
    labels: Annotated[list[str], BeforeValidator(as_list)] = key(
        [], "Headings of columns that [group the specimens](groups.md)."
    )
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

    def _check_validation(self, at: Place) -> None:
        of_family = {name: other for name, other in at.config.series.items() if other.family == self.family}
        partners = {
            "validates": [name for name, other in of_family.items() if other.origin == "test"],
            "validated_by": [name for name, other in of_family.items() if other.validates],
        }
        for name, known in ((name, known) for name, known in partners.items() if getattr(self, name)):
            if self.origin != "simulation":
                at.error("this key is for a series of simulations. Add `origin: simulation`.", name)
            elif getattr(self, name) in at.config.series and getattr(self, name) not in known:
                wanted = "tests" if name == "validates" else "simulations that has `validates`"
                at.error(f"name a {self.family} series of {wanted}. {suggest('', known)}", name)
            else:
                at.refuse_unknown("series", [getattr(self, name)], known, name)
        if self.validates and not (at.keys[-1] in at.models and at.models[at.keys[-1]].title == SIMULATED_BY_THE_USER):
            at.error("these simulations count as a model, but there is a model of this name. Rename the series.")

    def _check_channels(self, at: Place) -> None:
        if self.curves and self.family in family_names() and (curve := family_named(self.family).curve):
            further = [channel.name for channel in curve.channels[2:] if channel.is_recorded]
            at.refuse_unknown("channel", self.curves.channels, further, "curves", "channels")

    def check(self, at: Place) -> None:
        at.refuse_unknown("value", [self.family], family_names(), "family")
        self._check_validation(at)
        self._check_channels(at)
        for label in (label for label in self.labels if label in _RESERVED):
            at.error(f"'{label}' has a meaning already. Rename that column, or remove it here.", "labels")
        for pattern in self.own_models:
            if not (fnmatch.filter(at.models, pattern) or at.is_reported("model", pattern)):
                at.error(f"no model '{pattern}'. {suggest(pattern, at.models)}", "own_models")
        if self.format == "srconed" and self.curves:
            given = self.curves.model_dump(exclude_defaults=True)
            unused = {"columns", "sheet", "average"} | ({"files"} if given["files"] != SRCONED_CURVES else set())
            for name in sorted(unused & set(given)):
                at.no_effect("`format: srconed` has its own curve files", "curves", name)
