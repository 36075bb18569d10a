"""A user's own simulations, paired with the tests of the same names."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import TEST
from tstubmodels.compare.run.predicted_curves import curve_columns
from tstubmodels.compare.run.specimens import numeric_columns
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.fields import KINDS, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, first_of
from tstubmodels.fe.laboratory import Accuracy
from tstubmodels.stats.pivots import LEAST_SAMPLE

_SAME = 0.01  # inputs that differ by less are the same value, rounded
NO_PARTNER = "there is no simulation of this name"


class Paired(NamedTuple):
    results: pd.DataFrame  # a row for each test, in the form of a model's results
    warnings: list[str]


def _differing_inputs(model: Model, tests: pd.DataFrame, partners: pd.DataFrame) -> list[str]:
    found, own = [], numeric_columns(partners)
    for name, values in numeric_columns(tests).items():
        if name in own and (field := model.all_fields.get(name)) and field.is_input:
            differs = np.abs(own[name] - values) > (0 if field.choices else _SAME * np.abs(values))
            if differs.any():
                pair = (of[differs][0] for of in (own[name], values))
                unit = KINDS[field.kind][1]
                shown = [
                    field.choices[int(v)] if field.choices else f"{in_table_units(v, field.kind):g} {unit}"
                    for v in pair
                ]
                names = first_of(tests["specimen"][differs].tolist(), 10)
                found.append(
                    f"{name} differs from that of the test for {names}: {shown[0].strip()} against {shown[1].strip()}"
                )
    return found


def paired(model: Model, tests: pd.DataFrame, simulations: pd.DataFrame, of_tests: str) -> Paired:
    """Raises InputError if no name is in both tables."""
    family, where = model.family_spec, f"series.{model.name}.validates"
    partners = simulations.set_index("specimen").reindex(tests["specimen"]).reset_index()
    has_partner = tests["specimen"].isin(simulations["specimen"]).to_numpy()
    if not has_partner.any():
        raise InputError(f"{where}: no simulation has the name of a test of {of_tests}. Use the same names in both.")
    results = partners.reindex(columns=[quantity.test for quantity in family.quantities]).astype(float)
    results.columns = pd.Index([quantity.name for quantity in family.quantities])
    if family.curve and "stopped" in partners:  # the end of a stopped simulation is not a deformation at failure
        results.loc[partners["stopped"] == 1, family.curve.deformation] = np.nan
    mechanisms = [family.observed_mechanism(mode) for mode in partners["mode_test"].fillna("")]
    results = results.assign(
        mode=[mechanism if mechanism in model.modes else "" for mechanism in mechanisms],
        component="",
        broken_limits=0,
        missing="",
        error=np.where(has_partner, "", NO_PARTNER),
    )
    notes = _differing_inputs(model, tests, partners)
    if alone := tests["specimen"][~has_partner].tolist():
        notes.append(f"these tests of {of_tests} have no simulation: {first_of(alone, 10)}")
    if alone := simulations["specimen"][~simulations["specimen"].isin(tests["specimen"])].tolist():
        notes.append(f"these simulations have no test in {of_tests}: {first_of(alone, 10)}")
    return Paired(results, [f"{where}: {note}." for note in notes])


def paired_curves(model: Model, tests: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """The simulations' curves, as the curves of a model."""
    own = records[(records["kind"] == "record") & records["specimen"].isin(tests["specimen"])]
    return (
        own.astype({"specimen": str})
        .assign(source=model.name, kind="curve")
        .reindex(columns=curve_columns(model.family_spec))
    )


def measured_accuracy(config: Config, name: str, predictions: pd.DataFrame, strength: str) -> Accuracy:
    """The error of the model behind the series `name`, from the `predictions` of the tests that validate it."""
    of_model = predictions[(predictions["model"] == config.series[name].validated_by) & (predictions["origin"] == TEST)]
    gamma = of_model.loc[(of_model["quantity"] == strength) & ~of_model["lower_bound"], "gamma"]
    if len(gamma) < LEAST_SAMPLE:
        raise InputError(
            f"series.{name}.validated_by: only {len(gamma)} tests that failed have a simulation, but the error of the "
            f"model needs {LEAST_SAMPLE}. Simulate more tests, or remove this key."
        )
    return Accuracy(len(gamma), float(gamma.mean()), float(gamma.std() / gamma.mean()))
