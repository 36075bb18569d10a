"""Reduce a series' curves, and fill in the test results that its table lacks."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Curves, Series
from tstubmodels.config.series_files import curve_files, shared_curve_file
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.errors import InputError, first_of
from tstubmodels.curves.gauge import spikes, working_points
from tstubmodels.curves.reduction import Definition, Reduced, reduce_curve
from tstubmodels.ingest.records.blocks import LEAST_POINTS
from tstubmodels.ingest.records.channels import Wanted
from tstubmodels.ingest.records.curve_reader import CurveReader, Points
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.text import numbers

MOST_POINTS_DRAWN = 2000  # of one curve
_ENDS_RISING = (
    "the curve ends while the load still rises, so its load and deformation count as lower bounds. If the specimen "
    "failed there, give its `mode_test`, or `stopped: no`"
)
_SIDES = {"positive": 1, "negative": -1, None: None}


def thinned(points: Array) -> Array:
    if points.shape[1] <= MOST_POINTS_DRAWN:
        return points
    evenly = np.linspace(0, points.shape[1] - 1, MOST_POINTS_DRAWN - 1).astype(int)
    return points[:, np.union1d(evenly, points[1].argmax())]


def _pieces(reduced: Reduced) -> dict[str, Array]:
    """The lines and points that the figure of one curve shows, each as x and y."""
    pieces = {"record": thinned(reduced.record), "envelope": thinned(reduced.envelope)}
    pieces |= {f"line {number}": line for number, line in enumerate(reduced.construction, start=1)}
    pieces["peak"] = reduced.envelope[:, [reduced.envelope[1].argmax()]]
    pieces["failure"] = np.array([[reduced.deformation], reduced.envelope[1, -1:]])
    if reduced.plastic > 0:
        pieces["plastic"] = np.array([[reduced.plastic_at], [reduced.plastic]])
    return pieces


def plastic_definition(series: Series, family: Family) -> tuple[Definition, float]:
    """The series' definition of the plastic resistance, and the deformation for `plastic: limit`."""
    settings, where = series.curves or Curves(files=""), f"{series.file}, config `curves.limit`"
    if (settings.plastic == "limit") != (settings.limit is not None):
        raise InputError(f"{where}: this key belongs to `plastic: limit`. Give both or neither.")
    try:
        kind = family.axes[0].kind
        return settings.plastic, numbers.quantity(settings.limit, kind) if settings.limit else np.nan
    except ValueError as error:
        raise InputError(f"{where}: {error}.") from None


class Measured:
    """The curves of one series. Equal notes are collected, so that 500 similar curves give one warning."""

    def __init__(self, table: Table, series: Series, family: Family) -> None:
        assert series.curves is not None and family.curve is not None
        self.table, self.settings, self.family, self.axes = table, series.curves, family, family.curve
        x, y = family.axes
        self.further = [channel for channel in family.curve.channels if self.settings.channels.get(channel.name)]
        further = {channel.name: (channel.kind, self.settings.channels[channel.name]) for channel in self.further}
        self.wanted = Wanted("curves", self.settings, (x.name, y.name), (x.kind, y.kind), further)
        self._records: list[pd.DataFrame] = []  # those with further channels
        self.definition, self.limit = plastic_definition(series, family)
        self._drawn: list[tuple[str, str, Array]] = []
        self._notes: dict[str, list[str]] = {}  # note → specimens

    def _reduced(self, points: Points) -> tuple[Reduced, float]:
        """Also returns the peak load, if the gauge ends before it."""
        x, y, end = points.x, points.y, working_points(points.x, np.abs(points.y))
        is_used = np.isfinite(x) & (np.arange(len(x)) < max(end, LEAST_POINTS))
        reduced = reduce_curve(x[is_used], y[is_used], self.definition, self.limit, _SIDES[self.settings.side])
        rest = np.abs(y[end:][~spikes(np.abs(y), 0.05 * reduced.peak)[end:]])
        has_more = len(rest) and rest.max() > 1.01 * np.abs(y[is_used]).max()
        return reduced, rest.max() if has_more else np.nan

    def _at_the_end(self, row: int, path: Path, reduced: Reduced, later_peak: float) -> tuple[Reduced, list[str]]:
        """The end of a record is not always the failure of the specimen."""
        table, stated = self.table, self.table.value(row, self.family.quantity(self.axes.peak).test)
        if later_peak > 0:
            note = f"the {self.axes.x.title} stops before the peak load"
            return reduced._replace(peak=later_peak, deformation=np.nan), [note]
        if reduced.ends_rising and stated > 1.05 * reduced.peak:
            return reduced._replace(deformation=np.nan), []
        has_failed = "mode_test" in table.texts and table.texts["mode_test"][row]
        if not reduced.ends_rising or has_failed or table.value(row, "stopped") >= 0:
            return reduced, []
        table.fill(row, "stopped", 1, path)
        return reduced, [_ENDS_RISING]

    def _with_channels(self, row: int, path: Path, points: Points, reduced: Reduced) -> dict[str, float]:
        """Keep the record with all its channels. Returns the quantities that follow from them."""
        peak = np.abs(points.y).argmax()
        x, y = (
            points.x * np.sign(np.nanmedian(points.x - points.x[0]) or 1) - reduced.origin,
            points.y * np.sign(points.y[peak]),
        )
        record = pd.DataFrame(
            {self.axes.x.name: x, self.axes.y.name: y}, columns=[c.name for c in self.axes.channels], dtype=float
        )
        for channel in self.further:
            if not (count := self.table.value(row, channel.per) if channel.per else 1) > 0:
                raise InputError(
                    f"{self.table.place(row, channel.per)}: missing, but {channel.name} of {path} needs it."
                )
            record[channel.name] = count * points.further[channel.name]
        record = record.assign(**self.axes.derived(record))
        shown = np.union1d(np.linspace(0, len(x) - 1, min(len(x), MOST_POINTS_DRAWN - 1)).astype(int), peak)
        self._records.append(record.iloc[shown].assign(specimen=self.table.texts["specimen"][row], kind="record"))
        stated = self.table.value(row, self.family.quantity(self.axes.plastic).test)
        found = self.axes.further_results(
            {str(n): v.to_numpy() for n, v in record.items()}, stated if stated > 0 else reduced.plastic
        )
        return {quantity.name: found[quantity.name] for quantity in self.family.quantities if quantity.name in found}

    def add(self, row: int, path: Path, points: Points, finds_stopped: bool = True) -> None:
        name = self.table.texts["specimen"][row]
        try:
            reduced, later_peak = self._reduced(points)
        except ValueError as error:
            raise InputError(f"{path}, specimen {name}: {error}.") from None
        pieces, notes = _pieces(reduced), [*points.notes, *reduced.notes]
        if self.settings.stiffness == "secant":
            reduced = reduced._replace(stiffness=reduced.secant)
            pieces["secant"] = np.array([[0, reduced.peak / 3 / reduced.stiffness], [0, reduced.peak / 3]])
        if finds_stopped:
            reduced, of_end = self._at_the_end(row, path, reduced, later_peak)
            notes += of_end
            if of_end or np.isnan(reduced.deformation):
                del pieces["failure"]
        quantities = (self.axes.stiffness, self.axes.plastic, self.axes.peak, self.axes.deformation)
        values = dict(zip(quantities, reduced[:4], strict=True))
        if self.further:
            values |= self._with_channels(row, path, points, reduced)
            del pieces["record"]
        self._drawn += [(name, kind, piece) for kind, piece in pieces.items()]
        for quantity, value in values.items():
            field = self.family.quantity(quantity).test
            given = self.table.numbers.setdefault(field, np.full(len(self.table), np.nan))[row]
            if np.isnan(given) and value > 0:
                self.table.fill(row, field, value, path)
            elif np.isnan(given):
                notes.append(f"the curve gives no {field}")
            elif quantity == self.axes.peak and abs(value / given - 1) > 0.05:
                notes.append(f"the peak differs from the table's {field} by more than 5 %; the table's value is used")
        for note in dict.fromkeys(notes):
            self._notes.setdefault(note, []).append(name)

    def warnings(self) -> Iterator[str]:
        for note, names in self._notes.items():
            yield f"{self.settings.files}, curve of {first_of(names, 6)}: {note}."

    def drawn(self) -> pd.DataFrame:
        if not self._drawn:
            return no_curves()
        names, kinds, pieces = zip(*self._drawn, strict=True)
        sizes = [piece.shape[1] for piece in pieces]
        x, y = np.concatenate(pieces, axis=1)
        specimen, kind = (pd.Categorical(labels).repeat(sizes) for labels in (names, kinds))
        drawn = pd.DataFrame({"specimen": specimen, "kind": kind, self.axes.x.name: x, self.axes.y.name: y})
        return pd.concat([*self._records, drawn], ignore_index=True)


def no_curves() -> pd.DataFrame:
    return pd.DataFrame(columns=["specimen", "kind"], dtype=str)


def _sources(table: Table, series: Series, reader: CurveReader) -> dict[str, tuple[Path, Callable[[], Points]]]:
    names = table.texts["specimen"]
    if shared := shared_curve_file(series):
        found = {name: (shared, read) for name, read in reader.of_many(shared, set(names) - {""}).items()}
        if not found:
            raise InputError(
                f"{shared}: no sheet, column or title has the name of a specimen. "
                "For a file of one specimen, put {specimen} where its name goes in the path."
            )
        if lacking := [name for name in names if name not in found and name not in series.exclude]:
            table.warnings.append(f"{shared}: the file has no curve of {', '.join(lacking[:20])}.")
        return found
    files = curve_files(series)
    if not set(files) & set(names):
        raise InputError(f"{reader.settings.files}: no specimen has such a file. Put {{specimen}} where the name goes.")
    for name in sorted(set(files) - set(names)):
        if files[name].resolve() != table.path.resolve():
            table.warnings.append(f"{files[name]}: there is no specimen '{name}', so this curve is not used.")
    return {name: (path, partial(reader.of_one, path, name)) for name, path in files.items()}


def add_curves(table: Table, series: Series, family: Family) -> pd.DataFrame:
    """Returns the lines and points to draw. Errors and warnings are added to the table."""
    if series.curves is None:
        return no_curves()
    try:
        if family.curve is None:
            raise InputError(f"{table.path}, config `curves`: the {family.name} family has no curves. Remove the key.")
        measured = Measured(table, series, family)
        sources = _sources(table, series, CurveReader(series, measured.wanted))
    except InputError as error:
        table.errors += error.messages
        return no_curves()
    for row, name in enumerate(table.texts["specimen"]):
        if name in sources and name not in series.exclude:
            path, read = sources[name]
            try:
                measured.add(row, path, read())
            except InputError as error:
                table.errors += error.messages
    table.warnings += measured.warnings()
    return measured.drawn()
