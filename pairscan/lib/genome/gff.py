"""Genes from GTF, GFF2 and GFF3, with or without gene rows and parents.

A gene starts at the 5' end of all that belongs to it, so exons alone are enough.
"""

import itertools
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from pairscan.lib.genome.feature import NUMBER, Feature, point_of, read_interval, read_strand
from pairscan.lib.genome.gff_tags import Tags, first_of, gene_names, read_tags, synonyms
from pairscan.lib.genome.loci import Span, genes_at, joined
from pairscan.lib.io.documents import Document
from pairscan.lib.io.sheets import Row

log = logging.getLogger(__name__)

_GENE, _TRANSCRIPT, _PIECE, _CONTAINER, _OTHER = range(5)
_LEVELS = (
    (_GENE, r"gene$"),
    (_TRANSCRIPT, r"rna$|transcript$|gene_segment$"),
    (_PIECE, r"^cds$|^(pseudogenic_)?exon$|utr$|codon$"),
    (_CONTAINER, r"^(region|chromosome|(super)?contig|scaffold|source|operon|databank_entry)$"),
)
_MAX_INTRON = 3_000_000
_PER_EXON = re.compile(r"(?i)\bexon_?(?:number|id)[ =][^;]*;?")
_EXON_NUMBER = re.compile(r'(?i)\bexon_?number[ ="]+([0-9]{1,3})\b')


@lru_cache(maxsize=1000)
def _level_of(kind: str) -> int:
    return next((level for level, ending in _LEVELS if re.search(ending, kind)), _OTHER)


def is_gff(cells: list[str]) -> bool:
    return (
        len(cells) >= 7
        and all(map(NUMBER.fullmatch, cells[3:5]))
        and not NUMBER.fullmatch(cells[2])
        and not re.fullmatch(r"[-+]", cells[2])
        and not NUMBER.fullmatch(cells[6].replace("1", "+"))
    )


@dataclass(slots=True)
class _Part:
    """One row of a gene or transcript, or the rows of one transcript's exons."""

    span: Span
    level: int
    parent: str
    own_id: str
    gene: str  # what the row itself says that its gene is
    transcript: str
    order: int | None  # its place in a trans-spliced gene
    exons: int = 0  # a bit for each exon number seen
    is_coding: bool = False


class _Rows:
    """Gathers rows as they come, in memory that follows the transcripts and not the exons."""

    def __init__(self) -> None:
        self.parts: list[_Part] = []
        self.others: list[Feature] = []  # kept only until the first gene
        self.containers: set[str] = set()
        self.parents: dict[tuple[str, str], str] = {}
        self.unused: Counter[str] = Counter()
        self._open: dict[tuple[str, int, str], _Part] = {}

    def add(self, kind: str, span: Span, text: str) -> None:
        if (level := _level_of(kind)) == _PIECE:
            self._add_piece(kind, span, text)
            return
        tags = read_tags(text, kind)
        if level < _PIECE:
            self._new_part(level, span, tags)
            return
        self.unused[kind] += 1
        if level == _CONTAINER:
            self.containers.add(first_of(tags, "id"))
        elif "id" in tags and "parent" in tags:
            self.parents[span.contig, tags["id"][0]] = tags["parent"][0]
        if not self.parts and not (level == _CONTAINER and span.start == 0):
            span.names = dict.fromkeys(gene_names(tags, is_top=True))
            base = point_of(span.start, span.end, span.strand)
            self.others.append(span.feature()._replace(base=base))

    def _add_piece(self, kind: str, span: Span, text: str) -> None:
        tags = read_tags(_PER_EXON.sub("", text).strip(), kind)
        gene = first_of(tags, "gene_id", "geneid", "locus_tag")
        owner = first_of(tags, "parent", "transcript_id") or gene or _any_identifier(tags)
        number = _EXON_NUMBER.search(text) if kind == "exon" else None
        bit = 1 << int(number[1]) if number else 0
        part = self._open.get(key := (span.contig, span.strand, f"{gene}\t{owner}"))
        if (
            not (part and owner)
            or (part.exons & bit and not part.span.overlaps(span))
            or max(span.start - part.span.end, part.span.start - span.end) > _MAX_INTRON
        ):
            part = self._open[key] = self._new_part(_PIECE, span, tags)
        elif kind == "cds" and not part.is_coding:  # its row has the protein's names
            part.span.synonyms.update(dict.fromkeys(synonyms(tags)))
            part.is_coding = True
        if part.order is None:
            part.span.include(span.start, span.end)
        part.exons |= bit

    def _new_part(self, level: int, span: Span, tags: Tags) -> _Part:
        parent = "" if level == _GENE else first_of(tags, "parent", "derives_from")
        gene = first_of(tags, "gene_id", "geneid", "locus_tag")
        is_top = level == _GENE or not (parent or first_of(tags, "gene_id", "geneid"))
        span.names = dict.fromkeys(gene_names(tags, is_top=is_top))
        span.synonyms = dict.fromkeys(synonyms(tags))
        if level == _GENE:
            gene = gene or _any_identifier(tags)
        else:
            gene = gene or first_of(tags, "gene", "gene_name")
        number = re.match("[0-9]{1,4}", first_of(tags, "part"))
        is_split = (
            number or "trans-splic" in first_of(tags, "exception") or "trans_splicing" in tags
        )
        order = (int(number[0]) if number else 0) if is_split else None
        own_id, transcript = first_of(tags, "id"), first_of(tags, "transcript_id")
        if not (gene or parent or transcript):
            gene = _any_identifier(tags)
        self.parts.append(part := _Part(span, level, parent, own_id, gene, transcript, order))
        self.others.clear()
        return part


def _any_identifier(tags: Tags) -> str:
    keys = "id", "gene", "gene_name", "name", "transcript", "mrna", "sequence", "cds", "genid"
    return first_of(tags, *keys)


class _Genes:
    """Finds each part's gene, once all rows are known: a parent may come after its child."""

    def __init__(self, rows: _Rows) -> None:
        self._rows = rows
        wholes = [part for part in rows.parts if part.level < _PIECE]
        self._by_id: dict[tuple[str, str], list[_Part]] = {}
        for part in wholes:
            self._by_id.setdefault((part.span.contig, part.own_id), []).append(part)
        self._by_transcript = {
            (p.span.contig, p.transcript): p.gene for p in rows.parts if p.gene and p.transcript
        }
        self._by_name = {
            (p.span.contig, name): p.gene
            for p in wholes
            if p.level == _GENE
            for name in p.span.names
        }
        self._own = {p.gene for p in wholes if p.level == _GENE}

    def of(self, part: _Part) -> str:
        contig, parent = part.span.contig, part.parent
        for _ in range(8):  # deeper than any real file; a cycle ends here
            if not parent or parent in self._rows.containers:
                break
            if named := self._by_id.get((contig, parent)):
                homes = [own for own in named if own.span.overlaps(part.span)] or named
                if len(homes) > 1:  # the exons of several loci with one ID, which must not join
                    part.span.start, part.span.end = homes[0].span.start, homes[0].span.end
                part, parent = homes[0], homes[0].parent
            elif (contig, parent) in self._rows.parents:
                parent = self._rows.parents[contig, parent]
            else:  # a parent with no row of its own
                return self._named(contig, part.gene) or parent
        if part.gene:
            return self._named(contig, part.gene)
        known = self._by_transcript.get((contig, part.transcript))
        return known or re.sub(r"\.t\d+$", "", part.transcript) or part.own_id

    def _named(self, contig: str, gene: str) -> str:
        return gene if gene in self._own else self._by_name.get((contig, gene), gene)


def _loci(name: str, parts: list[_Part]) -> list[Span]:
    """The genes that the parts of one identifier make."""
    parts.sort(key=lambda part: part.level)
    if ordered := [part for part in parts if part.order is not None]:
        # A trans-spliced gene starts where its first part does, wherever the others lie.
        loci = [min(ordered, key=lambda part: (part.level, part.order)).span]
        for part in parts:
            loci[0].take_names(part.span)
    else:
        loci, loose = joined([part.span for part in parts if part.level < _PIECE]), []
        for piece in (part for part in parts if part.level == _PIECE):
            homes = [locus for locus in loci if locus.overlaps(piece.span)]
            homes = homes or (loci if piece.parent and len(loci) == 1 else [])
            if len(homes) == 1:
                homes[0].include(piece.span.start, piece.span.end)
                homes[0].take_names(piece.span)
            loose += [piece.span] * (not homes)
        loci += joined(loose)
    for locus in loci if name else ():
        locus.names[name] = None
    return loci


def _grouped(rows: _Rows) -> Iterator[tuple[str, list[Span]]]:
    genes = _Genes(rows)
    names = list(map(genes.of, rows.parts))
    split = {name for name, p in zip(names, rows.parts, strict=True) if p.order is not None}
    groups: dict[tuple[str, str, int], list[_Part]] = {}
    for name, part in zip(names, rows.parts, strict=True):
        strand = 0 if name in split else part.span.strand
        groups.setdefault((name, part.span.contig, strand), []).append(part)
    for (name, _, _), parts in groups.items():
        if name:
            yield name, _loci(name, parts)
        else:
            yield from (("", [locus]) for locus in _loci("", parts))


def read_gff(document: Document, table: Iterable[Row]) -> list[Feature]:
    rows = _Rows()
    for line, cells in itertools.dropwhile(lambda row: not is_gff(row.cells), table):
        if len(cells) < 8:
            raise document.error("too few columns", "GTF and GFF3 have nine, with tabs", line)
        start, end = read_interval(document, line, cells[3], cells[4], 1)
        span = Span(cells[0], read_strand(document, line, cells[6]), start, end)
        rows.add(cells[2].lower(), span, _attribute_text(cells[8:]))
    kinds = ", ".join(f"{count} {kind}" for kind, count in rows.unused.most_common(12))
    if not rows.parts:
        log.info(
            "%s: read as GFF with no genes, so each row is an anchor: %s", document.name, kinds
        )
        return rows.others
    genes = list(genes_at(_grouped(rows), document.name))
    left = f"; rows that are no part of a gene: {kinds}" * bool(kinds)
    log.info("%s: read as GTF or GFF, with %d genes%s", document.name, len(genes), left)
    if nameless := sum(not gene.names for gene in genes):
        message = (
            "%s: %d genes have no identifier, so their rows are joined only where they overlap"
        )
        log.warning(message, document.name, nameless)
    if unstranded := sum(not gene.strand for gene in genes):
        log.warning("%s: %d genes have no strand, and are taken as +", document.name, unstranded)
    return genes


def _attribute_text(cells: list[str]) -> str:
    """Where spaces or semicolons part the columns, they have parted the attributes too."""
    if len(cells) == 1:
        return cells[0]
    is_parted_at_spaces = any(cell.endswith(";") for cell in cells)
    return (" " if is_parted_at_spaces else ";").join(filter(None, cells))
