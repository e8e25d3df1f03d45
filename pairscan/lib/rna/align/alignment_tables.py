"""Alignments to one query as two tables: their rows, and the pairs that they give the target."""

import math
from collections.abc import Iterator, Sequence

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import RNA, N
from pairscan.lib.io.tables import Row, typed_columns
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.formats.gapped_rows import pairwise_rows
from pairscan.lib.rna.structure import Rna, can_pair, dot_bracket, kept_arcs

ALIGNMENT_COLUMNS = typed_columns("target rank:int score:float query_row target_row structure")
PAIR_COLUMNS = typed_columns(
    "target rank:int first:int second:int family bases query_first:int query_second:int "
    "query_bases discrepancy:float"
)


def alignment_cells(rna: Rna, target: Bytes, mapping: Sequence[int]) -> Row:
    structure = dot_bracket(len(target), kept_arcs(rna, target.tolist(), mapping))
    return *pairwise_rows(rna, target, mapping), structure


def pair_cells(query: Query, target: Bytes, mapping: Sequence[int]) -> Iterator[Row]:
    """An ordinary pair must be able to form. Any bases can form a pair of another family."""
    rna, letters = query.rna, query.rna.letters()
    kept = set(kept_arcs(rna, target.tolist(), mapping))
    for left, right in rna.arcs:
        (first, second), family = (mapping[left], mapping[right]), rna.families.get((left, right))
        ours, theirs = rna.bases[[left, right]].tolist(), target[[first, second]].tolist()
        is_ordinary = family is None or (family == "cWW" and can_pair(*ours))
        if (first, second) in kept or (min(first, second) >= 0 and not is_ordinary):
            table, discrepancy = query.scoring.discrepancies.get(family or "cWW"), math.nan
            if table is not None and N not in ours + theirs:
                discrepancy = table[4 * ours[0] + ours[1], 4 * theirs[0] + theirs[1]]
            own = first + 1, second + 1, family or ".", RNA[theirs[0]] + RNA[theirs[1]]
            yield *own, left + 1, right + 1, letters[left] + letters[right], f"{discrepancy:.2f}"
