"""Long insertions, such as introns: they are cut out, and the rest is aligned as usual."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.nodes import UNITS_PER_BIT, Nodes, build_nodes
from pairscan.lib.rna.search.strand import StrandSearch, Survivor
from pairscan.lib.rna.search.structure_filter import DRIFT, Strand, Tables, run_structure_filter

MIN_LONG_GAP, MAX_LONG_GAP = 10, 230
_SHARE_WITH_LONG_GAP = 0.25  # the prior, and so about the share that they add to chance hits
_TYPICAL_GAP, _MAX_GAPS = 30, 3
_MAX_SLIDE, _STEP, _MAX_GROWTH = 15, 3, 10
_USUAL_MARGIN = 4  # bits
_SLACK = 10  # bits that a gap of only roughly the right length may cost
_WIDE_LANES = 7 * LANES
_LEAD = LANES + DRIFT  # the bases that the filter reads before a start


class Gap(NamedTuple):
    position: int  # of the query, before which it lies
    start: int  # on the strand
    length: int


def long_insertions(places: Ints) -> list[Gap]:
    matched = np.flatnonzero(places >= 0)
    lengths = np.diff(places[matched] - matched)
    return [
        Gap(int(matched[i] + 1), int(places[matched[i]] + 1), int(lengths[i]))
        for i in np.flatnonzero(lengths >= MIN_LONG_GAP)
    ]


def unbroken_runs(places: Ints) -> list[Ints]:
    """The alignment cut at its long gaps. Each run has -1 outside itself."""
    matched = np.flatnonzero(places >= 0)
    breaks = np.flatnonzero(np.abs(np.diff(places[matched] - matched)) >= MIN_LONG_GAP) + 1
    positions = np.arange(len(places))
    return [
        np.where((own[0] <= positions) & (positions <= own[-1]), places, -1)
        for own in np.split(matched, breaks)
    ]


def long_gap_cost(query: Query, position: int, length: int) -> float:
    """In bits. It favours the places that short gaps do. Each doubling of length is as likely."""
    # Not a profile's own costs: where its members have short gaps says little about introns.
    opening = query.single.insert_open
    place = opening[position] + math.log2(np.exp2(-opening).sum())
    size = math.log2(length * math.log(MAX_LONG_GAP / MIN_LONG_GAP))
    return float(place + size - math.log2(_SHARE_WITH_LONG_GAP))


class Spliced(NamedTuple):
    survivor: Survivor
    sources: Ints  # where each base of the survivor's strand came from
    cost: float


class Splicer:
    """Each thread needs its own. `bases` is always one contig, with an N at each end."""

    def __init__(self, search: StrandSearch, query: Query, floor: float) -> None:
        self._search, self._query, self._floor = search, query, floor
        self._model, self._length = query.model, len(query.rna)

    def _is_usual(self, position: int, length: int, reach: int) -> bool:
        """Whether the model itself expects such an insertion, as a family does its variable arm."""
        near = slice(max(position - reach, 0), position + reach + 1)
        costs = self._model.insert_open[near] + (length - 1) * self._model.insert_extend[near]
        return bool(costs.min() < long_gap_cost(self._query, position, length) - _USUAL_MARGIN)

    @cached_property
    def _wide(self) -> tuple[Tables, Nodes]:
        """The structure filter, with a flat cost for any insertion at every few positions."""
        opening, extending = self._model.insert_open.copy(), self._model.insert_extend.copy()
        for position in range(_STEP, self._length - 1, _STEP):
            if not self._is_usual(position, MIN_LONG_GAP, reach=0):
                opening[position] = long_gap_cost(self._query, position, _TYPICAL_GAP)
                extending[position] = 0
        model = self._model._replace(insert_open=opening, insert_extend=extending)
        nodes = build_nodes(model, MAX_LONG_GAP)
        return Tables.for_nodes(nodes, _WIDE_LANES, keep_all=False), nodes

    def bridged(self, bases: Bytes, places: Ints) -> Iterator[Spliced]:
        """For an alignment that lacks an end of the query: seek that end beyond an insertion."""
        tables, nodes = self._wide
        # The longest stretch with no long gap is the part to trust.
        core = max((np.flatnonzero(own >= 0) for own in unbroken_runs(places)), key=len)
        diagonal = int(np.median(places[core] - core))
        sides = (core[0], _WIDE_LANES - 2 * DRIFT), (self._length - 1 - core[-1], 3 * DRIFT // 2)
        for missing, lead in sides:
            if missing < MIN_LONG_GAP:
                continue
            read = np.arange(tables.width + self._length + tables.guard + LANES) + diagonal - lead
            strand = Strand.of(bases.take(read, mode="clip"))
            run_structure_filter(tables, nodes, strand, 0, np.empty(0, np.int16), True)
            scores = tables.of_root(nodes)[:, DRIFT : lead + DRIFT // 2]
            row, lane = divmod(int(scores.argmax()), scores.shape[1])
            start, length = diagonal - lead + DRIFT + lane, row + int(nodes.min_stretch[-1])
            if length >= MIN_LONG_GAP and scores.max() >= self._floor * UNITS_PER_BIT:
                gaps = [Gap(middle := self._length // 2, start + middle, length)]
                yield from self._placed(bases, start, gaps, middle)

    def chained(self, bases: Bytes, places: Ints) -> Iterator[Spliced]:
        """For an alignment that has long insertions, placed by sequence alone."""
        gaps = [
            g for g in long_insertions(places) if not self._is_usual(g.position, g.length, _STEP)
        ]
        if 0 < len(gaps) <= _MAX_GAPS:
            first = int(np.argmax(places >= 0))
            yield from self._placed(bases, int(places[first]) - first, gaps, _MAX_SLIDE)

    def _placed(self, bases: Bytes, start: int, gaps: list[Gap], slide: int) -> Iterator[Spliced]:
        """Move and resize each gap to where the structure fits best."""
        size = _LEAD + sum(gap.length for gap in gaps) + 2 * self._length + 4 * DRIFT
        whole = np.clip(np.arange(size) + start - _LEAD, 0, len(bases) - 1)

        def without(own: list[Gap]) -> Ints:
            kept = np.ones(size, bool)
            for gap in own:
                kept[gap.start - start + _LEAD :][: gap.length] = False
            return whole[kept]

        def best_of(index: int, changes: Iterable[tuple[int, int]]) -> Floats:
            """Take the best of these shifts and growths, and give the scores of them all."""
            scores, (position, at, length) = {}, gaps[index]
            for shift, growth in changes:
                gap = Gap(position + shift, at + shift, length + growth)
                if 0 < gap.position < self._length and gap.length >= MIN_LONG_GAP:
                    own = [*gaps[:index], gap, *gaps[index + 1 :]]
                    score = self._search.best_near(Strand.of(bases[without(own)]), _LEAD)[0]
                    scores[gap] = score - self._cost(own)
            gaps[index] = max(scores, key=scores.__getitem__)
            return np.array(list(scores.values()))

        for index in range(len(gaps)):
            coarse = best_of(index, ((n, 0) for n in range(-slide + slide % _STEP, slide, _STEP)))
        if coarse.max() < self._floor - _SLACK * (slide > _MAX_SLIDE):
            return
        credit = 0.0
        for index in range(len(gaps)):
            best_of(index, ((0, n) for n in range(-2 * _MAX_GROWTH, _MAX_GROWTH + 1)))
            fine = best_of(index, ((n, 0) for n in range(-2 * _STEP, 2 * _STEP + 1)))
            # The gap may be in any of these places, so their odds add up.
            credit += float(np.logaddexp2.reduce(fine) - fine.max())
        strand = Strand.of(bases[sources := without(gaps)])
        if survivor := self._search.survivor(strand, self._search.best_near(strand, _LEAD)[1]):
            yield Spliced(survivor, sources, self._cost(gaps) - credit)

    def _cost(self, gaps: list[Gap]) -> float:
        return sum(long_gap_cost(self._query, gap.position, gap.length) for gap in gaps)
