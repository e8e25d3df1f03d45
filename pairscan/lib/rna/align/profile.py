"""A family's profile: scores and gap costs for each position and arc, from its members.

Each estimate mixes what the members show with what the one-sequence model would predict from each
of them. The members' share grows with their effective number, and is nothing for a single one.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align.members import Members
from pairscan.lib.rna.align.model import (
    DELETED,
    SKIPPED,
    Model,
    base_chances,
    contexts,
    odds_of,
    pair_chances,
)
from pairscan.lib.rna.align.scoring import Scoring
from pairscan.lib.rna.structure import Rna

_MIN_OPENING, _MIN_EXTENSION = 0.5, 0.1  # in bits


class Priors(NamedTuple):
    """How many independent members the one-sequence model counts for."""

    bases: float = 8
    pairs: float = 20
    openings: float = 1
    extensions: float = 1


FITTED = Priors()  # by benchmarks/fit_priors.py


def _shares(symbols: np.ndarray, weights: Floats, kinds: int) -> tuple[Floats, Floats]:
    """For each column, the weighted share of each symbol under `kinds`, and of those together."""
    counts = np.stack([weights @ (symbols == kind) for kind in range(kinds)], axis=1)
    totals = counts.sum(axis=1, keepdims=True)
    return counts / np.maximum(totals, 1e-9), totals / weights.sum()


def _mixed(seen: Floats, predicted: Floats, evidence: Floats, prior: float) -> Floats:
    return (evidence * seen + prior * predicted) / (evidence + prior)


def profile_model(
    single: Model, rna: Rna, members: Members, scoring: Scoring, priors: Priors = FITTED
) -> Model:
    """`single` is the model of `rna` alone."""
    weights, symbols = members.weights(), members.symbols.astype(np.int64)
    if (evidence := float(weights.sum()) - 1) < 1e-6:
        return single
    bases, bonus = single.bases.copy(), single.arc_bonus.copy()
    seen, present = _shares(symbols, weights, N)
    predicted = np.einsum("pq,pqt->pt", seen, base_chances(scoring)[contexts(rna)[0]])
    chances = _mixed(seen, predicted, evidence * present, priors.bases)
    for position in np.flatnonzero(present):
        bases[position] = np.log2(odds_of(chances[position], N))
    lefts, rights = symbols[:, single.arcs[:, 0]], symbols[:, single.arcs[:, 1]]
    pairs = np.where(np.maximum(lefts, rights) < N, N * lefts + rights, -1)
    seen, present = _shares(pairs, weights, N * N)
    chances = _mixed(seen, seen @ pair_chances(scoring), evidence * present, priors.pairs)
    for arc in np.flatnonzero(present):
        left, right = bases[single.arcs[arc], :N]
        together = np.log2(odds_of(chances[arc].reshape(N, N), N * N))[:N, :N]
        bonus[arc, :N, :N] = together - left[:, None] - right
    model = single._replace(bases=bases, arc_bonus=bonus)
    return _with_gaps_of(model, members, weights / weights.sum() * evidence, priors)


def _with_gaps_of(model: Model, members: Members, weights: Floats, priors: Priors) -> Model:
    """A cost is that of a gap's odds against no gap."""
    here, before = members.symbols, np.roll(members.symbols, 1, axis=1)
    before[:, 0] = SKIPPED

    def steps(source: np.ndarray, target: np.ndarray) -> Floats:
        return np.asarray(weights @ (source & target))

    def cost(
        gaps: Floats, others: Floats, prior_cost: Floats, prior: float, least: float
    ) -> Floats:
        return np.maximum(-np.log2((gaps + prior * np.exp2(-prior_cost)) / (others + prior)), least)

    going_on = steps(before == DELETED, here == DELETED)
    deleting = going_on + steps(before == DELETED, here <= N)
    delete_extend = cost(going_on, deleting, model.delete_extend, priors.extensions, _MIN_EXTENSION)
    # The model has no cost for ending a gap, so each opening carries it.
    opened = steps(before <= N, here == DELETED) * (1 - np.exp2(-model.delete_extend))
    matched = steps(before <= N, here <= N)
    delete_open = cost(opened, matched, model.delete_open, priors.openings, _MIN_OPENING)

    inserted = np.pad(members.inserted, ((0, 0), (0, 1)))
    gaps, bases = weights @ (inserted > 0), weights @ inserted
    insert_extend = cost(
        bases - gaps, bases, model.insert_extend, priors.extensions, _MIN_EXTENSION
    )
    plain = np.append(steps(before <= DELETED, (here <= N) & (members.inserted == 0)), 0)
    any_length = model.insert_open + np.log2(1 - np.exp2(-model.insert_extend))
    insert_open = cost(gaps, plain, any_length, priors.openings, -2)
    insert_open = np.maximum(insert_open - np.log2(1 - np.exp2(-insert_extend)), _MIN_OPENING)
    return model._replace(
        delete_open=delete_open,
        delete_extend=delete_extend,
        insert_open=insert_open,
        insert_extend=insert_extend,
    )
