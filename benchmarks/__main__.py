"""python -m benchmarks PEERS_PYTHON [PART ...]. `make benchmark` makes the peers' environment and runs it all."""

import sys

from benchmarks import curves, kernels, sweeps, workflow

python, *chosen = sys.argv[1:]
parts = {
    "en1993": lambda: kernels.en1993(python),
    "joints": lambda: kernels.joints(python),
    "bolts": lambda: kernels.bolt_groups(python),
    "francavilla": kernels.francavilla,
    "sweeps": sweeps.sweeps,
    "local": sweeps.local_cluster,
    "billion": sweeps.billion,
    "curves": curves.curves,
    "predict": workflow.long_table,
    "study": workflow.study,
    "database": workflow.database,
    "series": workflow.series,
}
for name in chosen or parts:
    parts[name]()
