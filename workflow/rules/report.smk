rule tables:
    input:
        JOBS.tables.inputs,
        ingested=ingested(SERIES),
        compared=compared(SERIES),
        statistics=summarised(SERIES) + expand("data/processed/pooled/all {family}", family=FAMILIES),
    output:
        [report(f"results/tables/{name}", category="Tables") for name in table_files(SERIES, JOBS.config.tables.custom)],
        kept="data/processed/tables.pickle",
    log:
        "logs/tables.log",
    priority: 2
    params:
        job=JOBS.tables.parameters,
    message:
        "Writing the tables"
    run:
        work(params.job, log, **folders(input), target=Path("results/tables"), kept=Path(output.kept))


rule page:
    input:
        JOBS.page.inputs,
        shown=[
            *rules.tables.output,
            *expand(str(rules.series_figures.output), series=series_to_draw()),
            *expand(str(rules.pooled_figures.output), family=FAMILIES),
            *expand("results/figures/custom/{custom}{suffix}", custom=JOBS.custom_figure, suffix=FIGURE_SUFFIXES),
            *expand("results/sweeps/{sweep}", sweep=SWEEPS),
            *expand(str(rules.sweep_figures.output), sweep=SWEEPS),
        ],
        compared=compared(SERIES),
        kept=rules.tables.output.kept,
    output:
        "results/index.html",
        # Copies for `snakemake --report`, which finds files only in a folder that is an output.
        report(
            directory("data/processed/report"),
            patterns=["{group}/{part}/{name}.png"],
            category="{group}",
            subcategory="{part}",
        ),
    log:
        "logs/page.log",
    params:
        job=JOBS.page.parameters,
    message:
        "Writing results/index.html"
    run:
        work(params.job, log, **folders(input), kept=Path(input.kept), outputs=list(output))
