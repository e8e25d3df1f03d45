"""The final hits as a table, as GFF3, and as an alignment for each query."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pairscan.lib.io.names import as_cell, as_file_name
from pairscan.lib.io.tables import Files, Table, typed_columns
from pairscan.lib.rna.formats.gapped_rows import Pieces, stockholm_lines
from pairscan.lib.rna.search.hits import Hit
from pairscan.lib.rna.structure import Rna, kept_arcs

COLUMNS = typed_columns(
    "chrom start:int end:int query score:float strand evalue:float identity:float pairs_kept:float"
)
# GFF3 has these percent-encoded, and nothing else.
_RESERVED, _NOT_IN_A_SEQID = r"[\x00-\x1f\x7f%;=&,]", r"[^a-zA-Z0-9.:^*$@!+_?|-]"


class HitAlignment(NamedTuple):
    query: str  # as a file name
    stockholm: str


def hit_files(hits: Sequence[Hit], rnas: Sequence[Rna], contigs: Sequence[str]) -> Files:
    rows = list(table_rows(hits, {rna.name: rna for rna in rnas}, contigs))
    return {
        "hits.gff3": gff3_lines(rows),
        "hits.tsv": Table.of_rows(COLUMNS, ([as_cell(row[0]), *row[1:]] for row in rows)),
    }


def hit_alignments(
    hits: Sequence[Hit], rnas: Sequence[Rna], contigs: Sequence[str]
) -> list[HitAlignment]:
    return [HitAlignment(as_file_name(r.name), stockholm_text(r, hits, contigs)) for r in rnas]


def identity(rna: Rna, hit: Hit) -> float:
    """The share of the aligned bases that are the query's."""
    same = [
        base == hit.bases[at] for base, at in zip(rna.bases, hit.mapping, strict=True) if at >= 0
    ]
    return sum(same) / len(same)


def table_rows(
    hits: Iterable[Hit], rnas: Mapping[str, Rna], contigs: Sequence[str]
) -> Iterator[list[str]]:
    for hit in hits:
        rna = rnas[hit.query]
        kept = len(kept_arcs(rna, hit.bases.tolist(), hit.mapping))
        yield [
            *(contigs[hit.contig], str(hit.start), str(hit.end), hit.query, f"{hit.score:.2f}"),
            *(hit.strand, f"{hit.evalue:.3g}", f"{identity(rna, hit):.3f}"),
            f"{kept / len(rna.arcs):.3f}" if rna.arcs else "nan",
        ]


def _escaped(text: str, unwanted: str) -> str:
    return re.sub(unwanted, lambda found: "".join(f"%{b:02X}" for b in found[0].encode()), text)


def gff3_lines(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield "##gff-version 3\n"
    for number, (chrom, start, end, query, score, strand, *rest) in enumerate(rows, 1):
        tags = {
            "ID": f"hit{number}",
            "Name": query,
            **dict(zip(list(COLUMNS)[6:], rest, strict=True)),
        }
        attributes = ";".join(f"{key}={_escaped(value, _RESERVED)}" for key, value in tags.items())
        place = [_escaped(chrom, _NOT_IN_A_SEQID), "pairscan", "ncRNA", str(int(start) + 1), end]
        yield "\t".join([*place, score, strand, ".", attributes]) + "\n"


def stockholm_text(rna: Rna, hits: Iterable[Hit], contigs: Sequence[str]) -> str:
    """Rows are named contig/first-last, from 1; on the minus strand the first is the larger."""
    members = []
    for hit in hits:
        if hit.query == rna.name:
            first, last = (
                (hit.start + 1, hit.end) if hit.strand == "+" else (hit.end, hit.start + 1)
            )
            members.append(
                (f"{contigs[hit.contig]}/{first}-{last}", Pieces.of(hit.bases, hit.mapping))
            )
    return "".join(stockholm_lines(rna, members))
