"""python -m benchmarks PEERS_PYTHON [PART ...]. `make benchmark` makes the peers' environment and runs it all."""

import sys

from benchmarks import curves, kernels, series, sweeps

python, *chosen = sys.argv[1:]
parts = {
    "en1993": lambda: kernels.en1993(python),
    "bolts": lambda: kernels.bolt_groups(python),
    "francavilla": kernels.francavilla,
    "sweeps": sweeps.sweeps,
    "curves": curves.curves,
    "series": series.series,
}
for name in chosen or parts:
    parts[name]()
