"""Anchors: the points around which windows are sought, and the gene lists that select them."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pairscan.lib.arrays import Bytes, Flags, Ints
from pairscan.lib.genome.alphabet import reverse_complement
from pairscan.lib.genome.annotation import read_features
from pairscan.lib.genome.contig_names import match_contigs, unversioned
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.cells import is_comment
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


def read_anchors(document: Document, genome: Genome) -> Anchors:
    features = read_features(document)
    contigs = match_contigs(
        (feature.contig for feature in features), genome.names, document.name, genome.aliases
    )
    names: dict[tuple[int, int, int], tuple[str, ...]] = {}
    absent = beyond = 0
    for feature in features:
        if (contig := contigs.get(feature.contig)) is None:
            absent += 1
        elif not 0 <= feature.base < genome.lengths[contig]:
            beyond += 1
        else:
            key = (int(genome.starts[contig]) + feature.base, feature.strand or 1, contig)
            names[key] = (*names.get(key, ()), *feature.names)
    log.log(
        logging.WARNING if absent or beyond else logging.INFO,
        "%s: %d anchors; skipped %d on absent contigs and %d past a contig's end",
        *(document.name, len(names), absent, beyond),
    )
    if len(names) < MIN_ANCHORS:
        raise document.error(
            f"too few anchors lie on the genome ({len(names)})", f"Give at least {MIN_ANCHORS}"
        )
    keys = sorted(names)
    positions, directions, indexes = np.array(keys).T.copy()
    return Anchors(positions, directions, indexes, [names[key] for key in keys])


def _spellings(name: str) -> tuple[str, str, str]:
    """From strict to loose: as typed, in any case, and without an identifier's version."""
    return name, name.casefold(), unversioned(name.casefold())


class _NameIndex:
    def __init__(self, names: Sequence[tuple[str, ...]]) -> None:
        self._anchors: dict[tuple[int, str], set[int]] = {}
        for anchor, own in enumerate(names):
            for name in own:
                for key in enumerate(_spellings(name)):
                    self._anchors.setdefault(key, set()).add(anchor)

    def find(self, name: str) -> set[int]:
        return next(filter(None, map(self._anchors.get, enumerate(_spellings(name)))), set())


def read_gene_list(document: Document, anchors: Anchors) -> Flags:
    """Which anchors the list names. In a table, the columns that name genes are used."""
    columns: dict[int, dict[str, None]] = {}
    for _, line in document.lines(max_megabytes=50):
        cells = re.split(r" *[\t,;] *| +", line) if not is_comment(line) else []
        for column, cell in enumerate(cells):
            if name := cell.strip("\"' \xa0"):
                columns.setdefault(column, {})[name] = None
    if not columns:
        raise document.error("names no gene", "Give one name a line, or drop `genes`")
    index = _NameIndex(anchors.names)
    matches = {key: sum(bool(index.find(name)) for name in names) for key, names in columns.items()}
    most = max(matches.values())
    genes = [name for key, names in columns.items() if 2 * matches[key] >= most for name in names]
    if not most:
        known = ", ".join([names[0] for names in anchors.names if names][:3]) or "they have none"
        raise document.error(
            f"none of its genes ({', '.join(genes[:3])}) is among the anchors' names ({known})",
            "Use the names or identifiers of the annotation",
        )
    if missing := [name for name in genes if not index.find(name)]:
        log.warning("%s: %d not found: %s", document.name, len(missing), ", ".join(missing))
    listed = np.zeros(len(anchors), bool)
    listed[[anchor for name in genes for anchor in index.find(name)]] = True
    if min(listed.sum(), (~listed).sum()) < MIN_ANCHORS:
        raise document.error(
            f"it leaves too few anchors to compare: it names {listed.sum()} of {len(anchors)}",
            f"Have at least {MIN_ANCHORS} in the list and as many outside it, or drop `genes`",
        )
    return listed
