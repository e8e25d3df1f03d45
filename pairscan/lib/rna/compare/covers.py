"""Covers: the order in which the edit distance takes a tree apart, and what that costs.

A forest loses nodes from one *side*: 0 is the left and 1 the right. A cover gives each node of the
first tree a side to start from, and a *favourite* child, whose subtree goes last. While the side
stays the same, few forests of the second tree are met. After a change of side, all of them are.
The counts are Dulucq and Touzet's.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.native.jit import inline, kernel
from pairscan.lib.rna.compare.trees import Forest

# Which forests of the second tree are needed: those of side 0, of side 1, all, or either side's.
ALL, FREE = 2, 3


class Sides(NamedTuple):
    """A tree in the order in which each side takes its nodes."""

    spans: Ints
    nodes: Ints  # [side, place]
    places: Ints  # [side, node]


class Cover(NamedTuple):
    """Each array is by [node, what is needed]."""

    subproblems: Ints
    sides: Ints
    favourites: Ints  # -1 for a leaf


@kernel
def sides_of(forest: Forest, tree: int) -> Sides:
    start, middle = forest.starts[2 * tree], forest.starts[2 * tree + 1]
    nodes = forest.origins[start : 2 * middle - start].copy().reshape(2, middle - start)
    places = np.empty_like(nodes)
    for side in range(2):
        for place in range(middle - start):
            places[side, nodes[side, place]] = place
    return Sides(forest.spans[start:middle], nodes, places)


@inline
def need_after(need: int, side: int) -> int:
    return side if need in (side, FREE) else ALL


@inline
def nodes_beside(tree: Sides, node: int, child: int, side: int) -> int:
    """In the subtrees of the child's siblings on that side."""
    return int(tree.places[side, child] - tree.places[side, node] - 1)


@kernel
def plan_cover(forest: Forest, first: int, second: int, heavy: bool) -> Cover:
    """The cover with the fewest subproblems. With `heavy` it is Klein's, along heavy paths."""
    tree, size = sides_of(forest, first), forest.starts[2 * second + 1] - forest.starts[2 * second]
    met = forest.subforests[2 * second], forest.subforests[2 * second + 1], size * (size + 1) // 2
    shape = len(tree.spans), 4
    counts, sides, favourites = np.full(shape, 1 << 62), np.full(shape, 0), np.full(shape, -1)
    for node in range(len(tree.spans) - 1, -1, -1):
        children, at, apart, heaviest = [0][:0], node + 1, 0, -1
        while at < node + tree.spans[node]:
            children.append(at)
            heaviest = at if heaviest < 0 or tree.spans[at] > tree.spans[heaviest] else heaviest
            apart, at = apart + counts[at, FREE], at + tree.spans[at]
        for child in [heaviest] if heavy or not children else children:
            for need in range(4):
                for side in range(2):
                    if heavy and side != (child <= node + 1):
                        continue
                    own = need_after(need, side)
                    count = met[own]
                    if child >= 0:
                        near = nodes_beside(tree, node, child, side)
                        far = nodes_beside(tree, node, child, 1 - side)
                        count += near * met[own] + far * met[ALL] + apart - counts[child, FREE]
                        count += counts[child, ALL if far else own]
                    if count < counts[node, need]:
                        counts[node, need], sides[node, need] = count, side
                        favourites[node, need] = child
    return Cover(counts, sides, favourites)


def subproblems(forest: Forest, first: int, second: int) -> dict[str, int]:
    """For each strategy. Zhang and Shasha's works from its better side."""
    ours, theirs = forest.subforests.reshape(-1, 2)[[first, second]]
    klein, optimal = (plan_cover(forest, first, second, heavy) for heavy in (True, False))
    return {
        "zhang-shasha": int((ours * theirs).min()),
        "klein": int(klein.subproblems[0, FREE]),
        "optimal": int(optimal.subproblems[0, FREE]),
    }
