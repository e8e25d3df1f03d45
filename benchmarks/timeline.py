"""How much of a run is serial, from what its jobs logged, and what more cores would give."""

import math
import re
from pathlib import Path
from typing import NamedTuple

_DONE = re.compile(r"Done in ([\d.]+) s, ([\d.]+) CPU s, \d+ MB; ([\d.]+) CPU s on the main")


class JobTime(NamedTuple):
    wall: float  # without its start-up
    cpu: float
    main_thread: float

    def serial(self, cores: int) -> float:
        """For a job that had the machine to itself: its main thread, or else its idle cores."""
        return max(self.main_thread, (cores * self.wall - self.cpu) / (cores - 1))


def job_times(work: Path, rule: str) -> list[JobTime]:
    logs = [*work.glob(f"logs/{rule}.log"), *work.glob(f"logs/{rule}/**/*.log")]
    return [JobTime(*map(float, own)) for log in logs for own in _DONE.findall(log.read_text())]


def print_timeline(work: Path, cpu: float, cores: int, threads: dict[str, int]) -> None:
    """`threads` has each rule of the run, with what a job of it gets on 32 cores."""
    jobs = {rule: job_times(work, rule) for rule in threads}
    parts = {"Snakemake": cpu - sum(job.cpu for own in jobs.values() for job in own)}
    elapsed = parts["Snakemake"]
    for rule, own in jobs.items():
        if len(own) == 1:
            parts[rule] = own[0].serial(cores)
            elapsed += parts[rule] + (own[0].cpu - own[0].main_thread) / threads[rule]
        else:  # jobs that run side by side: each wave lasts as long as the slowest
            elapsed += math.ceil(len(own) * threads[rule] / 32) * max(job.cpu for job in own)
    serial = sum(parts.values())
    print("  serial seconds:", ", ".join(f"{rule} {own:.1f}" for rule, own in parts.items()))
    print(f"  {serial:.1f} of {cpu:.0f} CPU s are serial: {serial / cpu:.1%}")
    print(f"  projected for 32 cores: {elapsed:.0f} s, {cpu / elapsed:.1f}x")
