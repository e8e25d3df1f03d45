"""Bound sequences and their controls, and how well a matrix tells them apart.

A sequence's odds of being bound are a constant, for those that are bound with no site, plus a
multiple of its windows' mean likelihood ratio.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Flags, Floats, Ints, U
from pairscan.lib.genome.alphabet import N, reverse_complement
from pairscan.lib.motifs.matrix import MAX_LENGTH
from pairscan.lib.motifs.triplets import pair_totals, triplet_codes, triplet_ratios
from pairscan.lib.native.jit import kernel

# A window with less pull than this on the weights is passed over.
MIN_PULL = 3e-4


class Fit(NamedTuple):
    """Sums over some sequences."""

    loss: float  # -ln of the chance of their labels
    by_weights: Floats  # its slopes
    by_odds: Floats
    information: float  # as many sites, were their places known, would say as much of a weight


class Examples(NamedTuple):
    bases: Bytes  # each sequence, and then its other strand if that counts
    codes: Bytes
    edges: Ints
    is_bound: Flags

    @classmethod
    def of(cls, sequences: Sequence[Bytes], is_bound: Flags, *, both_strands: bool) -> "Examples":
        gap = np.full(1, N, np.uint8)
        texts = [
            np.concatenate([own, gap, reverse_complement(own), gap] if both_strands else [own, gap])
            for own in sequences
        ]
        bases = np.concatenate([*texts, gap.repeat(MAX_LENGTH + 3)])
        return cls(bases, triplet_codes(bases), np.cumsum([0, *map(len, texts)]), is_bound)

    def fit(self, weights: Floats, log_odds: Floats, members: Ints) -> Fit:
        """`log_odds` are those of the constant and of the multiple."""
        ratios = triplet_ratios(weights, (len(weights) + 1) // 2)
        slopes, sums = np.zeros_like(ratios), np.zeros(4)
        _add_up(self, ratios, np.exp(log_odds), members, slopes, sums)
        return Fit(sums[0], pair_totals(slopes, len(weights)), sums[1:3], sums[3])

    def site_pairs(self, weights: Floats, log_odds: Floats, members: Ints) -> Floats:
        """[position, base, next base] over all windows, each by the chance that it is the site."""
        ratios = triplet_ratios(weights, (len(weights) + 1) // 2)
        counts = np.zeros_like(ratios)
        _count_sites(self, ratios, np.exp(log_odds), members, counts)
        return pair_totals(counts, len(weights))

    def best_ratios(self, weights: Floats, members: Ints) -> Floats:
        """The exponential of each sequence's best score."""
        return _best_ratios(self, triplet_ratios(weights, (len(weights) + 1) // 2), members)


@kernel
def _window_ratios(examples: Examples, ratios: Floats, member: int) -> Floats:
    start = examples.edges[member]
    found = np.empty(examples.edges[member + 1] - start + 3)
    for at in range(0, len(found) - 3, 4):
        a = b = c = d = 1.0
        for step in range(len(ratios)):
            table, place = ratios[step], start + at + 2 * step
            a *= table[examples.codes[U(place)]]
            b *= table[examples.codes[U(place + 1)]]
            c *= table[examples.codes[U(place + 2)]]
            d *= table[examples.codes[U(place + 3)]]
        found[at], found[at + 1], found[at + 2], found[at + 3] = a, b, c, d
    return found[:-3]


@kernel
def _best_ratios(examples: Examples, ratios: Floats, members: Ints) -> Floats:
    best = np.empty(len(members))
    for index, member in enumerate(members):
        best[index] = _window_ratios(examples, ratios, member).max()
    return best


@kernel
def _spread(examples: Examples, member: int, windows: Floats, scale: float, totals: Floats) -> None:
    """Add each window's ratio, times `scale`, to the cells of its bases."""
    least = MIN_PULL / abs(scale)
    for at, ratio in enumerate(windows):
        if ratio > least:
            for step in range(len(totals)):
                code = examples.codes[U(examples.edges[member] + at + 2 * step)]
                totals[step, code] += scale * ratio


@kernel
def _count_sites(
    examples: Examples, ratios: Floats, odds: Floats, members: Ints, counts: Floats
) -> None:
    for member in members:
        windows = _window_ratios(examples, ratios, member)
        scale = 1 / (len(windows) * odds[0] / odds[1] + windows.sum())
        _spread(examples, member, windows, scale, counts)


@kernel
def _add_up(
    examples: Examples, ratios: Floats, odds: Floats, members: Ints, slopes: Floats, sums: Floats
) -> None:
    for member in members:
        windows = _window_ratios(examples, ratios, member)
        by_sites = odds[1] * windows.sum() / len(windows)
        total = odds[0] + by_sites
        chance = total / (1 + total)
        error = (chance - int(examples.is_bound[member])) / total
        sums[0] += np.log1p(1 / total if examples.is_bound[member] else total)
        sums[1] += error * odds[0]
        sums[2] += error * by_sites
        sums[3] += chance * (1 - chance) * (by_sites / total) ** 2
        _spread(examples, member, windows, error * odds[1] / len(windows), slopes)
