"""Gene starts and peak summits from GTF, GFF3, GenBank, BED and narrowPeak."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import unquote

from pairscan.lib.errors import excerpt
from pairscan.lib.genome import genbank
from pairscan.lib.io.documents import Document

_STRANDS = {"+": 1, "-": -1, ".": 0, "?": 0, "": 0}
_GENIC = re.compile(r"gene$|rna$|transcript$|^cds$|^exon$|utr$|codon$", re.IGNORECASE)
_GTF_NAMES = re.compile(r'\b(gene_name|gene_id|gene|locus_tag|transcript_id) +"?([^";]+)')
# The first that a gene has is its label.
_NAME_KEYS = ("gene_name", "gene", "Name", "gene_id", "locus_tag", "ID", "transcript_id", "Alias")
_WHOLE = re.compile(r"[0-9]{1,15}")

Rows = Iterator[tuple[int, list[str]]]


class Feature(NamedTuple):
    """One base (0-based) with a direction: +1, -1, or 0 for none."""

    contig: str
    base: int
    strand: int
    names: tuple[str, ...]


@dataclass
class _Gene:
    start: int
    end: int
    names: dict[str, None] = field(default_factory=dict)

    def include(self, start: int, end: int) -> None:
        self.start, self.end = min(self.start, start), max(self.end, end)


def read_features(document: Document) -> list[Feature]:
    rows = _rows(document)
    first = list(itertools.islice(rows, 5))
    rows = itertools.chain(first, rows)
    if not first:
        features = []
    elif genbank.is_genbank(" ".join(first[0][1])):
        features = list(_from_genbank(document))
    elif any(_is_gff(fields) for _, fields in first):
        features = _from_gff(document, rows)
    else:
        features = list(_from_bed(document, rows))
    if not features:
        raise document.error("holds no gene or interval", "Give GTF, GFF3, GenBank or BED")
    return features


def _rows(document: Document) -> Rows:
    for number, line in document.lines():
        if line.startswith(("##FASTA", ">")):
            return
        if not re.match(r'"?(#|track\b|browser\b)', line):
            fields = line.split("\t") if "\t" in line else re.split(r" *[,;] *| +", line)
            if any(fields):
                yield number, [_unquoted(text.strip()) for text in fields]


def _unquoted(text: str) -> str:
    """Undo the quoting that a spreadsheet adds to a cell."""
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text


def _is_gff(fields: list[str]) -> bool:
    return len(fields) >= 7 and fields[3].isdecimal() and not fields[2].isdecimal()


def _interval(document: Document, line: int, start: str, end: str, origin: int) -> tuple[int, int]:
    for text in (start, end):
        if not _WHOLE.fullmatch(text):
            raise document.error(
                f"{excerpt(text)} is not a coordinate",
                "Give whole numbers, with no separator or exponent",
                line,
            )
    if not origin <= int(start) <= int(end):
        raise document.error(
            f"{start} to {end} is not an interval",
            f"Coordinates here start at {origin}, and the start comes before the end",
            line,
        )
    return int(start) - origin, int(end)


def _strand(document: Document, line: int, text: str) -> int:
    if text not in _STRANDS:
        raise document.error(f"{excerpt(text)} is not a strand", "Use +, - or .", line)
    return _STRANDS[text]


def _from_bed(document: Document, rows: Rows) -> Iterator[Feature]:
    started = False
    for number, fields in rows:
        if not started and not any(re.fullmatch(r"[-+.,\deE]*\d", text) for text in fields[1:3]):
            continue  # a title or a header
        started = True
        if len(fields) < 3:
            raise document.error("too few columns", "Give contig, start and end", number)
        start, end = _interval(document, number, fields[1], fields[2], 0)
        strand = _strand(document, number, fields[5]) if len(fields) > 5 else 0
        if len(fields) == 10 and fields[9] != "-1":
            if not _WHOLE.fullmatch(fields[9]) or int(fields[9]) > end - start:
                cause = f"the summit {excerpt(fields[9])} is not inside the peak"
                raise document.error(cause, "Column 10 is its offset from the start, or -1", number)
            base = start + int(fields[9])
        else:
            base = {1: start, -1: max(start, end - 1), 0: (start + end) // 2}[strand]
        names = tuple(name for name in fields[3:4] if name not in ("", "."))
        yield Feature(fields[0], base, strand, names)


def _attributes(text: str) -> dict[str, str]:
    if re.match(r"[\w-]+ *=", text):
        pairs = (part.partition("=") for part in text.split(";"))
        return {key.strip(): value.strip() for key, _, value in pairs}
    return dict(_GTF_NAMES.findall(text))


def _from_gff(document: Document, rows: Rows) -> list[Feature]:
    """A gene starts at the 5' end of all that belongs to it, so exons alone are enough."""
    parts: dict[tuple[str, int, str], _Gene] = {}
    parents: dict[str, str] = {}
    for number, fields in itertools.dropwhile(lambda row: not _is_gff(row[1]), rows):
        if len(fields) < 9:
            raise document.error("too few columns", "GTF and GFF3 have nine, with tabs", number)
        start, end = _interval(document, number, fields[3], fields[4], 1)
        strand = _strand(document, number, fields[6])
        if not _GENIC.search(fields[2]):
            continue
        tags = _attributes(fields[8])
        parent = tags.get("Parent", "").split(",")[0]
        if parent and "ID" in tags:
            parents[tags["ID"]] = parent
        owner = parent or tags.get("ID") or tags.get("gene_id") or tags.get("transcript_id")
        gene = parts.setdefault((fields[0], strand, owner or f"line {number}"), _Gene(start, end))
        gene.include(start, end)
        for key in _NAME_KEYS:
            if key in tags and not (parent and key in ("ID", "Name")):
                gene.names.update(dict.fromkeys(map(unquote, tags[key].split(","))))
    genes: dict[tuple[str, int, str], _Gene] = {}
    for (contig, strand, owner), part in sorted(parts.items(), key=lambda p: p[0][2] in parents):
        gene = genes.setdefault((contig, strand, _root(owner, parents)), part)
        gene.include(part.start, part.end)
        gene.names.update(part.names)
    return [
        Feature(contig, gene.end - 1 if strand < 0 else gene.start, strand, (*gene.names, owner))
        for (contig, strand, owner), gene in genes.items()
    ]


def _root(feature: str, parents: dict[str, str]) -> str:
    for _ in range(8):  # deeper than any real file; a cycle ends here
        feature = parents.get(feature, feature)
    return feature


def _from_genbank(document: Document) -> Iterator[Feature]:
    for record in genbank.read_records(document):
        covered: set[str] = set()
        for feature in sorted(record.features, key=lambda feature: feature.type != "gene"):
            if feature.location is None or not re.fullmatch(r"gene|CDS|\w*RNA", feature.type):
                continue
            names = [n for key in ("gene", "locus_tag") for n in feature.qualifiers.get(key, [])]
            if feature.type == "gene":
                covered.update(names)
            elif covered.intersection(names):
                continue
            # Parts are in transcript order, which also holds across the origin of a circle.
            first = feature.location.parts[0]
            edge = first.end if first.strand == -1 else first.start
            if isinstance(edge, int):
                base = int(edge) - (first.strand == -1)
                yield Feature(record.id, base, first.strand or 0, tuple(names))
