"""The Boltzmann odds of every kind of loop under Turner's energies, as ViennaRNA gives them.

A pair's *context* is its type and the two bases beside it in the loop, in ViennaRNA's numbering.
"""

import itertools
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import RNA

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome import alphabet

# Above 1 this flattens the ensemble, since a true stem is often absent from the best folds.
WARMING = 1.3
MIN_HAIRPIN, MAX_SPECIAL_HAIRPIN, MAX_INTERIOR = 3, 6, 30
_CONTEXTS = list(itertools.product(range(1, 7), range(5), range(5)))
_TYPES = np.array(RNA.md().pair)[:5, :5]
_REVERSED = dict(zip(_TYPES.ravel().tolist(), _TYPES.T.ravel().tolist(), strict=True))


class Interiors(NamedTuple):
    """A loop's odds are those of its two sizes, times those of its two contexts."""

    sizes: Floats  # [5' side, 3' side]
    kinds: Ints  # where that kind of loop starts in a row of `contexts`
    contexts: Floats  # [outer context, kind and inner context]


class LoopOdds(NamedTuple):
    """Of one sequence. Square arrays are by a pair's two positions."""

    can_pair: Bytes
    inward: Bytes  # its context in the loop that it closes
    outward: Bytes  # and in the loop that it branches from
    hairpins: Floats
    exterior: Floats
    branching: Floats  # by context, in a multiloop
    closing: float  # a multiloop
    interiors: Interiors


@cache
def parameters() -> Any:
    return RNA.exp_param(RNA.md(betaScale=WARMING))


def _interior(sizes: tuple[int, int], outer: tuple[int, ...], inner: tuple[int, ...]) -> float:
    (own, *near), (other, *far) = outer, inner
    return float(RNA.exp_E_IntLoop(*sizes, own, other, *near, *far[::-1], parameters()))


def _context_table(sizes: tuple[int, int]) -> Floats:
    if sum(sizes) <= 1:  # only the types count
        types = [[_interior(sizes, a, b) for b in _CONTEXTS[::25]] for a in _CONTEXTS[::25]]
        return np.array(types).repeat(25, axis=0).repeat(25, axis=1)
    if min(sizes) and max(sizes) <= 2:
        return np.array([[_interior(sizes, a, b) for b in _CONTEXTS] for a in _CONTEXTS])
    each = np.array([_interior(sizes, own, _CONTEXTS[0]) for own in _CONTEXTS])
    return np.outer(each, each / each[0])


def _kind(first: int, second: int) -> tuple[int, int]:
    """The sizes of the smallest loop whose contexts count in the same way."""
    short, long = sorted((first, second))
    if (short, long) == (1, 2):
        return first, second
    if short > 2 or (short == 2 and long > 3):
        return 3, 3
    return short, min(long, 3 if short else 2)


@cache
def _interiors() -> Interiors:
    sizes, kinds = np.zeros((2, MAX_INTERIOR + 1, MAX_INTERIOR + 1))
    known: dict[tuple[int, int], Floats] = {}
    for own in np.ndindex(MAX_INTERIOR + 1, MAX_INTERIOR + 1):
        if (first := own[0]) + (second := own[1]) <= MAX_INTERIOR:
            if (kind := _kind(first, second)) not in known:
                known[kind] = known[kind[::-1]].T if kind[::-1] in known else _context_table(kind)
            kinds[own] = list(known).index(kind) * len(_CONTEXTS)
            sizes[own] = _interior((first, second), _CONTEXTS[0], _CONTEXTS[0]) / known[kind][0, 0]
    contexts = np.ascontiguousarray(np.hstack(list(known.values())))
    return Interiors(sizes, kinds.astype(np.int64), contexts)


@cache
def _stems() -> tuple[Floats, Floats, Floats]:
    """In a hairpin and a multiloop by context; outside by type and neighbours, with -1 for none."""
    given = parameters()
    hairpin = np.array([RNA.exp_E_Hairpin(9, *own, "", given) for own in _CONTEXTS])
    multiloop = np.array([RNA.exp_E_MLstem(_REVERSED[own], b, a, given) for own, a, b in _CONTEXTS])
    outside = np.zeros((7, 6, 6))
    for own in itertools.product(range(1, 7), range(-1, 5), range(-1, 5)):
        outside[own] = RNA.exp_E_ExtLoop(*own, given)
    return hairpin / hairpin[0], multiloop, outside


def loop_odds(bases: Bytes) -> LoopOdds:
    codes, letters = (bases.astype(np.int64) + 1) % 5, alphabet.decode(bases, alphabet.RNA)
    types = np.triu(_TYPES[np.ix_(codes, codes)], MIN_HAIRPIN + 1)
    before, after = np.append(-1, codes[:-1]), np.append(codes[1:], -1)
    five, three = np.maximum(before, 0), np.maximum(after, 0)
    inward = (25 * (types - 1) + 5 * three[:, None] + five) * (types > 0)
    outward = (25 * (_TYPES.T[np.ix_(codes, codes)] - 1) + 5 * three + five[:, None]) * (types > 0)
    in_hairpin, branching, outside = _stems()
    given, places = parameters(), np.arange(len(bases))
    # A size that has special loops is mended below, and must be given some letters.
    by_size = [RNA.exp_E_Hairpin(size, *_CONTEXTS[0], "N" * 8, given) for size in range(len(bases))]
    spans = np.maximum(places - places[:, None] - 1, 0)
    hairpins = np.array(by_size)[spans] * in_hairpin[inward]
    for i, j in np.argwhere((types > 0) & (spans <= MAX_SPECIAL_HAIRPIN)).tolist():
        context = _CONTEXTS[inward[i, j]]
        hairpins[i, j] = RNA.exp_E_Hairpin(j - i - 1, *context, letters[i : j + 1], given)
    pairs, inner, outer = (own.astype(np.uint8) for own in (types > 0, inward, outward))
    exterior = outside[types, before[:, None], after]
    closing = given.expMLclosing
    return LoopOdds(pairs, inner, outer, hairpins, exterior, branching, closing, _interiors())
