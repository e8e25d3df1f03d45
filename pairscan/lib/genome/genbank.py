"""GenBank and EMBL records through Biopython, with its faults turned into input errors."""

import logging
import re
import warnings
from collections.abc import Iterator
from typing import IO, Any

from pairscan.lib.genome.feature import Feature
from pairscan.lib.genome.gff_tags import cross_references
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)

_ACCESSION = re.compile(r"[A-Z]{1,6}_?[A-Z]*[0-9]{5,}")
_NO_ACCESSION = re.compile(r"(|\.+|<?unknown.*|none|null|x+|0+)(\.\d*)?", re.IGNORECASE)
_SYNONYMS = ("gene_synonym", "old_locus_tag", "protein_id", "transcript_id", "label")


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


def format_of(head: str) -> str | None:
    """From a file's first lines. GenBank's release files start with a notice."""
    if re.match(r"ID   \S", head):
        return "EMBL"
    return "GenBank" if head[:1] != ">" and re.search(r"^LOCUS  ", head, re.MULTILINE) else None


def read_records(document: Document) -> Iterator[Any]:
    from Bio import BiopythonParserWarning
    from Bio.GenBank.Scanner import EmblScanner, GenBankScanner

    with document.open() as stream:
        kind = format_of(stream.read(4096).lstrip())
    scanner: Any = EmblScanner() if kind == "EMBL" else GenBankScanner()
    remedy = f"Download the full {kind} record again"
    with document.open() as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore", BiopythonParserWarning)
        lines = _CountedLines(stream)
        try:
            for record in scanner.parse_records(lines):
                is_own_name = kind == "EMBL" and not _ACCESSION.match(record.id)
                if is_own_name or _NO_ACCESSION.fullmatch(record.id):
                    record.id = record.name
                yield record
        except (ValueError, AssertionError, LookupError, AttributeError, TypeError) as error:
            detail = (str(error).splitlines() or ["malformed line"])[0][:100]
            raise document.error(f"not valid {kind} ({detail})", remedy, lines.number) from error
    if lines.last != "//":
        raise document.error("the last record does not end with //", remedy, lines.number)


def read_genes(document: Document) -> Iterator[Feature]:
    log.info("%s: read as GenBank or EMBL", document.name)
    unplaced = 0
    for record in read_records(document):
        genes: list[Feature] = []
        by_name: dict[str, list[int]] = {}
        for feature in sorted(record.features, key=lambda feature: feature.type != "gene"):
            if not re.fullmatch(r"gene|CDS|\w*RNA", feature.type):
                continue
            if (own := _placed(record.id, feature)) is None:
                unplaced += 1
                continue
            named = (index for name in own.names for index in by_name.get(name, ()))
            homes = [i for i in named if feature.type != "gene" and _holds(genes[i], own, feature)]
            if homes:
                genes[homes[0]] = _with(genes[homes[0]], own)
                continue
            for name in own.names:
                by_name.setdefault(name, []).append(len(genes))
            genes.append(own)
        yield from genes
    if unplaced:
        log.warning("%s: skipped %d features whose start is not known", document.name, unplaced)


def _holds(gene: Feature, part: Feature, feature: Any) -> bool:
    overlaps = gene.strand == part.strand and gene.start < part.end and part.start < gene.end
    return overlaps or "trans_splicing" in feature.qualifiers


def _with(gene: Feature, part: Feature) -> Feature:
    return gene._replace(synonyms=(*gene.synonyms, *part.names, *part.synonyms))


def _placed(contig: str, feature: Any) -> Feature | None:
    if feature.location is None:
        return None
    # Parts are in transcript order, which also holds across the origin of a circle.
    parts, tags = feature.location.parts, feature.qualifiers
    if parts[0].ref or not all(isinstance(end, int) for end in (parts[0].start, parts[0].end)):
        return None
    strand, start, end = parts[0].strand or 0, int(parts[0].start), int(parts[0].end)
    base = end - 1 if strand < 0 else start
    for part in parts[1:] if "trans_splicing" not in tags else ():
        if isinstance(part.start, int) and isinstance(part.end, int) and not part.ref:
            follows = part.end <= end if strand < 0 else part.start >= start
            start, end = (min(start, part.start), max(end, part.end)) if follows else (start, end)
    names = tuple(name for key in ("gene", "locus_tag") for name in tags.get(key, []))
    others = [n.strip() for key in _SYNONYMS for own in tags.get(key, []) for n in own.split("; ")]
    synonyms = (*others, *cross_references(tags.get("db_xref", [])))
    return Feature(contig, base, strand, names, int(start), int(end), synonyms)
