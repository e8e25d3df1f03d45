"""One analysis: each motif's windows, with P-values corrected by repeating the search."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lib.arrays import Floats
from lib.enrichment.adjust import SIGNIFICANT, Adjustment
from lib.enrichment.gene_sets import GeneSetNull
from lib.enrichment.regions import Regions
from lib.enrichment.rotations import RotationNull
from lib.enrichment.search import best_window
from lib.enrichment.survey import Placed, Survey, survey
from lib.errors import InputError
from lib.motifs.matrix import Motif
from lib.motifs.plan import Plan
from lib.parallel import Progress, ordered_map

log = logging.getLogger(__name__)

MOST_DRAWS, FEWEST_DRAWS = 1000, 200
# Draws are cut back, to no fewer than FEWEST_DRAWS, once they would hold this many sites in all.
_SITES_IN_ALL_DRAWS = 400_000_000
_PROFILE_BINS = 50
MOST_SITES = 100_000_000

Null = GeneSetNull | RotationNull


class Profile(NamedTuple):
    """Sites seen and expected in bins along the regions."""

    edges: Floats  # relative to the anchor
    observed: Floats
    expected: Floats


@dataclass(frozen=True, eq=False)
class Window:
    """Offsets [start, end), relative to the anchor."""

    motif: Motif
    start: int
    end: int
    sites: Placed
    copies: int  # how many of its anchors are no evidence
    expected: float
    log_pvalue: float
    log_adjusted: float
    profile: Profile

    @property
    def anchors(self) -> int:
        return len(np.unique(self.sites["anchor"]))

    @property
    def significant(self) -> bool:
        return self.log_adjusted < math.log(SIGNIFICANT)


def find_windows(regions: Regions, plans: Sequence[Plan], seed: int, threads: int) -> list[Window]:
    """Best first: the best window of each motif, and its further significant ones."""
    null: Null = RotationNull(regions, plans) if regions.tested.all() else GeneSetNull(regions)
    volume = 2 * sum(plan.pvalue for plan in plans) * regions.width * int(null.wanted.sum())
    if volume > MOST_SITES:
        cause = f"its regions would hold about {volume:,.0f} sites, over {MOST_SITES:,}"
        raise InputError(
            "config key `enrichment`", cause, "Use a stricter threshold or smaller regions"
        )
    found = survey(regions, plans, null.wanted, threads)
    counted = sum(int(sites["counted"].sum()) for sites in found.sites)
    draws = int(np.clip(_SITES_IN_ALL_DRAWS // max(counted, 1), FEWEST_DRAWS, MOST_DRAWS))
    tested, scanned = int(regions.tested.sum()), int(found.with_copies.sum())
    if not counted:
        log.warning("no motif has a site in these regions; a looser threshold would give some")
    log.info(
        "%d anchors, %d sites, %d null draws; %d bases count, and %d are N, off a contig or shared",
        *(tested, counted, draws, scanned, tested * regions.width - scanned),
    )
    null.prepare(found, draws, np.random.default_rng(seed))
    best, progress = np.zeros(draws), Progress("Drawing the null", len(plans), "motifs")
    for surprises in ordered_map(null.surprises, range(len(plans)), threads):
        best = np.maximum(best, surprises)
        progress.advance(1)
    adjustment = Adjustment(best)
    windows = [
        window
        for index, plan in enumerate(plans)
        for window in _motif_windows(regions, found, null, adjustment, index, plan.motif)
    ]
    return sorted(windows, key=lambda w: (w.log_pvalue, w.motif.id, w.start))


def _profile(regions: Regions, sites: Placed, density: Floats) -> Profile:
    starts = np.arange(0, regions.width, -(-regions.width // _PROFILE_BINS))
    edges = np.append(starts, regions.width)
    observed = np.histogram(sites["offset"], edges)[0]
    return Profile(edges - regions.upstream, observed, np.add.reduceat(density, starts))


def _motif_windows(
    regions: Regions, found: Survey, null: Null, adjustment: Adjustment, index: int, motif: Motif
) -> Iterator[Window]:
    sites, density = found.sites[index][found.sites[index]["counted"]], null.density(index)
    # Copies have no part in the search, but the counts that describe a window include them.
    with_copies = found.with_copies / np.maximum(found.exposure, 1)
    profile = _profile(regions, sites, density * with_copies)
    cumulative = np.cumsum(np.append(0, density))
    evidence = sites[regions.distinct[sites["anchor"]]]
    tested, seen = int(regions.evidence.sum()), np.zeros(len(regions.anchors), np.int32)
    # A window is reported, and then the stretches on either side of it are searched.
    stretches = [evidence]
    while stretches:
        stretch = stretches.pop()
        offsets, anchors = stretch["offset"].copy(), stretch["anchor"].copy()
        surprise, first, end = best_window(offsets, anchors, cumulative, tested, seen)
        low, high = (int(offsets[first]), int(offsets[end - 1]) + 1) if end else (0, regions.width)
        inside = sites[slice(*np.searchsorted(sites["offset"], (low, high)))]
        growth = found.with_copies[low:high].sum() / max(found.exposure[low:high].sum(), 1)
        window = Window(
            motif,
            low - regions.upstream,
            high - regions.upstream,
            inside,
            len(np.unique(inside["anchor"][~regions.distinct[inside["anchor"]]])),
            null.expected(index, low, high) * growth,
            -surprise,
            adjustment.log_pvalue(surprise),
            profile,
        )
        if window.significant or stretch is evidence:
            yield window
        if window.significant:
            stretches += [stretch[:first], stretch[end:]]
