import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from making import TRNA, TRNA_STRUCTURE, random_rna, rna_of
from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.align.aligner import Aligner, band_around, whole_band
from pairscan.lib.rna.align.decomposition import edges_of, width
from pairscan.lib.rna.align.model import build_model
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import REACHES, check_length, prepare_query
from pairscan.lib.rna.align.reference import alignment_score, all_mappings
from pairscan.lib.rna.align.scoring import default_scoring
from pairscan.lib.rna.align.waves import decompose
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.structure import nested_part

KINDS = ["nested", "crossing", "multiple"]


def random_model(rng, rna):
    """Every entry gets its own value, so that a slip of one index cannot go unseen."""
    model = build_model(rna, default_scoring())
    costs = {name: rng.uniform(0, 4, value.shape) for name, value in model._asdict().items()}
    scores = {name: rng.normal(0.5, 2, costs[name].shape) for name in ("bases", "arc_bonus")}
    return model._replace(**costs | scores | {"arcs": model.arcs})


def assert_equals_brute_force(rna, model, target, band, local):
    def in_band(mapping):
        matched = [i for i, position in enumerate(mapping) if position >= 0]
        used = np.maximum.accumulate(np.array(mapping) + 1)
        inside = (band.low <= used) & (used <= band.high)
        return inside[matched[0] : matched[-1] + 1].all() if local else inside.all()

    possible = filter(in_band, all_mappings(len(rna), len(target), local=local))
    scores = sorted(
        (alignment_score(model, target, m, local=local) for m in possible), reverse=True
    )
    aligner = Aligner(
        model, decompose(len(rna), rna.arcs), (band.high - band.low).max() + 1, local=local
    )
    found = list(itertools.islice(aligner.mappings(target, band), 25))
    assert len(set(map(tuple, found))) == len(found)
    assert [alignment_score(model, target, m, local=local) for m in found] == pytest.approx(
        scores[:25], abs=1e-3
    )
    total = math.log2(np.exp2(scores).sum()) if scores else -math.inf
    assert aligner.summed_score(target, band) == pytest.approx(total, abs=1e-3)


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(12))
def test_best_next_best_and_sum_equal_brute_force(seed, kind, local):
    rng = np.random.default_rng(seed)
    rna = random_rna(rng, rng.integers(4, 8), kind)
    target = rng.integers(0, 5, rng.integers(1, 9), np.uint8)
    assert_equals_brute_force(
        rna, random_model(rng, rna), target, whole_band(len(rna), len(target)), local
    )


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_a_band_gives_brute_force_within_it(seed, kind, local):
    rng = np.random.default_rng(seed)
    rna, target = random_rna(rng, 6, kind), rng.integers(0, 4, 9, np.uint8)
    band = band_around(np.sort(rng.integers(0, 10, 6)), 1, 9)
    assert_equals_brute_force(rna, random_model(rng, rna), target, band, local)


@pytest.mark.parametrize("kind", KINDS)
def test_the_normaliser_sums_over_all_alignments_to_unknown_bases(kind):
    rna = random_rna(np.random.default_rng(1), 4, kind)
    costs = {
        name: 7 if "insert_ext" in name else cost for name, cost in default_scoring().costs.items()
    }
    model = build_model(rna, replace(default_scoring(), costs=costs))
    unknown = np.full(9, 4, np.uint8)
    from_first_base = (m for m in all_mappings(4, 9, local=True) if 0 in m)
    total = sum(
        2 ** alignment_score(model, unknown, mapping, local=True) for mapping in from_first_base
    )
    assert Normaliser(decompose(4, rna.arcs), rna.arcs).bits(model) == pytest.approx(
        math.log2(total), abs=1e-4
    )


def assert_valid_decomposition(length, arcs):
    bags = decompose(length, arcs)
    members = {bag.position: bag.separator | {bag.position} for bag in bags}
    parents = {child: bag.position for bag in bags for child in bag.children}
    assert sorted(bag.position for bag in bags) == list(range(length))
    assert sorted(parents) == sorted(bag.position for bag in bags[:-1])
    edges = edges_of(length, arcs)
    assert sorted(edge for bag in bags for edge in bag.edges) == list(range(len(edges)))
    assert all(set(edges[edge]) <= members[bag.position] for bag in bags for edge in bag.edges)
    # A position's bags are connected: going up from any of them, it stays until its own bag.
    assert all(bag.separator <= members[parents[bag.position]] for bag in bags[:-1])
    assert not bags[-1].separator
    return bags


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_decompositions_are_valid(seed, kind):
    rna = random_rna(np.random.default_rng(seed), 40, kind)
    bags = assert_valid_decomposition(len(rna), rna.arcs)
    assert kind != "nested" or width(bags) == 2


def test_decompositions_of_real_structures_are_valid(data):
    paths = sorted([*(data / "rna/families").iterdir(), *(data / "rna/formats").iterdir()])
    rnas = read_structures(map(Document.at, paths))
    assert len(rnas) > 88
    for rna in rnas:
        assert_valid_decomposition(len(rna), rna.arcs)


@pytest.mark.parametrize(
    ("structure", "usual_power", "costlier_bags"),
    [
        ("..((((..(((....))).))))..", 2, 0),
        ("((((..(((...)))..(((....)))..((...))..))))", 2, 2),
        ("..((((((...[[[[[..))))))....]]]]]..", 3, 0),
    ],
)
def test_smoothing_gives_the_published_costs(structure, usual_power, costlier_bags):
    """Quadratic if nested, with a cubic bag for each further branch; cubic for an H-type knot."""
    rna = rna_of("A" * len(structure), structure)
    powers = [bag.power for bag in decompose(len(rna), rna.arcs)]
    assert usual_power in powers
    assert [power for power in powers if power > usual_power] == [usual_power + 1] * costlier_bags


def test_over_budget_the_band_narrows_first_and_then_arcs_are_left_out(caplog):
    rna = rna_of(TRNA, TRNA_STRUCTURE)
    roomy, tight, starved = (
        prepare_query(rna, default_scoring(), cells_per_base=n) for n in (10**6, 1500, 120)
    )
    assert (roomy.reach, roomy.left_out) == (REACHES[0], [])
    assert (tight.reach < REACHES[0], tight.left_out) == (True, [])
    assert starved.left_out == [(18, 55)]
    assert "left out: 19-56" in caplog.text


def test_a_hopeless_tangle_keeps_its_nested_part_and_more():
    rna = random_rna(np.random.default_rng(0), 80, "multiple")
    query = prepare_query(rna, default_scoring())
    assert set(nested_part(rna.arcs)) < set(map(tuple, query.model.arcs.tolist())) < set(rna.arcs)


def test_a_query_that_is_too_long_is_told_the_limit():
    with pytest.raises(InputError, match=r"4001 bases.*4000\. Give its domains"):
        check_length(rna_of("A" * 4001, "." * 4001))
