"""A study folder: check it, and run the steps of its workflow."""

import os
import sys
from types import ModuleType


def _ask_for_the_upgrade(name: str) -> None:
    if name != "check_study":
        raise AttributeError(name)
    message = "error: this study has the rules of an earlier release. Run `tstub upgrade` in its folder, once."
    print(message, file=sys.stderr, flush=True)
    os._exit(1)  # Snakemake would add a traceback to any exception


# The rules that release 0.1.0 copied into each study import this package, and then `tstubmodels.check.check_study`.
_signpost = ModuleType("tstubmodels.check")
vars(_signpost)["__getattr__"] = _ask_for_the_upgrade
sys.modules[_signpost.__name__] = _signpost
