"""Sites as the text of BED rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Floats, Indexes, Ints
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.tables import typed_columns
from pairscan.lib.native.jit import bare_kernel
from pairscan.lib.native.simd import LANES
from pairscan.lib.scan.patterns import PATTERN_BITS, PATTERN_MASK, Pattern, Sites
from pairscan.lib.scan.row_text import (
    MINUS,
    NEWLINE,
    PLUS,
    SCORE_DECIMALS,
    TAB,
    Strings,
    put,
    put_number,
    put_pvalue,
    put_score,
    put_string,
)
from pairscan.lib.scan.site_pvalues import PValueTables, pvalue_codes, pvalues_of

COLUMNS = typed_columns("chrom start:int end:int motif score:float strand pvalue:float")
_STRANDS = np.array(["+", "-"], object)


class Intervals(NamedTuple):
    contigs: Ints
    starts: Ints
    ends: Ints


class Formatter:
    def __init__(self, genome: Genome, patterns: Sequence[Pattern]) -> None:
        self._contig_starts = genome.starts
        self._contig_names = np.array(genome.names, object)
        self._motif_ids = np.array([pattern.plan.motif.id for pattern in patterns], object)
        self._contigs = Strings.of([f"{name}\t" for name in genome.names])
        self._motifs = Strings.of([f"{pattern.plan.motif.id}\t" for pattern in patterns])
        self._lengths = np.array([pattern.length for pattern in patterns])
        self._pvalues = PValueTables.of([own.plan.pvalues for own in patterns if not own.minus])
        self._widest = 80 + self._contigs.longest + self._motifs.longest

    def _fields(self, sites: Sites) -> tuple[Intervals, Ints, Floats, Indexes]:
        keys, scores = sites["key"].copy(), sites["score"].copy()
        positions, patterns = keys >> PATTERN_BITS, keys & PATTERN_MASK
        contigs = np.searchsorted(self._contig_starts, positions, "right") - 1
        starts = positions - self._contig_starts[contigs]
        intervals = Intervals(contigs, starts, starts + self._lengths[patterns])
        # The two strands of a motif are neighbours among the patterns.
        return intervals, patterns, scores, pvalue_codes(self._pvalues, patterns // 2, scores)

    def columns(self, sites: Sites) -> dict[str, NDArray[Any]]:
        """The values that the rows show, with no text in between."""
        intervals, patterns, scores, codes = self._fields(sites)
        shown = np.rint(scores * 10**SCORE_DECIMALS).astype(np.int64) / 10**SCORE_DECIMALS
        values = (
            *(self._contig_names[intervals.contigs], intervals.starts, intervals.ends),
            *(self._motif_ids[patterns], shown, _STRANDS[patterns & 1], pvalues_of(codes)),
        )
        return dict(zip(COLUMNS, values, strict=True))

    def format(self, sites: Sites) -> tuple[Bytes, Ints, Intervals]:
        """The rows, the offset of each and of their end, and the interval of each."""
        fields = self._fields(sites)
        text = np.empty(len(sites) * self._widest + LANES, np.uint8)
        offsets = np.zeros(len(sites) + 1, np.int64)
        _write_rows(text, offsets, self._contigs, self._motifs, *fields)
        return text[: offsets[-1]], offsets, fields[0]


@bare_kernel
def _write_rows(
    text: Bytes,
    offsets: Ints,
    contigs: Strings,
    motifs: Strings,
    where: Intervals,
    patterns: Ints,
    scores: Floats,
    pvalues: Indexes,
) -> None:
    at = 0
    for i, pattern in enumerate(patterns):
        at = put_string(text, at, contigs, where.contigs[i])
        at = put_number(text, at, where.starts[i], 1, TAB)
        at = put_number(text, at, where.ends[i], 1, TAB)
        at = put_score(text, put_string(text, at, motifs, pattern), scores[i])
        at = put(text, put(text, at, MINUS if pattern & 1 else PLUS), TAB)
        offsets[i + 1] = at = put_pvalue(text, at, pvalues[i], NEWLINE)
