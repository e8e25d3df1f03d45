"""Match chances: for each two positions, the chance that an alignment puts them together.

A conserved stretch gets a chance near 1 and pins the stems around it. Elsewhere the chance is
spread thin, and the stems decide.
"""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from pairscan.lib.arrays import Floats
from pairscan.lib.native.jit import kernel
from pairscan.lib.rna.consensus.stems import Stems

# The odds of a column: 62% of bases stay, and a change is most often a transition.
_SAME, _TRANSITION, _TRANSVERSION, _COLUMN = 2.48, 0.67, 0.425, 0.9
# The odds of opening and of extending a short gap, then a long one.
GAPS = np.array([[0.025, 0.55], [0.004, 0.93]])
_MIN_CHANCE = 1e-3

MatchChances = dict[tuple[int, int], sparse.csr_array]


def column_odds(first: Stems, second: Stems) -> Floats:
    """By the two bases, and a little by whether they tend to pair in the same direction."""
    ring = _SAME, _TRANSVERSION, _TRANSITION, _TRANSVERSION
    table = np.pad([np.roll(ring, base) for base in range(4)], (0, 1), constant_values=1)
    alike = np.sqrt(first.roles()) @ np.sqrt(second.roles()).T + 0.5
    return np.asarray(_COLUMN * table[np.ix_(first.bases, second.bases)] * alike / alike.mean())


@kernel
def _leading(odds: Floats, gaps: Floats) -> Floats:
    """[i, j]: the log of the odds of all alignments of the first i and the first j bases."""
    n, m = odds.shape
    result, scale = np.empty((n + 1, m + 1)), 0.0
    total, matched, deleting = np.zeros(m + 1), np.zeros(m + 1), np.zeros((len(gaps), m + 1))
    matched[0] = 1
    for i in range(n + 1):
        if i:
            for kind, (opening, extending) in enumerate(gaps):
                deleting[kind] = opening * matched + extending * deleting[kind]
            matched[0], matched[1:] = 0, total[:-1] * odds[i - 1]
        total = matched + deleting.sum(axis=0)
        for opening, extending in gaps:
            inserting = 0.0
            for j in range(m):
                inserting = opening * matched[j] + extending * inserting
                total[j + 1] += inserting
        top = total.max()  # rescaled row by row, or the odds would overflow
        total, matched, deleting, scale = (
            total / top,
            matched / top,
            deleting / top,
            scale + np.log(top),
        )
        result[i] = np.log(total) + scale
    return result


def column_chances(odds: Floats, gaps: Floats) -> Floats:
    before, after = _leading(odds, gaps), _leading(odds[::-1, ::-1].copy(), gaps)[::-1, ::-1]
    return np.asarray(odds * np.exp(before[:-1, :-1] + after[1:, 1:] - before[-1, -1]))


def _thinned(chances: Floats) -> sparse.csr_array:
    return sparse.csr_array(np.where(chances >= _MIN_CHANCE, chances, 0))


def find_match_chances(stems: Sequence[Stems]) -> MatchChances:
    """For each two sequences, in both orders: averaged with the way through each third sequence."""
    pairs = list(itertools.combinations(range(len(stems)), 2))
    direct, shared = {}, {}
    for a, b in pairs:
        direct[a, b] = _thinned(column_chances(column_odds(stems[a], stems[b]), GAPS))
        direct[b, a] = direct[a, b].T
    for a, b in pairs:
        detours = (direct[a, c] @ direct[c, b] for c in range(len(stems)) if c not in (a, b))
        shared[a, b] = _thinned(sum(detours, 2 * direct[a, b]).toarray() / len(stems))
        shared[b, a] = shared[a, b].T
    return shared


def votes_for(stems: Sequence[Stems], matches: MatchChances, own: int) -> Floats:
    """The other sequences' pair chances, carried over to this one's positions."""
    others = [other for other in range(len(stems)) if other != own]
    total = sum(
        matches[own, other] @ stems[other].matrix() @ matches[other, own] for other in others
    )
    return np.asarray(sparse.csr_array(total).toarray() / len(others))
