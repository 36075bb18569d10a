rule sweep:
    input:
        lambda w: depends("sweep", w.sweep, sweep_settings(w.sweep), sweep_sources(w.sweep)),
    output:
        directory("results/sweeps/{sweep}"),
    log:
        "logs/sweep/{sweep}.log",
    conda:
        ENVIRONMENT
    threads: workflow.cores
    resources:
        # Not a parameter: where a sweep runs does not change its result, so it must not rerun it.
        scheduler=STUDY.config.dask.scheduler,
    params:
        config=lambda w: sweep_settings(w.sweep),
    message:
        "Running the sweep {wildcards.sweep}"
    script:
        "../scripts/sweep.py"
