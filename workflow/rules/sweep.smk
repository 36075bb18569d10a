rule sweep:
    input:
        lambda w: JOBS.sweep[w.sweep].inputs,
    output:
        directory("results/sweeps/{sweep}"),
    log:
        "logs/sweep/{sweep}.log",
    threads: lambda _: cores_in_use()
    resources:
        # Where a sweep runs does not change its result, so a change of these does not rerun the sweep.
        scheduler=JOBS.config.dask.scheduler,
        wait_seconds=JOBS.config.dask.wait_seconds,
    message:
        "Running the sweep {wildcards.sweep}"
    run:
        where = {"scheduler": resources.scheduler, "wait_seconds": resources.wait_seconds}
        work(JOBS.sweep[wildcards.sweep], log, output, target=Path(output[0]), cores=threads, dask=Dask(**where))
