"""python -m benchmarks PEERS_PYTHON. `make benchmark` makes the peers' environment and runs this."""

import sys

from benchmarks import models, reliability, simulations, sweeps, workflow

peers_python = sys.argv[1]
models.en1993(peers_python)
models.joints(peers_python)
models.bolt_groups(peers_python)
models.francavilla()
reliability.form(peers_python)
sweeps.speed()
sweeps.memory()
simulations.one_simulation()
workflow.study()
