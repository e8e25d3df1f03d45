"""Fetching a provider's sequence, annotation and contig aliases into one folder."""

import json
import logging
from contextlib import suppress
from pathlib import Path

from pairscan.lib.errors import InputError, setting
from pairscan.lib.fetch.checksums import verify
from pairscan.lib.fetch.download import NotFoundError, download
from pairscan.lib.fetch.providers import ROLES, Assembly, Remote, locate
from pairscan.lib.fetch.records import write_record
from pairscan.lib.io.sources import local_name

log = logging.getLogger(__name__)

# For each role that the provider has: its source, checksum and file.
AssemblyFiles = dict[str, dict[str, str]]


def fetch_assembly(assembly: Assembly, folder: Path) -> AssemblyFiles:
    """A complete and sound earlier download is used as it is, with no network."""
    record = folder / "files.json"
    with suppress(FileNotFoundError, InputError):
        kept: AssemblyFiles = json.loads(record.read_text())["files"]
        for file in kept.values():
            verify(folder / file["file"], file["checksum"], file["source"])
        return kept

    def read(url: str) -> str:
        listing = folder / "listing"
        try:
            download(url, listing)
            return listing.read_text("utf-8", "replace")
        except NotFoundError:
            return ""
        finally:
            listing.unlink(missing_ok=True)

    (folder / "listing").unlink(missing_ok=True)
    choices, files = locate(assembly, read), {}
    for role in ROLES:
        if found := _first_present(choices[role], folder):
            files[role] = found
        elif role == "sequence":
            cause = f"there is no {' or '.join(remote.url for remote in choices[role])}"
            raise InputError(setting("assembly"), cause, "Check its name and the mirror")
        elif choices[role]:
            log.warning("%s comes with no %s", assembly.name, role)
    write_record(record, files=files)
    return files


def _first_present(remotes: list[Remote], folder: Path) -> dict[str, str] | None:
    for url, expected in remotes:
        name = Path(local_name(url)).name
        with suppress(NotFoundError):
            checksum = download(url, folder / name, expected)
            if expected is None:
                log.warning("%s: the provider lists no checksum for it", url)
            return {"source": url, "checksum": checksum, "file": name}
    return None
