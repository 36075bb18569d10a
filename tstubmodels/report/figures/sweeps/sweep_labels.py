"""A sweep's columns and inputs in engineering symbols, and in words."""

import re

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.run.evaluate import outputs_of
from tstubmodels.report.figures.paper.gallery import Gallery, wrapped
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.titles import Titles
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.case_columns import SPREAD, Column
from tstubmodels.sweep.define.design import Design

_SYMBOL = re.compile(r"([A-Za-z])_([A-Za-z0-9_]+)")


def symbol(gallery: Gallery, design: Design, shown: Column | Axis) -> str:
    if isinstance(shown, Column) and shown.name == SPREAD:
        strength = design.family.strength.symbol
        return rf"${strength}_\mathrm{{max}}$ / ${strength}_\mathrm{{min}}$"
    output_symbols = {quantity.output: quantity.symbol for quantity in design.family.quantities}
    output_symbols |= design.family.symbols

    def describe(source: str) -> str:
        name = source.rpartition(":")[2]
        if ":" not in source:
            return gallery.symbol(design.fields[name])
        if name in output_symbols:
            return f"${output_symbols[name]}$"
        match = _SYMBOL.fullmatch(name)  # F_T1 gets a subscript, and prying_force stays in words
        return rf"${match[1]}_\mathrm{{{match[2].replace('_', ',')}}}$" if match else plain(name.replace("_", " "))

    symbols = list(map(describe, shown.sources))
    is_same_output = len(symbols) == 2 and symbols[0] == symbols[1]  # of two models
    return f"ratio of {symbols[0]}" if is_same_output else " / ".join(symbols)


def models_of(titles: Titles, column: Column) -> str:
    """The titles of the models that a column uses."""
    if column.name == SPREAD:
        return "Spread among the models"
    return " / ".join(dict.fromkeys(titles.model(model) for model, _ in column.outputs))


def models_title(titles: Titles, column: Column, millimetres: float) -> str:
    """`models_of` in lines of this width. If the two models of a ratio need more than one line, each starts its own."""
    title, models = wrapped(models_of(titles, column), millimetres), dict.fromkeys(model for model, _ in column.outputs)
    if "\n" in title and len(models) == 2 and column.name != SPREAD:
        return " /\n".join(wrapped(titles.model(model), millimetres) for model in models)
    return title


def in_words(titles: Titles, design: Design, column: Column) -> str:
    if column.name == SPREAD:
        models = "; ".join(titles.model(source.partition(":")[0]) for source in column.sources)
        return f"ratio of the highest to the lowest {titles.quantity(design.family.strength)} among {models}"
    quantities = {quantity.output: quantity for quantity in reversed(design.family.quantities)}

    def describe(source: str) -> str:
        model, _, name = source.rpartition(":")
        if not model:
            return titles.field(design.fields[name])
        words = titles.quantity(quantities[name]) if name in quantities else name
        if match := _SYMBOL.fullmatch(words):
            words = f"{match[1]}_{match[2].replace('_', ',')}"  # one subscript, as in the figure
        else:
            words = words.replace("_", " ")
        return f"{words} predicted by {titles.model(model)}"

    return " divided by ".join(map(describe, column.sources))


def output_in_words(titles: Titles, design: Design, column: Column) -> str:
    """What a column is, without the names of its models."""
    quantities = {quantity.output: quantity for quantity in reversed(design.family.quantities)}

    def describe(source: str) -> str:
        model, _, name = source.rpartition(":")
        if not model:
            return titles.field(design.fields[name])
        declared = outputs_of(design.models[model]).get(name)
        if name in quantities or declared is None:
            return titles.quantity(quantities[name]) if name in quantities else name
        return f"{name} ({declared.meaning.partition(';')[0]})"

    return "" if column.name == SPREAD else " / ".join(dict.fromkeys(map(describe, column.sources)))


def value_in_words(gallery: Gallery, axis: Axis, value: float | Array) -> str:
    """A value of an input, in the units of the figures, as in "12 mm" or "M20"."""
    if axis.field.choices:
        return str(axis.in_table(np.asarray(value)))
    return f"{float(gallery.on_axis(value, axis.kind)):.4g} {gallery.unit(axis.kind)[0]}".strip()


def input_in_words(gallery: Gallery, axis: Axis) -> str:
    """For use inside a sentence, as in "flange thickness"."""
    title = axis.name if axis.over else gallery.titles.field(axis.field)
    return title[0].lower() + title[1:] if re.match(r"[A-Z][a-z]+\b(?!')", title) else title
