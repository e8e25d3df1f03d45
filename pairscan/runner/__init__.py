"""What runs inside Snakemake: a job's start and end, and the watch over a whole run. Private."""
