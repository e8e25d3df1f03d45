"""Scoring a part of the query: what a contig's end has left of it, or a piece.

A score is divided by the odds that the model gives to all its gaps. A part has fewer places for a
gap, so it owes only its own positions' share of that.
"""

import numpy as np

from pairscan.lib.arrays import Floats
from pairscan.lib.rna.align.model import DELETED, SKIPPED, Model
from pairscan.lib.rna.align.query import Query


def shares_before(query: Query) -> Floats:
    """The bits of the normaliser that all positions before each one account for, and then all."""
    model = query.model
    inserted = np.exp2(-model.insert_open[:-1]) / (1 - np.exp2(-model.insert_extend[:-1]))
    deleted = np.exp2(-model.delete_open) / (1 - np.exp2(-model.delete_extend))
    shares = np.cumsum([0, *np.log2(1 + inserted + deleted)])
    # Pairs make deletions dearer. With no aligner to say by how much, the safe side is not at all.
    return shares * min(1, query.normaliser / shares[-1]) if query.bags else shares


def with_open_ends(model: Model, shares: Floats, first: int, end: int) -> Model:
    """The model, with no cost for lacking the positions before `first` and from `end` on.

    Its odds are to be divided by the share of [first, end) alone.
    """
    skip_start = model.skip_start + shares[first]
    skip_end = model.skip_end + shares[-1] - shares[end]
    skip_start[first] = skip_end[end : end + 1] = 0
    bonus = model.arc_bonus.copy()
    bonus[:, SKIPPED, :DELETED] = bonus[:, :DELETED, SKIPPED] = 0
    return model._replace(arc_bonus=bonus, skip_start=skip_start, skip_end=skip_end)
