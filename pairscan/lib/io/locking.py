"""Locks between processes. None outlives its process, so a killed run leaves nothing to unlock."""

import fcntl
import os
import random
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# A claim from another machine is renewed this often, and is void once it has not been for so long.
RENEWAL_SECONDS, EXPIRY_SECONDS = 10, 120
_TRIES = 4


class BusyError(Exception):
    """Another process holds the lock."""


def try_lock(descriptor: int) -> bool | None:
    """False if another process has the file locked, and None if the file system has no locks."""
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        return None
    return True


@contextmanager
def locked(path: Path, *, wait: bool) -> Iterator[None]:
    """Hold the lock of this name. Without `wait`, a taken one raises BusyError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "ab") as file:
        while (taken := try_lock(file.fileno())) is False:
            if not wait:
                raise BusyError
            time.sleep(0.05)
        if taken:
            yield
        else:
            with _claimed(path.with_name(f"{path.name}.claims"), wait=wait):
                yield


@contextmanager
def _claimed(folder: Path, *, wait: bool) -> Iterator[None]:
    """A lock made of plain files: write a claim, and go ahead only if no other is alive.

    Two that claim at once see each other and both withdraw. No name is ever used twice, so a dead
    claim can be removed with no race.
    """
    folder.mkdir(exist_ok=True)
    own, tries = folder / f"{_machine()}@{os.getpid()}@{_start_of(os.getpid())}", 0
    released = threading.Event()

    def renew() -> None:
        while not released.wait(RENEWAL_SECONDS):
            with suppress(OSError):
                os.utime(own)

    try:
        own.touch()
        while any(_is_alive(claim, own) for claim in folder.iterdir() if claim != own):
            own.unlink()
            if (tries := tries + 1) == _TRIES and not wait:
                raise BusyError
            time.sleep(random.uniform(0.02, 0.3))
            own.touch()
        threading.Thread(target=renew, daemon=True).start()
        yield
    finally:
        released.set()
        own.unlink(missing_ok=True)


def _machine() -> str:
    """Containers may share a host's name, and not its process numbers."""
    with suppress(OSError):
        return f"{socket.gethostname()}.{os.stat('/proc/self/ns/pid').st_ino}"
    return socket.gethostname()


def _start_of(pid: int) -> str | None:
    """When the process began, which tells it from a later one of its number. None if it is over."""
    import psutil

    try:
        process = psutil.Process(pid)
        ended = process.status() == psutil.STATUS_ZOMBIE
        return None if ended else f"{process.create_time() - psutil.boot_time():.1f}"
    except psutil.Error:
        return None


def _is_alive(claim: Path, own: Path) -> bool:
    """A dead claim is removed on the way."""
    machine, _, process = claim.name.partition("@")
    pid, _, start = process.partition("@")
    with suppress(FileNotFoundError):
        if machine == _machine():
            alive = _start_of(int(pid)) == start
        else:  # both times are the file server's, so the machines' clocks may differ
            alive = own.stat().st_mtime - claim.stat().st_mtime < EXPIRY_SECONDS
        if alive:
            return True
        claim.unlink()
    return False
