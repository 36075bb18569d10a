"""Made-up T-stubs for the tests of the simulations."""

import numpy as np

from tests.helpers import T_STUB, without
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.run.predict import as_numbers
from tstubmodels.simulate.cases import request_for

HEADER = "specimen,t_f [mm],b [mm],m [mm],e [mm],r [mm],n_bolts,bolt"
ELASTIC = without(T_STUB, "f_y", "f_u") | {"r": 15.0, "b": 60.0}


def request(inputs, mesh="default", **more):
    fields = family_named("tstub").all_fields
    given = {name: float(np.ravel(as_numbers(fields[name], value))[0]) for name, value in inputs.items()}
    return request_for("tstub", mesh, "A", given, **more)
