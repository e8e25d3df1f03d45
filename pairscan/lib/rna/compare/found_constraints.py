"""Constraints that two structures suggest themselves: their pseudoknots and conserved stretches."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.compare.costs import SYMBOLS, ribosum_costs
from pairscan.lib.rna.compare.sequence_alignment import align_sequences
from pairscan.lib.rna.constraints import Match, in_order
from pairscan.lib.rna.structure import Arc, Rna, helices

Helix = tuple[Rna, list[Arc]]
# What two bases gain by both opening, or both closing, a pair of a pseudoknot; or of a nested stem.
_KNOT_BONUS, _STEM_BONUS = 8.0, 1.5


class ConstraintFinder:
    """One sequence alignment finds both kinds. A base's symbol also tells how it is paired."""

    def __init__(self, whole: Sequence[Rna], nested: Sequence[Rna]) -> None:
        self._nested, costs = nested, ribosum_costs()
        self._knots = [
            helices(set(a.arcs) - set(b.arcs)) for a, b in zip(whole, nested, strict=True)
        ]
        bonus = np.diag([0, _STEM_BONUS, _STEM_BONUS, _KNOT_BONUS, _KNOT_BONUS])
        scores = np.tile(costs.bases, bonus.shape) + np.kron(bonus, np.ones((SYMBOLS, SYMBOLS)))
        self._costs, self._symbols = costs._replace(bases=scores), []
        for rna, knots in zip(nested, self._knots, strict=True):
            roles = np.zeros(len(rna), np.uint8)
            for arcs, opening in ((rna.arcs, 1), (itertools.chain(*knots), 3)):
                for left, right in arcs:
                    roles[left], roles[right] = opening, opening + 1
            self._symbols.append(rna.bases + SYMBOLS * roles)

    def find(self, first: int, second: int) -> tuple[list[Match], list[Match]]:
        """The matches of pseudoknots, and of stretches. All are of bases outside nested pairs."""
        a, b = self._nested[first], self._nested[second]
        mapping = align_sequences(self._symbols[first], self._symbols[second], self._costs)[1]
        matches = [(i, j) for i, j in enumerate(mapping.tolist()) if j >= 0]
        partners = a.partners(), b.partners()
        free = {(i, j) for i, j in matches if partners[0][i] == i and partners[1][j] == j}
        knots = [
            match
            for ours, theirs in itertools.product(self._knots[first], self._knots[second])
            for match in self._helix_matches((a, ours), (b, theirs), mapping)
        ]
        knots = [(i, j) for i, j in knots if partners[0][i] == i and partners[1][j] == j]
        stretches = free & conserved(a, b, matches)
        return sorted(knots), sorted(own for own in stretches if in_order(own, knots))

    def _helix_matches(self, first: Helix, second: Helix, mapping: Ints) -> list[Match]:
        """None unless the alignment brings both halves together. They then get one register."""
        (a, ours), (b, theirs) = first, second
        halves = zip(np.transpose(ours), np.transpose(theirs), strict=True)
        if not all(2 * np.isin(mapping[i], j).sum() > min(len(i), len(j)) for i, j in halves):
            return []

        def score(arcs: list[tuple[Arc, Arc]]) -> float:
            own, other = np.transpose(arcs, (1, 2, 0))
            codes = ([SYMBOLS, 1] @ rna.bases[ends] for rna, ends in ((a, own), (b, other)))
            agreeing = (mapping[own] == other).sum()
            return float(self._costs.pairs[tuple(codes)].sum() + _KNOT_BONUS * agreeing)

        registers = (
            list(zip(ours[max(shift, 0) :], theirs[max(-shift, 0) :], strict=False))
            for shift in range(1 - len(theirs), len(ours))
        )
        return [match for arcs in max(registers, key=score) for match in zip(*arcs, strict=True)]


def conserved(first: Rna, second: Rna, matches: Sequence[Match]) -> set[Match]:
    """Runs of equal bases so long that two random sequences would share less than one."""
    least, runs = math.log(len(first) * len(second), 4), [list[Match]()]
    for i, j in matches:
        if first.bases[i] == second.bases[j] != N:
            if runs[-1][-1:] != [(i - 1, j - 1)]:
                runs.append([])
            runs[-1].append((i, j))
    return {match for run in runs if len(run) > least for match in run}
