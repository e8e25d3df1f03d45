"""The documents in a list of files. Archive members are read in memory and never extracted."""

import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from pairscan.lib.io.documents import Document
from pairscan.lib.io.sources import is_clutter

MAX_UNPACKED_BYTES = 1 << 28
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    OSError,
    ValueError,
)


def documents(files: Iterable[str | Document]) -> Iterator[Document]:
    for file in dict.fromkeys(files):
        document = file if isinstance(file, Document) else Document.at(file)
        with document.open_bytes() as stream:
            head = stream.read(262)
        if head.startswith(b"PK\x03\x04"):
            yield from _members(document, _zip_members(document))
        elif head[257:] == b"ustar":
            yield from _members(document, _tar_members(document))
        else:
            yield document


def _members(archive: Document, members: Iterator[tuple[str, bytes]]) -> list[Document]:
    try:
        found = sorted(members)
    except _DAMAGE as error:
        raise archive.error(f"cannot be unpacked ({error})", "Download it again") from error
    return [Document(f"{archive.name}/{name}", content) for name, content in found]


def _check_size(archive: Document, total: int) -> None:
    if total > MAX_UNPACKED_BYTES:
        raise archive.error(
            f"unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB",
            "Unpack it and name the files that you need",
        )


def _zip_members(document: Document) -> Iterator[tuple[str, bytes]]:
    with document.open_bytes() as stream, zipfile.ZipFile(stream) as archive:
        _check_size(document, sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            if not member.is_dir() and not is_clutter(Path(member.filename)):
                yield member.filename, archive.read(member)


def _tar_members(document: Document) -> Iterator[tuple[str, bytes]]:
    with document.open_bytes() as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            _check_size(document, member.offset_data + member.size)
            content = archive.extractfile(member) if member.isfile() else None
            if content and not is_clutter(Path(member.name)):
                yield member.name, content.read()
