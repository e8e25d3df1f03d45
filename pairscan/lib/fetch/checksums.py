"""Checksums, written `md5:HEX`, `sha256:HEX` or `sum:TOTAL:BLOCKS`."""

import hashlib
from pathlib import Path

from pairscan.lib.errors import InputError


def checksum(path: Path, algorithm: str = "sha256") -> str:
    if algorithm == "sum":
        from pairscan.lib.fetch.bsd_sum import (
            bsd_sum,  # only Ensembl needs it, and numba is slow to load
        )

        return f"sum:{bsd_sum(path)}"
    with open(path, "rb") as stream:
        digest = hashlib.file_digest(stream, lambda: hashlib.new(algorithm, usedforsecurity=False))
    return f"{algorithm}:{digest.hexdigest()}"


def verify(path: Path, expected: str | None, source: str) -> str:
    """The file's checksum, which must be `expected` if that is given."""
    if expected is None:
        return checksum(path)
    found = checksum(path, expected.partition(":")[0].lower())
    if found != expected.lower():
        raise InputError(
            source,
            f"its checksum is {found}, not {expected}",
            "Run again in case it was damaged on the way; `checksum` is of the packed file",
        )
    return found
