"""The recurrence of tree alignment with the RNA operations and affine gaps.

An alignment is a list of columns in which the arcs of the two structures together still nest, and
no column is in two different arcs. A cell aligns two closed subforests. It has a score for each
kind of column before it and each kind after it, since a run of gaps can go on across both.

A *move* takes a cell's first column and, if that opens an arc, the column that closes it. All cells
that start at the same two cuts have the same moves, less those that pass their ends.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints, Singles, U
from pairscan.lib.native.jit import inline
from pairscan.lib.rna.compare.loops import Loops

BOTH, FIRST_ONLY, SECOND_ONLY = range(3)  # kinds of column
NO_COLUMN = 3
OPEN_END = -1  # in place of a subforest's second cut: a local alignment ends where it likes
Span = tuple[int, int]


class Problem(NamedTuple):
    first: Loops
    second: Loops
    bases: Floats  # [i, j]: the score of a column
    pairs: Floats  # [i, j]: and of two arcs that open there
    first_gaps: Floats
    second_gaps: Floats
    lone_arcs: Floats  # an arc of one side only, by its number of gap columns
    opening: float  # what a run of gaps costs on top of its columns
    whole_first: bool  # an open end must still use up the first structure
    cells: Singles  # [kind before, cell, kind after], flat


class Moves(NamedTuple):
    """Those from two cuts, by [kind of the first column, move]."""

    counts: Ints
    scores: Floats  # with all that an arc encloses
    lasts: Ints  # the kind of the last column
    our_cuts: Ints  # after it
    their_cuts: Ints

    @classmethod
    def with_room(cls, count: int) -> "Moves":
        lasts, ours, theirs = np.empty((3, 3, count), np.int64)
        return cls(np.zeros(3, np.int64), np.empty((3, count)), lasts, ours, theirs)


@inline
def place_of(problem: Problem, before: int, cell: int, after: int) -> int:
    return before * (len(problem.cells) // 3) + 3 * cell + after


@inline
def cell_of(problem: Problem, ours: Span, theirs: Span) -> int:
    a, b, (i, e), (j, f) = problem.first, problem.second, ours, theirs
    if e == a.last[U(i)]:
        return int(i * b.subforests + b.slots[U(j)] + b.ranks[U(f)])
    passed = len(a.last) * b.subforests
    if e == OPEN_END:
        return int(passed + len(b.last) * a.subforests + i * len(b.last) + j)
    return int(passed + j * a.subforests + a.slots[U(i)] + a.ranks[U(e)])


@inline
def step(kind: int, i: int, j: int) -> Span:
    """The cuts after a column."""
    return i + (kind < SECOND_ONLY), j + (kind in (BOTH, SECOND_ONLY))


@inline
def _column(problem: Problem, kind: int, i: int, j: int) -> float:
    if kind == BOTH:
        return float(problem.bases[U(i), U(j)])
    return float(problem.first_gaps[U(i)] if kind == FIRST_ONLY else problem.second_gaps[U(j)])


@inline
def _add(moves: Moves, score: float, kinds: Span, before_last: Span) -> None:
    at = U(kinds[0]), U(moves.counts[U(kinds[0])])
    moves.counts[at[0]] += 1
    moves.scores[at], moves.lasts[at] = score, kinds[1]
    moves.our_cuts[at], moves.their_cuts[at] = step(kinds[1], before_last[0], before_last[1])


@inline
def enclosed(problem: Problem, start: Span, kinds: Span, before_last: Span) -> float:
    (i, j), (c, d) = step(kinds[0], start[0], start[1]), before_last
    cell = cell_of(problem, (i, c), (j, d))
    return float(problem.cells[U(place_of(problem, kinds[0], cell, kinds[1]))])


@inline
def _add_lone_arcs(problem: Problem, moves: Moves, at: Span, alone: int) -> None:
    """Breaking, altering and removal of the arc that opens the side that `alone` names."""
    (i, j), in_first = at, alone == FIRST_ONLY
    following = problem.second.following if in_first else problem.first.following
    start = j if in_first else i
    close = (problem.first.following[U(i)] if in_first else problem.second.following[U(j)]) - 1
    for kind in (alone, BOTH):
        if kind == BOTH and not start + 1 == following[U(start)] < len(following):
            continue
        cut, opened = start + (kind == BOTH), _column(problem, kind, i, j)
        while cut < len(following):
            c, d = (close, cut) if in_first else (cut, close)
            for last in (alone, BOTH):
                if last == alone or cut + 1 == following[U(cut)] < len(following):
                    score = opened + _column(problem, last, c, d)
                    score += problem.lone_arcs[U((kind != BOTH) + (last != BOTH))]
                    score += enclosed(problem, at, (kind, last), (c, d))
                    _add(moves, score, (kind, last), (c, d))
            cut = following[U(cut)]


@inline
def list_moves(problem: Problem, moves: Moves, i: int, j: int) -> None:
    a, b = problem.first, problem.second
    moves.counts[0] = moves.counts[1] = moves.counts[2] = 0
    # The bases under the first node of each side: 0 if it has run out, 1 for a leaf.
    our_node = 0 if i == a.last[U(i)] else a.following[U(i)] - i
    their_node = 0 if j == b.last[U(j)] else b.following[U(j)] - j
    for kind in range(3):
        if (kind == SECOND_ONLY or our_node == 1) and (kind == FIRST_ONLY or their_node == 1):
            _add(moves, _column(problem, kind, i, j), (kind, kind), (i, j))
    if our_node > 1 and their_node > 1:
        closing = i + our_node - 1, j + their_node - 1
        score = problem.pairs[U(i), U(j)] + enclosed(problem, (i, j), (BOTH, BOTH), closing)
        _add(moves, score, (BOTH, BOTH), closing)
    if our_node > 1:
        _add_lone_arcs(problem, moves, (i, j), FIRST_ONLY)
    if their_node > 1:
        _add_lone_arcs(problem, moves, (i, j), SECOND_ONLY)


@inline
def opening_cost(problem: Problem, before: int, kind: int) -> float:
    return problem.opening * (kind != BOTH and kind != before)
