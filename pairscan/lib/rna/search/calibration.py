"""E-values: how often random sequence with the genome's words and GC content gets each score.

Common scores are counted directly. Those that matter are far rarer, and the tail steepens on the
way there, so they are sampled.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.composition import UNIFORM_CHAIN
from pairscan.lib.rna.search.evalues import STEEPEST, Calibration
from pairscan.lib.rna.search.random_dna import random_like
from pairscan.lib.rna.search.seeds import Seeder
from pairscan.lib.rna.search.settings import SearchSettings
from pairscan.lib.rna.search.survey import Survey, survey_of
from pairscan.lib.rna.search.tail_sampling import TailPoint, TailSampler, padded

log = logging.getLogger(__name__)

BASES_PER_SEED = 4000  # how rarely random sequence passes the sequence filter
_RANDOM_BASES, _COUNTED = 720_000, 80


class _Effort(NamedTuple):
    bases_per_survivor: int  # how rarely random sequence passes the filters
    aligned: int  # of the best in random sequence
    decoys: int


_EFFORTS = {"sensitive": _Effort(20_000, _COUNTED, 200), "fast": _Effort(80_000, 36, 60)}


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
    plain: Bytes  # with its GC contents alone, as decoys have; each third has them all

    @classmethod
    def like(cls, survey: Survey, seed: int) -> "Null":
        rng = np.random.default_rng([seed, 0])
        bases = random_like(survey.chain, survey.compositions, _RANDOM_BASES, rng)
        plains = [
            random_like(UNIFORM_CHAIN, survey.compositions, _RANDOM_BASES // 3, rng)
            for _ in range(3)
        ]
        return cls(survey, bases, np.concatenate(plains))


def calibrate(query: Query, null: Null, settings: SearchSettings) -> Calibration:
    strand, span = padded(query, null.bases)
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
        log_rates=np.array([0, -STEEPEST]),
        ends_per_base=null.survey.ends_per_base,
        is_fast=is_fast,
        seed_floor=seed_floor,
        chain_floor=chain_floor,
    )
    if not query.bags:
        return bound
    rng, effort = np.random.default_rng(settings.seed), _EFFORTS[settings.mode]
    sampler = TailSampler(query, null.survey.chain, rng, seed_floor if is_fast else None)
    starts, bits = sampler.filter(strand, span, -math.inf)
    if len(starts) < _COUNTED // 2:  # so short a query that the sequence filter's scores all tie
        return replace(calibrate(query, null, replace(settings, mode="sensitive")), is_fast=True)
    best = np.argsort(-bits, kind="stable")[:_COUNTED]
    floor = float(bits[best[: span.size // effort.bases_per_survivor][-1]])
    survivors = (sampler.search.survivor(strand, int(at)) for at in starts[best[: effort.aligned]])
    scores = np.sort([sampler.search.score(survivor) for survivor in survivors if survivor])[::-1]
    points = _counted(scores, span.size)
    # Decoys have independent bases. The genome's words make all scores rarer by about one factor,
    # which shows in how often each kind of sequence passes the filter.
    shift = 0.0
    if null.survey.chain.any():
        plain = null.plain if is_fast else null.plain[: len(null.plain) // 3]
        passed = sampler.filter(*padded(query, plain), bits[best[-1]])[0]
        shift = math.log(len(best) / span.size * len(plain) / (len(passed) + 1))
    tail = sampler.tail(null.survey.compositions, floor, effort.decoys)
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
            log_rates[i - 1] - log_rates[i], 0.1 * step, STEEPEST * step
        )
    return scores, log_rates
