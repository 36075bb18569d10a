rule ingest:
    input:
        lambda w: JOBS.ingest[w.series].inputs,
    output:
        directory("data/processed/ingested/{series}"),
    log:
        "logs/ingest/{series}.log",
    priority: 2
    message:
        "Reading {wildcards.series}"
    run:
        work(JOBS.ingest[wildcards.series], log, output, target=Path(output[0]))


rule fit:
    input:
        lambda w: JOBS.fit[w.variant].inputs,
    output:
        "data/processed/fits/{variant}.json",
    log:
        "logs/fit/{variant}.log",
    message:
        "Fitting {wildcards.variant}"
    run:
        work(JOBS.fit[wildcards.variant], log, output, target=Path(output[0]))


rule compare:
    input:
        lambda w: JOBS.compare[w.series].inputs,
    output:
        directory("data/processed/compared/{series}"),
    log:
        "logs/compare/{series}.log",
    priority: 2  # the figures wait for it
    message:
        "Running the models on {wildcards.series}"
    run:
        work(JOBS.compare[wildcards.series], log, output, target=Path(output[0]))


rule series_statistics:
    input:
        lambda w: JOBS.series_statistics[w.series].inputs,
    output:
        directory("data/processed/summarised/{series}"),
    log:
        "logs/series_statistics/{series}.log",
    priority: 2  # so that the tables are written while the pooled figures are drawn
    message:
        "Computing the statistics of {wildcards.series}"
    run:
        work(JOBS.series_statistics[wildcards.series], log, output, target=Path(output[0]))


rule statistics:
    input:
        lambda w: JOBS.statistics[w.family].inputs,
    output:
        directory("data/processed/pooled/all {family}"),
    log:
        "logs/statistics/{family}.log",
    priority: 2
    message:
        "Pooling the {wildcards.family} series"
    run:
        work(JOBS.statistics[wildcards.family], log, output, target=Path(output[0]))
