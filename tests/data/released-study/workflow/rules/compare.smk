rule ingest:
    input:
        lambda w: depends(
            "ingest",
            w.series,
            settings(series=[w.series]),
            [*study.raw_files(SERIES[w.series]), *MODEL_FILES],
        ),
    output:
        directory("data/processed/ingested/{series}"),
    log:
        "logs/ingest/{series}.log",
    conda:
        ENVIRONMENT
    params:
        config=lambda w: settings(series=[w.series]) | {"models": {"files": STUDY.config.models.files}},
    message:
        "Reading {wildcards.series}"
    script:
        "../scripts/ingest.py"


rule compare:
    input:
        lambda w: depends(
            "compare",
            w.series,
            settings("models", series=[w.series]),
            [*study.printed_files(SERIES[w.series]), *family_sources(SERIES[w.series].family)],
        ),
        ingested="data/processed/ingested/{series}",
    output:
        directory("data/processed/compared/{series}"),
    log:
        "logs/compare/{series}.log",
    conda:
        ENVIRONMENT
    params:
        config=lambda w: settings("models", series=[w.series]),
    message:
        "Running the models on {wildcards.series}"
    script:
        "../scripts/compare.py"


rule statistics:
    input:
        depends("summarise", "all", settings("models", "statistics", series=SERIES), family_sources(*FAMILIES)),
        ingested=expand("data/processed/ingested/{series}", series=SERIES),
        compared=expand("data/processed/compared/{series}", series=SERIES),
    output:
        directory("data/processed/statistics"),
    log:
        "logs/statistics.log",
    conda:
        ENVIRONMENT
    params:
        config=settings("models", "statistics", series=SERIES),
    message:
        "Computing the statistics"
    script:
        "../scripts/summarise.py"
