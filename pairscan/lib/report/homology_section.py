"""Which homologs were found."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N, encode
from pairscan.lib.io.documents import Document
from pairscan.lib.io.names import as_file_name
from pairscan.lib.io.tables import rows_of
from pairscan.lib.report import rna_plots
from pairscan.lib.report.contents import HomologyFiles
from pairscan.lib.report.previews import counted
from pairscan.lib.report.workspace import Section, Workspace
from pairscan.lib.rna.formats.notation import GAPS
from pairscan.lib.rna.formats.stockholm import read_alignments
from pairscan.lib.rna.structure import Arc, can_pair

_HITS_SHOWN, _HITS_COUNTED, _LETTERS_SHOWN = 12, 500, 3000
_LACKING_SHOWN = 50


class Line(NamedTuple):
    name: str
    runs: list[tuple[str, str]]  # a style, and its letters


def _fate(query: Bytes, hit: Bytes, columns: Arc) -> str:
    ours, theirs = query[list(columns)].tolist(), hit[list(columns)].tolist()
    if ours == theirs and N not in theirs:
        return "same"
    if not can_pair(*theirs):
        return "lost"
    return "both" if ours[0] != theirs[0] and ours[1] != theirs[1] else "one"


def _verdict(fates: Sequence[str]) -> str:
    if 2 * fates.count("lost") > len(fates):
        return "mostly lost"
    return (
        "compensatory change"
        if "both" in fates
        else "one base changed"
        if "one" in fates
        else "pair"
    )


def _line(name: str, text: str, arcs: Sequence[Arc], fates: Sequence[str]) -> Line:
    styles = {end: fate for arc, fate in zip(arcs, fates, strict=True) for end in arc}
    runs = itertools.groupby(enumerate(text), lambda letter: styles.get(letter[0], ""))
    return Line(name, [(style, "".join(letter for _, letter in run)) for style, run in runs])


def _family(work: Workspace, query: str, hits: int, stockholm: str) -> Section:
    document = Document(query, stockholm.encode())
    alignment = next(read_alignments(document, list(document.lines())))
    names = list(alignment.rows)[: _HITS_COUNTED + 1]
    rna, texts = alignment.member(names[0]), [alignment.rows[name][0][1] for name in names]
    shown = min(_HITS_SHOWN, max(_LETTERS_SHOWN // len(rna), 1)) + 1
    # Columns in which only the hits that are not shown have a base are dropped.
    used = [i for i in range(len(texts[0])) if any(text[i] not in GAPS for text in texts[:shown])]
    texts = ["".join(text[i] for i in used) for text in [*texts, alignment.consensus[0][1]]]
    columns = np.flatnonzero([letter not in GAPS for letter in texts[0]]).tolist()
    arcs, codes = [(columns[i], columns[j]) for i, j in rna.arcs], list(map(encode, texts[:-1]))
    fates = [[_fate(codes[0], own, arc) for arc in arcs] for own in codes]
    verdicts = {arc: _verdict([own[i] for own in fates[1:]]) for i, arc in enumerate(rna.arcs)}
    lines = [_line(names[i], texts[i], arcs, fates[i]) for i in range(min(shown, len(names)))]
    plot = work.plot(rna_plots.structure(rna, verdicts), "homology", query)
    return {
        "query": query,
        "hits": hits,
        "plot": plot,
        "lines": [Line("structure", [("", texts[-1])]), *lines],
    }


def homology_section(work: Workspace, files: HomologyFiles) -> Section:
    table = work.table(files.hits, 2000)
    counts = Counter(row["query"] for row in rows_of(files.hits))
    each = ", ".join(f"{query} {count:,}" for query, count in counts.most_common(6))
    detail = f" ({each}{', ...' * (len(counts) > 6)})" * bool(counts)
    work.found(
        f"Homology: {counted(table.total, 'hit')} at E <= {files.evalue:g}{detail}", files.hits
    )
    loci = [row for row in rows_of(files.hits) if row["beaten_by"] == "."]
    lacking = [row for row in loci if row["genes"] == "."] if files.is_annotated else []
    if lacking:
        work.found(
            f"Homology: no annotated gene lies at {len(lacking):,} of {len(loci):,} loci",
            files.hits,
        )
    alignments = files.alignments
    families = [
        _family(work, query, hits, alignments[as_file_name(query)])
        for query, hits in list(counts.items())[: work.max_plots]
    ]
    return {
        "hits": table,
        "lacking": lacking[:_LACKING_SHOWN],
        "lacking_count": len(lacking) if files.is_annotated and loci else None,
        "families": families,
        "queries": len(alignments),
        "queries_hit": len(counts),
    }
