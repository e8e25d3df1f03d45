"""Searching again with a profile of the hits so far, until nothing new is found."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align.members import Members
from pairscan.lib.rna.align.query import Query, with_members
from pairscan.lib.rna.search.composition import UNIFORM_CHAIN, composition_bits
from pairscan.lib.rna.search.hits import MAX_EVALUE, Hit, Loci, final_hits
from pairscan.lib.rna.structure import kept_arcs

log = logging.getLogger(__name__)

CONFIDENT = 1e-3
_MAX_JOINING = 200
_MIN_COVERED, _MIN_PAIRS_KEPT = 0.5, 0.5
_MAX_BIAS_PER_BASE = 0.35  # in bits; a stretch that composition explains better is a simple repeat
_FLOOD, _FLOOD_FOLD = 300, 10


def merged(
    earlier: Sequence[Hit],
    found: Iterable[Hit],
    searched: Sequence[Query],
    round_: int,
    circles: Mapping[int, int],
) -> list[Hit]:
    """The hits so far. A locus has its latest alignment, and its E-value of each round."""
    before, now, hits = Loci(circles), Loci(circles), []
    for hit in earlier:
        before.add(hit)
    for hit in final_hits(found, MAX_EVALUE, circles):
        past = min((own.history for own in before.same_as(hit)), key=min, default=())
        history = *past, *[np.inf] * (round_ - 1 - len(past)), hit.evalue
        hits.append(replace(hit, history=history))
        now.add(hit)
    names = {query.rna.name for query in searched}
    return hits + [
        hit
        for hit in earlier
        if hit.query not in names or (hit.evalue <= CONFIDENT and not any(now.same_as(hit)))
    ]


def next_queries(searched: Sequence[Query], hits: Sequence[Hit], round_: int) -> list[Query]:
    """Those that gained a hit to learn from in this round, each with its new profile."""
    by_query: dict[str, list[Hit]] = {}
    for hit in sorted((hit for hit in hits if hit.evalue <= CONFIDENT), key=lambda hit: hit.evalue):
        by_query.setdefault(hit.query, []).append(hit)
    queries = []
    for query in searched:
        name, confident = query.rna.name, by_query.get(query.rna.name, [])
        new = [
            h
            for h in confident
            if len(h.history) == round_ and min(h.history[:-1], default=1) > CONFIDENT
        ]
        if round_ > 1 and len(new) > max(_FLOOD, _FLOOD_FOLD * (len(confident) - len(new))):
            message = "%s: round %d added %d hits, which may be a repeat family, so it is the last"
            log.warning(message, name, round_, len(new))
            continue
        joining = {hit.bases.tobytes(): hit for hit in reversed(confident) if _may_join(query, hit)}
        log.info(
            "%s: round %d found %d new hits; %d may join", name, round_, len(new), len(joining)
        )
        if any(hit.bases.tobytes() in joining for hit in new):
            best = sorted(joining.values(), key=lambda hit: (hit.evalue, hit.bases.tobytes()))
            rows = [(hit.bases, hit.mapping) for hit in best[:_MAX_JOINING]]
            queries.append(with_members(query, Members.of_alignments(rows)))
    return queries


def _may_join(query: Query, hit: Hit) -> bool:
    """Against drift: it must have most of the query, its structure, and some of its sequence."""
    places, rna = np.array(hit.mapping), query.rna
    letters = hit.bases[places[places >= 0]]
    covered = [arc for arc in rna.arcs if places[list(arc)].min() >= 0]
    bias = composition_bits(letters, np.zeros(1, np.int64), len(letters), UNIFORM_CHAIN)[0]
    own = composition_bits(rna.bases, np.zeros(1, np.int64), len(rna), UNIFORM_CHAIN)[0] / len(rna)
    return bool(
        np.sum(letters < N) >= _MIN_COVERED * len(rna)
        and len(kept_arcs(rna, hit.bases.tolist(), hit.mapping)) >= _MIN_PAIRS_KEPT * len(covered)
        and bias <= (_MAX_BIAS_PER_BASE + max(own, 0)) * len(letters)
        and query.single.bases[places >= 0, letters].sum() > -0.1 * len(letters)
    )
