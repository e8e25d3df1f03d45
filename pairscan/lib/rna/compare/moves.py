"""The recurrence of tree alignment with the RNA operations and affine gaps.

An alignment is a list of columns in which the arcs of the two structures together still nest, and
no column is in two different arcs. A cell aligns two closed subforests. It has a score for each
kind of column before it and each kind after it, since a run of gaps can go on across both.

A *move* takes a cell's first column and, if that opens an arc, the column that closes it.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints, Singles, U
from pairscan.lib.native.jit import bare_kernel, inline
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
    cells: Singles  # [cell, kind before, kind after]


class Best(NamedTuple):
    """The best move of one cell, by [kind of its first column, kind after the cell]."""

    scores: Floats
    closings: Ints  # empty unless tracing: the closing column's kind, and the two cuts before it


@inline
def cell_of(problem: Problem, ours: Span, theirs: Span) -> int:
    a, b, (i, e), (j, f) = problem.first, problem.second, ours, theirs
    if e == a.last[i]:
        return int(i * b.subforests + b.slots[j] + b.ranks[f])
    passed = len(a.last) * b.subforests
    if e == OPEN_END:
        return int(passed + len(b.last) * a.subforests + i * len(b.last) + j)
    return int(passed + j * a.subforests + a.slots[i] + a.ranks[e])


@inline
def step(kind: int, i: int, j: int) -> Span:
    """The cuts after a column."""
    return i + (kind < SECOND_ONLY), j + (kind in (BOTH, SECOND_ONLY))


@inline
def _column(problem: Problem, kind: int, i: int, j: int) -> float:
    if kind == BOTH:
        return float(problem.bases[i, j])
    return float(problem.first_gaps[i] if kind == FIRST_ONLY else problem.second_gaps[j])


@bare_kernel
def _offer(
    best: Best, cells: Singles, rest: int, score: float, kind: int, closing: tuple[int, int, int]
) -> None:
    before = kind if closing[0] == NO_COLUMN else closing[0]
    for after in range(3):
        total, known = score + cells[U(rest), U(before), after], best.scores[U(kind), after]
        best.scores[U(kind), after] = total if total > known else known
        if len(best.closings) and total > known:
            for field in range(3):
                best.closings[kind, after, field] = closing[field]


@inline
def _offer_arc(
    problem: Problem,
    best: Best,
    ours: Span,
    theirs: Span,
    kind: int,
    closing: tuple[int, int, int],
    score: float,
) -> None:
    (i, j), (last, c, d) = step(kind, ours[0], theirs[0]), closing
    score += problem.cells[U(cell_of(problem, (i, c), (j, d))), U(kind), U(last)]
    c, d = step(last, c, d)
    _offer(
        best, problem.cells, cell_of(problem, (c, ours[1]), (d, theirs[1])), score, kind, closing
    )


@inline
def _offer_lone_arcs(problem: Problem, best: Best, ours: Span, theirs: Span, alone: int) -> None:
    """Breaking, altering and removal of the arc that opens the side that `alone` names."""
    (i, j), in_first = (ours[0], theirs[0]), alone == FIRST_ONLY
    own, other = (problem.first, problem.second) if in_first else (problem.second, problem.first)
    start, end = theirs if in_first else ours
    end, close = (
        other.last[start] if end == OPEN_END else end,
        own.following[i if in_first else j] - 1,
    )
    for kind in (alone, BOTH):
        if kind == BOTH and not (start < end and other.following[start] == start + 1):
            continue
        cut, opened = start + (kind == BOTH), _column(problem, kind, i, j)
        while cut <= end:
            c, d = (close, cut) if in_first else (cut, close)
            for last in (alone, BOTH):
                if last == alone or (cut < end and other.following[cut] == cut + 1):
                    score = opened + _column(problem, last, c, d)
                    score += problem.lone_arcs[(kind != BOTH) + (last != BOTH)]
                    _offer_arc(problem, best, ours, theirs, kind, (last, c, d), score)
            cut = other.following[cut]


@inline
def find_moves(problem: Problem, best: Best, ours: Span, theirs: Span) -> bool:
    """Fill `best`, and say whether the alignment may also stop here."""
    a, b, (i, e), (j, f) = problem.first, problem.second, ours, theirs
    for kind in range(3):
        for after in range(3):
            best.scores[kind, after] = -np.inf
    # The bases under the first node of each side: 0 if it has run out, 1 for a leaf.
    our_node = 0 if i == e or i == a.last[i] else a.following[i] - i
    their_node = 0 if j == f or j == b.last[j] else b.following[j] - j
    for kind in range(3):
        if (kind == SECOND_ONLY or our_node == 1) and (kind == FIRST_ONLY or their_node == 1):
            c, d = step(kind, i, j)
            rest = cell_of(problem, (c, e), (d, f))
            _offer(best, problem.cells, rest, _column(problem, kind, i, j), kind, (NO_COLUMN, 0, 0))
    if our_node > 1 and their_node > 1:
        closing = BOTH, i + our_node - 1, j + their_node - 1
        _offer_arc(problem, best, ours, theirs, BOTH, closing, problem.pairs[i, j])
    for alone in (FIRST_ONLY, SECOND_ONLY):
        if (our_node if alone == FIRST_ONLY else their_node) > 1:
            _offer_lone_arcs(problem, best, ours, theirs, alone)
    if e == OPEN_END:
        return not (problem.whole_first and our_node)
    return not (our_node or their_node)


@inline
def choose(
    problem: Problem, best: Best, may_stop: bool, before: int, after: int
) -> tuple[float, int]:
    """The cell's score between these kinds of column, and the kind of its first."""
    top, chosen = -np.inf, NO_COLUMN
    if may_stop:
        top = -problem.opening * (after != BOTH and after != before)
    for kind in range(3):
        score = best.scores[kind, after] - problem.opening * (kind != BOTH and kind != before)
        if score > top:
            top, chosen = score, kind
    return top, chosen
