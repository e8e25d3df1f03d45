"""Groups: a node with those that may fuse into it, so that they are mapped as one.

After Allali and Sagot. In a *node fusion* a stem melts, and joins the loops at its ends. In an
*edge fusion* a bulge or internal loop closes, and joins the stems on either side.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Flags, Floats, Ints
from pairscan.lib.rna.compare.trees import KINDS, Tree


class Group(NamedTuple):
    root: int
    label: int
    size: int
    cost: float = 0.0  # the pairs that break or form
    fused: frozenset[int] = frozenset()


class Groups(NamedTuple):
    """All those of one tree, in the order of their roots."""

    ends: Ints  # by node: where its subtree ends
    parents: Ints
    first_group: Ints
    roots: Ints  # by group
    labels: Ints
    sizes: Ints
    costs: Floats
    fused: Flags  # [group, node]

    @classmethod
    def of(cls, tree: Tree, fusions: int = 0) -> "Groups":
        count, parents = len(tree.spans), tree.parents()
        groups = [own for node in range(count) for own in _groups_at(tree, parents, node, fusions)]
        roots, labels, sizes, costs, members = zip(*groups, strict=True)
        # With no fusion one row serves all groups, which spares a large tree a square table.
        fused = np.zeros((len(groups) if fusions else 1, count), np.bool_)
        for row, own in zip(fused, members, strict=False):
            row[list(own)] = True
        first = np.searchsorted(roots, np.arange(count + 1))
        arrays = np.array(roots), np.array(labels), np.array(sizes), np.array(costs)
        return cls(np.arange(count) + tree.spans, parents, first, *arrays, fused)

    def members(self, group: int) -> Ints:
        fused = np.flatnonzero(self.fused[min(group, len(self.fused) - 1)])
        return np.append(self.roots[group], fused)


def _groups_at(tree: Tree, parents: Ints, node: int, fusions: int) -> list[Group]:
    found = newest = [Group(node, int(tree.labels[node]), int(tree.sizes[node]))]
    for _ in range(fusions):
        grown = {own.fused: own for group in newest for own in _grown(tree, parents, group)}
        found = found + (newest := list(grown.values()))
    return found


def _grown(tree: Tree, parents: Ints, group: Group) -> Iterator[Group]:
    """By one child that has one child itself."""

    def children(members: frozenset[int]) -> list[int]:
        under = np.isin(parents, [group.root, *members])
        return [node for node in np.flatnonzero(under).tolist() if node not in members]

    for child in children(group.fused):
        if np.count_nonzero(parents == child) != 1:
            continue
        fused, (between, beyond) = group.fused | {child, child + 1}, tree.sizes[child : child + 2]
        if KINDS[group.label] == "S":
            label, size, cost = group.label, between // 2, (between + 1) // 2
        else:
            kind = "HIM"[min(len(children(fused)), 2)] if group.root else "E"
            label, size, cost = KINDS.index(kind), 2 * between, between
        yield Group(group.root, label, group.size + size + beyond, group.cost + cost, fused)
