"""Anchors: the points around which windows are sought."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pairscan.lib.arrays import Bytes, Ints
from pairscan.lib.genome.alphabet import reverse_complement
from pairscan.lib.genome.annotation import BY_FORMAT, read_features
from pairscan.lib.genome.contig_names import match_contigs
from pairscan.lib.genome.feature import Feature, FeatureReading
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)
MIN_ANCHORS = 3


@dataclass(frozen=True)
class Anchors:
    """In genome order. An anchor with no strand runs forward."""

    positions: Ints
    directions: Ints
    contigs: Ints
    names: list[tuple[str, ...]]
    synonyms: Sequence[tuple[str, ...]] = ()

    def __len__(self) -> int:
        return len(self.positions)

    def read(self, genome: Genome, anchor: int, before: int, after: int) -> Bytes:
        """The bases around an anchor, in its direction."""
        position, contig = int(self.positions[anchor]), int(self.contigs[anchor])
        if self.directions[anchor] > 0:
            return genome.read(position - before, position + after, contig)
        return reverse_complement(genome.read(position - after + 1, position + before + 1, contig))

    def label(self, genome: Genome, anchor: int) -> str:
        if self.names[anchor]:
            return self.names[anchor][0]
        contig = self.contigs[anchor]
        return f"{genome.names[contig]}:{self.positions[anchor] - genome.starts[contig]}"


def read_anchors(
    document: Document, genome: Genome, reading: FeatureReading = BY_FORMAT, *, sense: bool = False
) -> Anchors:
    """With `sense`, the strands matter to the test."""
    features = read_features(document, reading)
    contigs = match_contigs((feature.contig for feature in features), genome, document.name)
    placed: dict[tuple[int, int, int], list[Feature]] = {}
    absent = beyond = 0
    for feature in features:
        if (contig := contigs.get(feature.contig)) is None:
            absent += feature.contig not in genome.left_out
        elif not 0 <= feature.base < genome.lengths[contig]:
            beyond += 1
        else:
            key = (int(genome.starts[contig]) + feature.base, feature.strand or 1, contig)
            placed.setdefault(key, []).append(feature)
    log.log(
        logging.WARNING if absent or beyond else logging.INFO,
        "%s: %d anchors; skipped %d on absent contigs and %d past a contig's end",
        *(document.name, len(placed), absent, beyond),
    )
    if repeats := sum(map(len, placed.values())) - len(placed):
        log.info(
            "%s: %d rows share their anchor with another, and count once", document.name, repeats
        )
    if sense and (unstranded := sum(not own[0].strand for own in placed.values())):
        message = "%s: %d anchors have no strand, so `strand: sense` takes them as +"
        log.warning(message, document.name, unstranded)
    if len(placed) < MIN_ANCHORS:
        raise document.error(
            f"too few anchors lie on the genome ({len(placed)})", f"Give at least {MIN_ANCHORS}"
        )
    keys = sorted(placed)
    positions, directions, indexes = np.array(keys).T.copy()
    labels = [tuple(name for own in placed[key] for name in own.names) for key in keys]
    synonyms = [tuple(name for own in placed[key] for name in own.synonyms) for key in keys]
    return Anchors(positions, directions, indexes, labels, synonyms)
