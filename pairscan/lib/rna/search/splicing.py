"""Long insertions, such as introns: they are cut out, and the rest is aligned as usual."""

import math
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Ints
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.model import Model
from pairscan.lib.rna.search.strand import StrandSearch, Survivor
from pairscan.lib.rna.search.structure_filter import DRIFT, Strand

MIN_LONG_GAP, MAX_LONG_GAP = 10, 230
_SHARE_WITH_LONG_GAP = 0.25  # the prior, and so about the share that they add to chance hits
_MAX_SLIDE, _COARSE_STEP = 15, 3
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


def long_gap_cost(model: Model, position: int, length: int) -> float:
    """In bits. It favours the places that short gaps do. Each doubling of length is as likely."""
    place = model.insert_open[position] + math.log2(np.exp2(-model.insert_open).sum())
    size = math.log2(length * math.log(MAX_LONG_GAP / MIN_LONG_GAP))
    return float(place + size - math.log2(_SHARE_WITH_LONG_GAP))


class Spliced(NamedTuple):
    survivor: Survivor
    sources: Ints  # where each base of the survivor's strand came from
    cost: float


class _Locus:
    """The bases around one alignment, from which gaps can be cut."""

    def __init__(self, search: StrandSearch, model: Model, bases: Bytes, places: Ints) -> None:
        self._search, self._model, self._bases = search, model, bases
        first = int(np.argmax(places >= 0))
        self._low = int(places[first]) - first - _LEAD
        whole = np.arange(self._low, places.max() + 2 * len(places) + 4 * DRIFT)
        self._whole = np.clip(whole, 0, len(bases) - 1)

    def cost(self, gaps: list[Gap]) -> float:
        return sum(long_gap_cost(self._model, gap.position, gap.length) for gap in gaps)

    def without(self, gaps: list[Gap]) -> tuple[Strand, Ints]:
        kept = np.ones(len(self._whole), bool)
        for gap in gaps:
            kept[gap.start - self._low :][: gap.length] = False
        return Strand.of(self._bases[self._whole[kept]]), self._whole[kept]

    def slides(self, gaps: list[Gap], index: int, shifts: range) -> dict[Gap, float]:
        """The filter's score, less the costs, with one of the gaps at each of these shifts."""
        scores, (position, start, length) = {}, gaps[index]
        for shift in shifts:
            if 0 < position + shift < len(self._model.bases):
                own = [
                    *gaps[:index],
                    Gap(position + shift, start + shift, length),
                    *gaps[index + 1 :],
                ]
                score = self._search.best_near(self.without(own)[0], _LEAD)[0]
                scores[own[index]] = score - self.cost(own)
        return scores


def splice(
    search: StrandSearch, model: Model, bases: Bytes, places: Ints, floor: float
) -> Spliced | None:
    """Sequence alone places a gap only roughly, so each is slid to where the structure fits best.

    `bases` is one contig, with an N at each end. None if the filter does not reach `floor`.
    """
    gaps, locus, credit = long_insertions(places), _Locus(search, model, bases, places), 0.0
    for index in range(len(gaps)):
        tried = locus.slides(gaps, index, range(-_MAX_SLIDE, _MAX_SLIDE + 1, _COARSE_STEP))
        gaps[index] = max(tried, key=tried.__getitem__)
        if index == len(gaps) - 1 and tried[gaps[index]] < floor:
            return None
        tried |= locus.slides(gaps, index, range(1 - _COARSE_STEP, _COARSE_STEP))
        gaps[index] = max(tried, key=tried.__getitem__)
        # The gap may be in any of these places, so their odds add up.
        credit += math.log2(sum(2 ** (score - tried[gaps[index]]) for score in tried.values()))
    strand, sources = locus.without(gaps)
    survivor = search.survivor(strand, search.best_near(strand, _LEAD)[1])
    return survivor and Spliced(survivor, sources, locus.cost(gaps) - credit)
