import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from making import random_dna
from pairscan.lib.genome.alphabet import decode, encode
from pairscan.lib.genome.shuffles import shuffled


def pairs(dna):
    return Counter(itertools.pairwise(dna))


@pytest.mark.parametrize("seed", range(20))
def test_dinucleotides_and_gaps_are_kept(seed):
    rng = np.random.default_rng(seed)
    dna = random_dna(rng, rng.integers(1, 200), rng.dirichlet([1, 1, 1, 1, 0.1]))
    again = decode(shuffled(encode(dna), rng))
    assert [pairs(part) for part in again.split("N")] == [pairs(part) for part in dna.split("N")]


@pytest.mark.parametrize("dna", ["ACAGATCA", "AACCAGCA", "CGTGCGGT"])
def test_every_sequence_with_those_dinucleotides_is_as_likely(dna):
    words = ("".join(word) for word in itertools.permutations(dna))
    possible = {word for word in words if pairs(word) == pairs(dna) and word[0] == dna[0]}
    rng = np.random.default_rng(1)
    seen = Counter(decode(shuffled(encode(dna), rng)) for _ in range(2000))
    assert len(possible) > 3 and seen.keys() == possible
    assert stats.chisquare(list(seen.values())).pvalue > 0.001
