"""Nested structures as ordered trees, base by base or as stems and loops."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.rna.compare.costs import SYMBOLS
from pairscan.lib.rna.structure import Rna, helices

# Labels at the level of bases: a base's code, then the pairs, then the root.
FIRST_PAIR, ROOT = SYMBOLS, SYMBOLS + SYMBOLS**2
# Coarse labels: exterior loop, stem, hairpin, bulge, internal loop, multiloop.
KINDS = "ESHBIM"


class Tree(NamedTuple):
    """Nodes are in preorder, so a subtree is a run of them."""

    labels: Ints
    sizes: Ints  # a stem's pairs or a loop's bases; 0 at the level of bases
    spans: Ints  # the nodes in the subtree, its root included
    first: Ints  # the node's first and last positions
    last: Ints
    holders: Ints  # for each position, the node that it belongs to

    def mirror_order(self) -> Ints:
        """The nodes in the mirror image's preorder, which is this tree's postorder reversed."""
        nodes = np.arange(len(self.spans))
        return np.lexsort((nodes, -(nodes + self.spans)))

    def parents(self) -> Ints:
        """-1 for the root."""
        parents = np.full(len(self.spans), -1)
        for node, span in enumerate(self.spans.tolist()):
            parents[node + 1 : node + span] = node
        return parents


def base_tree(rna: Rna) -> Tree:
    """A pair is an inner node, and an unpaired base a leaf."""
    bases, partners = rna.bases.astype(np.int64), rna.partners()
    first = np.flatnonzero(partners >= np.arange(len(rna)))
    last = partners[first]
    labels = np.where(last > first, FIRST_PAIR + SYMBOLS * bases[first] + bases[last], bases[first])
    spans = np.searchsorted(first, last, "right") - np.arange(len(first))
    holders = np.zeros(len(rna), np.int64)
    holders[first] = holders[last] = np.arange(1, len(first) + 1)
    return Tree(
        labels=np.append(ROOT, labels),
        sizes=np.zeros(len(first) + 1, np.int64),
        spans=np.append(len(first) + 1, spans),
        first=np.append(0, first),
        last=np.append(len(rna) - 1, last),
        holders=holders,
    )


def coarse_tree(rna: Rna) -> Tree:
    """Each stem has one child, the loop that it closes, and a loop's children are stems."""
    partners, stems = rna.partners().tolist(), helices(rna.arcs)
    openings, holders = [stem[0][0] for stem in stems], np.zeros(len(rna), np.int64)

    def loop(node: int, start: int, end: int) -> tuple[int, int]:
        free, branches, at = [], 0, start
        while at < end:
            branches += partners[at] > at
            free += [at] * (partners[at] == at)
            at = partners[at] + 1
        holders[free] = node
        two_sided = free[:1] == [start] and free[-1:] == [end - 1]
        kind = "E" if node == 0 else ("H", "I" if two_sided else "B", "M")[min(branches, 2)]
        return KINDS.index(kind), len(free)

    nodes = [(*loop(0, 0, len(rna)), 2 * len(stems) + 1, 0, len(rna) - 1)]
    for index, stem in enumerate(stems):
        (first, last), (left, right) = stem[0], stem[-1]
        span = 2 * (int(np.searchsorted(openings, last)) - index)
        holders[np.ravel(stem)] = len(nodes)
        nodes.append((KINDS.index("S"), len(stem), span, first, last))
        nodes.append((*loop(len(nodes), left + 1, right), span - 1, left + 1, right - 1))
    return Tree._make([*np.array(nodes).T.copy(), holders])


class Forest(NamedTuple):
    """Many trees in one set of arrays, for the kernels. Tree 2k + 1 is the mirror image of 2k."""

    starts: Ints
    subforests: Ints  # how many Zhang and Shasha's decomposition visits in each tree
    labels: Ints
    sizes: Ints
    spans: Ints
    tags: Ints  # nodes are only mapped to nodes with their tag; with one above 0, they must be
    origins: Ints  # the node's number in the tree as it was given

    @classmethod
    def of(cls, trees: Sequence[Tree], tags: Sequence[Ints] = ()) -> "Forest":
        tags = tags or [np.zeros_like(tree.labels) for tree in trees]
        parts = [
            (tree.labels[order], tree.sizes[order], tree.spans[order], own[order], order)
            for tree, own in zip(trees, tags, strict=True)
            for order in (np.arange(len(tree.spans)), tree.mirror_order())
        ]
        starts = np.cumsum([0, *(len(part[0]) for part in parts)])
        subforests = np.array([_subforests(part[2]) for part in parts])
        return cls(starts, subforests, *map(np.concatenate, zip(*parts, strict=True)))


def _subforests(spans: Ints) -> int:
    """The nodes under key roots. A key root is the first node of those that end at one place."""
    key_roots = np.unique(np.arange(len(spans)) + spans, return_index=True)[1]
    return int(spans[key_roots].sum())
