rule reliability:
    input:
        lambda w: JOBS.reliability[w.calibration].inputs,
    output:
        directory("results/reliability/{calibration}"),
        stored="data/processed/reliability/{calibration}.pickle",
    log:
        "logs/reliability/{calibration}.log",
    wildcard_constraints:
        calibration=one_of(JOBS.reliability),
    localrule: True
    message:
        "Calculating the reliability of {wildcards.calibration}"
    run:
        work(JOBS.reliability[wildcards.calibration], log, output, target=Path(output[0]), stored=Path(output[1]))
