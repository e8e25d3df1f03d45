"""What composition explains, so that repeats and ordinary coding DNA do not pass for homologs.

Scores are odds against uniform bases. The fair opponent is a mixture: uniform bases, the genome's
own Markov chain, and any chain of order 0, 1 or 2, each averaged over its parameters.
"""

import math

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome.alphabet import N, reverse_complement
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.jit import kernel

_ORDERS = 3
# Weight of the prior on each base: a large one would excuse a bias, a small one is never believed.
_PSEUDOCOUNT = 1.0
WORD = 6  # the genome's chain predicts the last base of such a word
UNIFORM_CHAIN = np.zeros(4**WORD)
MAX_CREDIT = math.log2(_ORDERS + 2)  # in bits, for a stretch that only uniform bases explain
# A small genome, or a file of little but one family, would teach the chain the homologs themselves.
_MIN_GENOME, _MAX_BITS_PER_BASE = 500_000, 0.12
_SAMPLES, _SAMPLE_SIZE = 1000, 2000


def genome_chain(genome: Genome) -> Floats:
    """For each word, the log-odds of its last base. Counted on both strands of even samples."""
    if genome.known_bases < _MIN_GENOME:
        return UNIFORM_CHAIN
    step = max(genome.size // _SAMPLES, _SAMPLE_SIZE)
    sample = np.concatenate(
        [genome.read(at, at + _SAMPLE_SIZE) for at in range(0, genome.size, step)]
    )
    words = np.lib.stride_tricks.sliding_window_view(
        np.append(sample, reverse_complement(sample)), WORD
    )
    codes = np.zeros(len(words), np.int16)
    for column in words.T:
        codes = 4 * codes + column
    counts = np.bincount(codes[words.max(axis=1) < N], minlength=4**WORD).reshape(-1, 4) + 10
    bits = np.log2(4 * counts / counts.sum(axis=1, keepdims=True))
    gain = float(np.average(bits, weights=counts))
    return np.asarray(bits.ravel() * _MAX_BITS_PER_BASE / max(gain, _MAX_BITS_PER_BASE))


@kernel
def composition_bits(bases: Bytes, starts: Ints, length: int, chain: Floats) -> Floats:
    """For each stretch, log2 of the mixture's odds against uniform bases."""
    logs = np.log2(np.arange(length + 1) + _PSEUDOCOUNT)
    total_logs = np.log2(np.arange(length + 1) / 4 + _PSEUDOCOUNT)
    result, bits = np.empty(len(starts)), np.zeros(_ORDERS + 2)
    counts = np.zeros((_ORDERS, 4 ** (_ORDERS - 1), 5), np.int64)
    for index, start in enumerate(starts):
        counts.fill(0)
        bits.fill(0.0)
        history = 0
        for base in bases[start : start + length]:
            if base == N:
                continue
            for order in range(_ORDERS):
                context = history & ((1 << 2 * order) - 1)
                bits[order] += (
                    logs[counts[order, context, base]] - total_logs[counts[order, context, N]]
                )
                counts[order, context, base] += 1
                counts[order, context, N] += 1
            history = (4 * history + base) & (4**WORD - 1)
            if counts[0, 0, N] >= WORD:
                bits[_ORDERS] += chain[history]
        result[index] = bits.max() + math.log2(np.exp2(bits - bits.max()).mean())
    return result
