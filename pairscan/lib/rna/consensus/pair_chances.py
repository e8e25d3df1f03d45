"""The chance of each pair among all the folds of one sequence, by McCaskill's recurrences.

ViennaRNA gives the same chances, and is the twin of this. It takes several times as long, and holds
the GIL.
"""

import math
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, U
from pairscan.lib.errors import InputError
from pairscan.lib.native.jit import bare_kernel, inline, kernel
from pairscan.lib.rna.consensus.loop_odds import (
    MAX_INTERIOR,
    MIN_HAIRPIN,
    LoopOdds,
    loop_odds,
    parameters,
)

# The log of the odds that a base adds: a first guess, and the most that the total may be off.
_USUAL_LOG_ODDS, _RANGE = 0.55, 300.0
_MAX_TRIES = 12


class _Sums(NamedTuple):
    """The odds of all folds of the bases from i to j, or the slope of the total by those odds."""

    paired: Floats  # i pairs with j
    one: Floats  # one branch of a multiloop, which starts at i
    several: Floats  # two branches or more


@inline
def _inner_ends(i: int, j: int, k: int) -> range:
    """Of the pairs from k that close an interior loop with (i, j)."""
    return range(max(k + MIN_HAIRPIN + 1, j - 2 - MAX_INTERIOR + k - i), j)


@bare_kernel
def _interior_sum(odds: LoopOdds, paired: Floats, i: int, j: int) -> float:
    (sizes, kinds, contexts), total = odds.interiors, 0.0
    around = contexts[odds.inward[i, j]]
    for k in range(i + 1, min(i + 2 + MAX_INTERIOR, j)):
        inner, outward, size, kind = paired[k], odds.outward[k], sizes[k - i - 1], kinds[k - i - 1]
        own = 0.0
        for m in _inner_ends(i, j, k):
            side = U(j - 1 - m)
            own += inner[U(m)] * size[side] * around[U(kind[side] + outward[U(m)])]
        total += own
    return total


@bare_kernel
def _pass_inwards(odds: LoopOdds, slopes: Floats, i: int, j: int, slope: float) -> None:
    sizes, kinds, contexts = odds.interiors
    around = contexts[odds.inward[i, j]]
    for k in range(i + 1, min(i + 2 + MAX_INTERIOR, j)):
        inner, outward, size, kind = slopes[k], odds.outward[k], sizes[k - i - 1], kinds[k - i - 1]
        for m in _inner_ends(i, j, k):
            side = U(j - 1 - m)
            inner[U(m)] += slope * size[side] * around[U(kind[side] + outward[U(m)])]


@bare_kernel
def _add_times(target: Floats, source: Floats, factor: float) -> None:
    for at in range(len(target)):
        target[at] += factor * source[at]


@bare_kernel
def _dot(first: Floats, second: Floats) -> float:
    a = b = c = d = 0.0
    for at in range(0, len(first) - 3, 4):
        a, b = a + first[U(at)] * second[U(at)], b + first[U(at + 1)] * second[U(at + 1)]
        c, d = c + first[U(at + 2)] * second[U(at + 2)], d + first[U(at + 3)] * second[U(at + 3)]
    for at in range(len(first) // 4 * 4, len(first)):
        a += first[at] * second[at]
    return a + b + c + d


@bare_kernel
def _inside(
    odds: LoopOdds, bonus: Floats, scales: Floats, sums: _Sums, some: Floats, leading: Floats
) -> None:
    """`some` has one branch or more. `leading` is one branch after free bases, for one row."""
    (paired, one, several), unit = sums, scales[1]
    for i in range(len(paired) - 1, -1, -1):
        for j in range(i + 1, len(paired)):
            if odds.can_pair[i, j]:
                closed = odds.closing * odds.branching[odds.inward[i, j]] * several[i + 1, j - 1]
                loops = odds.hairpins[i, j] * scales[j - i + 1] + closed * scales[2]
                paired[i, j] = bonus[i, j] * (loops + _interior_sum(odds, paired, i, j))
            one[i, j] = unit * one[i, j - 1] + paired[i, j] * odds.branching[odds.outward[i, j]]
            leading[j] = unit * leading[j] + one[i, j]
            some[i, j] = leading[j] + several[i, j]
            if j + 1 < len(paired):
                _add_times(several[i, j + 1 :], one[j + 1, j + 1 :], some[i, j])


@bare_kernel
def _outside(
    odds: LoopOdds, bonus: Floats, unit: float, one: Floats, some: Floats, slopes: _Sums
) -> None:
    """`_inside` backwards. The last row of `slopes.one`, which has no fold, serves as `leading`."""
    count, leading = len(one), slopes.one[-1]
    for i in range(count - 1):
        later = 0.0
        for j in range(count - 1, i, -1):
            slope, several = 0.0, slopes.several[i, j + 1 :]
            if j + 1 + MIN_HAIRPIN < count:
                slope = _dot(several, one[j + 1, j + 1 :])
                _add_times(slopes.one[j + 1, j + 1 :], several, some[i, j])
            slopes.several[i, j] += slope
            leading[j] = unit * leading[j] + slope
            later = unit * later + slopes.one[i, j] + leading[j]
            if odds.can_pair[i, j]:
                slopes.paired[i, j] += later * odds.branching[odds.outward[i, j]]
                slope = slopes.paired[i, j] * bonus[i, j]
                closing = odds.closing * odds.branching[odds.inward[i, j]] * unit**2
                slopes.several[i + 1, j - 1] += slope * closing
                _pass_inwards(odds, slopes.paired, i, j, slope)


@kernel
def _exterior(branches: Floats, unit: float) -> Floats:
    """The odds of all folds of the bases from each place on."""
    onward = np.ones(len(branches) + 1)
    for i in range(len(branches) - 1, -1, -1):
        onward[i] = unit * onward[i + 1] + _dot(branches[i, i:], onward[i + 1 :])
    return onward


def pair_chances(bases: Bytes, gains: Floats | None = None) -> Floats:
    """`gains[i, j]` lowers the energy of each fold with that pair, in kcal/mol."""
    odds, count = loop_odds(bases), len(bases)
    bonus = np.ones((count, count)) if gains is None else np.exp(1000 * gains / parameters().kT)
    # Odds would overflow unless each base divides them. A guess that is far off is tried again.
    per_base, step = _USUAL_LOG_ODDS, 2 * _RANGE / count
    for _ in range(_MAX_TRIES):
        scales = np.exp(-per_base * np.arange(count + 2 * MAX_INTERIOR + 3))
        sides = np.indices(odds.interiors.sizes.shape).sum(axis=0)
        interiors = odds.interiors._replace(sizes=odds.interiors.sizes * scales[sides + 2])
        scaled, sums = odds._replace(interiors=interiors), _Sums(*np.zeros((3, count, count)))
        _inside(scaled, bonus, scales, sums, some := np.zeros_like(bonus), np.zeros(count))
        with np.errstate(all="ignore"):
            branches = sums.paired * odds.exterior
        onward = _exterior(branches, scales[1])
        if abs(off := math.log(onward[0]) if onward[0] else -math.inf) <= _RANGE:
            break
        per_base += off / count if math.isfinite(off) else -step if off < 0 else step
    else:
        cause = "one part folds so much more firmly than another that their odds overflow"
        raise InputError(f"a sequence of {count:,} bases", cause, "Fold its domains apart")
    before = _exterior(branches[::-1, ::-1].T.copy(), scales[1])[::-1]
    first = before[:-1, None] * odds.exterior * onward[1:] / onward[0]
    slopes = _Sums(first, *np.zeros((2, count, count)))
    _outside(scaled, bonus, scales[1], sums.one, some, slopes)
    return np.asarray(sums.paired * slopes.paired)
