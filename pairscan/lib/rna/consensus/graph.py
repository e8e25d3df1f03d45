"""The stem graph, which keeps what the pairwise folds agree on, and the greedy assembly."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.rna.consensus.cofold import Couple
from pairscan.lib.rna.consensus.stems import Stems
from pairscan.lib.rna.structure import Arc, fits, helices

Node = tuple[int, int]  # a sequence, and one of its stems
MIN_CHANCE = 0.75  # of each pair of a stem


class Evidence(NamedTuple):
    connectedness: float
    changes: int


class StemGraph:
    """Two stems are joined if their sequences' common fold coupled them."""

    def __init__(
        self, stems: Sequence[Stems], folds: Mapping[tuple[int, int], list[Couple]]
    ) -> None:
        self._stems = stems
        self._edges: dict[Node, dict[Node, int]] = defaultdict(dict)
        self._support = [np.zeros(len(own.stem), np.int64) for own in stems]
        for (a, b), couples in folds.items():
            for ours, theirs, changes in couples:
                first, second = (a, int(stems[a].stem[ours[0]])), (b, int(stems[b].stem[theirs[0]]))
                self._edges[first][second] = self._edges[second][first] = changes
                self._support[a][ours] += 1
                self._support[b][theirs] += 1

    def evidence(self, node: Node) -> Evidence:
        """The share of all pairs of sequences that the stem and its neighbours join.

        A clique gets 1. A stem that merely attracts partners, like a star's centre, gets little.
        """
        group = {node, *self._edges[node]}
        joined = {
            (first[0], second[0]): changes
            for first in sorted(group)
            for second, changes in self._edges[first].items()
            if second in group and first < second
        }
        return Evidence(len(joined) / math.comb(len(self._stems), 2), sum(joined.values()))

    def evidence_of(self, sequence: int, arc: Arc) -> Evidence:
        """Of the candidate stem that holds this pair."""
        own = self._stems[sequence]
        [stem] = own.stem[(own.left == arc[0]) & (own.right == arc[1])].tolist()
        return self.evidence((sequence, stem))

    def structure(self, sequence: int, min_index: float) -> list[tuple[list[Arc], Evidence]]:
        """Helices, from the best-connected stems down. A stem with no change proves nothing.

        `min_index` is also the share of its sequence's common folds that each pair must be in.
        """
        own, support = self._stems[sequence], self._support[sequence]
        supported = support >= min_index * (len(self._stems) - 1)
        pairs = np.flatnonzero(supported & (own.chance >= MIN_CHANCE))
        found = {stem: self.evidence((sequence, stem)) for stem in set(own.stem[pairs].tolist())}
        chosen: dict[Arc, Evidence] = {}
        for p in sorted(
            pairs, key=lambda p: (-found[own.stem[p]].connectedness, -support[p], -own.chance[p])
        ):
            arc, evidence = (int(own.left[p]), int(own.right[p])), found[own.stem[p]]
            if evidence.connectedness >= min_index and evidence.changes and fits(arc, chosen):
                chosen[arc] = evidence
        return [(helix, chosen[helix[0]]) for helix in helices(chosen) if len(helix) > 1]
