"""The folder for what is worth keeping between analyses, and can always be made again."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"x")  # a full quota still allows an empty file
    except OSError:
        return False
    return True


@cache
def cache_folder(name: str, variable: str = "") -> Path:
    """The first that can be written: the variable's, the user's, the working directory's."""
    chosen = [Path(os.environ[variable])] if os.environ.get(variable) else []
    own = platformdirs.user_cache_path("pairscan") / name
    # With no home at all, the platform's folder is a relative path that starts with "~".
    for folder in (*chosen, *[own] * own.is_absolute(), Path(".snakemake", name)):
        if _is_writable(folder):
            return folder.resolve()
    folder = Path(tempfile.mkdtemp(prefix="pairscan-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
