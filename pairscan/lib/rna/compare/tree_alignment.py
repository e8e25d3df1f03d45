"""Aligning two nested structures: whole, locally, or a small one within a large one."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.native.jit import bare_kernel, kernel
from pairscan.lib.rna.compare.costs import SYMBOLS, Costs
from pairscan.lib.rna.compare.loops import Loops, table_cells
from pairscan.lib.rna.compare.moves import (
    BOTH,
    FIRST_ONLY,
    NO_COLUMN,
    OPEN_END,
    SECOND_ONLY,
    Best,
    Problem,
    Span,
    cell_of,
    choose,
    find_moves,
    step,
)
from pairscan.lib.rna.structure import Rna

Scope = Literal["whole", "local", "within"]
CELL_BYTES = 36


@bare_kernel
def _fill(problem: Problem, best: Best, open_ended: bool) -> None:
    """Of two subforests that are aligned to each other, one is always a suffix."""
    a, b = problem.first, problem.second
    for i in range(len(a.last) - 1, -1, -1):
        for j in range(len(b.last) - 1, -1, -1):
            e, f = i, b.last[j] if i < a.last[i] else j
            while True:
                may_stop, cell = (
                    find_moves(problem, best, (i, e), (j, f)),
                    cell_of(problem, (i, e), (j, f)),
                )
                for before in range(3):
                    for after in range(3):
                        problem.cells[cell, before, after] = choose(
                            problem, best, may_stop, before, after
                        )[0]
                if e == OPEN_END:
                    break
                if e < a.last[i]:
                    e = a.following[e]
                    f = j if e == a.last[i] else f
                elif f < b.last[j]:
                    f = b.following[f]
                elif open_ended:
                    e = f = OPEN_END
                else:
                    break


@kernel
def _trace(problem: Problem, best: Best, ours: Span, theirs: Span) -> Ints:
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
        kind = choose(problem, best, find_moves(problem, best, (i, e), (j, f)), before, after)[1]
        if kind == NO_COLUMN:
            continue
        last, c, d = best.closings[kind, after]
        if last == NO_COLUMN:
            waiting.append((kind, (i, j), (e, f), after))
        else:
            waiting += [(last, (c, d), (e, f), after), (kind, (i, j), (c, d), last)]
    return columns[:count]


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
    cells = np.empty((table_cells(a, b), 3, 3), np.float32)
    opening = costs.gap_open - costs.gap_extend
    return Problem(
        a, b, bases, pairs, gaps[0], gaps[1], lone_arcs, opening, scope == "within", cells
    )


def align_trees(
    first: Rna, second: Rna, costs: Costs, scope: Scope = "whole", fixed: Sequence[Span] = ()
) -> tuple[float, Ints]:
    """The best score, and its columns as two positions each, with -1 for a gap."""
    problem = _problem(first, second, costs, scope, fixed)
    best = Best(np.empty((3, 3)), np.empty((3, 3, 3), np.int64))
    _fill(problem, best._replace(closings=best.closings[:0]), scope != "whole")
    if scope == "whole":
        ours, theirs = (0, len(first)), (0, len(second))
        score = problem.cells[problem.second.ranks[len(second)], BOTH, BOTH]
    else:
        starts = problem.cells[-(len(first) + 1) * (len(second) + 1) :, BOTH, BOTH]
        starts = starts[: len(second) + 1] if scope == "within" else starts
        i, j = divmod(int(starts.argmax()), len(second) + 1)
        ours, theirs, score = (i, OPEN_END), (j, OPEN_END), starts.max()
    return float(score), _trace(problem, best, ours, theirs)
