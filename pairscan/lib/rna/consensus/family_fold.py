"""Folding a family together: stems, match chances, common folds and their graph."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.consensus.cofold import Couple, cofold
from pairscan.lib.rna.consensus.graph import StemGraph
from pairscan.lib.rna.consensus.match_chances import MatchChances, find_match_chances, votes_for
from pairscan.lib.rna.consensus.stems import Stems, candidate_stems

# Stems may only join positions that have this chance of being aligned. Two sequences have no third
# to check them, so they need a higher one.
_MIN_MATCH_CHANCE, _MIN_MATCH_CHANCE_OF_TWO = 0.04, 0.3
# Stems and match chances sharpen each other, so both are found several times over.
_ROUNDS = 3


class Folding(NamedTuple):
    stems: list[Stems]
    matches: MatchChances
    folds: dict[tuple[int, int], list[Couple]]
    graph: StemGraph


def fold_together(sequences: Sequence[Bytes], threads: int, *, quiet: bool = False) -> Folding:
    count = len(sequences)
    rounds, least = (_ROUNDS, _MIN_MATCH_CHANCE) if count > 2 else (1, _MIN_MATCH_CHANCE_OF_TWO)
    progress = None if quiet else Progress("Finding stems", rounds * count, "folds")
    stems: list[Stems] = []
    matches: MatchChances = {}

    def refold(own: int) -> Stems:
        return candidate_stems(sequences[own], votes_for(stems, matches, own) if stems else None)

    for _ in range(rounds):
        refolded = []
        for own in ordered_map(refold, range(count), threads):
            refolded.append(own)
            if progress:
                progress.advance(1)
        stems, matches = refolded, find_match_chances(refolded)

    def fold(pair: tuple[int, int]) -> list[Couple]:
        chances = matches[pair].toarray(order="C")
        return cofold(stems[pair[0]], stems[pair[1]], np.where(chances >= least, chances, 0))

    pairs = list(itertools.combinations(range(count), 2))
    folds = dict(zip(pairs, ordered_map(fold, pairs, threads), strict=True))
    return Folding(stems, matches, folds, StemGraph(stems, folds))
