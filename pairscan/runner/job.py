"""What every script shares: its log, and the one place that turns an error into a message."""

import errno
import logging
import os
import resource
import sys
import time
from collections.abc import Callable
from typing import Any

from pairscan.console import Console, say
from pairscan.lib.errors import InputError
from pairscan.lib.io.logs import LOG_FORMAT, logged
from pairscan.settings.spelling import as_config_keys

Job = Any  # Snakemake's object: input, output, params, wildcards, threads, log
# Set while a supervisor will end the run with the messages in failed jobs' logs.
SUPERVISED = "PAIRSCAN_SUPERVISED"
EXPLAINED = os.EX_DATAERR  # the exit status of a job that has logged why it failed
DISK_FULL = "the disk is full. Free some space and run again; finished steps are kept."


class _Formatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        return as_config_keys(super().formatMessage(record))


def _usage() -> str:
    """What the whole process has used, start-up included: a guide for a cluster's requests."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    main = f"{time.thread_time():.1f} CPU s on the main thread"
    return f"{usage.ru_utime + usage.ru_stime:.1f} CPU s, {megabytes:.0f} MB; {main}"


def run(main: Callable[[Job], None]) -> None:
    job = sys.modules["__main__"].snakemake
    log = logging.getLogger("pairscan")
    file = logging.FileHandler(job.log[0], "w", encoding="utf-8")
    file.setFormatter(_Formatter(LOG_FORMAT))
    name = " ".join([job.rule, *job.wildcards])
    console = Console(as_config_keys, f"see {job.log[0]}", task_prefix=f"{name}: ")
    log.handlers, log.propagate = [file, console], False
    log.setLevel(logging.INFO)
    logging.raiseExceptions = False  # a full disk fails the log too
    started = time.monotonic()
    try:
        main(job)
    except InputError as error:
        message = as_config_keys(str(error))
    except Exception as error:
        if getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT):
            log.critical("The job crashed", exc_info=True)
            raise
        message = DISK_FULL
    else:
        log.info("Done in %.1f s, %s", time.monotonic() - started, _usage())
        return
    log.error("%s", message)
    if not (os.environ.get(SUPERVISED) and logged(job.log[0], "ERROR")):
        say(f"pairscan: {message}")
    sys.exit(EXPLAINED)
