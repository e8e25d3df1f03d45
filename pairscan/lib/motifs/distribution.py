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
_BLOCK, _HUGE = 512, 1e300
_MASS, _LEAST, _GREATEST = range(3)


@inline
def _moved(bins: Floats, start: int, shift: int) -> Floats:
    """The bins that a shift brings to those from `start` on. A block of empty ones comes first."""
    return bins[max(start - shift, -_BLOCK) + _BLOCK :]


@kernel
def _bin_words(losses: Floats, shifts: Ints, background: Floats, bins: int, what: int) -> Floats:
    """The mass, the least loss or the negated greatest loss of each bin, by last base."""
    size = (bins + 2 * _BLOCK - 1) // _BLOCK * _BLOCK
    both = np.full((2, 4, size), 0.0 if what == _MASS else np.inf)
    for base in range(4):
        both[0, base, _BLOCK] = background[base] if what == _MASS else 0.0
    used, sign = 1, -1.0 if what == _GREATEST else 1.0
    for column in range(len(losses)):
        current, following = both[column % 2], both[1 - column % 2]
        used = min(bins, used + shifts[column].max())
        for start in range(0, used, _BLOCK):
            for base in range(4):
                by, lost = shifts[column, :, base], losses[column, :, base]
                a, c = _moved(current[0], start, by[0]), _moved(current[1], start, by[1])
                g, t = _moved(current[2], start, by[2]), _moved(current[3], start, by[3])
                target, share = following[base, start + _BLOCK :], background[base]
                if what == _MASS:
                    for i in range(_BLOCK):
                        target[i] = a[i] * share + c[i] * share + g[i] * share + t[i] * share
                    continue
                # An endless loss brings only empty bins, which a sign must not spoil.
                la, lc = sign * min(lost[0], _HUGE), sign * min(lost[1], _HUGE)
                lg, lt = sign * min(lost[2], _HUGE), sign * min(lost[3], _HUGE)
                for i in range(_BLOCK):
                    target[i] = _less(_less(a[i] + la, c[i] + lc), _less(g[i] + lg, t[i] + lt))
    return both[len(losses) % 2, :, _BLOCK : _BLOCK + used]


@inline
def _less(first: float, second: float) -> float:
    return first if first < second else second  # `min` minds NaN, and is not vectorised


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
        mass = _bin_words(losses, shifts, background, bins, _MASS).sum(axis=0)
        least = _bin_words(losses, shifts, background, bins, _LEAST).min(axis=0)
        greatest = -_bin_words(losses, shifts, background, bins, _GREATEST).min(axis=0)
        order = np.flatnonzero(mass > 0)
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
