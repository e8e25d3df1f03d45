"""For our own processes only: a job, a command, or the Snakemake that runs our Snakefile."""

import atexit
import gc


def shorten_start_up() -> None:
    """Collecting while numba is imported, and again at exit, takes a third of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
