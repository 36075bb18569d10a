"""A finished tally as tables, in table units."""

from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.core.declare.fields import KINDS, header, in_table_units
from tstubmodels.core.run.plan import assumed_fields
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Map
from tstubmodels.sweep.results.histogram import cumulative
from tstubmodels.sweep.results.tally import Numbers, Tally

QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
HISTOGRAM_BINS = 60


def _figures(numbers: Numbers) -> dict[str, float]:
    n, low, high = numbers.count, numbers.low.value, numbers.high.value
    values, shares = cumulative(numbers.histogram, low, high)
    sd = np.sqrt(max(numbers.squares - numbers.total**2 / n, 0) / (n - 1)) if high > low else 0.0
    quantiles = {f"p{100 * q:02.0f}": np.interp(q, shares, values) for q in QUANTILES}
    return {"mean": numbers.total / n, "sd": sd, "min": low, **quantiles, "max": high}


def _equal_bins(numbers: Numbers, size: float) -> dict[str, np.ndarray]:
    low, high = numbers.low.value, numbers.high.value
    values, shares = cumulative(numbers.histogram, low, high)
    edges = np.linspace(low, high, HISTOGRAM_BINS + 1 if high > low else 2)
    below = np.concatenate([[0], np.interp(edges[1:-1], values, shares), [1]])
    return {"low": edges[:-1] / size, "high": edges[1:] / size, "share": np.diff(below)}


def _numeric_tables(design: Design, total: Tally) -> dict[str, pd.DataFrame]:
    summary, extremes, histograms = [], [], []
    for column in (column for column in design.columns if not column.labels):
        _, unit, size = KINDS[column.kind]
        named: dict[str, Any] = {"column": column.name, "unit": unit}
        numbers = total.numbers[column.name]
        if not numbers.count:
            summary.append(named | {"n": 0, "no_value": total.cases})
            continue
        figures = {name: value / size for name, value in _figures(numbers).items()}
        summary.append(named | {"n": numbers.count, "no_value": total.cases - numbers.count} | figures)
        for name, extreme in (("min", numbers.low), ("max", numbers.high)):
            pairs = zip(design.varying, extreme.case, strict=True)
            case = {header(axis.name, axis.kind): axis.in_table(np.array([value])).item() for axis, value in pairs}
            extremes.append(named | {"extreme": name, "value": extreme.value / size} | case)
        histograms.append(pd.DataFrame(named | _equal_bins(numbers, size)))
    return {
        "summary": pd.DataFrame(summary, columns=None if summary else ["column"]),
        "extremes": pd.DataFrame(extremes, columns=None if extremes else ["column"]),
        "histograms": pd.concat(histograms) if histograms else pd.DataFrame(columns=["column"]),
    }


def map_cells(plot: Map) -> pd.DataFrame:
    """The bounds of each cell, in the order of `Map.cell`."""
    names = ["panel", "y", "x"][-len(plot.bins) :]
    indices = np.indices([len(bins) for bins in plot.bins]).reshape(len(names), -1)
    cells = {}
    for name, bins, index in reversed(list(zip(names, plot.bins, indices, strict=True))):
        if bins.labels:
            cells[name] = np.array(bins.labels)[index]
        else:
            edges = in_table_units(bins.edges, bins.column.kind)
            cells |= {f"{name}_low": edges[index], f"{name}_high": edges[index + 1]}
    return pd.DataFrame(cells)


def map_headings(plot: Map) -> dict[str, str]:
    """The general headings of a map's tables, such as `x_low`, and the same with names and units: `t_f low [mm]`."""
    show = plot.show
    headings = {}
    for axis, bins in zip(("x", "y", "panel"), reversed(plot.bins), strict=False):
        name, kind = bins.column.name, bins.column.kind
        headings[axis] = header(name, kind)
        headings |= {f"{axis}_{end}": header(f"{name} {end}", kind) for end in ("low", "high")}
    return headings | {"mean": header(f"mean {show.name}", show.kind), "commonest": f"commonest {show.name}"}


def with_named_columns(table: pd.DataFrame, plot: Map) -> pd.DataFrame:
    """If the x and y axes, or the panels, show the same column, that column is written once."""
    named = table.rename(columns=map_headings(plot))
    return named.loc[:, ~named.columns.duplicated()]


def _map_table(plot: Map, counts: np.ndarray) -> pd.DataFrame:
    with np.errstate(invalid="ignore"):  # a cell without cases has no value
        if not plot.show.labels:
            mean = in_table_units(counts[:, 1] / counts[:, 0], plot.show.kind)
            return map_cells(plot).assign(cases=counts[:, 0].astype(int), mean=mean)
        cases = counts.sum(axis=1)
        commonest = np.where(cases > 0, np.array(plot.show.labels)[counts.argmax(axis=1)], "")
        return map_cells(plot).assign(cases=cases, commonest=commonest, share=counts.max(axis=1) / cases)


def tables(design: Design, total: Tally) -> dict[str, pd.DataFrame]:
    reasons = {f"left out, {why}": count for why, count in total.left_out.items()}
    reasons |= {f"outside the range of {model}, {limit}": n for (model, limit), n in total.outside.items() if n}
    counts = [("sampled", design.cases), ("evaluated", total.cases), *sorted(reasons.items())]
    modes = [
        {"column": column.name, "value": label, "cases": int(count), "share": count / total.cases}
        for column in design.columns
        if column.labels
        for label, count in zip(column.labels, total.shares[column.name], strict=True)
    ]
    assumed = [(name, ", ".join(assumed_fields(parts))) for name, parts in design.parts.items()]
    return {
        "counts": pd.DataFrame(counts, columns=["cases", "count"]),
        "modes": pd.DataFrame(modes, columns=["column", "value", "cases", "share"]),
        "assumed": pd.DataFrame(assumed, columns=["model", "assumed inputs"]),
        **_numeric_tables(design, total),
        **{f"map-{i + 1}": with_named_columns(_map_table(m, total.maps[i]), m) for i, m in enumerate(design.maps)},
    }
