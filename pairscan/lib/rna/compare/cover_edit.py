"""Tree edit distance under any cover.

A forest of the second tree is all its nodes from one place on, in the order of each side. A *grid*
has the distance to each such forest from one forest of the first tree, which grows up a path of
favourites. A *line* of the grid is fixed on one side, and runs along the other.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints, U
from pairscan.lib.native.jit import bare_kernel, kernel
from pairscan.lib.rna.compare.covers import (
    ALL,
    FREE,
    Sides,
    need_after,
    nodes_beside,
    plan_cover,
    sides_of,
)
from pairscan.lib.rna.compare.edit_costs import EditCosts, node_edit_costs
from pairscan.lib.rna.compare.tree_edit import Tables, subtree_ends, trace
from pairscan.lib.rna.compare.trees import Forest


class _Work(NamedTuple):
    ours: Sides
    theirs: Sides
    costs: EditCosts
    trees: Floats  # the distance between two subtrees
    forests: Floats  # one line, for each forest on the way
    grid: Floats
    under: Floats  # the distance to the children of each node


@kernel
def _lines(tree: Sides, need: int) -> Ints:
    """Each line's fixed place, and where it starts and ends."""
    size, count = len(tree.spans), 0
    lines, is_reached = np.empty((size + 1, 3), np.int64), np.zeros(size + 1, np.bool_)
    for place in range(size + (need == ALL)):
        fixed, start, end = place, 0, size
        if need != ALL:
            node = tree.nodes[need, place]
            fixed, start, end = tree.places[1 - need, node], place, place + tree.spans[node]
            if is_reached[end]:
                continue
            is_reached[end] = True
        lines[count, 0], lines[count, 1], lines[count, 2] = fixed, start, end
        count += 1
    return lines[:count]


@bare_kernel
def _add_siblings(work: _Work, lines: Ints, side: int, first: int, count: int) -> None:
    """Grow the first forest by the `count` nodes from place `first` on."""
    ours, theirs, costs, trees, forests, whole, _ = work
    nodes, others = theirs.nodes[side], theirs.places[1 - side]
    along, across = (len(nodes) + 1, 1) if side else (1, len(nodes) + 1)
    for line in range(len(lines) if count else 0):
        fixed, start, end = lines[line, 0], lines[line, 1], lines[line, 2]
        grid = whole[fixed * across :]
        for at in range(start, end + 1):
            forests[count, at] = grid[U(at * along)]
        for i in range(count - 1, -1, -1):
            own = ours.nodes[side, first + i]
            row, less, rest = forests[i], forests[i + 1], forests[i + ours.spans[own]]
            delete, mapped = costs.delete[own], trees[own]
            best = row[end] = less[end] + delete
            for at in range(end - 1, start - 1, -1):
                node = U(nodes[U(at)])
                if others[node] >= fixed:
                    kept = mapped[node] + rest[U(at + theirs.spans[node])]
                    best = min(min(kept, less[U(at)] + delete), best + costs.insert[node])
                row[U(at)] = best
        for at in range(start, end + 1):
            grid[U(at * along)] = forests[0, at]


@bare_kernel
def _read_subtrees(work: _Work, lines: Ints, side: int, skipped: int, out: Floats) -> None:
    """The distance to each subtree, less its root if one node is `skipped`."""
    theirs = work.theirs
    along, across = (len(out) + 1, 1) if side else (1, len(out) + 1)
    for line in range(len(lines)):
        for at in range(lines[line, 1], lines[line, 2]):
            node = theirs.nodes[side, at]
            if at + theirs.spans[node] == lines[line, 2]:
                out[node] = work.grid[lines[line, 0] * across + (at + skipped) * along]


@bare_kernel
def _add_root(work: _Work, lines: Ints, side: int, root: int) -> None:
    """Put the first forest under its parent. With a root of -1, make it the empty forest."""
    _, theirs, costs, _, forests, whole, under = work
    nodes, others, inserted = theirs.nodes[side], theirs.places[1 - side], forests[0]
    along, across = (len(nodes) + 1, 1) if side else (1, len(nodes) + 1)
    delete, change = costs.delete[root], costs.change[root]
    for line in range(len(lines)):
        fixed, start, end = lines[line, 0], lines[line, 1], lines[line, 2]
        grid, total = whole[fixed * across :], 0.0
        best = grid[end * along] = grid[end * along] + delete if root >= 0 else 0.0
        inserted[end] = 0
        for at in range(end - 1, start - 1, -1):
            node = U(nodes[U(at)])
            if others[node] >= fixed:
                total += costs.insert[node]
                kept = change[node] + under[node] + inserted[U(at + theirs.spans[node])]
                best = min(min(kept, grid[U(at * along)] + delete), best + costs.insert[node])
            grid[U(at * along)], inserted[U(at)] = best if root >= 0 else total, total


@kernel
def cover_distance(
    forest: Forest, by_label: EditCosts, first: int, second: int, mapping: Ints, heavy: bool
) -> float:
    """As `edit_distance`."""
    cover, ours, theirs = (
        plan_cover(forest, first, second, heavy),
        sides_of(forest, first),
        sides_of(forest, second),
    )
    costs = node_edit_costs(forest, by_label, 2 * first, 2 * second)
    n, m = costs.change.shape
    trees, forests = np.empty((n, m)), np.empty((n + 1, m + 1))
    work = _Work(ours, theirs, costs, trees, forests, np.zeros((m + 1) ** 2), np.zeros(m))
    lines, needs = (_lines(theirs, 0), _lines(theirs, 1), _lines(theirs, ALL)), np.full(n, FREE)
    above = np.full(n, -1)  # the parent of each favourite
    leaves = np.arange(n)  # the leaf below the top of each path
    for node in range(n):
        side, child = cover.sides[node, needs[node]], cover.favourites[node, needs[node]]
        if child >= 0:
            turns = nodes_beside(ours, node, child, 1 - side) > 0
            needs[child], above[child] = ALL if turns else need_after(needs[node], side), node
    for top in range(n - 1, -1, -1):
        favourite = cover.favourites[top, needs[top]]
        leaves[top] = leaves[favourite] if favourite >= 0 else top
        node, child = leaves[top] if above[top] < 0 else -1, -1
        while node >= 0:
            side = cover.sides[node, needs[node]]
            own = lines[need_after(needs[node], side)]
            if child < 0:
                _add_root(work, own, side, -1)
            else:
                for step, needed in ((1 - side, lines[ALL]), (side, own)):
                    count = nodes_beside(ours, node, child, step)
                    _add_siblings(work, needed, step, ours.places[step, node] + 1, count)
            _read_subtrees(work, lines[side], side, 1, work.under)
            _add_root(work, own, side, node)
            _read_subtrees(work, lines[side], side, 0, trees[node])
            node, child = above[node], node
    distance = float(trees[0, 0])
    if len(mapping):
        ends = subtree_ends(forest, 2 * first)[0], subtree_ends(forest, 2 * second)[0]
        for node, other in enumerate(trace(Tables(ends[0], ends[1], trees, forests), costs)):
            mapping[node] = other
    return distance
