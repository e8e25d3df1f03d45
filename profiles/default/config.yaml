# Snakemake reads this for every run.

# These two let a killed run be resumed by the same command.
rerun-incomplete: true
nolock: true  # the Snakefile takes a lock that ends with its process, and so is never left stale

# Not `code`, which goes by a script's date. Each rule's params hold a digest of its logic instead.
rerun-triggers: [mtime, params, input, software-env]

# Everything but the source cache, which then goes to a temporary folder: HOME may be read-only.
shared-fs-usage:
  [persistence, input-output, software-deployment, software-deployment-cache, sources, storage-local-copies]

scheduler: greedy  # the default starts a solver for each choice of jobs
