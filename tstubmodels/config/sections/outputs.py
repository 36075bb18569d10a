"""The sections `figures`, `tables` and `titles`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    ConfigDict,
)

from tstubmodels.config.sections.base import Count, Name, Place, Section, Where, key
from tstubmodels.core.declare.family import family_named, family_names


def _millimetres(value: Any) -> Any:
    return value.removesuffix("mm").strip() if isinstance(value, str) else value


class Selection(Section):
    models: list[str] = key([], "Models of one family; by default all that suit the series.")
    series: list[str] = key([], "By default the monotonic tests of the models' family.")
    quantity: str | None = key(None, "By default the strength.")
    where: Where = key(
        {}, "[Conditions](groups.md) on a field, a ratio or a label: a value, a list, or `from` and `to`."
    )
    caption: str = key("", "Your own caption, instead of the automatic one.")
    only: dict[str, dict[str, list[str]]] = key(
        {},
        "Use only these predictions: for each model and series, the specimens. Use it if `where` cannot select them.",
    )

    @property
    def terms(self) -> list[str]:
        """The fields, ratios and outputs that it shows, besides those of `where`."""
        return []

    @property
    def groups(self) -> list[str]:
        """The labels and fields that it groups the specimens by."""
        return []

    def set_aside(self, series: set[str]) -> None:
        self.series[:] = [name for name in self.series if name not in series]
        for of_model in self.only.values():
            for name in series:
                of_model.pop(name, None)


def _without_those_of(custom: dict[str, Any], series: set[str]) -> dict[str, Any]:
    return {name: entry for name, entry in custom.items() if not (entry.series and set(entry.series) <= series)}


class CustomFigure(Selection):
    """The keys of every kind. Each kind declares and checks its further keys in its file in `report/figures`."""

    model_config = ConfigDict(extra="allow")
    kind: str = key("ratio", "The [kind of figure](figures.md). The further keys of each kind follow.")
    columns: Count | None = key(None, "Panels in a row.", le=8)
    width: Annotated[float | None, BeforeValidator(_millimetres)] = key(
        None, "In mm; by default 90, 140 or 190, as the panels need.", ge=40, le=400
    )
    height: Annotated[float | None, BeforeValidator(_millimetres)] = key(
        None, "In mm, without the legend.", ge=25, le=600
    )


class CustomTable(Selection):
    kind: Literal["summary", "ratios", "design-values", "specimens", "results"] = key(
        "summary",
        "`summary` of γ, `ratios` for each specimen's γ, `design-values`, `specimens` for their dimensions and "
        "materials, or `results` for what their tests measured.",
    )
    by: str = key(
        "series", "The groups of a summary or of design values: `series`, `programme`, `none`, a label or a field."
    )
    fields: list[str] = key([], "The columns of `kind: specimens`; by default every input that is given.")

    @property
    def terms(self) -> list[str]:
        return self.fields

    @property
    def groups(self) -> list[str]:
        return [] if self.by in ("series", "programme", "none") else [self.by]

    def check(self, at: Place) -> None:
        unused = ["fields"] * (self.kind != "specimens") + ["by"] * (self.kind not in ("summary", "design-values"))
        unused += ["models", "quantity", "only"] * (self.kind in ("specimens", "results"))
        for name in (name for name in unused if name in self.model_fields_set):
            at.no_effect(f"`kind: {self.kind}` does not use it", name)
        at.refuse_unknown("field", self.fields, at.fields, "fields")


class Figures(Section):
    units: Literal["SI", "US"] = key("SI", "Units on the axes. Tables are always SI.")
    style: str | None = key(None, "A matplotlib style file to use in place of the shipped one.")
    automatic: Literal["all", "overview"] = key(
        "all", "`overview` draws only the main figures. Any other figure is drawn on request."
    )
    custom: dict[Name, CustomFigure] = key({}, "Your own figures, by name.")
    read_by = ("page",)  # a step that draws gets only the keys that it needs

    def check(self, at: Place) -> None:
        if self.style and not Path(self.style).is_file():
            at.error(f"no file {self.style}. Correct the path.", "style")

    def set_aside(self, series: set[str]) -> None:
        self.custom = _without_those_of(self.custom, series)


class Tables(Section):
    custom: dict[Name, CustomTable] = key({}, "Your own tables, by name.")
    read_by = ("tables", "page")

    def set_aside(self, series: set[str]) -> None:
        self.custom = _without_those_of(self.custom, series)


class Titles(Section):
    models: dict[str, str] = key({}, "Titles of models.")
    series: dict[str, str] = key({}, "Titles of series. They replace a series' own `title`.")
    fields: dict[str, str] = key({}, "Titles of fields. They also replace the symbols on axes.")
    modes: dict[str, str] = key({}, "Titles of modes and mechanisms. `MODEL:MODE` is for one model only.")
    quantities: dict[str, str] = key({}, "Titles of quantities.")
    read_by = ("tables", "series_figures", "pooled_figures", "custom_figure", "sweep_figures", "reliability", "page")

    def check(self, at: Place) -> None:
        families = [family_named(name) for name in family_names()]
        modes = [name for m in at.models.values() for mode in m.modes for name in (mode, f"{m.name}:{mode}")]
        known = {
            "models": ("model", at.models),
            "series": ("series", at.config.series),
            "fields": ("field", at.fields),
            "modes": ("mode", [*modes, *(mechanism for family in families for mechanism in family.mechanisms)]),
            "quantities": ("quantity", [quantity.name for family in families for quantity in family.quantities]),
        }
        for section, titles in self:
            what, names = known[section]
            for name in titles:
                at.refuse_unknown(what, [name], dict.fromkeys(names), section, name)

    def set_aside(self, series: set[str]) -> None:
        self.series = {name: title for name, title in self.series.items() if name not in series}
