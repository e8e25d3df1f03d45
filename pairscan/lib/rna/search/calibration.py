"""E-values: how often random sequence of the genome's composition gets each score.

Common scores are counted directly. Those that matter arise once in a billion bases, and the tail
steepens on the way there, so they are measured by importance sampling: decoys go through the
search's own stages, and each counts for the chance of meeting it untilted.
"""

import bisect
import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pairscan.lib.arrays import Bytes, Floats
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.composition import genome_chain
from pairscan.lib.rna.search.decoys import draw_decoys, tilted
from pairscan.lib.rna.search.settings import SearchSettings
from pairscan.lib.rna.search.strand import Strand, StrandSearch, margin_for

log = logging.getLogger(__name__)
TailPoint = tuple[float, float]  # a score, and the log of the rate at which chance reaches it

# How rarely random sequence passes the filter, and fast mode's sequence stage.
BASES_PER_SURVIVOR, BASES_PER_SEED = 10_000, 4000
_RANDOM_BASES = 900_000
_COMPOSITIONS, _PATCH = 6, 500
_DECOYS_PER_BATCH, _DECOYS_WANTED = 25, 200
# Decoys of a long query stray from the band; below this share, their weights cannot be trusted.
_MIN_USABLE = 0.25
# Decoys are aimed this many bits above the filter's floor: a little under E = 0.01 in a bacterium.
_AIM = 9
_STRENGTHS = np.linspace(0.25, 1, 16).tolist()
# The tail of a likelihood ratio no more than halves with each bit, below the scores of homologs.
_STEEPEST = math.log(2)


@dataclass(frozen=True)
class Calibration:
    chain: Floats  # the genome's, which scores are corrected by
    sequence_floor: int | None
    filter_floor: float
    scores: Floats  # rising
    log_rates: Floats  # chance hits that reach each score, for each base of one strand

    def evalue(self, score: float, bases: int) -> float:
        """The chance hits at least this good on both strands of `bases` bases."""
        slope = (self.log_rates[-2] - self.log_rates[-1]) / (self.scores[-1] - self.scores[-2])
        outside = score - min(max(score, self.scores[0]), self.scores[-1])
        log_rate = np.interp(score, self.scores, self.log_rates) - slope * outside
        return 2 * bases * math.exp(min(log_rate, 0))


def compositions_of(genome: Genome, seed: int) -> Floats:
    """The genome's range of GC content over short patches, as equally likely base frequencies."""
    starts = np.random.default_rng(seed).integers(0, genome.size, 2000).tolist()
    counts = np.array([np.bincount(genome.read(at, at + _PATCH), minlength=5)[:N] for at in starts])
    # Pseudocounts make a patch of N uniform, and keep a pure repeat from standing for itself.
    gc = np.sort((counts[:, 1] + counts[:, 2] + _PATCH / 20) / (counts.sum(axis=1) + _PATCH / 10))
    means = [group.mean() for group in np.array_split(gc, _COMPOSITIONS)]
    return np.array([[(1 - m) / 2, m / 2, m / 2, (1 - m) / 2] for m in means])


def random_like(compositions: Floats, size: int, rng: np.random.Generator) -> Bytes:
    parts = [rng.choice(4, size // len(compositions), p=shares) for shares in compositions]
    return np.concatenate(parts).astype(np.uint8)


def calibrate_all(
    queries: Sequence[Query], genome: Genome, settings: SearchSettings, threads: int
) -> list[Calibration]:
    compositions, chain = compositions_of(genome, settings.seed), genome_chain(genome)
    calibrations = []
    progress = Progress("Calibrating", len(queries), "queries")
    for calibration in ordered_map(
        lambda q: calibrate(q, compositions, chain, settings), queries, threads
    ):
        calibrations.append(calibration)
        progress.advance(1)
    return calibrations


def calibrate(
    query: Query, compositions: Floats, chain: Floats, settings: SearchSettings
) -> Calibration:
    """Fast mode gets the full search's E-values, which are a little high for it."""
    sampler = _Sampler(query, chain, np.random.default_rng(settings.seed))
    strand, span = sampler.padded(random_like(compositions, _RANDOM_BASES, sampler.rng))
    sequence_floor = None
    if settings.mode == "fast":
        sequence_floor = (
            int(np.sort(sampler.search.seeds(strand, span, 0)[1])[-span.size // BASES_PER_SEED]) + 1
        )
    starts, bits = sampler.search.filter(strand, span, -math.inf)
    best = np.argsort(-bits, kind="stable")[: span.size // BASES_PER_SURVIVOR]
    survivors = (
        sampler.search.survivor(strand, int(at), (0, len(strand.bases))) for at in starts[best]
    )
    scores = np.sort([sampler.search.score(survivor) for survivor in survivors if survivor])[::-1]
    floor = float(bits[best[-1]])
    points = [
        (scores[rank], math.log((rank + 1) / span.size))
        for rank in (len(scores) - 1, len(scores) // 3)
    ]
    sampled = [point for point in sampler.tail(compositions, floor) if point[0] > points[-1][0] + 3]
    if len(sampled) < 2:
        # A line through the common scores overstates the rare ones, which is the safe side.
        top = scores[: len(scores) // 2]
        sampled = [(points[-1][0] + np.mean(top[:-1] - top[-1]), points[-1][1] - 1)]
    method = "importance sampling" if len(sampled) > 1 else "extrapolation"
    log.info(
        "%s: the filter's floor is %.1f bits; the tail is by %s", query.rna.name, floor, method
    )
    return Calibration(chain, sequence_floor, floor, *_no_steeper_than_possible(points + sampled))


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

    def padded(self, bases: Bytes) -> tuple[Strand, Chunk]:
        margin = margin_for(self.query)
        return Strand.of(np.pad(bases, margin, "wrap")), Chunk(margin, margin + len(bases))

    def tail(self, compositions: Floats, floor: float) -> list[TailPoint]:
        """The weighted tail at a few scores; none if too few decoys can be used."""
        strengths = [self._strength_for(shares, floor + _AIM) for shares in compositions]
        found: list[tuple[float, float]] = []
        drawn = 0
        while len(found) < _DECOYS_WANTED:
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
                2 * len(self.search.filter(*self.padded(decoys.bases), aim)[0]) > _DECOYS_PER_BATCH
            )

        return float(_STRENGTHS[bisect.bisect_left(_STRENGTHS[:-1], True, key=suffices)])

    def _weighed(
        self, composition: Floats, strength: float, floor: float
    ) -> Iterator[tuple[float, float]]:
        """The score and the log2 weight of each of a batch of decoys that the search would find."""
        model = tilted(self.query.model, strength, composition)
        decoys = draw_decoys(model, self._normaliser, composition, _DECOYS_PER_BATCH, self.rng)
        strand, span = self.padded(decoys.bases)
        for start in self.search.filter(strand, span, floor)[0].tolist():
            if not (survivor := self.search.survivor(strand, start, (0, len(strand.bases)))):
                continue
            # Odds are summed over the band alone, so the planted alignment has to lie in it.
            used = decoys.used + span.start - survivor.start
            inside = (decoys.used < 0) | (
                (survivor.band.low <= used) & (used <= survivor.band.high)
            )
            if inside.all(axis=1).any():
                yield self.search.score(survivor), -self.search.odds(survivor, model)
