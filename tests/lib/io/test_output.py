import os
import subprocess
import sys

import pytest

from pairscan.lib.io import output
from pairscan.lib.io.output import atomic, write_text
from running import ROOT


def test_a_dead_writer_is_cleaned_up_and_a_live_one_is_left_alone(tmp_path):
    (tmp_path / ".out.0123abcd.partial").write_text("left by a killed job")
    other = "import sys; from pairscan.lib.io.output import *; write_text(sys.argv[1], 'b')"
    with atomic(tmp_path / "out") as stream:
        subprocess.run([sys.executable, "-c", other, tmp_path / "out"], cwd=ROOT, check=True)
        stream.write("a")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "a"}


def test_without_locks_only_a_long_idle_partial_file_is_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "try_lock", lambda _: None)
    for name in ("0000dead", "0000a11e"):
        (tmp_path / f".out.{name}.partial").touch()
    os.utime(tmp_path / ".out.0000dead.partial", (0, 0))
    write_text(tmp_path / "out", "a")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".out.0000a11e.partial", "out"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_text(tmp_path / "out", "old")
    with pytest.raises(ZeroDivisionError):
        write_text(tmp_path / "out", (str(1 / n) for n in (1, 0)))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "old"}


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_text(pipe, "through")
    assert (os.read(reader, 99), pipe.is_fifo()) == (b"through", True)
