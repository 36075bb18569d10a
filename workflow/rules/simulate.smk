# A stored result is no output of Snakemake, so nothing can make Snakemake delete it or compute it again.
rule simulate:
    input:
        PLANNED,
    output:
        temp(touch("data/processed/tried/{key}")),
    log:
        reason=REASON,
    wildcard_constraints:
        key=one_of(TO_SIMULATE),
    conda:
        "../envs/calculix.yaml"
    resources:
        mem_mb=1500,
        runtime=minutes_for,
    params:
        command=command_for,
        specimen=lambda w: f"{TO_SIMULATE[w.key][1].specimen} of {TO_SIMULATE[w.key][0]}",
    message:
        "Simulating {params.specimen}"
    shell:
        "{params.command:q} > {log.reason:q}"


rule simulated:
    input:
        lambda w: expand("data/processed/tried/{key}", key=JOBS.pending[AFTER_SIMULATIONS[w.stamp]]),
        PLANNED,
    output:
        touch("{stamp}"),
    wildcard_constraints:
        stamp=one_of(AFTER_SIMULATIONS),
    localrule: True
    message:
        "Noting the new simulations"


rule simulations:
    input:
        lambda w: JOBS.simulations[w.simulation].inputs,
    output:
        directory("results/simulations/{simulation}"),
        directory("data/processed/simulated/{simulation}"),
    log:
        "logs/simulations/{simulation}.log",
    priority: 2
    message:
        "Collecting the simulations of {wildcards.simulation}"
    run:
        collect_simulations(wildcards.simulation, log, output)
