"""A query's largest nested part, as the list of nodes that the structure filter runs.

A node covers a stretch of the query. A *step* adds to its child a base on the left, one on the
right, or a pair; a *join* puts two children side by side. A node is aligned to target stretches
whose length differs from its own by a *stretch* within its band.
"""

import math
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints, Shorts
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.model import DELETED, Model
from pairscan.lib.rna.structure import Arc, nested_part

UNITS_PER_BIT = 8
NONE = -1


class Nodes(NamedTuple):
    """Children come before their parents. Node 0 is empty, and the last is the whole query."""

    first: Ints  # query position
    length: Ints
    takes_left: Ints
    takes_right: Ints
    child: Ints
    second_child: Ints  # NONE for a step
    min_stretch: Ints
    max_stretch: Ints
    scores: Bytes  # signed, by 4 * (leftmost target base) + (rightmost)
    left_scores: Bytes  # by the leftmost alone, where the rightmost is N
    right_scores: Bytes
    gaps: Shorts  # open and extend: to delete, to insert on the left, to insert on the right


class _Node(NamedTuple):
    first: int
    end: int
    takes_left: int
    takes_right: int
    child: int
    second_child: int = NONE


def _tree(length: int, arcs: list[Arc]) -> list[_Node]:
    right_of, closing = dict(arcs), {right for _, right in arcs}
    nodes = [_Node(0, 0, 0, 0, NONE)]

    def add(node: _Node) -> int:
        nodes.append(node)
        return len(nodes) - 1

    # For each loop that is still open: where it starts, and the node for its part so far.
    loops = [(0, 0)]
    for position in range(length):
        start, so_far = loops[-1]
        if position in right_of:
            loops.append((position + 1, 0))
        elif position in closing:
            loops.pop()
            branch = add(_Node(start - 1, position + 1, 1, 1, so_far))
            outer, before = loops[-1]
            if before == 0:  # the loop's first branch takes the bases before it, with no join
                for left in range(start - 2, outer - 1, -1):
                    branch = add(_Node(left, position + 1, 1, 0, branch))
            else:
                branch = add(_Node(outer, position + 1, 0, 0, before, branch))
            loops[-1] = (outer, branch)
        elif so_far or not _branch_follows(position, right_of, closing, length):
            loops[-1] = (start, add(_Node(start, position + 1, 0, 1, so_far)))
    return nodes


def _branch_follows(position: int, opening: dict[int, int], closing: set[int], length: int) -> bool:
    paired = (i for i in range(position, length) if i in opening or i in closing)
    return next(paired, NONE) in opening


def max_stretch(length: int) -> int:
    """Homologous stretches differ in length about as the root of their length."""
    return round(6 + 2 * math.sqrt(length))


def _band(length: int) -> tuple[int, int]:
    return -min(length, round(3 + 1.6 * math.sqrt(length))), max_stretch(length)


def _tables(bits: Floats) -> Bytes:
    units = np.clip(np.rint(bits * UNITS_PER_BIT), -128, 127).astype(np.int8).reshape(-1, 16)
    return np.tile(units, LANES // 16).view(np.uint8)


def build_nodes(model: Model, widening: int = 0) -> Nodes:
    """`widening` is added to the stretch that each node allows."""
    arc_index = {(left, right): index for index, (left, right) in enumerate(model.arcs.tolist())}
    tree = _tree(len(model.bases), nested_part(arc_index))
    scores, gaps = np.zeros((len(tree), 4, 4)), np.zeros((len(tree), 6))
    lefts, rights = np.zeros((2, len(tree), 16))
    for index, (first, end, takes_left, takes_right, *_) in enumerate(tree):
        taken = [first] * takes_left + [end - 1] * takes_right
        lefts[index, :4] = takes_left * model.bases[first, :4]
        rights[index, :4] = takes_right * model.bases[end - 1, :4]
        scores[index] = lefts[index, :4, None] + rights[index, :4]
        gaps[index, :2] = model.delete_open[taken].sum(), model.delete_extend[taken].sum()
        if len(taken) == 2:
            bonus = model.arc_bonus[arc_index[first, end - 1]]
            scores[index] += bonus[:4, :4]
            gaps[index, :2] = np.maximum(gaps[index, :2] - bonus[DELETED, DELETED], 0)
        gaps[index, 2:4] = model.insert_open[first], model.insert_extend[first]
        gaps[index, 4:] = model.insert_open[end], model.insert_extend[end]
    first, end, *links = np.array(tree).T.copy()
    bands = np.array([(0, 0), *map(_band, (end - first)[1:].tolist())]).T.copy()
    bands[1, 1:] += widening
    return Nodes._make(
        [
            *(first, end - first, *links, *bands),
            *map(_tables, (scores, lefts, rights)),
            np.rint(gaps * UNITS_PER_BIT).astype(np.int16),
        ]
    )
