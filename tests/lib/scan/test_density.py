from dataclasses import astuple

import numpy as np
import pytest

from making import consensus_text, document
from pairscan.lib.motifs.motif_files import read_motifs
from pairscan.lib.motifs.plan import Threshold, make_plan
from pairscan.lib.scan.density import SiteCounter
from pairscan.lib.scan.patterns import PATTERN_BITS, SITE


@pytest.mark.parametrize(("count", "spread"), [(2, 10**6), (5, 10**6), (5, 300)])
def test_density_counts_what_a_histogram_does(count, spread):
    rng = np.random.default_rng(2)
    motifs = read_motifs([document("".join(consensus_text(f"m{i}", "ACGT") for i in range(count)))])
    plans = [make_plan(motif, Threshold("ratio", 1)) for motif in motifs]
    positions, patterns = np.sort(rng.integers(0, spread, 999)), rng.integers(0, 2 * count, 999)
    sites, counters = np.zeros(999, SITE), [SiteCounter(plans, 10**6) for _ in range(2)]
    sites["key"] = positions << PATTERN_BITS | patterns
    for counter, half in zip(counters, np.array_split(sites, 2), strict=True):
        assert len(list(counter.counting(np.array_split(half, 9)))) == 9
    size, by_bin, by_motif = astuple(counters[0].density() + counters[1].density())
    edges = [0, 1, 2] if count == 2 else [0, count], size * np.arange(by_bin.shape[1] + 1)
    assert (by_bin == np.histogram2d(patterns // 2, positions, edges)[0]).all()
    assert by_motif.tolist() == np.bincount(patterns // 2).tolist()
