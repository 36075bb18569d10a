"""The hand calculation of a model that consists of formulas."""

from collections.abc import Sequence
from typing import Any

from tstubmodels.core.describe.calculation import Calculation
from tstubmodels.core.formula.function import Line, inputs_of
from tstubmodels.core.formula.printing import printed, symbol_of


def write_sheet(lines: Sequence[Line], sheet: Calculation) -> None:
    symbols = {name: symbol_of(name) for name in inputs_of(lines)} | {line.name: line.symbol for line in lines}
    # Two values must never share a symbol, as `alpha` and `α` would: the sheet would show one's number for both.
    shared = [name for name, symbol in symbols.items() if list(symbols.values()).count(symbol) > 1]
    symbols |= {name: name for name in shared}

    for name in inputs_of(lines):
        value: Any = sheet.model.options.get(name, sheet.values.get(name))
        if symbols[name] != name:
            sheet.name_inputs(**{name: symbols[name]})
        if value is not None:
            sheet.let(symbols[name], float(value == "yes") if isinstance(value, str) else value)

    sheet.heading("Calculation")
    for line in (line for line in lines if line.name in sheet.values):
        formula = printed(line.expression, lambda name: f"{{{symbols[name]}}}")
        remark = f"mode {line.mode}" if line.mode else line.remark
        sheet.step(symbols[line.name], line.name, formula, "", remark)
