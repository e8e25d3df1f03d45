"""Fitting the aligner's costs to trusted alignments, by maximum likelihood."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align.homolog_sets import Homologs
from pairscan.lib.rna.align.model import (
    CONTEXTS,
    DELETED,
    SKIPPED,
    Model,
    base_chances,
    contexts,
    pair_chances,
    with_gaps,
)
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import prepare_query
from pairscan.lib.rna.align.scoring import default_scoring

Costs = Mapping[str, float]
# The limits of each kind of cost, and how far from its start the prior expects it to lie.
_RANGES = {
    "share": (0.001, 0.999, 0.15),
    "arc": (-10.0, 10.0, 2.0),
    "open": (0.5, 20.0, 2.0),
    "": (0.1, 10.0, 0.5),
}


class Counts:
    """How often the reference alignments of one query use each entry of its model, on average."""

    def __init__(self, example: Homologs) -> None:
        query = prepare_query(example.query, default_scoring())
        rna = example.query.with_arcs(map(tuple, query.model.arcs.tolist()))
        self.model, self.contexts = query.model, contexts(rna)
        self.normaliser = Normaliser(query.bags, rna.arcs)
        self.uses = Model._make(np.zeros(array.shape) for array in self.model)
        self.bases, self.pairs = np.zeros((len(CONTEXTS), 5, 5)), np.zeros((5, 5, 5, 5))
        share = 1 / len(example.others)
        for bases, mapping in example.others:
            symbols = self._count_gaps(np.array(mapping), share)
            symbols = np.where(symbols == 0, bases[mapping], symbols)
            left, right = self.model.arcs.T
            np.add.at(
                self.uses.arc_bonus, (np.arange(len(left)), symbols[left], symbols[right]), share
            )
            whole = (symbols[left] < N) & (symbols[right] < N)
            left, right = left[whole], right[whole]
            np.add.at(
                self.pairs,
                (rna.bases[left], rna.bases[right], symbols[left], symbols[right]),
                share,
            )
            alone = np.setdiff1d(np.flatnonzero(symbols < N), [left, right])
            np.add.at(
                self.bases, (self.contexts[0][alone], rna.bases[alone], symbols[alone]), share
            )
        self.uses.arc_bonus[:, :DELETED, :DELETED] = 0

    def _count_gaps(self, mapping: Ints, share: float) -> Ints:
        matched, uses = np.flatnonzero(mapping >= 0), self.uses
        symbols = np.where(mapping >= 0, 0, DELETED)
        symbols[: matched[0]] = symbols[matched[-1] + 1 :] = SKIPPED
        if matched[0]:
            uses.skip_start[matched[0]] -= share
        if matched[-1] + 1 < len(mapping):
            uses.skip_end[matched[-1] + 1] -= share
        for i in np.flatnonzero(symbols == DELETED):
            (uses.delete_extend if symbols[i - 1] == DELETED else uses.delete_open)[i] -= share
        inserted = np.diff(mapping[matched]) - 1
        uses.insert_open[matched[1:]] -= share * (inserted > 0)
        uses.insert_extend[matched[1:]] -= share * np.maximum(inserted - 1, 0)
        return symbols

    def gap_bits(self, costs: Costs) -> float:
        model = with_gaps(self.model, *self.contexts, costs)
        used = sum(np.vdot(uses, scores) for uses, scores in zip(self.uses, model, strict=True))
        return float(used) - self.normaliser.bits(model)


def substitution_bits(counts: Sequence[Counts], costs: Costs) -> float:
    trial = replace(default_scoring(), costs=costs)
    bases = np.sum([own.bases for own in counts], axis=0)[:, :N, :N]
    pairs = np.sum([own.pairs for own in counts], axis=0)[:N, :N, :N, :N].reshape(16, 16)
    bits = np.vdot(bases, np.log2(4 * base_chances(trial))) + np.vdot(
        pairs, np.log2(16 * pair_chances(trial))
    )
    return float(bits) / len(counts)


def gap_bits(counts: Sequence[Counts], costs: Costs) -> float:
    return float(np.mean([own.gap_bits(costs) for own in counts]))


def fit_costs(counts: Sequence[Counts], start: Costs, prior_weight: float) -> dict[str, float]:
    """Substitutions and gaps add up separately, so each has its own search.

    The prior holds a cost near its start where the alignments say little of it. Its weight is
    against that of all the alignments together.
    """
    shares = {name: own for name, own in start.items() if name.startswith("share")}
    gaps = {name: own for name, own in start.items() if name not in shares}
    fitted = _maximise(lambda costs: substitution_bits(counts, costs), shares, prior_weight, 1e-6)
    return fitted | _maximise(lambda costs: gap_bits(counts, costs), gaps, prior_weight, 3e-3)


def _maximise(
    objective: Callable[[Costs], float], start: Costs, prior_weight: float, step: float
) -> dict[str, float]:
    first = np.array(list(start.values()))
    ranges = np.array([next(own for k, own in _RANGES.items() if k in name) for name in start])

    def loss(values: Floats) -> float:
        strayed = (((values - first) / ranges[:, 2]) ** 2).sum() / (2 * np.log(2))
        return float(prior_weight * strayed - objective(dict(zip(start, values, strict=True))))

    options = {"eps": step, "maxiter": 60}
    result = minimize(loss, first, bounds=ranges[:, :2], method="L-BFGS-B", options=options)
    return dict(zip(start, result.x.round(2).tolist(), strict=True))
