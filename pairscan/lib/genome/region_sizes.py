"""A rough size of a file's regions, by which a job asks for memory. It needs no numpy."""

from contextlib import suppress

from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document

_USUAL_WIDTH = 1000


def bases_in(document: Document, width: int | None) -> int:
    """Of FASTA, or of intervals that each give `width` bases, or with None their own length."""
    bases, is_fasta = 0, False
    with suppress(InputError):  # the job itself will say what is wrong
        for _, line in document.lines():
            if is_fasta := is_fasta or line[0] == ">":
                bases += len(line) * (line[0] != ">")
            else:
                bases += width or _own_length(line)
    return bases


def _own_length(line: str) -> int:
    try:
        start, end = map(int, line.split(maxsplit=3)[1:3])
    except ValueError:
        return _USUAL_WIDTH
    return abs(end - start)
