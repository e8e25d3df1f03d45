"""Each script imports this first: it finds the package, and prepares the process."""

import own_package  # noqa: F401
from pairscan.runner.job import Job, run
from pairscan.start_up import shorten_start_up

__all__ = ["Job", "run"]

shorten_start_up()
