"""Any counts, written in any layout, are read back the same."""

import numpy as np
import pytest

from making import document
from motif_samples import LAYOUTS, SITES, joined, turned, written
from pairscan.lib.motifs.motif_files import read_motifs


def random_counts(rng, length, letters=4):
    return [rng.multinomial(SITES, rng.dirichlet([0.5] * letters)).tolist() for _ in range(length)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout(layout):
    rng = np.random.default_rng(5)
    for _ in range(25):
        # At 4 and 16, the shape does not tell rows from columns.
        lengths = rng.choice([2, 3, 4, 4, 5, 9, 16, 16, 17, 20, 33], rng.integers(1, 4))
        motifs = {f"m{i}x": random_counts(rng, length) for i, length in enumerate(lengths)}
        found = read_motifs([document(written(layout, motifs))])
        assert [motif.id for motif in found] == list(motifs)
        for motif, counts in zip(found, motifs.values(), strict=True):
            assert motif.counts.by_position == pytest.approx(np.array(counts))


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("length", [4, 5, 16])
@pytest.mark.parametrize(
    ("name", "letters"),
    [("ZIP_MOUSE.H11MO.1.C", 4), ("ZIP.H13CORE.0.PS.A", 4), ("ZIP_HUMAN.H11DI.0.B", 16)],
)
def test_hocomoco_lies_either_way(name, letters, length, turn):
    counts = random_counts(np.random.default_rng(length), length, letters)
    [motif] = read_motifs([document(f">{name}\n{joined(turn(counts))}")])
    assert (motif.id, motif.name) == (name, "ZIP")
    assert motif.counts.by_position.tolist() == counts
