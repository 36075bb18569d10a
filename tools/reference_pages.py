"""Write the reference pages of docs/ from the declarations: `python -m tools.reference_pages docs`."""

import sys
from collections.abc import Iterable
from pathlib import Path

from pydantic.fields import FieldInfo

import tstubmodels
from tools.markdown_text import field_meaning, python_unit, rules_table, table
from tools.model_pages import model_index, model_page, sketch_file
from tools.validation import shipped_evidence
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.base import Section
from tstubmodels.config.sections.formulas import Formula
from tstubmodels.config.sections.models import Fitting, Models, Variant
from tstubmodels.config.sections.outputs import CustomFigure, CustomTable, Figures, Tables, Titles
from tstubmodels.config.sections.reliability import Load, Loads, ModelError, Reliability
from tstubmodels.config.sections.series import Coupons, Curves, Join, Series
from tstubmodels.config.sections.statistics import Calibration, Statistics, Variability, Variable
from tstubmodels.config.sections.steels import Steel
from tstubmodels.config.sections.sweeps import Axis, Dask, LinePlot, Map, Simulation, Sweep
from tstubmodels.core.declare.family import Family, family_named, shipped_families
from tstubmodels.core.declare.fields import TEST_FIELDS, Field
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.families import common
from tstubmodels.parts.bolts import BOLT_CLASSES, BOLT_SIZES, Size
from tstubmodels.parts.steel import STEELS
from tstubmodels.report.figures.kinds import KINDS

_RULES_FOLLOW = "These rules supply the fields that are not given:\n"
MARK = "<!-- `make docs` writes everything below this line from the source. -->\n"
_SECTIONS: dict[str, type[Section]] = {
    "Top level": Config, "series.NAME": Series, "series.NAME.curves": Curves,
    "series.NAME.coupons": Coupons, "series.NAME.join": Join, "steels.NAME": Steel,
    "models": Models, "models.formulas.NAME": Formula,
    "models.variants.NAME": Variant, "models.variants.NAME.fit": Fitting,
    "statistics": Statistics,
    "statistics.variables.FIELD": Variable, "statistics.variables.FIELD.grades.GRADE": Variability,
    "statistics.calibrations": Calibration,
    "figures": Figures, "figures.custom.NAME": CustomFigure, "tables": Tables,
    "tables.custom.NAME": CustomTable, "titles": Titles,
    "simulations.NAME": Simulation,
    "dask": Dask, "sweeps.NAME": Sweep,
    "sweeps.NAME.inputs.FIELD": Axis, "sweeps.NAME.maps": Map,
    "sweeps.NAME.lines": LinePlot,
    "reliability.NAME": Reliability, "reliability.NAME.model_error": ModelError, "reliability.NAME.loads": Loads,
    "reliability.NAME.loads.permanent, variable and effect": Load,
}  # fmt: skip


def _families() -> list[Family]:
    return [family_named(name) for name in shipped_families()]


def _fields(fields: Iterable[Field]) -> str:
    rows = []
    for field in fields:
        default = "" if field.default is None else f"; default {field.default:g}"
        rows.append((f"`{field.name}`", python_unit(field.kind), field_meaning(field) + default))
    return table(("Field", "Unit in Python", "Meaning"), rows)


def fields_page() -> str:
    shared = (*TEST_FIELDS, *common.FIELDS)
    parts = ["## Every family\n", _fields(shared), _RULES_FOLLOW, rules_table(common.RULES)]
    for family in _families():
        parts += [
            f"## {family.title}: `{family.name}`\n",
            f"![The dimensions of a specimen]({sketch_file(family)})\n" if family.sketch else "",
            _fields(field for field in family.fields if field not in shared),
            _RULES_FOLLOW,
            rules_table(rule for rule in family.rules if rule not in common.RULES),
        ]
    sizes = [(name, *(f"{value:.4g}" for value in size)) for name, size in BOLT_SIZES.items()]
    classes = [(name, *(f"{value:.0f}" for value in grade)) for name, grade in BOLT_CLASSES.items()]
    steels = [
        (name, "; ".join(f"{f_y:.0f} / {f_u:.0f} up to {up_to:g} mm" for up_to, f_y, f_u in grade.strengths))
        for name, grade in STEELS.items()
    ]
    parts += [
        "## Bolts, in mm and MPa\n",
        table(("bolt", *Size._fields), sizes),
        table(("bolt_class", "f_yb", "f_ub"), classes),
        "## Steels\n",
        "A part that is thicker than the last listed thickness gets the values of that thickness.\n",
        table(("steel", "f_y / f_u in MPa, by thickness"), steels),
    ]
    return "\n".join(parts)


def config_page() -> str:
    def default(field: FieldInfo) -> str:
        value = field.default
        if field.is_required():
            return "required"
        return (
            ""
            if isinstance(value, Section) or value in (None, "", [], {})
            else f"`{str(value).lower() if isinstance(value, bool) else value}`"
        )

    def row(name: str, field: FieldInfo) -> tuple[str, str, str]:
        return f"`{field.alias or name}`", default(field), field.description or ""

    of_kinds: dict[tuple[str, str, str], list[str]] = {}
    for kind, (layout, _, _) in KINDS.items():
        for name in (name for name in layout.own_keys() if name not in CustomFigure.model_fields):
            of_kinds.setdefault(row(name, layout.model_fields[name]), []).append(f"`{kind}`")
    further = table(("Key", "Default", "Meaning", "Kinds"), [(*cells, ", ".join(of)) for cells, of in of_kinds.items()])
    keys = "\n".join(
        f"## {title}\n\n"
        + table(("Key", "Default", "Meaning"), [row(*item) for item in section.model_fields.items()])
        + (f"\n{further}" if section is CustomFigure else "")
        for title, section in _SECTIONS.items()
    )
    return f"{keys}\n## Default variability\n\n{_variability()}"


def _variability() -> str:
    rows = []
    for name, variable in Statistics().all_variables.items():
        alike: dict[tuple[float, float, str], list[str]] = {}
        for grade, entry in (variable.grades | {"any other" if variable.grades else "": variable}).items():
            alike.setdefault((entry.bias, entry.cov, entry.source), []).append(grade)
        rows += [(f"`{name}`", ", ".join(of), f"{bias:g}", f"{cov:g}", text) for (bias, cov, text), of in alike.items()]
    return table(("Field", "Grade", "`bias`", "`cov`", "Source"), rows)


def api_page() -> str:
    """For each public function and class, the line that mkdocstrings replaces with its docstring."""
    public = [getattr(tstubmodels, name) for name in tstubmodels.__all__]
    ordered = sorted(filter(callable, public), key=lambda item: isinstance(item, type))  # functions, then classes
    return "\n".join(f"::: {item.__module__}.{item.__name__}\n" for item in ordered)


def pages(docs: Path) -> dict[Path, str]:
    """Each generated file as it should be. A page directly in docs/ keeps its written introduction."""
    models = {name: m for name, m in installed_models().items() if m.function.__module__.startswith("tstubmodels.")}
    endings = {
        "models.md": model_index(_families(), models),
        "fields.md": fields_page(),
        "config.md": config_page(),
        "api.md": api_page(),
    }
    files = {
        name: (docs / name).read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n" + text
        for name, text in endings.items()
    }
    evidence = shipped_evidence()
    files |= {f"models/{name}.md": model_page(m, list(models.values()), evidence) for name, m in models.items()}
    # The site can only show files inside docs/, so the sketches are copied there.
    files |= {sketch_file(f): f.sketch.read_text(encoding="utf-8") for f in _families() if f.sketch}
    return {docs / name: text for name, text in files.items()}


def left_over(docs: Path, current: Iterable[Path]) -> set[Path]:
    """The generated files of models and families that no longer exist."""
    return {*docs.glob("models/*"), *docs.glob("images/sketch-*")} - set(current)


def write_pages(docs: Path) -> None:
    current = pages(docs)
    for path in left_over(docs, current):
        path.unlink()
    for path, text in current.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write_pages(Path(sys.argv[1]))
