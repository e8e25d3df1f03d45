"""The records of a VCF or BCF file, as a stream.

Text is not given to htslib, which reads no zstd or UTF-16, needs a header, and names no line.
"""

import itertools
import logging
import os
import re
from collections.abc import Iterator
from pathlib import Path

from pairscan.lib.errors import InputError, excerpt
from pairscan.lib.genome.feature import read_coordinate
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)

# The line (none in BCF), and CHROM, POS, ID, REF and ALT.
Record = tuple[int | None, str, int, str, str, str]
_COLUMNS = ["CHROM", "POS", "ID", "REF", "ALT"]
_REMEDY = "Give VCF or BCF; a row starts with CHROM, POS, ID, REF and ALT"


def read_records(document: Document) -> Iterator[Record]:
    is_binary = document.head().startswith(b"BCF\x02")
    log.info("%s: read as %s", document.name, "BCF" if is_binary else "VCF")
    return _read_bcf(document) if is_binary else _read_vcf(document)


def _read_vcf(document: Document) -> Iterator[Record]:
    lines, has_header, columns = document.lines(), False, len(_COLUMNS)
    for number, line in lines:
        cells = re.split(r"\s+", line.strip('"#').upper())
        if cells[0] == "CHROM" and cells[: len(_COLUMNS)] != _COLUMNS:
            raise document.error(f"its columns are {excerpt(' '.join(cells))}", _REMEDY, number)
        if cells[0] != "CHROM" and not line.startswith(("#", '"#')):
            break
        has_header, columns = True, min(len(cells), 8) if cells[0] == "CHROM" else columns
    else:
        if not has_header:
            raise document.error("is empty", _REMEDY)
        return
    for number, line in itertools.chain([(number, line)], lines):  # noqa: B020
        if line[0] == "#":  # files that were joined with `cat`
            continue
        if len(cells := line.split("\t", columns)) < columns:
            cells = line.split(maxsplit=columns)
        if len(cells) < columns:
            cause = f"this row has {len(cells)} columns, and not {columns}"
            raise document.error(cause, f"Check that the file is whole. {_REMEDY}", number)
        is_plain = cells[1].isdecimal() and len(cells[1]) < 16
        position = (
            int(cells[1]) if is_plain else read_coordinate(document, number, cells[1].strip())
        )
        yield number, cells[0], position, cells[2], cells[3].strip(), cells[4].strip('" ')


def _read_bcf(document: Document) -> Iterator[Record]:
    import pysam

    assert isinstance(document.content, Path)
    verbosity = pysam.set_verbosity(0)
    try:
        # As an open file, so that htslib looks for no index and takes no name for a URL.
        with open(document.content, "rb") as stream:
            descriptor = os.dup(stream.fileno())
        with pysam.VariantFile(
            descriptor, duplicate_filehandle=False, drop_samples=True
        ) as records:
            for own in records:
                yield (
                    None,
                    own.chrom,
                    own.pos,
                    own.id or ".",
                    own.ref or ".",
                    ",".join(own.alts or "."),
                )
    except (OSError, ValueError) as error:
        cause, remedy = "this BCF is cut short or damaged", "Write it again with bcftools"
        raise InputError(document.name, cause, remedy) from error
    finally:
        pysam.set_verbosity(verbosity)
