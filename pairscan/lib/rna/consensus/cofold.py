"""Folding two sequences together, stem against stem."""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.native.jit import inline, kernel
from pairscan.lib.rna.consensus.stems import MIN_STEM_PAIRS, Stems

# What a couple of pairs weighs, and what a couple of stems pays to begin with. These were chosen on
# Rfam families other than the four that benchmarks/consensus.py reports.
_FOLD_POWER, _MATCH_POWER, _MATCH_WEIGHT, _COMPENSATION = 0.075, 0.3, 0.5, 0.1
_PAIR_TOLL, _STEM_TOLL = 0.6, 0.5
_MAX_COUPLES = 2000


class Couple(NamedTuple):
    """A run of one stem's pairs against a run of another's, as indexes into their Stems."""

    ours: range
    theirs: range
    changes: int  # pairs whose bases differ, and still pair


@inline
def pair_weight(a: Stems, b: Stems, matches: Floats, p: int, q: int) -> float:
    """Minus infinity where the match chances rule the two pairs out."""
    support = matches[a.left[p], b.left[q]] * matches[a.right[p], b.right[q]]
    if not support:
        return -np.inf
    compensated = (
        a.bases[a.left[p]] != b.bases[b.left[q]] and a.bases[a.right[p]] != b.bases[b.right[q]]
    )
    weight = (a.chance[p] * b.chance[q]) ** _FOLD_POWER + _MATCH_WEIGHT * support**_MATCH_POWER
    return float(weight + _COMPENSATION * compensated - _PAIR_TOLL)


@kernel
def compatible_couples(a: Stems, b: Stems, matches: Floats) -> tuple[Ints, Floats]:
    """For each two stems at each shift, their heaviest run: its two first pairs and its length."""
    runs, weights = [(0, 0, 0)], [0.0]
    for p in range(len(a.stem)):
        for q in range(len(b.stem)):
            if p and q and a.stem[p] == a.stem[p - 1] and b.stem[q] == b.stem[q - 1]:
                continue
            best, run = _STEM_TOLL, (0, 0, 0)
            for start in range(min(len(a.stem) - p, len(b.stem) - q)):
                if a.stem[p + start] != a.stem[p] or b.stem[q + start] != b.stem[q]:
                    break
                weight = 0.0
                for k in range(start, min(len(a.stem) - p, len(b.stem) - q)):
                    if (
                        a.stem[p + k] != a.stem[p]
                        or b.stem[q + k] != b.stem[q]
                        or weight == -np.inf
                    ):
                        break
                    weight += pair_weight(a, b, matches, p + k, q + k)
                    if weight > best and k + 1 - start >= MIN_STEM_PAIRS:
                        best, run = weight, (p + start, q + start, k + 1 - start)
            if run[2]:
                runs.append(run)
                weights.append(best - _STEM_TOLL)
    return np.array(runs)[1:], np.array(weights)[1:]


@kernel
def _chain(outer: Ints, values: Floats, box: Ints) -> tuple[float, list[int]]:
    """The best couples side by side within `box`."""
    inside = [
        c
        for c in range(len(outer))
        if box[0] < outer[c, 0]
        and outer[c, 1] < box[1]
        and box[2] < outer[c, 2]
        and outer[c, 3] < box[3]
    ]
    best, previous = np.zeros(len(inside) + 1), np.full(len(inside), -1)
    for k, c in enumerate(inside):
        for earlier in range(k):
            if outer[inside[earlier], 1] >= outer[c, 0]:
                break
            if outer[inside[earlier], 3] < outer[c, 2] and best[earlier] > best[previous[k]]:
                previous[k] = earlier
        best[k] = best[previous[k]] + values[c]
    chain, k = [0][:0], int(best.argmax())
    while 0 <= k < len(inside):
        chain.append(inside[k])
        k = previous[k]
    return best.max(), chain


@kernel
def best_nesting(outer: Ints, inner: Ints, weights: Floats) -> list[int]:
    """The heaviest set of couples that nest alike in both sequences.

    A row holds a pair's two ends in the first sequence, then in the second. `outer` is sorted by
    its second column.
    """
    values = weights.copy()
    for c in range(len(outer)):
        values[c] += _chain(outer[:c], values, inner[c])[0]
    chosen = _chain(outer, values, np.array([-1, 1 << 40, -1, 1 << 40]))[1]
    done = 0
    while done < len(chosen):
        chosen += _chain(outer[: chosen[done]], values, inner[chosen[done]])[1]
        done += 1
    return chosen


def cofold(a: Stems, b: Stems, matches: Floats) -> list[Couple]:
    """`matches` is 0 for two positions that may not be aligned."""
    same = a.bases[:, None] == b.bases
    runs, weights = compatible_couples(a, b, matches)
    kept = np.argsort(-weights, kind="stable")[:_MAX_COUPLES]
    (p, q, size), weights = runs[kept].T, weights[kept]
    # Neighbouring stems often claim the same base or two, so only their cores have to nest.
    trim = np.minimum((size - 1) // 3, 2)
    outer, inner = (
        np.stack([a.left[p + k], a.right[p + k], b.left[q + k], b.right[q + k]], axis=1)
        for k in (trim, size - 1 - trim)
    )
    order = np.argsort(outer[:, 1], kind="stable")
    couples = []
    for c in order[best_nesting(outer[order], inner[order], weights[order])].tolist():
        ours, theirs = range(p[c], p[c] + size[c]), range(q[c], q[c] + size[c])
        unchanged = same[a.left[ours], b.left[theirs]] & same[a.right[ours], b.right[theirs]]
        couples.append(Couple(ours, theirs, int((~unchanged).sum())))
    return couples
