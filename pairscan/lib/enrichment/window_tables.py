"""The rows of an analysis's tables."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pairscan.lib.enrichment.adjust import format_log_pvalue
from pairscan.lib.enrichment.findings import Finding
from pairscan.lib.enrichment.pairs import Pair
from pairscan.lib.enrichment.regions import Regions
from pairscan.lib.enrichment.windows import Window
from pairscan.lib.io.names import as_cell
from pairscan.lib.io.tables import Row, typed_columns

_STATISTICS = (
    "motif name start:int end:int sites:int anchors:int expected:float fold:float pvalue:float "
    "adjusted_pvalue:float"
)
WINDOW_COLUMNS = typed_columns(f"{_STATISTICS} group copies:int")
FINDING_COLUMNS = typed_columns(f"{_STATISTICS} relatives copies:int")
PAIR_COLUMNS = typed_columns(
    "first first_name first_start:int first_end:int second second_name second_start:int "
    "second_end:int anchors:int expected:float same_site:int pvalue:float adjusted_pvalue:float"
)
SITE_COLUMNS = typed_columns(
    "motif name window_start:int window_end:int gene position:int chrom start:int end:int strand "
    "score:float copy_of"
)


def _statistics(window: Window) -> Row:
    sites, expected = len(window.sites), window.expected
    return (
        *(window.motif.id, window.motif.name, window.start, window.end, sites, window.anchors),
        *(f"{expected:.4g}", f"{sites / expected if expected else 0:.4g}"),
        *(format_log_pvalue(window.log_pvalue), format_log_pvalue(window.log_adjusted)),
    )


def window_rows(windows: Sequence[Window], leaders: Mapping[str, str]) -> Iterator[Row]:
    return ((*_statistics(window), leaders[window.motif.id], window.copies) for window in windows)


def finding_rows(findings: Sequence[Finding]) -> Iterator[Row]:
    for finding in findings:
        relatives = dict.fromkeys(window.motif.id for window in finding.relatives)
        yield (*_statistics(finding.window), " ".join(relatives) or ".", finding.window.copies)


def pair_rows(pairs: Sequence[Pair]) -> Iterator[Row]:
    for pair in pairs:
        yield (
            *(*_statistics(pair.first)[:4], *_statistics(pair.second)[:4]),
            *(pair.anchors, f"{pair.expected:.4g}", pair.same_site),
            *(f"{pair.pvalue:.3g}", f"{pair.adjusted:.3g}"),
        )


def site_rows(windows: Sequence[Window], regions: Regions) -> Iterator[Row]:
    anchors, genome = regions.anchors, regions.genome
    bases = anchors.positions - genome.starts[anchors.contigs]
    chroms = [as_cell(genome.names[contig]) for contig in anchors.contigs]
    genes = [as_cell(anchors.label(genome, anchor)) for anchor in range(len(anchors))]
    originals = ["." if own == at else genes[at] for own, at in enumerate(regions.originals)]
    for window in filter(lambda window: window.significant, windows):
        motif, length = window.motif, window.motif.length
        for anchor, offset, score, minus, _ in np.sort(window.sites, order="anchor").tolist():
            position, backward = offset - regions.settings.upstream, anchors.directions[anchor] < 0
            first = position - length // 2
            start = bases[anchor] + (1 - first - length if backward else first)
            yield (
                *(motif.id, motif.name, window.start, window.end, genes[anchor], position),
                *(
                    chroms[anchor],
                    start,
                    start + length,
                    "+-"[minus != bool(backward)],
                    f"{score:.3f}",
                ),
                originals[anchor],
            )
