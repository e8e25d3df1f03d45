"""Sets of short sequences, such as peaks or promoters, held in memory as further contigs."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.errors import excerpt
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.sequences import Header, read_sequences
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)


class SequenceSet(NamedTuple):
    names: Sequence[str]  # they may repeat, as in what `bedtools getfasta -name` writes
    bases: Sequence[Bytes]


def read_sequence_set(document: Document, longest: int) -> SequenceSet:
    records: list[tuple[Header, bytearray]] = []
    for item in read_sequences(document, unique_names=False):
        if isinstance(item, Header):
            records.append((item, bytearray()))
            continue
        header, bases = records[-1]
        bases += item
        if len(bases) > longest:
            cause = f"{excerpt(header.name)} has more than {longest:,} bases"
            remedy = "Give peaks or promoters here, and whole chromosomes as the genome"
            raise document.error(cause, remedy, header.line)
    if empty := [header.name for header, bases in records if bases.count(N) == len(bases)]:
        message = "%s: %d sequences have no A, C, G or T, and are left out: %s"
        log.warning(message, document.name, len(empty), ", ".join(empty))
    kept = [(header.name, bases) for header, bases in records if bases.count(N) < len(bases)]
    log.info("%s: %d sequences", document.name, len(kept))
    return SequenceSet([name for name, _ in kept], [np.frombuffer(b, np.uint8) for _, b in kept])


@dataclass(frozen=True, kw_only=True)
class _HeldGenome(Genome):
    held: Bytes  # the last positions

    def fill(self, stretches: Iterable[tuple[Bytes, int]]) -> None:
        first_held = self.size - len(self.held)
        for codes, start in stretches:
            if on_disk := min(max(first_held - start, 0), len(codes)):
                super().fill([(codes[:on_disk], start)])
            codes[on_disk:] = self.held[max(start - first_held, 0) :][: len(codes) - on_disk]


def with_sequences(genome: Genome | None, sequences: SequenceSet) -> Genome:
    """The genome, if there is one, followed by a contig for each sequence."""
    none = np.zeros(0, np.int64)
    genome = genome or Genome(Path(), [], none, none, np.zeros(N, np.int64))
    lengths = np.append(genome.lengths, [len(bases) for bases in sequences.bases])
    separator = np.full(1, N, np.uint8)
    held = [genome.held] if isinstance(genome, _HeldGenome) else []
    held += [part for bases in sequences.bases for part in (bases, separator)]
    kept = {field.name: getattr(genome, field.name) for field in fields(Genome)}
    added = {
        "names": [*genome.names, *sequences.names],
        "starts": np.cumsum(lengths + 1) - lengths - 1,
        "lengths": lengths,
    }
    return _HeldGenome(**kept | added, held=np.concatenate(held))
