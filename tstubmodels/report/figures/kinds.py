"""The kinds of `figures.custom`. A new kind is one file, and one entry here."""

from collections.abc import Callable

from pydantic import ValidationError

from tstubmodels.config.config_reader import describe_error
from tstubmodels.config.sections.outputs import CustomFigure
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.report.figures.curves import curve_plots
from tstubmodels.report.figures.gamma import annex_d, distribution, programmes, ratio, trend
from tstubmodels.report.figures.source import Layout
from tstubmodels.report.figures.specimens import classification, components, drawing

KINDS = {
    "ratio": ratio.KIND,
    "trend": trend.KIND,
    "distribution": distribution.KIND,
    "annex-d": annex_d.KIND,
    "programmes": programmes.KIND,
    "curves": curve_plots.KIND,
    "drawing": drawing.KIND,
    "components": components.KIND,
    "classification": classification.KIND,
}
_OF_CONTENT = ("x", "only")  # without such a key, the figure would show something else than was asked for


def layout_of(figure: CustomFigure, where: Callable[..., str]) -> tuple[Layout, list[str]]:
    """The figure with the keys of its kind, and a warning for each key of another kind. Raises InputError."""
    if figure.kind not in KINDS:
        raise InputError(f"{where('kind')}: unknown value '{figure.kind}'. {suggest(figure.kind, KINDS)}")
    given, declared = figure.model_dump(exclude_unset=True, by_alias=True), KINDS[figure.kind].layout
    of_others = {name for kind in KINDS.values() for name in kind.layout.own_keys()} - set(declared.own_keys())
    unused, why = [name for name in given if name in of_others], f"`kind: {figure.kind}` does not use it"
    for name in (name for name in unused if name in _OF_CONTENT):
        users = [f"`{kind}`" for kind in KINDS if name in KINDS[kind].layout.own_keys()]
        raise InputError(f"{where(name)}: {why}. Remove `{name}`, or set `kind` to {' or '.join(users)}.")
    try:
        layout = declared.model_validate({name: value for name, value in given.items() if name not in unused})
    except ValidationError as invalid:
        raise InputError(*(describe_error(error, lambda keys: where(*keys)) for error in invalid.errors())) from None
    return layout, [f"{where(name)}: has no effect, because {why}." for name in unused]
