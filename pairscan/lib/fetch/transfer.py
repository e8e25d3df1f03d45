"""One attempt to bring a URL's bytes into a partial file, going on from what that holds."""

import ftplib
import http.client
import re
import urllib.error
import urllib.parse
import urllib.request
from contextlib import closing, suppress
from pathlib import Path

from pairscan.lib.errors import InputError
from pairscan.lib.progress import Progress

_TIMEOUT_SECONDS, _BLOCK = 60, 1 << 16


class NotFoundError(InputError):
    """The server has no such file."""


def transfer(url: str, partial: Path, version: Path) -> None:
    """`version` keeps the server's mark of the file, so that two versions are never spliced."""
    parts = urllib.parse.urlsplit(url)
    by_proxy = "ftp" in urllib.request.getproxies() and not urllib.request.proxy_bypass(
        parts.netloc
    )
    if parts.scheme.lower() != "ftp" or by_proxy:
        _by_http(url, partial, version)
        return
    try:
        _by_ftp(url, partial, version)
    except ftplib.error_perm as refusal:
        kind = NotFoundError if str(refusal).startswith("550") else InputError
        raise kind(
            url, f"the server answered {str(refusal).rstrip('.')}", "Check the URL"
        ) from None
    except (ftplib.Error, EOFError) as fault:
        raise ConnectionError(str(fault) or "the server closed the connection") from fault


def _size_of(partial: Path) -> int:
    return partial.stat().st_size if partial.exists() else 0


def _check_whole(progress: Progress) -> None:
    if progress.total is not None and progress.done < progress.total:
        raise ConnectionError(
            f"the connection closed after {progress.done} of {progress.total} bytes"
        )


def _by_http(url: str, partial: Path, version: Path) -> None:
    headers = {"User-Agent": "pairscan"}
    if have := _size_of(partial):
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
        progress = Progress(
            f"Downloading {url}", int(length) if length.isdecimal() else None, "bytes"
        )
        with open(partial, "ab" if resumed else "wb") as stream:
            version.write_text(_version_of(response.headers))
            while block := response.read(_BLOCK):
                stream.write(block)
                progress.advance(len(block))
    _check_whole(progress)


def _version_of(headers: http.client.HTTPMessage) -> str:
    tag = headers.get("ETag", "")
    return tag if tag.startswith('"') else headers.get("Last-Modified", "")


def _by_ftp(url: str, partial: Path, version: Path) -> None:
    parts = urllib.parse.urlsplit(url)
    path, user, password = (
        urllib.parse.unquote(own or "") for own in (parts.path[1:], parts.username, parts.password)
    )
    with closing(ftplib.FTP(timeout=_TIMEOUT_SECONDS)) as server:
        try:
            server.connect(parts.hostname or "", parts.port or 21)
        except OSError as fault:
            raise ConnectionError(str(fault)) from fault
        server.login(user, password)
        if url.endswith("/"):
            partial.write_text("\n".join(server.nlst(path)))
            return
        server.voidcmd("TYPE I")
        size, mark = None, ""
        with suppress(ftplib.error_perm):  # not every server tells these
            size = server.size(path)
            mark = f"{size} {server.voidcmd(f'MDTM {path}')}"
        is_same = mark and version.exists() and version.read_text() == mark
        have = _size_of(partial) if is_same and _can_resume(server) else 0
        progress = Progress(f"Downloading {url}", size and size - have, "bytes")
        with (
            server.transfercmd(f"RETR {path}", have or None) as connection,
            open(partial, "ab" if have else "wb") as stream,
        ):
            version.write_text(mark)
            while block := connection.recv(_BLOCK):
                stream.write(block)
                progress.advance(len(block))
        server.voidresp()
    _check_whole(progress)


def _can_resume(server: ftplib.FTP) -> bool:
    with suppress(ftplib.error_perm):
        return server.sendcmd("REST 0").startswith("350")
    return False
