"""E-values: how often random sequence with the genome's words and GC content gets each score.

Common scores are counted directly. Those that matter arise once in a billion bases, and the tail
steepens on the way there, so they are measured by importance sampling: decoys go through the
search's own stages, and each counts for the chance of meeting it untilted.
"""

import bisect
import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.composition import UNIFORM_CHAIN
from pairscan.lib.rna.search.decoys import draw_decoys, tilted
from pairscan.lib.rna.search.random_dna import random_like
from pairscan.lib.rna.search.seeds import Seeder
from pairscan.lib.rna.search.settings import SearchSettings
from pairscan.lib.rna.search.strand import StrandSearch, margin_for
from pairscan.lib.rna.search.structure_filter import Strand
from pairscan.lib.rna.search.survey import Survey, survey_of

log = logging.getLogger(__name__)
TailPoint = tuple[float, float]  # a score, and the log of the rate at which chance reaches it

# How rarely random sequence passes the filter, and fast mode's sequence stage.
BASES_PER_SURVIVOR, BASES_PER_SEED = 20_000, 4000
_RANDOM_BASES, _PLAIN_BASES, _COUNTED = 720_000, 240_000, 80
_DECOYS_PER_BATCH = 25
_DECOYS_WANTED = {"sensitive": 200, "fast": 60}
# Decoys of a long query stray from the band; below this share, their weights cannot be trusted.
_MIN_USABLE = 0.25
# Decoys are aimed this many bits above the filter's floor: a little under E = 0.01 in a bacterium.
_AIM = 9
_STRENGTHS = np.linspace(0.25, 1, 16).tolist()
# The tail of a likelihood ratio no more than halves with each bit, below the scores of homologs.
_STEEPEST = math.log(2)
_FAR = 1e5
# In random sequence, a piece reaches s bits at under 2 ** -s per base, and a truncated hit at about
# seven times that per end. The penalties keep each kind to half of the E-value or less.
_PIECE_PENALTY, _END_PENALTY, _MIN_END_RATE = 1, 14, 1 / 250


@dataclass(frozen=True, kw_only=True)
class Calibration:
    chain: Floats  # the genome's, which scores are corrected by
    scores: Floats  # rising
    log_rates: Floats  # chance hits that reach each score, for each base of one strand
    ends_per_base: float = 0
    is_fast: bool = False
    seed_floor: int = 1  # of the sequence filter, for the structure filter in fast mode
    chain_floor: int = 1  # and for chaining
    filter_floor: float = 0

    def _curve(self) -> tuple[Floats, Floats]:
        """With the last slope continued far enough either way to hold any score."""
        slope = (self.log_rates[-2] - self.log_rates[-1]) / (self.scores[-1] - self.scores[-2])
        scores = np.r_[self.scores[0] - _FAR, self.scores, self.scores[-1] + _FAR]
        ends = self.log_rates[[0, -1]] + slope * np.array([_FAR, -_FAR])
        return scores, np.r_[ends[0], self.log_rates, ends[1]]

    def evalue(self, score: float, bases: int) -> float:
        """The chance hits at least this good on both strands of `bases` bases."""
        # A likelihood ratio reaches s bits with a chance of at most 2 ** -s.
        return 2 * bases * math.exp(min(np.interp(score, *self._curve()), -score * _STEEPEST, 0))

    def score_at(self, log_rate: float) -> float:
        scores, log_rates = self._curve()
        return float(min(np.interp(-log_rate, -log_rates, scores), -log_rate / _STEEPEST))

    def score_of_a_piece(self, bits: float) -> float:
        return self.score_at((_PIECE_PENALTY - bits) * _STEEPEST)

    def score_at_an_end(self, bits: float) -> float:
        rate = max(self.ends_per_base * _END_PENALTY, _MIN_END_RATE)
        return min(bits, self.score_at(math.log(rate) - bits * _STEEPEST))


def calibrate_all(
    queries: Sequence[Query], genome: Genome, settings: SearchSettings, threads: int
) -> list[Calibration]:
    if not queries:
        return []
    null, calibrations = Null.like(survey_of(genome), settings.seed), []
    progress = Progress("Calibrating", len(queries), "queries")
    for calibration in ordered_map(lambda own: calibrate(own, null, settings), queries, threads):
        calibrations.append(calibration)
        progress.advance(1)
    return calibrations


class Null(NamedTuple):
    """The random sequence that all queries are measured on."""

    survey: Survey
    bases: Bytes  # with the genome's words
    plain: Bytes  # with its GC contents alone, as decoys have

    @classmethod
    def like(cls, survey: Survey, seed: int) -> "Null":
        rng = np.random.default_rng([seed, 0])
        bases = random_like(survey.chain, survey.compositions, _RANDOM_BASES, rng)
        plain = random_like(UNIFORM_CHAIN, survey.compositions, _PLAIN_BASES, rng)
        return cls(survey, bases, plain)


def _padded(query: Query, bases: Bytes) -> tuple[Strand, Chunk]:
    margin = margin_for(query)
    return Strand.of(np.pad(bases, margin, "wrap")), Chunk(margin, margin + len(bases))


def calibrate(query: Query, null: Null, settings: SearchSettings) -> Calibration:
    """Fast mode gets the full search's E-values, which are a little high for it."""
    strand, span = _padded(query, null.bases)
    seeds = np.sort(
        Seeder(query.model, query.rna.bases).similar(strand.bases, strand.fourfold, span, 0)[1]
    )
    is_fast = settings.mode == "fast"
    # Chaining takes time with the square of the query's length, and the filters do not.
    rarity = BASES_PER_SEED * (1 + 3 * is_fast) * max(1, len(query.rna) // 200)
    seed_floor, chain_floor = (
        int(seeds[-1 - min(span.size // own, len(seeds) - 1)]) + 1 if len(seeds) else 1
        for own in (BASES_PER_SEED, rarity)
    )
    bound = Calibration(
        chain=null.survey.chain,
        scores=np.array([0.0, 1]),
        log_rates=np.array([0, -_STEEPEST]),
        ends_per_base=null.survey.ends_per_base,
        is_fast=is_fast,
        seed_floor=seed_floor,
        chain_floor=chain_floor,
    )
    if not query.bags:
        return bound
    sampler = _Sampler(query, null.survey.chain, np.random.default_rng(settings.seed))
    starts, bits = sampler.search.filter(strand, span, -math.inf)
    best = np.argsort(-bits, kind="stable")[:_COUNTED]
    floor = float(bits[best[: span.size // BASES_PER_SURVIVOR][-1]])
    survivors = (sampler.search.survivor(strand, int(at)) for at in starts[best])
    scores = np.sort([sampler.search.score(survivor) for survivor in survivors if survivor])[::-1]
    points = _counted(scores, span.size)
    # Decoys have independent bases. The genome's words make all scores rarer by about one factor,
    # which shows in how often each kind of sequence passes the filter.
    shift = 0.0
    if null.survey.chain.any():
        passed = sampler.search.filter(*_padded(query, null.plain), bits[best[-1]])[0]
        shift = math.log(len(best) / span.size * len(null.plain) / (len(passed) + 1))
    tail = sampler.tail(null.survey.compositions, floor, _DECOYS_WANTED[settings.mode])
    sampled = [(score, rate + shift) for score, rate in tail if score > points[-1][0] + 3]
    if len(sampled) < 2:
        # A line through the common scores overstates the rare ones, which is the safe side.
        top = scores[: len(scores) // 2]
        sampled = [(points[-1][0] + np.mean(top[:-1] - top[-1]), points[-1][1] - 1)]
    method = "importance sampling" if len(sampled) > 1 else "extrapolation"
    log.info(
        "%s: the filter's floor is %.1f bits; the tail is by %s", query.rna.name, floor, method
    )
    scores, log_rates = _no_steeper_than_possible(points + sampled)
    return replace(bound, filter_floor=floor, scores=scores, log_rates=log_rates)


def _counted(scores: Floats, bases: int) -> list[TailPoint]:
    """From falling scores. Each point is the mean of some ranks, which steadies it."""
    groups = np.array_split(np.arange(2, max(len(scores) // 2, 4)), [len(scores) // 6])
    return [
        (float(scores[ranks].mean()), float(np.log((ranks + 0.5) / bases).mean()))
        for ranks in reversed(groups)
    ]


def _no_steeper_than_possible(points: list[TailPoint]) -> tuple[Floats, Floats]:
    """Sampling errs low more often than high, so a drop that cannot be real is not believed."""
    scores, log_rates = np.array(points).T
    scores += 1e-6 * np.arange(len(scores))
    for i in range(1, len(scores)):
        step = scores[i] - scores[i - 1]
        log_rates[i] = log_rates[i - 1] - np.clip(
            log_rates[i - 1] - log_rates[i], 0.1 * step, _STEEPEST * step
        )
    return scores, log_rates


class _Sampler:
    def __init__(self, query: Query, chain: Floats, rng: np.random.Generator) -> None:
        self.query, self.rng, self.search = query, rng, StrandSearch(query, chain)
        self._normaliser = Normaliser(query.bags, query.model.arcs.tolist())

    def tail(self, compositions: Floats, floor: float, wanted: int) -> list[TailPoint]:
        """The weighted tail at a few scores; none if too few decoys can be used."""
        strengths = [self._strength_for(shares, floor + _AIM) for shares in compositions]
        found: list[tuple[float, float]] = []
        drawn = 0
        while len(found) < wanted:
            for shares, strength in zip(compositions, strengths, strict=True):
                found += self._weighed(shares, strength, floor)
                drawn += _DECOYS_PER_BATCH
            if len(found) < _MIN_USABLE * drawn:
                return []
        scores, weights = np.array(sorted(found)).T
        log_rates = np.logaddexp.accumulate(weights[::-1] * math.log(2))[::-1] - math.log(drawn)
        ranks = (len(found) * np.array([0.15, 0.3, 0.45, 0.6, 0.85])).astype(int)
        return list(zip(scores[ranks], log_rates[ranks], strict=True))

    def _strength_for(self, composition: Floats, aim: float) -> float:
        """The weakest tilt at which half of the decoys reach `aim` in the filter."""

        def suffices(strength: float) -> bool:
            model = tilted(self.query.model, strength, composition)
            decoys = draw_decoys(model, self._normaliser, composition, _DECOYS_PER_BATCH, self.rng)
            return (
                2 * len(self.search.filter(*_padded(self.query, decoys.bases), aim)[0])
                > _DECOYS_PER_BATCH
            )

        return float(_STRENGTHS[bisect.bisect_left(_STRENGTHS[:-1], True, key=suffices)])

    def _weighed(
        self, composition: Floats, strength: float, floor: float
    ) -> Iterator[tuple[float, float]]:
        """The score and the log2 weight of each of a batch of decoys that the search would find."""
        model = tilted(self.query.model, strength, composition)
        decoys = draw_decoys(model, self._normaliser, composition, _DECOYS_PER_BATCH, self.rng)
        strand, span = _padded(self.query, decoys.bases)
        for start in self.search.filter(strand, span, floor)[0].tolist():
            if not (survivor := self.search.survivor(strand, start)):
                continue
            # Odds are summed over the band alone, so the planted alignment has to lie in it.
            used = decoys.used + span.start - survivor.start
            inside = (decoys.used < 0) | (
                (survivor.band.low <= used) & (used <= survivor.band.high)
            )
            if inside.all(axis=1).any():
                yield self.search.score(survivor), -self.search.odds(survivor, model)
