"""Holding the folder's lock for a whole run, and giving the run its last word.

Snakemake's hooks cannot do this: `--no-hooks` turns them off, and it prints more after them.
"""

import logging
import os
import shutil
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from snakemake.logging import logger
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_logger_plugins.common import LogEvent

from pairscan.lib.io.locking import BusyError, locked
from pairscan.lib.io.logs import logged
from pairscan.runner.brief import BriefConsole
from pairscan.runner.job import DISK_FULL, EXPLAINED, SUPERVISED
from pairscan.runner.scheduling import keep_one_timer
from pairscan.start_up import shorten_start_up

LOCK = Path(".snakemake/pairscan.lock")
BUSY = "pairscan: another run is using this folder. Wait for it, or use --directory."


class _Failures(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.jobs: dict[int, tuple[str, list[str]]] = {}  # each one's rule and logs

    def emit(self, record: Any) -> None:
        if (event := getattr(record, "event", None)) == LogEvent.JOB_ERROR:
            self.jobs[record.jobid] = record.rule_name, list(record.log)
        elif event == LogEvent.JOB_FINISHED:  # on a retry
            self.jobs.pop(record.job_id, None)

    def messages(self) -> list[str]:
        found = []
        for rule, logs in self.jobs.values():
            if own := [message for log in logs for message in logged(log, "ERROR")]:
                found += own
            elif shutil.disk_usage(".").free < 1 << 16:
                found.append(DISK_FULL)
            else:
                places = ", ".join([*logs, "the newest file in .snakemake/log"])
                found.append(f"the step {rule} crashed or was killed. See {places}.")
        return [f"pairscan: {message}" for message in dict.fromkeys(found)]


def _is_not_explained(record: logging.LogRecord) -> bool:
    """Snakemake's account of a script that exited adds nothing to that script's own message."""
    return f"returned non-zero exit status {EXPLAINED}." not in str(record.msg)


def supervise(workflow: Any, findings: str) -> None:
    """`findings` is the file of lines that end a successful run."""
    if not (workflow.is_main_process and workflow.modifier.is_main_snakefile()):
        return  # a cluster's job, or a module, whose host has Snakemake's own lock
    keep_one_timer()
    shorten_start_up()
    execute, failures = workflow.execute, _Failures()
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(BriefConsole.of(workflow) or _is_not_explained)

    def supervised(**arguments: Any) -> Any:
        if arguments["executor_plugin"].common_settings.dryrun_exec:
            return execute(**arguments)
        started, os.environ[SUPERVISED] = time.time(), "1"
        with ExitStack() as stack:
            try:
                stack.enter_context(locked(LOCK, wait=False))
            except BusyError:
                sys.exit(BUSY)
            logger.addHandler(failures)
            stack.callback(BriefConsole.close)
            try:
                outcome = execute(**arguments)
            except WorkflowError:
                if not failures.jobs:
                    raise
                sys.exit("\n".join(failures.messages()))
        if Path(findings).exists() and Path(findings).stat().st_mtime >= started:
            print(f"\n{Path(findings).read_text('utf-8')}", end="", file=sys.stderr)
        return outcome

    workflow.execute = supervised
