"""The final hits as a table, as GFF3, as FASTA, and as an alignment for each query."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pairscan.lib.genome.alphabet import N, decode
from pairscan.lib.io.names import as_cell, as_file_name
from pairscan.lib.io.tables import Files, Table, typed_columns
from pairscan.lib.rna.formats.gapped_rows import Pieces, stockholm_lines
from pairscan.lib.rna.search.hits import Hit
from pairscan.lib.rna.structure import Rna, kept_arcs

COLUMNS = typed_columns(
    "chrom start:int end:int query score:float strand evalue:float identity:float pairs_kept:float "
    "query_start:int query_end:int truncated beaten_by genes round:int"
)
# GFF3 has these percent-encoded, and nothing else.
_RESERVED, _NOT_IN_A_SEQID = r"[\x00-\x1f\x7f%;=&,]", r"[^a-zA-Z0-9.:^*$@!+_?|-]"


class HitAlignment(NamedTuple):
    query: str  # as a file name
    stockholm: str


def hit_files(
    hits: Sequence[Hit], rnas: Sequence[Rna], contigs: Sequence[str], genes: Sequence[list[str]]
) -> Files:
    by_name = {rna.name: rna for rna in rnas}
    rows = [
        _row(hit, by_name[hit.query], contigs, own) for hit, own in zip(hits, genes, strict=True)
    ]
    return {
        "hits.fa": fasta_lines(hits, contigs),
        "hits.gff3": gff3_lines(rows),
        "hits.tsv": Table.of_rows(COLUMNS, ([as_cell(row[0]), *row[1:]] for row in rows)),
    }


def hit_alignments(
    hits: Sequence[Hit], rnas: Sequence[Rna], contigs: Sequence[str]
) -> list[HitAlignment]:
    by_query: dict[str, list[Hit]] = {rna.name: [] for rna in rnas}
    for hit in hits:
        by_query[hit.query].append(hit)
    texts = (stockholm_text(rna, by_query[rna.name], contigs) for rna in rnas)
    return list(map(HitAlignment, map(as_file_name, by_query), texts))


def identity(rna: Rna, hit: Hit) -> float:
    """Of the aligned bases that both sides know, the share that are the query's."""
    same = [
        hit.bases[at] in rna.choices(position)
        for position, at in enumerate(hit.mapping)
        if at >= 0 and hit.bases[at] < N and (rna.bases[position] < N or position in rna.ambiguous)
    ]
    return sum(same) / max(len(same), 1)


def _row(hit: Hit, rna: Rna, contigs: Sequence[str], genes: list[str]) -> list[str]:
    kept = len(kept_arcs(rna, hit.bases.tolist(), hit.mapping))
    matched = [position for position, at in enumerate(hit.mapping) if at >= 0]
    return [
        *(contigs[hit.contig], str(hit.start), str(hit.end), hit.query, f"{hit.score:.2f}"),
        *(hit.strand, f"{hit.evalue:.3g}", f"{identity(rna, hit):.3f}"),
        f"{kept / len(rna.arcs):.3f}" if rna.arcs else "nan",
        *(str(matched[0]), str(matched[-1] + 1), hit.truncated, hit.beaten_by),
        *(as_cell(",".join(genes)) or ".", str(hit.round)),
    ]


def _name(hit: Hit, contigs: Sequence[str]) -> str:
    """contig/first-last, from 1; on the minus strand the first is the larger."""
    first, last = (hit.start + 1, hit.end) if hit.strand == "+" else (hit.end, hit.start + 1)
    return f"{contigs[hit.contig]}/{first}-{last}"


def fasta_lines(hits: Iterable[Hit], contigs: Sequence[str]) -> Iterator[str]:
    """As transcribed, and in the table's order. A second query's hit on the same bases is `_2`."""
    seen: Counter[str] = Counter()
    for hit in hits:
        seen[name := _name(hit, contigs)] += 1
        name += f"_{seen[name]}" * (seen[name] > 1)
        yield f">{name} query={hit.query} evalue={hit.evalue:.3g}\n{decode(hit.bases)}\n"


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
        attributes = ";".join(
            f"{key}={_escaped(value, _RESERVED)}" for key, value in tags.items() if value != "."
        )
        place = [_escaped(chrom, _NOT_IN_A_SEQID), "pairscan", "ncRNA", str(int(start) + 1), end]
        yield "\t".join([*place, score, strand, ".", attributes]) + "\n"


def stockholm_text(rna: Rna, hits: Iterable[Hit], contigs: Sequence[str]) -> str:
    own = (hit for hit in hits if hit.query == rna.name)
    members = [(_name(hit, contigs), Pieces.of(hit.bases, hit.mapping)) for hit in own]
    return "".join(stockholm_lines(rna, members))
