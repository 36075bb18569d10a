include: "rules/common.smk"
include: "rules/terminal.smk"
include: "rules/simulate.smk"
include: "rules/compare.smk"
include: "rules/sweep.smk"
include: "rules/reliability.smk"
include: "rules/figures.smk"
include: "rules/report.smk"


# On a cluster, only simulations and sweeps are worth the wait in its queue.
localrules:
    simulations,
    ingest,
    fit,
    compare,
    series_statistics,
    statistics,
    series_figures,
    pooled_figures,
    sweep_figures,
    custom_figure,
    tables,
    page,


rule stamps:
    input:
        PLANNED,
    output:
        [touch(stamp) for stamp in JOBS.missing_stamps()],
    localrule: True
    message:
        "Noting what has changed"


rule study:
    input:
        rules.page.output,
        rules.page.input.shown,
        rules.stamps.output,
        list(AFTER_SIMULATIONS),
