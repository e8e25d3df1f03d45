"""Fetching a URL: resumed, retried, and never in use until it is whole."""

import http.client
import logging
import os
import re
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import suppress
from pathlib import Path

from pairscan.lib.errors import InputError
from pairscan.lib.fetch.checksums import verify
from pairscan.lib.progress import Progress

log = logging.getLogger(__name__)

ATTEMPTS = 5
_TIMEOUT_SECONDS = 60
_MAX_WAIT_SECONDS = 120
_WORTH_RETRYING = {408, 416, 425, 429, 500, 502, 503, 504}
_NETWORK_FAULTS = (
    urllib.error.URLError,
    http.client.HTTPException,
    ConnectionError,
    TimeoutError,
    ssl.SSLError,
)


class NotFoundError(InputError):
    """The server has no such file."""


def download(url: str, target: Path, expected: str | None = None, first_wait: float = 1) -> str:
    """Make `target` the content of `url` and return its checksum. A sound copy is kept."""
    if target.exists():
        with suppress(InputError):
            return verify(target, expected, url)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.partial")
    version = target.with_name(f".{target.name}.version")
    _transfer_with_retries(url, partial, version, first_wait)
    version.unlink(missing_ok=True)
    try:
        found = verify(partial, expected, url)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)
    return found


def _transfer_with_retries(url: str, partial: Path, version: Path, first_wait: float) -> None:
    failures, furthest = 0, 0
    while True:
        try:
            return _transfer(url, partial, version)
        except _NETWORK_FAULTS as fault:
            wait = first_wait * 2**failures
            if isinstance(fault, urllib.error.HTTPError):
                if fault.code not in _WORTH_RETRYING:
                    cause = f"the server answered {fault.code} {fault.reason}"
                    kind = NotFoundError if fault.code == 404 else InputError
                    raise kind(url, cause, "Check the URL") from fault
                if fault.code == 416:  # our partial file is no prefix of theirs
                    partial.unlink(missing_ok=True)
                if (asked := fault.headers.get("Retry-After", "")).isdecimal():
                    wait = int(asked)
            size = partial.stat().st_size if partial.exists() else 0
            # An attempt that got further is not held against the server.
            failures, furthest = (0, size) if size > furthest else (failures + 1, furthest)
            if failures == ATTEMPTS:
                raise InputError(
                    url,
                    f"could not be downloaded in {ATTEMPTS} attempts ({fault})",
                    "Check the URL and the network, then run again to resume",
                ) from fault
            log.warning("%s: %s; trying again in %g s", url, fault, wait)
            time.sleep(min(wait, _MAX_WAIT_SECONDS))


def _transfer(url: str, partial: Path, version: Path) -> None:
    have = partial.stat().st_size if partial.exists() else 0
    headers = {"User-Agent": "pairscan"}
    if have:
        headers["Range"] = f"bytes={have}-"
        if version.exists() and (tag := version.read_text()):
            headers["If-Range"] = tag
    address = urllib.parse.quote(url, safe="%/:=&?~#+!$,;'@()*[]")
    request = urllib.request.Request(address, headers=headers)
    with urllib.request.build_opener().open(request, timeout=_TIMEOUT_SECONDS) as response:
        # A server that ignores Range sends everything again: append only on a 206.
        resumed = response.status == 206
        if resumed and not re.match(f"bytes {have}-", response.headers.get("Content-Range", "")):
            partial.unlink(missing_ok=True)
            raise ConnectionError("the server resumed at the wrong byte")
        length = response.headers.get("Content-Length", "")
        promised = int(length) if length.isdecimal() else None
        progress = Progress(f"Downloading {url}", promised, "bytes")
        with open(partial, "ab" if resumed else "wb") as stream:
            version.write_text(_version_of(response.headers))
            while block := response.read(1 << 16):
                stream.write(block)
                progress.advance(len(block))
    if promised is not None and progress.done < promised:
        raise ConnectionError(f"the connection closed after {progress.done} of {promised} bytes")


def _version_of(headers: http.client.HTTPMessage) -> str:
    tag = headers.get("ETag", "")
    return tag if tag.startswith('"') else headers.get("Last-Modified", "")
