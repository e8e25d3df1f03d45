"""The upper tail of a motif's score distribution, under independent bases.

Words are binned by their loss against the best word, each column's loss rounded down to a step.
A bin also keeps the least and the greatest true loss of its words. The tail is therefore exact
wherever distinct scores fall in distinct bins (short motifs, tied scores), and elsewhere is
overstated by at most the words within one step a column of the score asked about.
"""

import math
from dataclasses import dataclass

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.motifs.matrix import TOLERANCE, Matrix
from pairscan.lib.native.jit import inline, kernel

BINS = 1 << 14
UNIFORM = np.full(4, 0.25)
_COARSE_BINS = 1 << 10
# Sums of probabilities are rounded, and a P-value that is met exactly must count as met.
_ROUNDING = 1 + 1e-12


@inline
def _pour(source: Floats, target: Floats, size: int, shift: int, share: float, loss: float) -> None:
    """Move the first `size` bins on by one base. Rows are mass, least loss, greatest loss."""
    mass, least, greatest = target[0, shift:], target[1, shift:], target[2, shift:]
    for i in range(size):
        mass[i] += source[0, i] * share
    for i in range(size):
        moved = source[1, i] + loss
        least[i] = moved if moved < least[i] else least[i]
    for i in range(size):
        moved = source[2, i] + loss
        greatest[i] = moved if moved > greatest[i] else greatest[i]


@kernel
def _bin_words(losses: Floats, shifts: Ints, background: Floats, bins: int) -> Floats:
    """For each last base: the mass, least loss and greatest loss of each bin."""
    current, following = np.empty((4, 3, bins)), np.empty((4, 3, bins))
    for base in range(4):
        current[base, 0, 0], current[base, 1, 0], current[base, 2, 0] = background[base], 0.0, 0.0
    used = 1
    for column in range(len(losses)):
        reach = used
        for shift in shifts[column].ravel():
            reach = max(reach, min(bins, used + shift))
        for second in range(4):
            target = following[second]
            for i in range(reach):
                target[0, i], target[1, i], target[2, i] = 0.0, np.inf, -np.inf
            for first in range(4):
                shift, loss = shifts[column, first, second], losses[column, first, second]
                size = min(used, bins - shift)
                _pour(current[first], target, size, shift, background[second], loss)
        current, following, used = following, current, reach
    return current[:, :, :used]


@dataclass(frozen=True)
class Tail:
    """Bins in order of falling top score. `mass[k]` is the total of the first k."""

    top: Floats
    bottom: Floats
    mass: Floats
    step: float

    @classmethod
    def down_to(cls, matrix: Matrix, cutoff: float, background: Floats, bins: int = BINS) -> "Tail":
        """Holds every word that reaches `cutoff`."""
        step = max(matrix.best - cutoff, TOLERANCE) / (bins - 2)
        losses = matrix.losses()
        shifts = np.minimum(losses / step, bins).astype(np.int64)
        binned = _bin_words(losses, shifts, background, bins)
        mass, least, greatest = binned[:, 0].sum(0), binned[:, 1].min(0), binned[:, 2].max(0)
        order = np.flatnonzero(mass)
        order = order[np.argsort(least[order], kind="stable")]
        total = np.concatenate([[0.0], np.cumsum(mass[order])])
        return cls(matrix.best - least[order], matrix.best - greatest[order], total, step)

    def pvalue(self, scores: Floats | float) -> Floats:
        """The chance of each score or a higher one. It is never understated."""
        reached = np.searchsorted(-self.top, TOLERANCE - np.asarray(scores), "right")
        return np.asarray(np.minimum(self.mass[reached], 1.0))

    def mass_range(self, cutoff: float) -> tuple[float, float]:
        """The chance of reaching `cutoff` lies between these two."""
        masses = np.diff(self.mass)
        return float(masses[self.bottom >= cutoff].sum()), float(masses[self.top >= cutoff].sum())

    def bins_within(self, pvalue: float) -> int:
        """How many bins, from the top, hold no more than `pvalue` together."""
        return int(np.searchsorted(self.mass, pvalue * _ROUNDING, "right")) - 1


def threshold_for(matrix: Matrix, pvalue: float, background: Floats) -> tuple[float, Tail]:
    """The lowest score whose chance is at most `pvalue` (inf if none is), and its tail."""
    coarse = Tail.down_to(matrix, matrix.worst, background, _COARSE_BINS)
    # More than `pvalue` lies above this score, so the threshold cannot be below it.
    floor = float(coarse.bottom[: coarse.bins_within(pvalue) + 1].min())
    tail = Tail.down_to(matrix, floor, background)
    kept = tail.bins_within(pvalue)
    if kept < len(tail.top):
        excluded = tail.top[kept] + 4 * TOLERANCE
        kept = int(np.count_nonzero(tail.top[:kept] > excluded))
        floor = max(floor, float(excluded))
    if kept == 0:
        return math.inf, tail
    return max(float(tail.bottom[:kept].min()), floor), tail
