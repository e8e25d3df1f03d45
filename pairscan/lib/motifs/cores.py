"""Cores: the most selective stretch of a motif, whose valid words stand in for whole words.

A site's core always passes, because a core word is scored as the best whole word that holds it.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Indexes
from pairscan.lib.motifs.matrix import TOLERANCE, Matrix
from pairscan.lib.motifs.site_chance import chance_within
from pairscan.lib.motifs.words import valid_words
from pairscan.lib.native.jit import kernel

CORE_LENGTH = 11
FLANK = 3  # the bases on each side of a core that are looked at before the whole word
_BINS, _UNITS = 64, 250


class Core(NamedTuple):
    offset: int
    pass_rate: float  # the estimated share of positions with a valid core


class CoreWords(NamedTuple):
    """The valid words of a core, and what its flanks must meet. Losses are in units of a byte."""

    words: Indexes  # in base 4, with the first base highest
    slacks: Bytes  # what the best whole word that holds each can lose, and still be a site
    flanks: Bytes  # [side, four bases]: the loss of a flank, with the core's outermost base


NO_WORDS = CoreWords(np.empty(0, np.int32), np.empty(0, np.uint8), np.empty((2, 0), np.uint8))


def best_core(matrix: Matrix, cutoff: float, pairs: Floats, length: int = CORE_LENGTH) -> Core:
    """The core that is met least often in text with these dinucleotide frequencies."""
    matrix = matrix.padded(length)
    shortfalls = matrix.best - matrix.behind - matrix.ahead
    return Core(*_rarest(matrix.losses(), shortfalls, matrix.best - cutoff, pairs, length - 1))


@kernel
def _rarest(
    losses: Floats, shortfalls: Floats, slack: float, pairs: Floats, columns: int
) -> tuple[int, float]:
    best, least = 0, np.inf
    for offset in range(len(losses) - columns + 1):
        core = losses[offset : offset + columns].copy()
        for base in range(4 if offset else 0):  # what a word must lose to reach the core
            for following in range(4):
                core[0, base, following] += shortfalls[offset, base]
        rate = chance_within(core, slack, pairs, _BINS)
        if rate < least:
            best, least = offset, rate
    return best, least


def core_words(matrix: Matrix, cutoff: float, offset: int) -> CoreWords:
    matrix = matrix.padded(CORE_LENGTH)
    batches = list(valid_words(matrix.part(offset, offset + CORE_LENGTH), cutoff))
    digits = 4 ** np.arange(CORE_LENGTH - 1, -1, -1)
    words = np.concatenate([words @ digits for words, _ in batches]).astype(np.int32)
    # Slack is rounded up and losses down, so that rounding cannot discard a site.
    scale = _UNITS / max(matrix.best - cutoff, TOLERANCE)
    slacks = np.floor(np.concatenate([scores - cutoff for _, scores in batches]) * scale) + 1
    none = np.zeros((FLANK, 4, 4))
    losses = np.concatenate([none, matrix.losses(offset), none])
    sides = [run_losses(losses[at:][:FLANK]) for at in (offset, offset + FLANK + CORE_LENGTH - 1)]
    flanks = np.minimum(np.reshape(sides, (2, -1)) * scale, 255)
    return CoreWords(words, slacks.astype(np.uint8), flanks.astype(np.uint8))


def run_losses(losses: Floats) -> Floats:
    """The sum of three columns, by their four bases. Any further axes are kept."""
    first, second, third = losses
    return np.asarray(first[:, :, None, None] + second[None, :, :, None] + third[None, None])
