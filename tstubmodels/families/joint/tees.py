"""Any T-stub model as the T-stub of a row or a group of rows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import cast

import numpy as np

from tstubmodels.core.errors import InputError
from tstubmodels.core.evaluate import evaluate_block
from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs, plan
from tstubmodels.families.joint.yield_lines import Flange
from tstubmodels.families.tstub.demonceau import four_bolts

# The place of each mechanism among the T-stub family's.
FLANGE_YIELDS, BOLTS_WITH_PRYING, BOLTS_ALONE = range(3)
_FOUR_BOLT_MECHANISMS = np.array([FLANGE_YIELDS, BOLTS_WITH_PRYING, BOLTS_WITH_PRYING, BOLTS_ALONE, BOLTS_WITH_PRYING])


@cache
def _with_prying(tstub: Model) -> Model:
    """Note 1 of Table 6.2: in these joints, prying may be assumed."""
    return tstub.variant(tstub.name, assume_prying=True) if "assume_prying" in tstub.options else tstub


def bolt_factor(tstub: Model) -> float:
    """The share of a bolt's tensile strength that the model counts on."""
    return float(cast(float, tstub.options.get("k2", 1.0)))


def _run(tstub: Model, given: dict[str, Array]) -> tuple[Array, Array]:
    tstub = _with_prying(tstub)
    parts = plan(tstub, given)
    if missing := missing_inputs(parts):
        raise InputError(f"{tstub.name} needs {', '.join(missing)} in the rows of a joint, which does not give it.")
    # The joint has its own constraints. Those of a tee would take an effective length for a real width.
    unchecked = tuple(replace(part, constraints=()) for part in parts)
    outputs = evaluate_block(tstub, unchecked, given, ["mode"]).outputs
    mechanisms = tstub.family_spec.mechanisms
    places = [mechanisms.index(mechanism) if mechanism else FLANGE_YIELDS for mechanism in tstub.modes.values()]
    return outputs["resistance"], np.take(places or [FLANGE_YIELDS], outputs["mode"])


def equivalent_tee(
    tstub: Model, flange: Flange, first: int, last: int, f: Array, known: Mapping[str, Array | None]
) -> tuple[Array, Array]:
    """The resistance and mechanism of some rows. `f` is the flange's strength at the joint's level, which a
    model of the plastic level takes for f_y. `known` has the bolts, the factors and the real strengths."""
    l_eff_1, l_eff_2 = flange.lengths(first, last)
    row, count = flange.rows[last], last - first + 1
    shape = {"t_f": flange.t, "m": row.m, "e_min": row.e_min, "l_eff_1": l_eff_1, "l_eff_2": l_eff_2}
    given = {name: np.asarray(value) for name, value in known.items() if value is not None} | shape
    given |= {"e": row.e_min, "b": l_eff_1, "n_bolts": np.array(2.0 * count)}
    F, mechanism = _run(tstub, given | ({"f_y": f} if tstub.level == "plastic" else {}))
    if np.any(flange.n1 > 0):  # only Demonceau has a T-stub of four bolts in a row
        bolts = {name: given[name] for name in ("A_s", "f_ub", "d_w", "gamma_M0", "gamma_M2")}
        inside, outside = (
            four_bolts(
                **shape, **bolts, n1=flange.n1, f_y=f, n_bolts=np.array(4.0 * count), row=kind, k2=bolt_factor(tstub)
            )
            for kind in ("inner", "extension")
        )
        four, mode = (np.where(row.is_extension, outside[name], inside[name]) for name in ("resistance", "mode"))
        F, mechanism = np.where(flange.n1 > 0, four, F), np.where(flange.n1 > 0, _FOUR_BOLT_MECHANISMS[mode], mechanism)
    return F, mechanism
