rule series_figures:
    input:
        lambda w: JOBS.series_figures[w.series].inputs,
    output:
        gallery("series/{series}"),
    log:
        "logs/series_figures/{series}.log",
    message:
        "Drawing {wildcards.series}"
    run:
        draw(JOBS.series_figures[wildcards.series], log, output, wildcards)


rule pooled_figures:
    input:
        lambda w: JOBS.pooled_figures[w.family].inputs,
    output:
        gallery("pooled/{family}"),
    log:
        "logs/pooled_figures/{family}.log",
    priority: 1  # the longest of the late jobs
    message:
        "Drawing all {wildcards.family} series together"
    run:
        draw(JOBS.pooled_figures[wildcards.family], log, output, wildcards)


rule sweep_figures:
    input:
        lambda w: JOBS.sweep_figures[w.sweep].inputs,
    output:
        gallery("sweeps/{sweep}"),
    log:
        "logs/sweep_figures/{sweep}.log",
    message:
        "Drawing the sweep {wildcards.sweep}"
    run:
        draw(JOBS.sweep_figures[wildcards.sweep], log, output, wildcards)


rule custom_figure:
    input:
        lambda w: JOBS.custom_figure[w.custom].inputs,
    output:
        multiext("results/figures/custom/{custom}", *FIGURE_SUFFIXES),
    log:
        "logs/custom_figure/{custom}.log",
    message:
        "Drawing the figure {wildcards.custom}"
    run:
        work(JOBS.custom_figure[wildcards.custom], log, output, target=Path(output[0]).parent)


if IS_OVERVIEW:

    use rule series_figures as one_series_figure with:
        input:
            lambda w: JOBS.series_figures[w.series].inputs,
            rules.series_figures.output,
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
        output:
            multiext("results/figures/sweeps/{sweep}/{figure}", *FIGURE_SUFFIXES),
        log:
            "logs/sweep_figures/{sweep}/{figure}.log",
        message:
            "Drawing {wildcards.figure}"
