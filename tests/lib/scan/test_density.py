from dataclasses import astuple

import numpy as np

from making import consensus_text, document
from pairscan.lib.motifs.motif_files import read_motifs
from pairscan.lib.motifs.plan import Threshold, make_plan
from pairscan.lib.scan.density import SiteCounter
from pairscan.lib.scan.patterns import PATTERN_BITS, SITE


def test_density_counts_what_a_histogram_does():
    rng = np.random.default_rng(2)
    motifs = read_motifs([document(consensus_text("a", "ACGT") + consensus_text("b", "GGCC"))])
    density, sites = (
        SiteCounter([make_plan(m, Threshold("ratio", 1)) for m in motifs], 10**6),
        np.zeros(999, SITE),
    )
    positions, patterns = rng.integers(0, 10**6, 999), rng.integers(0, 4, 999)
    sites["key"] = positions << PATTERN_BITS | patterns
    assert len(list(density.counting(np.array_split(sites, 3)))) == 3
    size, by_bin, by_motif = astuple(density.density())
    edges = [0, 1, 2], size * np.arange(by_bin.shape[1] + 1)
    assert (by_bin == np.histogram2d(patterns // 2, positions, edges)[0]).all()
    assert by_motif.tolist() == np.bincount(patterns // 2).tolist()
