"""Scoring one window for 64 patterns at once, in rounded bytes.

A *panel* is 64 patterns side by side. Five bases choose a row of its table, with the loss of each
over four columns. The table fits the second cache, so a panel runs down a whole piece of text.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Floats, Indexes, Ints, U
from pairscan.lib.motifs.matrix import MAX_LENGTH, TOLERANCE
from pairscan.lib.native.jit import bare_kernel, inline, kernel
from pairscan.lib.native.pages import on_huge_pages
from pairscan.lib.native.simd import LANES, aligned, load, lowest_bit, nonzero, subtract
from pairscan.lib.scan.encodings import all_unknown
from pairscan.lib.scan.loss_tables import BUDGET
from pairscan.lib.scan.patterns import Candidates, Pattern

STEP_COLUMNS, MAX_STEPS = 4, 6
_ROWS = 4 ** (STEP_COLUMNS + 1)
_STEP = _ROWS * LANES
_RUN = 1024
Rows = NDArray[np.uint16]


class Panels(NamedTuple):
    patterns: Indexes  # lane after lane
    offsets: Indexes  # of each lane's first column in its motif
    first_step: Ints
    tables: Bytes  # a panel's first step has what is left of the budget, and the others losses

    @classmethod
    def of(cls, patterns: Sequence[Pattern], chosen: Sequence[int]) -> "Panels":
        lanes = sorted(chosen, key=lambda index: -patterns[index].plan.panel_steps)
        steps = [patterns[index].plan.panel_steps for index in lanes[::LANES]]
        first, offsets = np.cumsum([0, *steps]), np.zeros(len(lanes), np.int32)
        tables = aligned(first[-1] * _STEP, np.uint8)
        for panel, count in enumerate(steps):
            losses = np.zeros((count * STEP_COLUMNS, 4, 4, LANES), np.float32)
            losses[0] = np.inf  # of the lanes that stay empty
            for lane, index in enumerate(lanes[panel * LANES :][:LANES]):
                offsets[panel * LANES + lane], own = _stretch(patterns[index], len(losses))
                losses[: len(own), :, :, lane] = own
            _fill(losses, tables[first[panel] * _STEP :])
        return cls(np.array(lanes, np.int32), offsets, first, on_huge_pages(tables))

    def propose(self, bases: Bytes, quads: Bytes, start: int, end: int, out: Candidates) -> int:
        scratch = np.empty((2, _RUN + 1), np.int64)
        return _filter(self, bases, _rows_of(quads), start, end + MAX_LENGTH, scratch, out)


def _stretch(pattern: Pattern, columns: int) -> tuple[int, Floats]:
    """Where so many columns start, around those of the plan, and their losses in budget units."""
    plan, matrix = pattern.plan, pattern.plan.motif.matrix
    count = min(columns, len(matrix.weights))
    spare = max(count - plan.panel_steps * STEP_COLUMNS, 0) // 2
    start = min(max(plan.core_offset - spare, 0), len(matrix.weights) - count)
    # A hair under the budget, so that rounding in 32 bits cannot use it up.
    scale = (BUDGET - 0.01) / max(matrix.best - plan.cutoff, TOLERANCE)
    losses = np.clip(matrix.losses(start)[start : start + count] * scale, 0, BUDGET)
    if pattern.minus:
        return len(matrix.weights) - start - count, losses[::-1, ::-1, ::-1].transpose(0, 2, 1)
    return start, losses


@kernel
def _fill(losses: NDArray[np.float32], tables: Bytes) -> None:
    for step in range(len(losses) // STEP_COLUMNS):
        own = losses[STEP_COLUMNS * step :]
        for row in range(_ROWS):
            a, b, c, d, e = row >> 8, row >> 6 & 3, row >> 4 & 3, row >> 2 & 3, row & 3
            first, second, third, fourth = own[0, a, b], own[1, b, c], own[2, c, d], own[3, d, e]
            cells = tables[step * _STEP + row * LANES :]
            for lane in range(LANES):
                total = first[lane] + second[lane] + third[lane] + fourth[lane]
                loss = np.uint8(min(total, np.float32(BUDGET)))
                cells[lane] = loss if step else BUDGET - loss


@kernel
def _rows_of(quads: Bytes) -> Rows:
    """Where in a step the row of the five bases from each position lies."""
    rows, following = np.zeros(len(quads), np.uint16), quads[1:]
    for i in range(len(following)):
        rows[i] = (quads[i] << 2 | following[i] & 3) * LANES
    return rows


@inline
def _note(scratch: Ints, count: int, at: int, budgets: Bytes) -> int:
    # Write always and advance only for a live window: a branch here could not be predicted.
    mask = nonzero(budgets)
    scratch[0, U(count)], scratch[1, U(count)] = at, mask
    return count + int(mask != 0)


@inline
def _live_windows(tables: Bytes, steps: int, rows: Rows, start: int, scratch: Ints) -> int:
    count = 0
    for at in range(start, start + _RUN, 4):
        a, b = load(tables, rows[U(at)]), load(tables, rows[U(at + 1)])
        c, d = load(tables, rows[U(at + 2)]), load(tables, rows[U(at + 3)])
        for step in range(1, steps):
            table, place = step * _STEP, at + step * STEP_COLUMNS
            a = subtract(a, load(tables, table + rows[U(place)]))
            b = subtract(b, load(tables, table + rows[U(place + 1)]))
            c = subtract(c, load(tables, table + rows[U(place + 2)]))
            d = subtract(d, load(tables, table + rows[U(place + 3)]))
        count = _note(scratch, _note(scratch, count, at, a), at + 1, b)
        count = _note(scratch, _note(scratch, count, at + 2, c), at + 3, d)
    return count


@bare_kernel
def _filter(
    panels: Panels, bases: Bytes, rows: Rows, start: int, end: int, scratch: Ints, out: Candidates
) -> int:
    """List the windows that survive, of the runs that cover [start, end). -1 if `out` fills up."""
    count = 0
    for panel in range(len(panels.first_step) - 1):
        tables = panels.tables[panels.first_step[panel] * _STEP :]
        steps = panels.first_step[panel + 1] - panels.first_step[panel]
        for run in range(start, end, _RUN):
            if all_unknown(bases, run, run + _RUN):
                continue
            for visit in range(_live_windows(tables, steps, rows, run, scratch)):
                at, mask = scratch[0, visit], scratch[1, visit]
                if count + LANES > len(out.starts):
                    return -1
                while mask:
                    lane = U(panel * LANES + lowest_bit(mask))
                    out.patterns[U(count)] = panels.patterns[lane]
                    out.starts[U(count)] = at - panels.offsets[lane]
                    count += at < end
                    mask &= mask - 1
    return count
