rule series_figures:
    input:
        lambda w: JOBS.series_figures[w.series].inputs,
        compared="data/processed/compared/{series}",
    output:
        gallery("series/{series}"),
    log:
        "logs/series_figures/{series}.log",
    params:
        job=lambda w: JOBS.series_figures[w.series].parameters,
    message:
        "Drawing {wildcards.series}"
    run:
        draw(params.job, log, output, wildcards, compared=Path(input.compared))


rule pooled_figures:
    input:
        lambda w: JOBS.pooled_figures[w.family].inputs,
        ingested=lambda w: ingested(JOBS.config.pooled_of(w.family)),
        compared=lambda w: compared(JOBS.config.pooled_of(w.family)),
    output:
        gallery("pooled/{family}"),
    log:
        "logs/pooled_figures/{family}.log",
    priority: 1  # the longest of the late jobs
    params:
        job=lambda w: JOBS.pooled_figures[w.family].parameters,
    message:
        "Drawing all {wildcards.family} series together"
    run:
        draw(params.job, log, output, wildcards, **folders(input))


rule sweep_figures:
    input:
        lambda w: JOBS.sweep_figures[w.sweep].inputs,
        ingested=lambda w: ingested(JOBS.marked_series(w.sweep)),
        results="results/sweeps/{sweep}",
    output:
        gallery("sweeps/{sweep}"),
    log:
        "logs/sweep_figures/{sweep}.log",
    params:
        job=lambda w: JOBS.sweep_figures[w.sweep].parameters,
    message:
        "Drawing the sweep {wildcards.sweep}"
    run:
        draw(params.job, log, output, wildcards, **folders(input), results=Path(input.results))


rule custom_figure:
    input:
        lambda w: JOBS.custom_figure[w.custom].inputs,
        ingested=lambda w: ingested(JOBS.drawn_series(w.custom)),
        compared=lambda w: compared(JOBS.drawn_series(w.custom)),
    output:
        multiext("results/figures/custom/{custom}", *FIGURE_SUFFIXES),
    log:
        "logs/custom_figure/{custom}.log",
    params:
        job=lambda w: JOBS.custom_figure[w.custom].parameters,
    message:
        "Drawing the figure {wildcards.custom}"
    run:
        work(params.job, log, **folders(input), target=Path(output[0]).parent)


if IS_OVERVIEW:

    use rule series_figures as one_series_figure with:
        input:
            lambda w: JOBS.series_figures[w.series].inputs,
            rules.series_figures.output,
            compared="data/processed/compared/{series}",
        output:
            multiext("results/figures/series/{series}/{figure}", *FIGURE_SUFFIXES),
        log:
            "logs/series_figures/{series}/{figure}.log",
        message:
            "Drawing {wildcards.figure}"

    use rule pooled_figures as one_pooled_figure with:
        input:
            lambda w: JOBS.pooled_figures[w.family].inputs,
            rules.pooled_figures.output,
            ingested=lambda w: ingested(JOBS.config.pooled_of(w.family)),
            compared=lambda w: compared(JOBS.config.pooled_of(w.family)),
        output:
            multiext("results/figures/pooled/{family}/{figure}", *FIGURE_SUFFIXES),
        log:
            "logs/pooled_figures/{family}/{figure}.log",
        message:
            "Drawing {wildcards.figure}"

    use rule sweep_figures as one_sweep_figure with:
        input:
            lambda w: JOBS.sweep_figures[w.sweep].inputs,
            rules.sweep_figures.output,
            ingested=lambda w: ingested(JOBS.marked_series(w.sweep)),
            results="results/sweeps/{sweep}",
        output:
            multiext("results/figures/sweeps/{sweep}/{figure}", *FIGURE_SUFFIXES),
        log:
            "logs/sweep_figures/{sweep}/{figure}.log",
        message:
            "Drawing {wildcards.figure}"
