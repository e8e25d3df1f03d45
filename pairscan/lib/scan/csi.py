"""A CSI index, gathered while the rows are written.

htslib can only index a finished file, on one thread, by unpacking and parsing all of it again.
"""

import itertools
import struct
from collections.abc import Iterator, Sequence

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.scan import bgzf
from pairscan.lib.scan.bed_rows import Intervals

_LEAF_BITS = 14
LEAF = 1 << _LEAF_BITS
DEPTH = 7  # contigs of up to 2**35 bases
# 0-based intervals in columns 1 to 3, '#' for comments, no header line.
_TABIX_BED = (0x10000, 1, 2, 3, ord("#"), 0)
LEVEL_STARTS = (8 ** np.arange(DEPTH + 2) - 1) // 7
_SUMMARY_BIN = int(LEVEL_STARTS[-1]) + 1

# A run is a stretch of rows in one bin. These are its columns.
CONTIG, BIN, FIRST_ROW, END_ROW, REACH, ROWS = range(6)


def runs_of(rows: Intervals, offsets: Ints) -> Ints:
    """`offsets` are where each row starts and the last ends; they fill FIRST_ROW and END_ROW."""
    leaves, last_leaves = rows.starts >> _LEAF_BITS, (rows.ends - 1) >> _LEAF_BITS
    bins = LEVEL_STARTS[DEPTH] + leaves
    wide = np.flatnonzero(leaves != last_leaves)
    climb = (np.frexp(leaves[wide] ^ last_leaves[wide])[1] + 2) // 3
    bins[wide] = LEVEL_STARTS[DEPTH - climb] + (leaves[wide] >> 3 * climb)
    first = np.flatnonzero(np.diff(bins, prepend=-1) | np.diff(rows.contigs, prepend=-1))
    end = np.append(first[1:], len(bins))
    reach = np.maximum.reduceat(rows.ends, first)
    columns = [rows.contigs[first], bins[first], offsets[first], offsets[end], reach, end - first]
    return np.stack(columns, axis=1)


def by_contig(runs: Ints) -> list[Ints]:
    edges = [*np.flatnonzero(np.diff(runs[:, CONTIG], prepend=-1)), len(runs)]
    return [runs[first:end] for first, end in itertools.pairwise(edges)]


def tabix_settings(contigs: Sequence[Ints], names: Sequence[str]) -> bytes:
    listed = b"".join(names[contig[0, CONTIG]].encode() + b"\0" for contig in contigs)
    return struct.pack("<7i", *_TABIX_BED, len(listed)) + listed


def bins_of(runs: Ints) -> Iterator[tuple[int, int, Ints]]:
    """Each bin of one contig: its level, its place in that level, and its stretches of the file."""
    ordered = runs[np.argsort(runs[:, BIN], kind="stable")]
    first = np.flatnonzero(np.diff(ordered[:, BIN], prepend=-1))
    bins, ends = ordered[first, BIN], np.append(first[1:], len(runs))
    levels = np.searchsorted(LEVEL_STARTS, bins, "right") - 1
    spans = np.ascontiguousarray(ordered[:, [FIRST_ROW, END_ROW]], "<i8")
    for level, place, low, end in np.c_[levels, bins - LEVEL_STARTS[levels], first, ends].tolist():
        if level == DEPTH:  # only the few rows that cross into the next leaf interrupt a leaf
            spans[low, 1], end = spans[end - 1, 1], low + 1
        yield level, place, spans[low:end]


def first_rows_reaching(runs: Ints, positions: Ints) -> Ints:
    """No row before these reaches each position."""
    reach = np.maximum.accumulate(runs[:, REACH])
    return runs[:, FIRST_ROW].take(np.searchsorted(reach, positions, "right"))


def summary_of(runs: Ints) -> tuple[int, int, int, int]:
    return runs[0, FIRST_ROW], runs[-1, END_ROW], runs[:, ROWS].sum(), 0


def index_bytes(runs: Ints, names: Sequence[str]) -> bytes:
    contigs = by_contig(runs)
    settings = tabix_settings(contigs, names)
    parts = [b"CSI\1", struct.pack("<3i", _LEAF_BITS, DEPTH, len(settings)), settings]
    parts.append(struct.pack("<i", len(contigs)))
    for own in contigs:
        bins = list(bins_of(own))
        starts = np.array([place * LEAF << 3 * (DEPTH - level) for level, place, _ in bins])
        parts.append(struct.pack("<i", len(bins) + 1))
        for (level, place, spans), row in zip(bins, first_rows_reaching(own, starts), strict=True):
            parts += [
                struct.pack("<IQi", LEVEL_STARTS[level] + place, row, len(spans)),
                spans.tobytes(),
            ]
        parts.append(struct.pack("<IQi4Q", _SUMMARY_BIN, 0, 2, *summary_of(own)))
    parts.append(struct.pack("<Q", 0))
    return bgzf.compress(memoryview(b"".join(parts)))[0] + bgzf.END_OF_FILE
