rule tables:
    input:
        JOBS.tables.inputs,
    output:
        [report(f"results/tables/{name}", category="Tables") for name in table_files(JOBS.config)],
        stored=STORED_TABLES,
    log:
        "logs/tables.log",
    priority: 2
    message:
        "Writing the tables"
    run:
        work(JOBS.tables, log, output, target=Path("results/tables"), stored=STORED_TABLES)


rule page:
    input:
        JOBS.page.inputs,
        shown=[
            *rules.tables.output,
            *expand(str(rules.series_figures.output), series=series_to_draw()),
            *expand(str(rules.pooled_figures.output), family=JOBS.pooled_figures),
            *expand("results/figures/custom/{custom}{suffix}", custom=JOBS.custom_figure, suffix=FIGURE_SUFFIXES),
            *expand("results/simulations/{simulation}", simulation=JOBS.simulations),
            *expand("results/reliability/{calibration}", calibration=JOBS.reliability),
            *expand("results/sweeps/{sweep}", sweep=SWEEPS),
            *expand(str(rules.sweep_figures.output), sweep=SWEEPS),
        ],
    output:
        "results/index.html",
        "results/paper.docx",
        # Copies for `snakemake --report`, which finds files only in a folder that is an output.
        report(
            directory("data/processed/report"),
            patterns=["{group}/{part}/{name}.png"],
            category="{group}",
            subcategory="{part}",
        ),
    log:
        "logs/page.log",
    message:
        "Writing results/index.html"
    run:
        work(JOBS.page, log, output, outputs=list(output))
