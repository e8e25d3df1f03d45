"""Kernels are compiled once for each user."""

import os
import subprocess
import sys

import pytest

from running import ROOT

_CALL = """
import numpy as np
from pairscan.lib.fetch.bsd_sum import _continued
assert _continued(0, np.ones(1, np.uint8)) == 1
print("compiled" if _continued.stats.cache_misses else "loaded")
"""


@pytest.fixture
def start(tmp_path):
    def started(folder, home=tmp_path / "home"):
        (tmp_path / folder).mkdir(exist_ok=True)
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "PAIRSCAN_K"))}
        return subprocess.Popen(
            [sys.executable, "-c", _CALL],
            cwd=tmp_path / folder,
            env=kept | {"HOME": str(home), "PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            text=True,
        )

    return started


def outcome(process):
    return process.communicate()[0].strip()


def test_jobs_that_start_together_in_other_folders_compile_once(start, tmp_path):
    jobs = [start(folder) for folder in "abc"]
    assert sorted(map(outcome, jobs)) == ["compiled", "loaded", "loaded"]
    assert not [path for folder in "abc" for path in (tmp_path / folder).iterdir()]
    for file in (tmp_path / "home").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert [outcome(start("a")) for _ in range(2)] == ["compiled", "loaded"]


def test_the_working_directory_stands_in_for_a_home_that_cannot_be_written(start, tmp_path):
    (home := tmp_path / "file").touch()
    assert [outcome(start("a", home)) for _ in range(2)] == ["compiled", "loaded"]
    assert list((tmp_path / "a/.snakemake/kernels").rglob("*.nbi"))
