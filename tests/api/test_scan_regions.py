import numpy as np
import pytest

import pairscan
from making import consensus_text, random_dna


@pytest.fixture
def motifs(tmp_path):
    words = {"a": "ACG", "b": "GATTACA", "c": "TTGACAGCTAGCTCAGTCCTAGG"}
    (path := tmp_path / "m.txt").write_text("".join(map(consensus_text, words, words.values())))
    return path


@pytest.mark.parametrize("seed", range(8))
def test_the_sites_are_those_of_the_genome_that_one_region_holds(tmp_path, motifs, seed):
    rng = np.random.default_rng(seed)
    genome = {f"c{n}": random_dna(rng, n) + "NN" + random_dna(rng, 9) for n in (40, 3000, 700)}
    regions = []
    for name in rng.choice(list(genome), 60):
        start = int(rng.integers(0, len(genome[name])))
        end = start + int(rng.choice([1, 3, 25, 200]))
        regions += [(name, start, end), (name, end, end + 9)][: 1 + (end < len(genome[name]))]
    (bed := tmp_path / "r.bed").write_text("".join("{}\t{}\t{}\n".format(*r) for r in regions))
    whole = pairscan.scan(motifs, genome, ratio=0.35)
    held = [
        any(
            site.chrom == c and start <= site.start and site.end <= end for c, start, end in regions
        )
        for site in whole.itertuples()
    ]
    assert 100 < sum(held) < len(whole)
    found = pairscan.scan(motifs, genome, ratio=0.35, regions=bed, threads=2)
    assert found.equals(whole[held].reset_index(drop=True))


@pytest.mark.parametrize(
    ("rows", "message"), [("a\t3\t4\n", "not summits"), ("other\t0\t9\n", "r.bed")]
)
def test_regions_that_can_hold_no_site_are_refused(tmp_path, motifs, rows, message):
    (tmp_path / "r.bed").write_text(rows)
    with pytest.raises(pairscan.InputError, match=message):
        pairscan.scan(motifs, {"a": "ACGTACGTACGT"}, regions=tmp_path / "r.bed")
