"""One job of the workflow: `python -m tstubmodels.simulate JOB`, as `job_command` writes it.

If no result can be stored, it prints the reason and ends without an error, so that the rest of the study is written.
"""

import signal
import sys

from tstubmodels.cache.lifetime import end_with_the_run
from tstubmodels.core.errors import FULL_DISK, InputError, Interrupted, is_full_disk, report_error
from tstubmodels.simulate.pending import job_of
from tstubmodels.simulate.record import is_result
from tstubmodels.simulate.run import simulate

if __name__ == "__main__":
    end_with_the_run()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the solver's folder is removed
    try:
        problem = simulate(*job_of(sys.argv[1])).problem
        sys.stdout.buffer.write(b"" if is_result(problem) else problem.encode())
    except KeyboardInterrupt:
        sys.exit(1)
    except (InputError, Interrupted, OSError) as error:
        report_error(Interrupted(FULL_DISK) if is_full_disk(error) else error)
        sys.exit(1)
