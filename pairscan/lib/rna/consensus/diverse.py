"""Choosing a few sequences that stand for many."""

from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Bytes

_WORD, _LENGTHS = 4, (0.8, 1.25)
_OUTLYING = 0.9  # the share of sequences that are nearer to the middle than an outlier


def diverse_few(sequences: Sequence[Bytes], count: int) -> list[int]:
    """The most typical one, and then each time the one that is farthest from all those chosen.

    Distance goes by the words of four bases. Fragments and outliers would be the farthest of all,
    so they are only taken if too few others are left.
    """
    digits = 5 ** np.arange(_WORD)
    counts = [np.bincount(np.convolve(own, digits, "valid"), None, 5**_WORD) for own in sequences]
    words = np.sqrt(counts / np.sum(counts, axis=1, keepdims=True))
    lengths = np.array(list(map(len, sequences)))
    shares, apart = lengths / np.median(lengths), -words @ words.mean(axis=0)
    is_odd = (
        (shares < _LENGTHS[0]) | (shares > _LENGTHS[1]) | (apart > np.quantile(apart, _OUTLYING))
    )
    chosen, nearest = [int(np.argmin(apart + 2 * is_odd))], np.full(len(words), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, 1 - words @ words[chosen[-1]])
        nearest[chosen[-1]] = -np.inf
        chosen.append(int(np.argmax(nearest - 2 * is_odd)))
    return sorted(chosen)
