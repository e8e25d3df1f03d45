"""Keeping Snakemake's scheduler idle while it waits.

Each of its passes sets a timer for another, and so does each job that ends. The timers pile up, and
after some dozens of jobs the scheduler takes a core for itself.
"""

import threading
from typing import Any

from snakemake.scheduling.job_scheduler import JobScheduler

_METHOD = "_schedule_reevalutation"  # spelt as in Snakemake


def keep_one_timer() -> None:
    if hasattr(JobScheduler, _METHOD):
        setattr(JobScheduler, _METHOD, _replace_timer)


def _replace_timer(scheduler: Any, delay: float) -> None:
    if pending := getattr(scheduler, "pairscan_timer", None):
        pending.cancel()
    timer = scheduler.pairscan_timer = threading.Timer(delay, scheduler._open_jobs.release)
    timer.daemon = True  # or the run would wait for it before it ends
    timer.start()
