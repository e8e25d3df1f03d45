"""The methods that map the nodes of one tree to those of another."""

import itertools
import logging
from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.rna.compare.columns import FUSED, Rows, columns_of, position_mapping
from pairscan.lib.rna.compare.costs import Costs
from pairscan.lib.rna.compare.cover_edit import cover_distance
from pairscan.lib.rna.compare.covers import subproblems
from pairscan.lib.rna.compare.edit_costs import EditCosts, coarse_edit_costs, core_edit_costs
from pairscan.lib.rna.compare.groups import Groups
from pairscan.lib.rna.compare.methods import Fixed, Method, Need, Scored, Structures, over_pairs
from pairscan.lib.rna.compare.rooted_edit import RootedEdit, rooted_distance
from pairscan.lib.rna.compare.settings import CompareSettings
from pairscan.lib.rna.compare.subtrees import subtree_distance, subtree_distances
from pairscan.lib.rna.compare.tree_edit import edit_distance, edit_distances
from pairscan.lib.rna.compare.trees import Forest, Tree, base_tree, coarse_tree

log = logging.getLogger(__name__)

Tags = tuple[Ints, Ints]
_NO_COLUMNS = np.empty((0, 2), np.int64)
# Setting up a pair's cover takes about as long as this many subproblems.
_COVER_START, _PAIRS_COUNTED = 50_000, 20


def _tags(first: Tree, second: Tree, fixed: Fixed) -> Tags | None:
    """None if one node would have to be mapped to two."""
    tags = np.zeros_like(first.labels), np.zeros_like(second.labels)
    nodes = {(first.holders[i], second.holders[j]) for i, j in fixed}
    for tag, (ours, theirs) in enumerate(sorted(nodes), 1):
        if tags[0][ours] or tags[1][theirs]:
            return None
        tags[0][ours] = tags[1][theirs] = tag
    return tags


def _node_mapping(groups: tuple[Groups, Groups], couples: Ints) -> Ints:
    mapping = np.full(len(groups[0].ends), -1)
    mapping[groups[0].roots[couples[:, 0]]] = groups[1].roots[couples[:, 1]]
    return mapping


def _rooted_need(groups: Sequence[Groups]) -> Need:
    work = np.array([(own.ends - np.arange(len(own.ends)))[own.roots].sum() for own in groups])
    sizes = np.sort([len(own.roots) for own in groups])
    return Need(2e-9 * over_pairs(work, work), 40 * int(sizes[-2:].prod()))


class TreeEdits(Method):
    def __init__(self, structures: Structures, costs: EditCosts, settings: CompareSettings) -> None:
        super().__init__(structures)
        self._costs, self._settings, self._is_coarse = costs, settings, settings.level == "coarse"
        self._trees = list(map(coarse_tree if self._is_coarse else base_tree, self.rnas))
        if self._is_coarse:
            self.rows = list(map(Rows.of_nodes, self._trees))

    def _columns(self, first: int, second: int, mapping: Ints, fixed: Fixed) -> Ints:
        if not self._is_coarse:
            mapping = position_mapping(self._trees[first], self._trees[second], mapping, fixed)
        return columns_of(mapping, len(self.rows[second]))

    def distances(self, first: int, others: Ints, values: Floats) -> Floats:
        return np.asarray(2 * values / (self.lengths[first] + self.lengths[others]))


class TreeDistance(TreeEdits):
    """Each node's cost is its own."""

    def __init__(self, structures: Structures, costs: EditCosts, settings: CompareSettings) -> None:
        super().__init__(structures, costs, settings)
        self._forest, self._whole_subtrees = Forest.of(self._trees), settings.method == "align"
        self._strategy = settings.strategy
        if self._strategy == "auto" and not self._whole_subtrees:
            self._strategy = self._cheapest_strategy()

    def _counts(self) -> dict[str, int]:
        """The mean subproblems of each strategy, over some pairs of the costliest trees."""
        costliest = np.argsort(-self._forest.subforests.reshape(-1, 2).min(axis=1), kind="stable")
        pairs = itertools.pairwise(costliest[: _PAIRS_COUNTED + 1].tolist())
        counts = [subproblems(self._forest, *sorted(pair)) for pair in pairs]
        return {name: sum(own[name] for own in counts) // len(counts) for name in counts[0]}

    def _cheapest_strategy(self) -> str:
        counts = self._counts()
        pays = counts["optimal"] + _COVER_START < counts["zhang-shasha"]
        chosen = "optimal" if pays else "zhang-shasha"
        listed = ", ".join(f"{name} {count:,}" for name, count in counts.items())
        log.info("Subproblems of a costly pair: %s. The strategy is %s", listed, chosen)
        return chosen

    def need(self) -> Need:
        nodes = np.diff(self._forest.starts)[::2]
        work = nodes if self._whole_subtrees else self._forest.subforests.reshape(-1, 2).min(axis=1)
        seconds = 2e-9 * over_pairs(work, work)
        if self._strategy in ("klein", "optimal"):
            counts = self._counts()
            seconds *= (counts[self._strategy] + _COVER_START) / counts["zhang-shasha"]
        return Need(seconds, 24 * int(np.sort(nodes)[-2:].prod()) + 8 * int(nodes.max()) ** 2)

    def _tags(self, first: int, second: int, fixed: Fixed) -> Tags | None:
        return _tags(self._trees[first], self._trees[second], fixed)

    def align_through(self, first: int, second: int, fixed: Fixed) -> tuple[float, Ints]:
        if (tags := self._tags(first, second, fixed)) is None:
            return np.inf, _NO_COLUMNS
        forest, a, b, mapping = self._forest, first, second, np.empty_like(tags[0])
        if tags[0].any():
            forest, a, b = Forest.of([self._trees[first], self._trees[second]], tags), 0, 1
        value = self._distance(forest, a, b, mapping)
        return value, self._columns(first, second, mapping, fixed)

    def _distance(self, forest: Forest, a: int, b: int, mapping: Ints) -> float:
        if self._strategy in ("klein", "optimal"):
            return cover_distance(forest, self._costs, a, b, mapping, self._strategy == "klein")
        kernel = subtree_distance if self._whole_subtrees else edit_distance
        return kernel(forest, self._costs, a, b, mapping)

    def values(self, first: int, others: Ints) -> Floats:
        if self.finder or self._strategy in ("klein", "optimal"):
            return super().values(first, others)
        kernel = subtree_distances if self._whole_subtrees else edit_distances
        values = kernel(self._forest, self._costs, first, others)
        for a, b in self.constraints:
            if a == first:
                values[others == b] = self.align(a, b)[0]
        return values


class MultiScale(TreeDistance):
    """Bases are only mapped within the stems and loops that the coarse trees map to each other."""

    def __init__(self, structures: Structures, costs: EditCosts, settings: CompareSettings) -> None:
        super().__init__(structures, costs, settings)
        self._coarse = list(map(coarse_tree, self.rnas))
        self._groups = [Groups.of(tree, settings.fusions) for tree in self._coarse]

    def _tags(self, first: int, second: int, fixed: Fixed) -> Tags:
        groups = self._groups[first], self._groups[second]
        coarse = np.zeros_like(groups[0].ends), np.zeros_like(groups[1].ends)
        edit = RootedEdit.of(groups, coarse_edit_costs(), coarse, 0, is_core=False)
        couples, tags = rooted_distance(edit)[1], []
        for side, index in enumerate((first, second)):
            own, by_node = groups[side], np.full_like(coarse[side], -1 - side)
            for tag, group in enumerate(couples[:, side].tolist(), 3):
                by_node[own.members(group)] = -tag
            holders = self._coarse[index].holders[self._trees[index].first[1:]]
            tags.append(np.append(0, by_node[holders]))
        return tags[0], tags[1]

    def values(self, first: int, others: Ints) -> Floats:
        return Method.values(self, first, others)


class RootedDistance(TreeEdits):
    """With affine gaps, or fusions."""

    def __init__(self, structures: Structures, costs: EditCosts, settings: CompareSettings) -> None:
        super().__init__(structures, costs, settings)
        self._groups = [Groups.of(tree, settings.fusions) for tree in self._trees]

    def need(self) -> Need:
        return _rooted_need(self._groups)

    def align_through(self, first: int, second: int, fixed: Fixed) -> tuple[float, Ints]:
        if (tags := _tags(self._trees[first], self._trees[second], fixed)) is None:
            return np.inf, _NO_COLUMNS
        groups, opening = (self._groups[first], self._groups[second]), self._settings.gap_opening
        edit = RootedEdit.of(groups, self._costs, tags, opening, is_core=False)
        value, couples = rooted_distance(edit)
        columns = self._columns(first, second, _node_mapping(groups, couples), fixed)
        for side, own in enumerate(groups if self._settings.fusions else ()):
            fused = np.flatnonzero(own.fused[couples[:, side]].any(axis=0))
            columns[np.isin(columns[:, side], fused), 1 - side] = FUSED
        return value, columns


class CommonCore(Scored):
    """The two connected parts of the trees that score best, whatever hangs from them."""

    def __init__(self, structures: Structures, costs: Costs) -> None:
        super().__init__(structures, costs, "local")
        self._trees, self._edit_costs = list(map(base_tree, self.rnas)), core_edit_costs(costs)
        self._groups = list(map(Groups.of, self._trees))

    def need(self) -> Need:
        return _rooted_need(self._groups)

    def align_through(self, first: int, second: int, fixed: Fixed) -> tuple[float, Ints]:
        ours, theirs = self._trees[first], self._trees[second]
        if (tags := _tags(ours, theirs, fixed)) is None:
            return -np.inf, _NO_COLUMNS
        groups = self._groups[first], self._groups[second]
        opening = self._costs.gap_open - self._costs.gap_extend
        edit = RootedEdit.of(groups, self._edit_costs, tags, opening, is_core=True)
        cost, couples = rooted_distance(edit)
        mapping = position_mapping(ours, theirs, _node_mapping(groups, couples), [])
        columns = columns_of(mapping, len(self.rows[second]))
        matched = np.flatnonzero(columns.min(axis=1) >= 0)
        return -cost, columns[matched[0] : matched[-1] + 1] if len(matched) else _NO_COLUMNS
