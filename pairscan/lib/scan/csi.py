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
_DEPTH = 7  # contigs of up to 2**35 bases
# 0-based intervals in columns 1 to 3, '#' for comments, no header line.
_TABIX_BED = (0x10000, 1, 2, 3, ord("#"), 0)
_LEVEL_STARTS = (8 ** np.arange(_DEPTH + 2) - 1) // 7
_SUMMARY_BIN = int(_LEVEL_STARTS[-1]) + 1

# A run is a stretch of rows in one bin. These are its columns.
CONTIG, BIN, FIRST_ROW, END_ROW, REACH, ROWS = range(6)


def runs_of(rows: Intervals, offsets: Ints) -> Ints:
    """`offsets` are where each row starts and the last ends; they fill FIRST_ROW and END_ROW."""
    leaves, last_leaves = rows.starts >> _LEAF_BITS, (rows.ends - 1) >> _LEAF_BITS
    bins = _LEVEL_STARTS[_DEPTH] + leaves
    wide = np.flatnonzero(leaves != last_leaves)
    climb = (np.frexp(leaves[wide] ^ last_leaves[wide])[1] + 2) // 3
    bins[wide] = _LEVEL_STARTS[_DEPTH - climb] + (leaves[wide] >> 3 * climb)
    first = np.flatnonzero(np.diff(bins, prepend=-1) | np.diff(rows.contigs, prepend=-1))
    end = np.append(first[1:], len(bins))
    reach = np.maximum.reduceat(rows.ends, first)
    columns = [rows.contigs[first], bins[first], offsets[first], offsets[end], reach, end - first]
    return np.stack(columns, axis=1)


def index_bytes(runs: Ints, names: Sequence[str]) -> bytes:
    edges = [*np.flatnonzero(np.diff(runs[:, CONTIG], prepend=-1)), len(runs)]
    contigs = [runs[first:end] for first, end in itertools.pairwise(edges)]
    listed = b"".join(names[contig[0, CONTIG]].encode() + b"\0" for contig in contigs)
    settings = struct.pack("<7i", *_TABIX_BED, len(listed)) + listed
    parts = [b"CSI\1", struct.pack("<3i", _LEAF_BITS, _DEPTH, len(settings)), settings]
    parts.append(struct.pack("<i", len(contigs)))
    for contig in contigs:
        bins = list(_bins(contig))
        parts += [struct.pack("<i", len(bins)), *bins]
    parts.append(struct.pack("<Q", 0))
    return bgzf.compress(memoryview(b"".join(parts)))[0] + bgzf.END_OF_FILE


def _bins(runs: Ints) -> Iterator[bytes]:
    ordered = runs[np.argsort(runs[:, BIN], kind="stable")]
    first = np.flatnonzero(np.diff(ordered[:, BIN], prepend=-1))
    bins, last = ordered[first, BIN], np.append(first[1:], len(runs)) - 1
    levels = np.searchsorted(_LEVEL_STARTS, bins, "right") - 1
    starts = (bins - _LEVEL_STARTS[levels]) << (_LEAF_BITS + 3 * (_DEPTH - levels))
    # No row before this one reaches the bin.
    earliest = runs[
        np.searchsorted(np.maximum.accumulate(runs[:, REACH]), starts, "right"), FIRST_ROW
    ]
    spans = np.ascontiguousarray(ordered[:, [FIRST_ROW, END_ROW]], "<u8")
    for bin_, level, offset, low, high in np.stack(
        [bins, levels, earliest, first, last], 1
    ).tolist():
        if level == _DEPTH:  # only the few rows that cross into the next leaf interrupt a leaf
            yield struct.pack("<IQiQQ", bin_, offset, 1, spans[low, 0], spans[high, 1])
        else:
            yield (
                struct.pack("<IQi", bin_, offset, high - low + 1) + spans[low : high + 1].tobytes()
            )
    whole = runs[0, FIRST_ROW], runs[-1, END_ROW], runs[:, ROWS].sum(), 0
    yield struct.pack("<IQi4Q", _SUMMARY_BIN, 0, 2, *whole)
