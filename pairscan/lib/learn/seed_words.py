"""Words that more bound sequences have than controls, from which a search for a motif starts."""

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.learn.examples import Examples
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.similarity import MotifSimilarity
from pairscan.lib.native.jit import kernel

# The positions that a word fixes: unbroken ones, and the two half-sites of a dimer.
_SHAPES = [
    *(np.arange(length) for length in (5, 6, 7, 8)),
    *(np.r_[0:3, 3 + gap : 6 + gap] for gap in range(1, 13)),
]
_WORDS_PER_SHAPE = 20
_ALIKE = 0.65


def seed_words(examples: Examples, members: Ints, most: int, longest: int) -> list[Floats]:
    """The best that are unlike one another, each as base frequencies."""
    bound = int(examples.is_bound[members].sum())
    share, ranked = bound / len(members), []
    for shape in (own for own in _SHAPES if own[-1] < longest):
        in_controls, in_bound = holders(examples, members, shape)
        total = in_bound + in_controls
        spread = np.sqrt((total + 1) * share * (1 - share) * (1.01 - total / len(members)))
        excess = (in_bound - share * total) / spread
        for word in np.argsort(-excess, kind="stable")[:_WORDS_PER_SHAPE]:
            shares = np.full((shape[-1] + 1, 4), 0.25)
            shares[shape] = np.eye(4)[word // 4 ** np.arange(len(shape))[::-1] % 4]
            ranked.append((excess[word], shares))
    words = [shares for _, shares in sorted(ranked, key=lambda pair: -pair[0])]
    similarity = MotifSimilarity([Matrix.from_bases(np.log(own + 1e-3)) for own in words])
    chosen: list[Floats] = []
    free = np.ones(len(words), bool)
    while free.any() and len(chosen) < most:
        chosen.append(words[best := int(free.argmax())])
        free &= similarity.similarities(best) < _ALIKE
    return chosen


@kernel
def holders(examples: Examples, members: Ints, shape: Ints) -> Ints:
    """[is bound, word]: the sequences that have each word."""
    counts, last = np.zeros((2, 4 ** len(shape)), np.int64), np.full(4 ** len(shape), -1)
    for member in members:
        text = examples.bases[examples.edges[member] : examples.edges[member + 1]]
        size = max(len(text) - shape[-1], 0)
        words, seen = np.zeros(size, np.int32), np.zeros(size, np.uint8)
        for offset in shape:
            shifted = text[offset:]
            for at in range(size):
                words[at] = 4 * words[at] + (shifted[at] & 3)
                seen[at] |= shifted[at]
        for at, word in enumerate(words):
            if seen[at] < N and last[word] != member:
                last[word] = member
                counts[int(examples.is_bound[member]), word] += 1
    return counts
