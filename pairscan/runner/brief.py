"""The console of `pairscan run`: a line for each step, and a bar. The log keeps the listings."""

import logging
import sys
import time
from typing import Any, ClassVar

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake_interface_logger_plugins.common import LogEvent

from pairscan.console import Bar, say

_SECONDS_PER_LINE = 15
# The run's last line says all this better.
_ABOUT_A_FAILED_JOB = ("CalledProcessError", "Exiting because a job", "Shutting down")


class BriefConsole(logging.Filter):
    """Stands before Snakemake's console, and lets only its warnings and errors through."""

    wanted: ClassVar[bool] = False
    _bar: ClassVar[Bar] = Bar()

    def __init__(self, workflow: Any) -> None:
        super().__init__()
        self._workflow, self._steps, self._last_line = workflow, set[str](), time.monotonic()

    @classmethod
    def of(cls, workflow: Any) -> "BriefConsole | None":
        return cls(workflow) if cls.wanted else None

    @classmethod
    def close(cls) -> None:
        cls._bar.close()

    def filter(self, record: Any) -> bool:
        event, text = getattr(record, "event", None), str(record.msg)
        if event == LogEvent.JOB_INFO:
            self._start(record.rule_name)
        elif event == LogEvent.PROGRESS:
            self._advance(record.done, record.total)
        elif event == LogEvent.JOB_ERROR:
            self._say(f"A job of {record.rule_name} failed")
        elif text == NOTHING_TO_BE_DONE_MSG:
            self._say("Nothing to do: the results are up to date.")
        elif record.levelno >= logging.WARNING:
            self._bar.close()
            return not any(words in text for words in _ABOUT_A_FAILED_JOB)
        return False

    def _start(self, rule: str) -> None:
        docstring = self._workflow.get_rule(rule).docstring
        if docstring and rule not in self._steps:
            self._steps.add(rule)
            self._say(docstring.strip().splitlines()[0].rstrip("."))

    def _advance(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            self._bar.show(self, "Jobs", done, total, "jobs")
        elif time.monotonic() - self._last_line >= _SECONDS_PER_LINE:
            self._say(f"{done} of {total} jobs are done")

    def _say(self, line: str) -> None:
        self._last_line = time.monotonic()
        with self._bar.hidden():
            say(f"[{time.strftime('%H:%M:%S')}] {line}")
