"""One pass over the regions: their sites, their composition and the bases really scanned.

Regions are scanned again, not looked up in the BED: that is quicker than unpacking it, and an
analysis need not wait for the whole genome.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Flags, Floats, Ints
from pairscan.lib.enrichment.clumps import best_of_clumps
from pairscan.lib.enrichment.regions import Regions
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.native.jit import kernel
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.scan.patterns import PATTERN_BITS, PATTERN_MASK
from pairscan.lib.scan.scanner import Scanner

# `counted`: the anchor is tested, and owns the site's middle base.
PLACED = np.dtype(
    [("anchor", "i4"), ("offset", "i4"), ("score", "f4"), ("minus", "?"), ("counted", "?")]
)
Placed = NDArray[Any]
Totals = tuple[Ints, Ints, Ints]


@dataclass(frozen=True)
class RegionSites:
    sites: list[Placed]  # for each motif, by offset
    exposure: Ints  # at each offset, the known bases that tested anchors own, copies left out
    pairs: Ints  # [offset, dinucleotide] over those bases
    with_copies: Ints  # the exposure of all tested anchors


def weighted_exposures(regions: Regions, weights: Floats) -> Floats:
    """The known bases at each offset, under each row of the anchors' weights."""
    exposures = np.zeros((len(weights), regions.width))
    for anchor in np.flatnonzero(weights.any(axis=0)).tolist():
        exposures += weights[:, anchor, None] * (regions.read(anchor, 0) < N)
    return exposures


@kernel
def _tally(bases: Bytes, owned: Flags, distinct: Flags, flank: int, totals: Totals) -> None:
    exposure, pairs, with_copies = totals
    for row in range(len(bases)):
        for offset in range(len(exposure)):
            first, second = bases[row, flank + offset], bases[row, flank + offset + 1]
            if owned[row, offset] and first < N:
                with_copies[offset] += 1
                exposure[offset] += distinct[row]
                if second < N:
                    pairs[offset, 4 * first + second] += distinct[row]


def scan_regions(
    regions: Regions, plans: Sequence[Plan], wanted: Flags, threads: int
) -> RegionSites:
    """Scan the regions of the `wanted` anchors."""
    scanner = Scanner(plans)
    motifs = np.array([pattern.motif_index for pattern in scanner.patterns], np.int32)
    lengths = np.array([plan.motif.length for plan in plans])
    # Room for a site that overlaps one whose middle is in the region.
    flank = 2 * int(lengths.max())
    row_size, anchors = regions.width + 2 * flank, np.flatnonzero(wanted)

    def scan_batch(batch: Chunk) -> tuple[Ints, Bytes, Flags, Placed, Ints]:
        members = anchors[batch.start : batch.end]
        bases = np.stack([regions.read(anchor, flank) for anchor in members.tolist()])
        bases[:, -1] = N
        found = scanner.scan(bases.ravel())
        if regions.settings.sense_only:
            found = found[found["key"] & 1 == 0]
        starts, motif = found["key"] >> PATTERN_BITS, motifs[found["key"] & PATTERN_MASK]
        rows, offsets = np.divmod(starts + lengths[motif] // 2, row_size)
        keep = best_of_clumps(starts, motif, found["score"].copy(), lengths)
        keep &= (offsets >= flank) & (offsets < flank + regions.width)
        kept = np.flatnonzero(keep)
        kept = kept[np.argsort(motif[kept].astype(np.min_scalar_type(len(plans))), kind="stable")]
        owned = np.stack([regions.owned(anchor) for anchor in members.tolist()])
        placed = np.empty(len(kept), PLACED)
        placed["anchor"], placed["offset"] = members[rows[kept]], offsets[kept] - flank
        placed["score"], placed["minus"] = found["score"][kept], found["key"][kept] & 1
        placed["counted"] = owned[rows[kept], placed["offset"]]
        first = np.searchsorted(motif[kept], np.arange(len(plans) + 1))
        return members, bases, owned, placed, first

    exposure, pairs = np.zeros(regions.width, np.int64), np.zeros((regions.width, 16), np.int64)
    totals = exposure, pairs, exposure.copy()
    parts = [bytearray() for _ in plans]
    progress = Progress("Scanning regions", len(anchors), "anchors")
    batches = Chunk(0, len(anchors)).split(max(1, scanner.piece_size // row_size))
    for members, bases, owned, placed, first in ordered_map(scan_batch, batches, threads):
        _tally(bases, owned, regions.distinct[members], flank, totals)
        raw, edges = placed.view(np.uint8).data, (first * PLACED.itemsize).tolist()
        for motif, part in enumerate(parts):
            part += raw[edges[motif] : edges[motif + 1]]
        progress.advance(len(bases))
    sites = [np.frombuffer(part, PLACED) for part in parts]
    for own in sites:
        own[:] = own[
            np.argsort(own["offset"].astype(np.min_scalar_type(regions.width)), kind="stable")
        ]
    return RegionSites(sites, *totals)
