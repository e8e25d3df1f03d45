"""How well a matrix tells bound sequences from controls that its fit never saw."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from pairscan.lib.arrays import Flags, Floats, Ints
from pairscan.lib.learn.examples import Examples
from pairscan.lib.motifs.matrix import Matrix

# At this P-value of the held-out test, a motif counts as found.
FOUND = 0.01
_MAX_LOSS = 600  # a ratio must stay within a float


class Evaluation(NamedTuple):
    auc: float
    log_pvalue: float

    @property
    def is_motif(self) -> bool:
        return self.log_pvalue < math.log(FOUND)


def evaluate(matrix: Matrix, examples: Examples, members: Ints) -> Evaluation:
    scale = min(1, _MAX_LOSS / max(matrix.best - matrix.worst, 1))
    ratios = examples.best_ratios(-scale * matrix.losses(), members)
    # One word gives ratios that differ in their last bits, by strand. Those are ties.
    with np.errstate(divide="ignore"):
        return rank_test(np.log(ratios).round(9), examples.is_bound[members])


def rank_test(scores: Floats, is_bound: Flags) -> Evaluation:
    """The area under the ROC curve, and Mann and Whitney's test that it is above a half."""
    _, levels, ties = np.unique(scores, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[levels]
    bound, controls = int(is_bound.sum()), int((~is_bound).sum())
    excess = ranks[is_bound].sum() - bound * ranks.mean()
    spread = math.sqrt(bound * controls / (len(ranks) - 1) * ranks.var())
    return Evaluation(0.5 + excess / bound / controls, log_ndtr(-excess / spread) if spread else 0)
