import itertools

import numpy as np
import pytest

from making import rna_of
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import prepare_query
from pairscan.lib.rna.align.scoring import default_scoring
from pairscan.lib.rna.search.decoys import draw_decoys, tilted

COMPOSITION = np.array([0.35, 0.15, 0.2, 0.3])


@pytest.fixture(scope="module")
def query():
    return prepare_query(rna_of("GAGAAAUC", "((....))"), default_scoring())


def odds_of(model, words):
    """Of each word, aligned without a gap."""
    bits = model.bases[np.arange(words.shape[1]), words].sum(axis=1)
    for (left, right), bonus in zip(model.arcs, model.arc_bonus, strict=True):
        bits += bonus[words[:, left], words[:, right]]
    return 2**bits


@pytest.mark.parametrize("strength", [0.25, 0.6, 1])
def test_tilted_odds_average_one_over_all_words(query, strength):
    words = np.array(list(itertools.product(range(4), repeat=len(query.rna))))
    odds = odds_of(tilted(query.model, strength, COMPOSITION), words)
    assert odds @ COMPOSITION[words].prod(axis=1) == pytest.approx(1)


def test_weighed_decoys_have_the_untilted_frequencies(query):
    # A stronger tilt leaves too few of the disfavoured pairs to count.
    model = tilted(query.model, 0.25, COMPOSITION)
    normaliser = Normaliser(query.bags, model.arcs.tolist())
    bases, used = draw_decoys(model, normaliser, COMPOSITION, 80_000, np.random.default_rng(1))
    matched = (np.diff(used) == 1).all(axis=1) & (used >= 0).all(axis=1)
    words = bases[used[matched] - 1]
    weights = 1 / odds_of(model, words) / len(words)
    for left, right in [*model.arcs, (2, 3)]:
        pairs = np.bincount(4 * words[:, left] + words[:, right], weights)
        assert pairs == pytest.approx(np.outer(COMPOSITION, COMPOSITION).ravel(), rel=0.2)
