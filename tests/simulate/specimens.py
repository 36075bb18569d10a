"""Made-up specimens for the tests of the simulations."""

import numpy as np

from tests.helpers import T_STUB, without
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.run.predict import as_numbers
from tstubmodels.fe.mesh import FACES
from tstubmodels.simulate.cases import request_for

HEADER = "specimen,t_f [mm],b [mm],m [mm],e [mm],r [mm],n_bolts,bolt"
ELASTIC = without(T_STUB, "f_y", "f_u") | {"r": 15.0, "b": 60.0}


def request(inputs, mesh="default", family="tstub", **more):
    fields = family_named(family).all_fields
    given = {name: float(np.ravel(as_numbers(fields[name], value))[0]) for name, value in inputs.items()}
    return request_for(family, mesh, "A", given, **more)


def volumes(mesh):
    """By the divergence theorem over each brick's faces, and the least Jacobian at its corners."""
    bricks = mesh.nodes[mesh.bricks]
    faces = bricks[:, FACES]
    areas = np.cross(faces[:, :, 2] - faces[:, :, 0], faces[:, :, 3] - faces[:, :, 1]) / 2
    edges = [
        (0, 1, 3, 4),
        (1, 2, 0, 5),
        (2, 3, 1, 6),
        (3, 0, 2, 7),
        (4, 7, 5, 0),
        (5, 4, 6, 1),
        (6, 5, 7, 2),
        (7, 6, 4, 3),
    ]
    jacobians = [np.linalg.det(bricks[:, list(ends)] - bricks[:, [at]]) for at, *ends in edges]
    return -(faces.mean(axis=2) * areas).sum(axis=(1, 2)) / 3, np.min(jacobians, axis=0)
