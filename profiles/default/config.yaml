scheduler: greedy  # needs no solver binary
rerun-incomplete: true  # a killed run goes on where it stopped
nolock: true  # the workflow takes a lock that ends with the process, so a killed run needs no --unlock
quiet: [reason, host]
force-use-threads: true  # jobs then share a few warm workers, and do not each start Python anew
scheduler-subsample: 8  # or Snakemake sizes the inputs of every waiting job each time that one ends
