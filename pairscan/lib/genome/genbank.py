"""GenBank records through Biopython, with its faults turned into input errors."""

import warnings
from collections.abc import Iterator
from typing import IO, Any

from pairscan.lib.io.documents import Document


class _CountedLines:
    """Biopython's errors carry no line number, so count the lines that it takes."""

    def __init__(self, stream: IO[str]) -> None:
        self.stream, self.number, self.last = stream, 0, ""

    def read(self, size: int = -1) -> str:
        return self.stream.read(size)

    def readline(self) -> str:
        line = self.stream.readline()
        self.number += bool(line)
        self.last = line.strip() or self.last
        return line


def is_genbank(first_line: str) -> bool:
    return first_line.startswith("LOCUS ")


def read_records(document: Document) -> Iterator[Any]:
    from Bio import BiopythonParserWarning
    from Bio.GenBank.Scanner import GenBankScanner

    remedy = "Download the full GenBank record again"
    with document.open() as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore", BiopythonParserWarning)
        lines = _CountedLines(stream)
        try:
            yield from GenBankScanner().parse_records(lines)
        except (ValueError, AssertionError, LookupError, AttributeError, TypeError) as error:
            detail = (str(error).splitlines() or ["malformed line"])[0][:100]
            raise document.error(f"not valid GenBank ({detail})", remedy, lines.number) from error
    if lines.last != "//":
        raise document.error("the last record does not end with //", remedy, lines.number)
