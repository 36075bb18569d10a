"""Arrange the outputs of the component method by bolt row and component, for a figure."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from tstubmodels.core.declare.family import ComponentReader
from tstubmodels.core.describe.components import BoltRow, Breakdown, Component

PLATE, FLANGE, BOLTS = "end plate in bending", "column flange in bending", "bolts in tension"
BEAM_WEB, COLUMN_WEB = "beam web in tension", "column web in tension"
BEAM_FLANGE, COMPRESSION, SHEAR = "beam flange in compression", "column web in compression", "web panel in shear"
TRIANGULAR = "triangular limit"
_IN_ORDER = (PLATE, FLANGE, BOLTS, BEAM_WEB, COLUMN_WEB, BEAM_FLANGE, COMPRESSION, SHEAR, TRIANGULAR)

_OF_A_ROW = {PLATE: "F_end_plate", FLANGE: "F_column_flange", BEAM_WEB: "F_beam_web", COLUMN_WEB: "F_column_web"}
_OF_ALL_ROWS = {BEAM_FLANGE: "F_beam_flange", COMPRESSION: "F_web_compression", SHEAR: "F_web_shear"}
_SPRINGS_OF_A_ROW = {COLUMN_WEB: "k3", FLANGE: "k4", PLATE: "k5", BOLTS: "k10"}
_COMMON_SPRINGS = {SHEAR: "k1", COMPRESSION: "k2"}

Outputs = Mapping[str, Any]


def _each_row(outputs: Outputs, name: str) -> list[Any]:
    names = itertools.takewhile(outputs.__contains__, (f"{name}_row_{row}" for row in itertools.count(1)))
    return [outputs[name] for name in names]


def _resistances(outputs: Outputs, row: int, forces: list[float]) -> list[Component]:
    force, limit = forces[row - 1], outputs[f"limit_row_{row}"]
    found = [Component(row, BOLTS, outputs["F_bolts"], outputs["F_bolts"])] if "F_bolts" in outputs else []
    for name, output in _OF_A_ROW.items():
        alone, in_group = (outputs.get(f"{output}{kind}_row_{row}", math.nan) for kind in ("", "_group"))
        found.append(Component(row, name, alone, in_group if in_group < alone else alone))
    for name, output in _OF_ALL_ROWS.items():
        resistance = outputs.get(output, math.nan)
        found.append(Component(row, name, resistance, resistance - sum(forces[: row - 1])))
    found += [Component(row, TRIANGULAR, force, force)] if limit == TRIANGULAR else []
    found = [c._replace(available=max(c.available, 0.0)) for c in found if math.isfinite(c.resistance)]

    # The model names the cause. If that is the bolts and they have no value of their own, it is a T-stub in mode 3.
    cause = limit.partition(",")[0]
    named = [c for c in found if c.name.startswith(cause) and math.isclose(c.available, force, abs_tol=1e-3)]
    governing = named[0] if named else min(found, key=lambda component: component.available)
    return [component._replace(governs=component is governing) for component in found]


def _springs(outputs: Outputs) -> list[Component]:
    """The flexibility is 1/k1 + 1/k2 + 1/k_eq. Row r has the part k_eff h_r² / (k_eq z_eq²) of 1/k_eq."""
    common = {name: outputs[k] for name, k in _COMMON_SPRINGS.items() if math.isfinite(outputs.get(k, math.nan))}
    k_eq, z_eq = outputs["k_eq"], outputs["z_eq"]
    whole = 1 / k_eq + sum(1 / k for k in common.values())
    found = [Component(0, n, coefficient=_COMMON_SPRINGS[n], k=k, share=1 / k / whole) for n, k in common.items()]
    for row, (k_eff, lever) in enumerate(zip(_each_row(outputs, "k_eff"), _each_row(outputs, "h"), strict=True), 1):
        of_row = k_eff * lever**2 / (k_eq * z_eq**2) / k_eq / whole
        ks = {name: outputs[f"{k}_row_{row}"] for name, k in _SPRINGS_OF_A_ROW.items() if f"{k}_row_{row}" in outputs}
        parts = {name: k_eff / k for name, k in ks.items() if name != PLATE}
        parts[PLATE] = 1 - sum(parts.values())  # in a splice, this is two plates with k5 each
        for name, k in ks.items():
            found.append(Component(row, name, coefficient=_SPRINGS_OF_A_ROW[name], k=k, share=of_row * parts[name]))
    return found


def read(outputs: Outputs) -> Breakdown:
    forces = _each_row(outputs, "F")
    rows = list(map(BoltRow, forces, _each_row(outputs, "h"), _each_row(outputs, "limit")))
    found = {(c.row, c.name): c for row in range(1, len(rows) + 1) for c in _resistances(outputs, row, forces)}
    for spring in _springs(outputs) if "k_eq" in outputs else ():
        key = spring.row, spring.name
        found[key] = found.get(key, spring)._replace(coefficient=spring.coefficient, k=spring.k, share=spring.share)
    return Breakdown(rows, sorted(found.values(), key=lambda c: (c.row, _IN_ORDER.index(c.name))))


READER = ComponentReader(_IN_ORDER, "F_end_plate_row_1", read)
