"""Motifs as base frequencies, for drawing them and for telling which are alike."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pairscan.lib.arrays import Floats
from pairscan.lib.motifs.matrix import Matrix


def frequencies(matrix: Matrix) -> Floats:
    """[position, base], were each word as frequent as the exponential of its score."""
    before, after = _log_sums(matrix)
    return np.asarray(np.exp(before + after - np.logaddexp.reduce(after[0])))


def pair_frequencies(matrix: Matrix) -> Floats:
    """The same by [position, base, next base]."""
    before, after = _log_sums(matrix)
    sums = before[:-1, :, None] + matrix.weights + after[1:, None, :]
    return np.asarray(np.exp(sums - np.logaddexp.reduce(after[0])))


def _log_sums(matrix: Matrix) -> tuple[Floats, Floats]:
    """Over all that can precede each base at each position, and over all that can follow."""
    before, after = np.zeros((matrix.length, 4)), np.zeros((matrix.length, 4))
    for i, weights in enumerate(matrix.weights):
        before[i + 1] = np.logaddexp.reduce(before[i][:, None] + weights, axis=0)
    for i, weights in reversed(list(enumerate(matrix.weights))):
        after[i] = np.logaddexp.reduce(weights + after[i + 1], axis=1)
    return before, after


class MotifSimilarity:
    def __init__(self, matrices: Sequence[Matrix]) -> None:
        centred = [frequencies(matrix) - 0.25 for matrix in matrices]
        self._own = [profile / (np.linalg.norm(profile) + 1e-12) for profile in centred]
        longest = max(map(len, centred))
        self._all = np.stack([np.pad(p, ((0, longest - len(p)), (0, 0))) for p in self._own])

    def similarities(self, index: int, *, both_strands: bool = True) -> Floats:
        """Each motif's correlation with this one, at their best shift.

        Overhangs count as mismatches in proportion to how much they say.
        """
        own, longest = self._own[index], self._all.shape[1]
        strands = [own, own[::-1, ::-1]] if both_strands else [own]
        padded = np.pad(np.stack(strands), ((0, 0), (longest - 1, longest - 1), (0, 0)))
        shifts = sliding_window_view(padded, (longest, 4), axis=(1, 2)).reshape(-1, 4 * longest)
        return np.asarray((self._all.reshape(len(self._all), -1) @ shifts.T).max(axis=1))
