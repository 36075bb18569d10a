rule tables:
    input:
        JOBS.tables.inputs,
        compared=expand("data/processed/compared/{series}", series=SERIES),
        statistics="data/processed/statistics",
    output:
        [report(f"results/tables/{name}", category="Tables") for name in table_files(SERIES)],
    log:
        "logs/tables.log",
    conda:
        ENVIRONMENT
    params:
        job=JOBS.tables.parameters,
    message:
        "Writing the tables"
    script:
        "../scripts/tables.py"


rule series_figures:
    input:
        lambda w: JOBS.series_figures[w.series].inputs,
        compared="data/processed/compared/{series}",
    output:
        report(
            directory("results/figures/series/{series}"),
            patterns=["{name}.png"],
            category="Series",
            subcategory="{series}",
        ),
    log:
        "logs/series_figures/{series}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w: JOBS.series_figures[w.series].parameters,
    message:
        "Drawing {wildcards.series}"
    script:
        "../scripts/series_figures.py"


rule pooled_figures:
    input:
        lambda w: JOBS.pooled_figures[w.family].inputs,
        compared=lambda w: expand("data/processed/compared/{series}", series=JOBS.of_family(w.family)),
        statistics="data/processed/statistics",
    output:
        report(
            directory("results/figures/pooled/{family}"),
            patterns=["{name}.png"],
            category="Pooled",
            subcategory="{family}",
        ),
    log:
        "logs/pooled_figures/{family}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w: JOBS.pooled_figures[w.family].parameters,
    message:
        "Drawing all {wildcards.family} series together"
    script:
        "../scripts/pooled_figures.py"


rule sweep_figures:
    input:
        lambda w: JOBS.sweep_figures[w.sweep].inputs,
        ingested=lambda w: expand("data/processed/ingested/{series}", series=JOBS.marked_series(w.sweep)),
        results="results/sweeps/{sweep}",
    output:
        report(
            directory("results/figures/sweeps/{sweep}"),
            patterns=["{name}.png"],
            category="Sweeps",
            subcategory="{sweep}",
        ),
    log:
        "logs/sweep_figures/{sweep}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w: JOBS.sweep_figures[w.sweep].parameters,
    message:
        "Drawing the sweep {wildcards.sweep}"
    script:
        "../scripts/sweep_figures.py"


rule page:
    input:
        JOBS.page.inputs,
        shown=[
            *rules.tables.output,
            *expand("results/figures/series/{series}", series=SERIES),
            *expand("results/figures/pooled/{family}", family=FAMILIES),
            *expand("results/sweeps/{sweep}", sweep=SWEEPS),
            *expand("results/figures/sweeps/{sweep}", sweep=SWEEPS),
        ],
        compared=expand("data/processed/compared/{series}", series=SERIES),
        statistics="data/processed/statistics",
    output:
        "results/index.html",
    log:
        "logs/page.log",
    conda:
        ENVIRONMENT
    params:
        job=JOBS.page.parameters,
    message:
        "Writing results/index.html"
    script:
        "../scripts/page.py"
