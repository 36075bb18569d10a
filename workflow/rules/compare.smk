rule ingest:
    input:
        lambda w: JOBS.ingest[w.series].inputs,
    output:
        directory("data/processed/ingested/{series}"),
    log:
        "logs/ingest/{series}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w: JOBS.ingest[w.series].parameters,
    message:
        "Reading {wildcards.series}"
    script:
        "../scripts/ingest.py"


rule compare:
    input:
        lambda w: JOBS.compare[w.series].inputs,
        ingested="data/processed/ingested/{series}",
    output:
        directory("data/processed/compared/{series}"),
    log:
        "logs/compare/{series}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w: JOBS.compare[w.series].parameters,
    message:
        "Running the models on {wildcards.series}"
    script:
        "../scripts/compare.py"


rule statistics:
    input:
        JOBS.statistics.inputs,
        ingested=expand("data/processed/ingested/{series}", series=SERIES),
        compared=expand("data/processed/compared/{series}", series=SERIES),
    output:
        directory("data/processed/statistics"),
    log:
        "logs/statistics.log",
    conda:
        ENVIRONMENT
    params:
        job=JOBS.statistics.parameters,
    message:
        "Computing the statistics"
    script:
        "../scripts/summarise.py"
