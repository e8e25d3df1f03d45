"""Aligning two nested structures: whole, locally, or a small one within a large one."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.native.jit import kernel
from pairscan.lib.rna.compare.cell_rows import fill_cells
from pairscan.lib.rna.compare.costs import SYMBOLS, Costs
from pairscan.lib.rna.compare.loops import SPARE_CELLS, Loops, table_cells
from pairscan.lib.rna.compare.moves import (
    BOTH,
    FIRST_ONLY,
    NO_COLUMN,
    OPEN_END,
    SECOND_ONLY,
    Moves,
    Problem,
    Span,
    cell_of,
    enclosed,
    list_moves,
    opening_cost,
    place_of,
    step,
)
from pairscan.lib.rna.structure import Rna

Scope = Literal["whole", "local", "within"]
CELL_BYTES = 36


@kernel
def _best_move(problem: Problem, moves: Moves, ours: Span, theirs: Span, around: Span) -> Span:
    """NO_COLUMN is its kind if stopping is best. `around` has the kinds before and after."""
    (i, e), (j, f), (before, after) = ours, theirs, around
    list_moves(problem, moves, i, j)
    is_open, chosen = e == OPEN_END, (NO_COLUMN, 0)
    may_stop = not (problem.whole_first and problem.first.ranks[i]) if is_open else (i, j) == (e, f)
    top = -opening_cost(problem, before, after) if may_stop else -np.inf
    for kind in range(3):
        for move in range(moves.counts[kind]):
            c, d = moves.our_cuts[kind, move], moves.their_cuts[kind, move]
            if is_open or (c <= e and d <= f):
                rest = cell_of(problem, (c, e), (d, f))
                score = moves.scores[kind, move]
                score += problem.cells[place_of(problem, moves.lasts[kind, move], rest, after)]
                if score - opening_cost(problem, before, kind) > top:
                    top, chosen = score - opening_cost(problem, before, kind), (kind, move)
    return chosen


@kernel
def _trace(problem: Problem, moves: Moves, ours: Span, theirs: Span) -> tuple[float, Ints]:
    """The score is added up anew, since the cells hold only 32 bits."""
    score = 0.0
    columns = np.empty((len(problem.first.last) + len(problem.second.last), 2), np.int64)
    # Each cell waits with the column that precedes it and the cuts before that column.
    count, waiting = 0, [(NO_COLUMN, (ours[0], theirs[0]), (ours[1], theirs[1]), BOTH)]
    while waiting:
        before, (i, j), (e, f), after = waiting.pop()
        if before != NO_COLUMN:
            columns[count, 0] = -1 if before == SECOND_ONLY else i
            columns[count, 1] = -1 if before == FIRST_ONLY else j
            count += 1
        i, j = step(before, i, j)
        move = _best_move(problem, moves, (i, e), (j, f), (before, after))
        score -= opening_cost(problem, before, after if move[0] == NO_COLUMN else move[0])
        if move[0] == NO_COLUMN:
            continue
        kind, last = move[0], moves.lasts[move]
        c = moves.our_cuts[move] - (last != SECOND_ONLY)
        d = moves.their_cuts[move] - (last != FIRST_ONLY)
        waiting.append((last, (c, d), (e, f), after))
        score += moves.scores[move]
        if (c, d) != (i, j):
            score -= enclosed(problem, (i, j), (kind, last), (c, d))
            waiting.append((kind, (i, j), (c, d), last))
    return score, columns[:count]


def _problem(first: Rna, second: Rna, costs: Costs, scope: Scope, fixed: Sequence[Span]) -> Problem:
    bases = costs.bases[np.ix_(first.bases, second.bases)]
    gaps = [np.full(len(rna), -costs.gap_extend) for rna in (first, second)]
    for i, j in fixed:
        score = bases[i, j]
        bases[i, :] = bases[:, j] = gaps[0][i] = gaps[1][j] = -np.inf
        bases[i, j] = score
    ours, theirs = first.partners(), second.partners()
    codes = SYMBOLS * first.bases + first.bases[ours], SYMBOLS * second.bases + second.bases[theirs]
    pairs = costs.pairs[np.ix_(*codes)]
    if fixed:
        pairs[np.isinf(bases + bases[np.ix_(ours, theirs)])] = -np.inf
    a, b = Loops.of(first), Loops.of(second)
    lone_arcs = -np.array([costs.pair_breaking, costs.pair_altering, costs.pair_removal])
    cells = np.empty(9 * table_cells(a, b), np.float32)
    opening = costs.gap_open - costs.gap_extend
    return Problem(
        a, b, bases, pairs, gaps[0], gaps[1], lone_arcs, opening, scope == "within", cells
    )


def align_trees(
    first: Rna, second: Rna, costs: Costs, scope: Scope = "whole", fixed: Sequence[Span] = ()
) -> tuple[float, Ints]:
    """The best score, and its columns as two positions each, with -1 for a gap."""
    problem = _problem(first, second, costs, scope, fixed)
    moves = Moves.with_room(2 * (len(first) + len(second) + 4))
    fill_cells(problem, moves, scope != "whole")
    scores = problem.cells.reshape(3, -1, 3)[BOTH, :-SPARE_CELLS, BOTH]
    if scope == "whole":
        ours, theirs, score = (0, len(first)), (0, len(second)), scores[problem.second.slots[0]]
    else:
        starts = scores[-(len(first) + 1) * (len(second) + 1) :]
        starts = starts[: len(second) + 1] if scope == "within" else starts
        i, j = divmod(int(starts.argmax()), len(second) + 1)
        ours, theirs, score = (i, OPEN_END), (j, OPEN_END), starts.max()
    exact, columns = _trace(problem, moves, ours, theirs)
    return exact if np.isfinite(score) else -np.inf, columns
