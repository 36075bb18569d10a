scheduler: greedy  # needs no solver binary
rerun-incomplete: true  # a killed run goes on where it stopped
nolock: true  # common.smk takes a lock that ends with the process, so a killed run needs no --unlock
quiet: [reason, host]
