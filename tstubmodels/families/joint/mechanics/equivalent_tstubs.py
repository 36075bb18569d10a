"""Run any T-stub model as the equivalent T-stub of a bolt row or a group of rows."""

from collections.abc import Mapping
from functools import cache
from typing import Any, cast

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.evaluate import Outputs, broken_limits, field_values, run_part
from tstubmodels.core.run.plan import missing_inputs, plan
from tstubmodels.families.joint.mechanics.yield_lines import Flange
from tstubmodels.families.tstub.models.demonceau import four_bolts

FLANGE_YIELDS, BOLTS_WITH_PRYING, BOLTS_ALONE = range(3)
_PLACES = {"flange and bolts": BOLTS_WITH_PRYING, "bolts": BOLTS_ALONE, "thread stripping": BOLTS_ALONE}
_FOUR_BOLT_MECHANISMS = np.array([FLANGE_YIELDS, BOLTS_WITH_PRYING, BOLTS_WITH_PRYING, BOLTS_ALONE, BOLTS_WITH_PRYING])

Known = Mapping[str, Array | None]  # the T-stub's fields that do not depend on the row


@cache
def _with_prying(tstub: Model) -> Model:
    """Note 1 of Table 6.2: in these joints, prying may be assumed."""
    return tstub.variant(tstub.name, assume_prying=True) if "assume_prying" in tstub.options else tstub


def bolt_factor(tstub: Model) -> float:
    """The fraction of a bolt's tensile strength that the model uses."""
    return float(cast(float, tstub.options.get("k2", 1.0)))


def _result(tstub: Model, given: Mapping[str, Array]) -> Outputs:
    """Run the model without the T-stub constraints, which would treat an effective length as a real width."""
    tstub = _with_prying(tstub)
    (part,) = plan(tstub, given)
    if missing := missing_inputs((part,)):
        raise InputError(f"{tstub.name} needs {', '.join(missing)}, which a joint does not supply to its bolt rows.")
    return run_part(tstub, part, field_values(part, given, tstub))


def mechanism_of(result: Outputs) -> Array:
    places = [_PLACES.get(mechanism, FLANGE_YIELDS) for mechanism in result.model.modes.values()]
    return np.array(places or [FLANGE_YIELDS], dtype=np.int8).take(result["mode"])


def _inputs(flange: Flange, row: int, lengths: tuple[Array, Array], rows: int, known: Known) -> dict[str, Array]:
    """The inputs of a T-stub with `rows` bolt rows. It takes m and e_min from the row `row`."""
    m, e_min = flange.rows[row].m, flange.rows[row].e_min
    shape = {"t_f": flange.t, "m": m, "e": e_min, "e_min": e_min, "n_bolts": 2.0 * rows}
    shape |= {"b": lengths[0], "l_eff_1": lengths[0], "l_eff_2": lengths[1]}
    return {name: np.asarray(value) for name, value in {**known, **shape}.items() if value is not None}


def tstub_of_a_row(tstub: Model, flange: Flange, row: int, known: Known) -> Outputs:
    """The model's result for one row with its smallest effective length, which all rows can have at the same time."""
    length = flange.least_length(row)
    return _result(tstub, _inputs(flange, row, (length, length), 1, known))


def is_in_range(tstub: Model, flange: Flange, row: int, known: Known) -> Array:
    """Whether the T-stub of one row meets the limits of its model."""
    given = _inputs(flange, row, (flange.least_length(row),) * 2, 1, known)
    (part,) = plan(tstub, given)
    return broken_limits(tstub, field_values(part, given, tstub), _result(tstub, given)) == 0


def run_on_rows(
    tstub: Model, flange: Flange, first: int, last: int, f: Array, known: Known
) -> tuple[dict[str, Array], Outputs]:
    """The model's inputs and result for the rows `first` to `last`, with two bolts in each row.

    `f` is the strength of the flange at the joint model's level. A T-stub model of the plastic level uses it as f_y.
    """
    given = _inputs(flange, last, flange.lengths(first, last), last - first + 1, known)
    return given, _result(tstub, given | ({"f_y": f} if tstub.level == "plastic" else {}))


def equivalent_tstub(
    tstub: Model, flange: Flange, first: int, last: int, f: Array, known: Known
) -> tuple[Array, Array]:
    """The resistance and mechanism of the rows `first` to `last`. The resistance is infinite if they form no group."""
    row, count = flange.rows[last], last - first + 1
    given, result = run_on_rows(tstub, flange, first, last, f, known)
    F, mechanism = result["resistance"], mechanism_of(result)
    if np.any(flange.n1 > 0):  # only Demonceau has a T-stub of four bolts in a row
        names = ("t_f", "m", "e_min", "l_eff_1", "l_eff_2", "A_s", "f_ub", "d_w", "gamma_M0", "gamma_M2")
        inputs: dict[str, Any] = {name: given[name] for name in names}
        inputs |= {"n1": flange.n1, "f_y": f, "n_bolts": np.array(4.0 * count), "k2": bolt_factor(tstub)}
        inside, outside = (four_bolts(**inputs, row=kind) for kind in ("inner", "extension"))
        four, mode = (np.where(row.is_extension, outside[name], inside[name]) for name in ("resistance", "mode"))
        F, mechanism = np.where(flange.n1 > 0, four, F), np.where(flange.n1 > 0, _FOUR_BOLT_MECHANISMS[mode], mechanism)
    is_group = flange.is_group(first, last)
    return (F if np.all(is_group) else np.where(is_group, F, np.inf)), mechanism
