"""A structure for each unaligned sequence: stems, match chances, common folds, the graph."""

import itertools
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.errors import InputError
from pairscan.lib.genome.alphabet import RNA, decode
from pairscan.lib.io.tables import Row
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.consensus.cofold import Couple, cofold
from pairscan.lib.rna.consensus.graph import Evidence, StemGraph
from pairscan.lib.rna.consensus.match_chances import MatchChances, find_match_chances, votes_for
from pairscan.lib.rna.consensus.stems import Stems, candidate_stems, stacking_energy
from pairscan.lib.rna.structure import Arc, dot_bracket

log = logging.getLogger(__name__)

MIN_SEQUENCES, MAX_SEQUENCES, MIN_SEQUENCE_LENGTH, MAX_SEQUENCE_LENGTH = 2, 30, 10, 2000
# Stems may only join positions that have this chance of being aligned. Two sequences have no third
# to check them, so they need a higher one.
_MIN_MATCH_CHANCE, _MIN_MATCH_CHANCE_OF_TWO = 0.04, 0.3
# Stems and match chances sharpen each other, so both are found several times over.
_ROUNDS = 3


class Prediction(NamedTuple):
    name: str
    bases: Bytes
    stems: Sequence[tuple[list[Arc], Evidence]] = ()

    @property
    def arcs(self) -> list[Arc]:
        return [arc for helix, _ in self.stems for arc in helix]

    def record(self) -> tuple[str, str, str]:
        return self.name, decode(self.bases, RNA), dot_bracket(len(self.bases), self.arcs)

    def rows(self) -> Iterator[Row]:
        for helix, (index, changes) in self.stems:
            energy = f"{stacking_energy(self.bases, helix):.1f}"
            yield (
                self.name,
                helix[0][0],
                helix[0][1] + 1,
                len(helix),
                energy,
                f"{index:.2f}",
                changes,
            )


def predict(where: str, sequences: Mapping[str, Bytes], threads: int = 1) -> list[Prediction]:
    """Copies of one sequence count once, since they would only vouch for each other."""
    distinct = {bases.tobytes(): bases for bases in sequences.values()}
    if not MIN_SEQUENCES <= (count := len(distinct)) <= MAX_SEQUENCES:
        remedy = (
            "Add relatives; five at under 75% identity work well"
            if count < MIN_SEQUENCES
            else "Choose a diverse few"
        )
        needed = f"from {MIN_SEQUENCES} to {MAX_SEQUENCES} different sequences"
        raise InputError(where, f"it needs {needed}, and has {count:,}", remedy)
    for name, bases in sequences.items():
        if len(bases) < MIN_SEQUENCE_LENGTH:
            raise InputError(
                where, f"{name} has fewer than {MIN_SEQUENCE_LENGTH} bases", "Remove it"
            )
    graph = _stem_graph(list(distinct.values()), threads)
    structures = {key: graph.structure(index) for index, key in enumerate(distinct)}
    if not any(structures.values()):
        log.warning(
            "%s: no common stem shows a change; the sequences are unrelated, or too alike", where
        )
    return [
        Prediction(name, bases, structures[bases.tobytes()]) for name, bases in sequences.items()
    ]


def _stem_graph(sequences: list[Bytes], threads: int) -> StemGraph:
    count = len(sequences)
    rounds, least = (_ROUNDS, _MIN_MATCH_CHANCE) if count > 2 else (1, _MIN_MATCH_CHANCE_OF_TWO)
    progress = Progress("Finding stems", rounds * count, "folds")
    stems: list[Stems] = []
    matches: MatchChances = {}
    for _ in range(rounds):
        refolded = []
        for own, bases in enumerate(sequences):
            refolded.append(
                candidate_stems(bases, votes_for(stems, matches, own) if stems else None)
            )
            progress.advance(1)
        stems, matches = refolded, find_match_chances(refolded)

    def fold(pair: tuple[int, int]) -> list[Couple]:
        chances = matches[pair].toarray(order="C")
        return cofold(stems[pair[0]], stems[pair[1]], np.where(chances >= least, chances, 0))

    pairs = list(itertools.combinations(range(count), 2))
    return StemGraph(stems, dict(zip(pairs, ordered_map(fold, pairs, threads), strict=True)))
