"""A sweep's columns in engineering symbols, and in words."""

from tstubmodels.report.looks import plain
from tstubmodels.sweep.columns import SPREAD, Column
from tstubmodels.sweep.design import Design


def symbol(design: Design, sources: tuple[str, ...]) -> str:
    of_outputs = {quantity.output: quantity.symbol for quantity in design.family.quantities}
    of_outputs |= design.family.symbols

    def one(source: str) -> str:
        name = source.rpartition(":")[2]
        found = of_outputs.get(name) if ":" in source else design.fields[name].symbol
        return f"${found}$" if found else plain(name.replace("_", " "))

    symbols = list(map(one, sources))
    return f"ratio of {symbols[0]}" if symbols[1:] == symbols[:1] else " / ".join(symbols)


def column_symbol(design: Design, column: Column) -> str:
    if column.name == SPREAD:
        strength = design.family.strength.symbol
        return rf"${strength}_\mathrm{{max}}$ / ${strength}_\mathrm{{min}}$"
    return symbol(design, column.sources)


def models_of(column: Column) -> str:
    """The models behind a column, as a title."""
    if column.name == SPREAD:
        return "spread among the models"
    return " /\n".join(dict.fromkeys(source.partition(":")[0] for source in column.sources if ":" in source))


def in_words(column: Column) -> str:
    if column.name == SPREAD:
        return "ratio of the greatest to the least resistance among " + ", ".join(
            s.partition(":")[0] for s in column.sources
        )
    return " over ".join(" of ".join(reversed(source.split(":"))) for source in column.sources)
