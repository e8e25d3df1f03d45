"""The Slurm profile, on the one-node cluster that `make test-cluster` starts."""

import os
import re
from pathlib import Path

import pytest

from running import ROOT, Project
from studies import changed, small_study

JOBS = os.environ.get("PAIRSCAN_SLURM_JOBS")


def study(project):
    return changed(small_study(project), "genome", chunk_size=4000)


@pytest.mark.skipif(not JOBS, reason="`make test-cluster` runs this beside a Slurm of its own")
def test_slurm_gives_the_bytes_of_a_local_run(tmp_path):
    local, cluster = Project(tmp_path / "local"), Project(tmp_path / "cluster")
    local.run(study(local))
    cluster.run(
        study(cluster),
        *("--profile", str(ROOT / "profiles/slurm"), "--slurm-status-command", "squeue"),
        *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
        *("--slurm-no-account", "--retries", "0"),
        cores=None,
    )
    assert cluster.results() == local.results()
    submitted = re.findall(r"submitted with SLURM jobid .*/rule_(\w+)/", cluster.output)
    assert submitted.count("scan_chunk") == submitted.count("search_chunk") == 2
    assert not {"download", "chunk", "check_volume", "write_report"} & set(submitted)
    assert Path(JOBS).read_text().count("JobState=COMPLETED") == len(submitted)


def test_requests_follow_the_input_and_grow_on_a_retry(project):
    config = {"genome": {"fasta": "g.fa"}}

    def request(*arguments):
        project.run(config, "--dry-run", *arguments)
        job = re.search(r"rule prepare_genome:.*?resources: (.*?)\n", project.output, re.S)[1]
        return [int(re.search(rf"{key}=(\d+)", job)[1]) for key in ("runtime", "mem_mb")]

    project.write("g.fa", ">a\nACGT\n")
    project.run(config)
    small = request("--forcerun", "prepare_genome")
    os.truncate(project.folder / "g.fa", 3_000_000_000)
    large, retried = request(), request("--attempt", "2")
    assert large[0] > 5 * small[0]
    assert retried == pytest.approx([2 * value for value in large], abs=1)
