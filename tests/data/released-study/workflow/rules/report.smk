rule tables:
    input:
        depends("tables", "all", settings("models", "statistics", series=SERIES), [BIBLIOGRAPHY]),
        compared=expand("data/processed/compared/{series}", series=SERIES),
        statistics="data/processed/statistics",
    output:
        [report(f"results/tables/{name}", category="Tables") for name in table_files(SERIES)],
    log:
        "logs/tables.log",
    conda:
        ENVIRONMENT
    params:
        config=settings("models", "statistics", series=SERIES),
    message:
        "Writing the tables"
    script:
        "../scripts/tables.py"


rule series_figures:
    input:
        lambda w: depends("series_figures", w.series, [settings("figures"), places([w.series])], [STYLE]),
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
        config=lambda w: settings("models", "figures", series=[w.series]),
        places=lambda w: places([w.series]),
    message:
        "Drawing {wildcards.series}"
    script:
        "../scripts/series_figures.py"


rule pooled_figures:
    input:
        lambda w: depends("pooled_figures", w.family, [settings("figures"), places(of_family(w.family))], [STYLE]),
        compared=lambda w: expand("data/processed/compared/{series}", series=of_family(w.family)),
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
        config=lambda w: settings("models", "figures", "statistics", series=of_family(w.family)),
        places=lambda w: places(of_family(w.family)),
    message:
        "Drawing all {wildcards.family} series together"
    script:
        "../scripts/pooled_figures.py"


rule sweep_figures:
    input:
        lambda w: depends("sweep_figures", w.sweep, [settings("figures"), places(marked_series(w.sweep))], [STYLE]),
        ingested=lambda w: expand("data/processed/ingested/{series}", series=marked_series(w.sweep)),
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
        config=lambda w: sweep_settings(w.sweep, "figures", series=marked_series(w.sweep)),
        places=lambda w: places(marked_series(w.sweep)),
    message:
        "Drawing the sweep {wildcards.sweep}"
    script:
        "../scripts/sweep_figures.py"


rule page:
    input:
        depends("page", "all", {}, [*USER_FILES, BIBLIOGRAPHY, PACKAGE / "report" / "page.html"]),
        rules.tables.output,
        expand("results/figures/series/{series}", series=SERIES),
        expand("results/figures/pooled/{family}", family=FAMILIES),
        expand("results/figures/sweeps/{sweep}", sweep=SWEEPS),
        compared=expand("data/processed/compared/{series}", series=SERIES),
        statistics="data/processed/statistics",
    output:
        "results/index.html",
    log:
        "logs/page.log",
    conda:
        ENVIRONMENT
    params:
        config=settings("models", "statistics", series=SERIES, sweeps=SWEEPS),
        hashed=[study.shown(path) for path in USER_FILES],
    message:
        "Writing results/index.html"
    script:
        "../scripts/page.py"
