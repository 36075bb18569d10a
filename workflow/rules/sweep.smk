rule sweep:
    input:
        lambda w: JOBS.sweep[w.sweep].inputs,
    output:
        directory("results/sweeps/{sweep}"),
    log:
        "logs/sweep/{sweep}.log",
    threads: os.cpu_count() or 1
    resources:
        # Not parameters: where a sweep runs does not change its result, so it must not rerun it.
        scheduler=JOBS.config.dask.scheduler,
        wait_seconds=JOBS.config.dask.wait_seconds,
    params:
        job=lambda w: JOBS.sweep[w.sweep].parameters,
    message:
        "Running the sweep {wildcards.sweep}"
    run:
        where = {"scheduler": resources.scheduler, "wait_seconds": resources.wait_seconds}
        work(params.job, log, target=Path(output[0]), cores=threads, dask=Dask(**where))
