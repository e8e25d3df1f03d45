import numpy as np
import pytest

from pairscan.lib.rna.search.hits import Hit, final_hits


def hit_at(start, strand, score):
    return Hit("q", 0, start, start + 80, strand, score, 2.0**-score, np.zeros(80, np.uint8), [])


@pytest.mark.parametrize(
    ("strand", "less", "stays"), [("+", 0.1, False), ("-", 4.9, True), ("-", 5.1, False)]
)
def test_a_weaker_hit_at_one_locus_stays_only_if_the_strand_is_in_doubt(strand, less, stays):
    best, weaker = hit_at(100, "+", 30), hit_at(105, strand, 30 - less)
    assert final_hits([weaker, best], 1) == ([best, weaker] if stays else [best])


def test_separate_hits_are_listed_unchanged_up_to_the_evalue():
    hits = [hit_at(100 * score, "+", score) for score in range(1, 9)]
    listed = [(hit.start, hit.evalue) for hit in final_hits(hits, 1 / 64)]
    assert listed == [(800, 1 / 256), (700, 1 / 128), (600, 1 / 64)]
