"""The four methods behind one face: a value and an alignment for any two of a set of structures."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.rna.compare.columns import Rows, columns_of, position_mapping
from pairscan.lib.rna.compare.constraints import Constraints
from pairscan.lib.rna.compare.costs import SYMBOLS, Costs
from pairscan.lib.rna.compare.edit_costs import EditCosts
from pairscan.lib.rna.compare.loops import Loops
from pairscan.lib.rna.compare.sequence_alignment import align_sequences
from pairscan.lib.rna.compare.subtrees import subtree_distance, subtree_distances
from pairscan.lib.rna.compare.tree_alignment import CELL_BYTES, Scope, align_trees
from pairscan.lib.rna.compare.tree_edit import edit_distance, edit_distances
from pairscan.lib.rna.compare.trees import Forest, base_tree, coarse_tree
from pairscan.lib.rna.structure import Rna


class Need(NamedTuple):
    seconds: float  # of CPU for all pairs, roughly
    bytes_per_pair: int  # at the most


class Method(ABC):
    def __init__(self, rnas: Sequence[Rna], constraints: Constraints) -> None:
        self.rnas, self.constraints = rnas, constraints
        self.lengths = np.array([len(rna) for rna in rnas])
        self.rows = [Rows.of_bases(rna) for rna in rnas]

    @abstractmethod
    def need(self) -> Need: ...

    @abstractmethod
    def align(self, first: int, second: int) -> tuple[float, Ints]:
        """The value, which is infinite if the constraints cannot be met, and columns for `rows`."""

    @abstractmethod
    def distances(self, first: int, others: Ints, values: Floats) -> Floats:
        """What each value falls short of a perfect match, for each base."""

    def values(self, first: int, others: Ints) -> Floats:
        return np.array([self.align(first, other)[0] for other in others.tolist()])


def _over_pairs(first: Ints, second: Ints) -> float:
    """The sum of `first[a] * second[b]` over all a and b that differ."""
    return float(first.sum()) * float(second.sum()) - float(first.astype(float) @ second)


class TreeDistance(Method):
    def __init__(
        self,
        rnas: Sequence[Rna],
        constraints: Constraints,
        edit_costs: EditCosts,
        *,
        coarse: bool,
        whole_subtrees: bool,
    ) -> None:
        super().__init__(rnas, constraints)
        self._trees = list(map(coarse_tree if coarse else base_tree, rnas))
        self._forest, self._edit_costs = Forest.of(self._trees), edit_costs
        self._coarse, self._whole_subtrees = coarse, whole_subtrees
        if coarse:
            self.rows = list(map(Rows.of_nodes, self._trees))

    def need(self) -> Need:
        nodes = np.diff(self._forest.starts)[::2]
        work = nodes if self._whole_subtrees else self._forest.subforests.reshape(-1, 2).min(axis=1)
        return Need(2e-9 * _over_pairs(work, work), 24 * int(np.sort(nodes)[-2:].prod()))

    def align(self, first: int, second: int) -> tuple[float, Ints]:
        trees, forest, a, b = [self._trees[first], self._trees[second]], self._forest, first, second
        if fixed := self.constraints.get((first, second)):
            tags = [np.zeros_like(tree.labels) for tree in trees]
            nodes = {(trees[0].holders[i], trees[1].holders[j]) for i, j in fixed}
            for tag, (ours, theirs) in enumerate(sorted(nodes), 1):
                if tags[0][ours] or tags[1][theirs]:
                    return np.inf, np.empty((0, 2), np.int64)
                tags[0][ours] = tags[1][theirs] = tag
            forest, a, b = Forest.of(trees, tags), 0, 1
        mapping = np.empty_like(trees[0].labels)
        kernel = subtree_distance if self._whole_subtrees else edit_distance
        value = kernel(forest, self._edit_costs, a, b, mapping)
        if not self._coarse:
            mapping = position_mapping(trees[0], trees[1], mapping, fixed or [])
        return value, columns_of(mapping, len(self.rows[second]))

    def values(self, first: int, others: Ints) -> Floats:
        kernel = subtree_distances if self._whole_subtrees else edit_distances
        values = kernel(self._forest, self._edit_costs, first, others)
        for a, b in self.constraints:
            if a == first:
                values[others == b] = self.align(a, b)[0]
        return values

    def distances(self, first: int, others: Ints, values: Floats) -> Floats:
        return np.asarray(2 * values / (self.lengths[first] + self.lengths[others]))


class Scored(Method):
    """A method whose value is a score."""

    def __init__(
        self, rnas: Sequence[Rna], constraints: Constraints, costs: Costs, scope: Scope
    ) -> None:
        super().__init__(rnas, constraints)
        self._costs, self._scope = costs, scope
        self._perfect = np.array([self._against_itself(rna) for rna in rnas])

    def _against_itself(self, rna: Rna) -> float:
        left, right = rna.bases[np.array(rna.arcs, np.int64).reshape(-1, 2).T]
        free = rna.bases[rna.partners() == np.arange(len(rna))]
        pairs = self._costs.pairs.diagonal()[SYMBOLS * left + right]
        return float(self._costs.bases.diagonal()[free].sum() + pairs.sum())

    def distances(self, first: int, others: Ints, values: Floats) -> Floats:
        perfect, length = (
            (own[first] + own[others]) / 2
            if self._scope == "whole"
            else np.minimum(own[first], own[others])
            for own in (self._perfect, self.lengths)
        )
        return np.asarray(np.maximum(perfect - values, 0) / length)


class TreeAlignment(Scored):
    def need(self) -> Need:
        cuts, forests = self.lengths + 1, np.array([Loops.of(rna).subforests for rna in self.rnas])
        largest = np.argsort(forests)[-2:]
        cells = cuts[largest] @ forests[largest[::-1]] + cuts[largest].prod()
        return Need(1e-7 * _over_pairs(cuts, forests), CELL_BYTES * int(cells))

    def align(self, first: int, second: int) -> tuple[float, Ints]:
        ours, theirs = self.rnas[first], self.rnas[second]
        fixed = self.constraints.get((first, second), [])
        if self._scope == "within" and len(ours) > len(theirs):
            score, columns = align_trees(
                theirs, ours, self._costs, "within", [(j, i) for i, j in fixed]
            )
            return score, columns[:, ::-1]
        return align_trees(ours, theirs, self._costs, self._scope, fixed)


class SequenceAlignment(Scored):
    def need(self) -> Need:
        return Need(2e-9 * _over_pairs(self.lengths, self.lengths), 100 * int(self.lengths.max()))

    def align(self, first: int, second: int) -> tuple[float, Ints]:
        ours, theirs = self.rnas[first].bases, self.rnas[second].bases
        score, mapping = align_sequences(
            ours, theirs, self._costs, self.constraints.get((first, second), [])
        )
        return score, columns_of(mapping, len(theirs))
