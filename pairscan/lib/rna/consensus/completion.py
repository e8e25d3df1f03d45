"""Pairs beyond the proven ones: hairpins that relatives lack, and a fold of all the rest."""

from collections.abc import Sequence

import numpy as np

from pairscan.lib.rna.consensus.family_fold import Folding
from pairscan.lib.rna.consensus.graph import MIN_CHANCE
from pairscan.lib.rna.consensus.match_chances import votes_for
from pairscan.lib.rna.structure import Arc, fits, heaviest_nested, helices

_MIN_HAIRPIN_PAIRS = 3
# A pair's belief mixes its own chance with its relatives' votes, and must pass a toll. Both were
# chosen on Rfam families other than those that benchmarks/consensus.py reports.
_OWN_SHARE, _TOLL = 0.4, 0.3


def lone_hairpins(folding: Folding, sequence: int, proven: Sequence[Arc]) -> list[list[Arc]]:
    """Likely helices around no proven pair, in a stretch that some relative mostly lacks."""
    own, others = folding.stems[sequence], set(range(len(folding.stems))) - {sequence}
    held = np.array([folding.matches[sequence, other].sum(axis=1) for other in sorted(others)])
    likely, found = own.chance >= MIN_CHANCE, []
    # Pairs with a chance above a half never clash with each other.
    for helix in helices(zip(own.left[likely].tolist(), own.right[likely].tolist(), strict=True)):
        left, right = helix[0]
        is_free = not any(left <= end <= right for arc in proven for end in arc)
        is_lacked = held[:, left : right + 1].mean(axis=1).min() < 0.5
        if len(helix) >= _MIN_HAIRPIN_PAIRS and is_free and is_lacked:
            found.append(helix)
    return found


def refolded(folding: Folding, sequence: int, kept: Sequence[Arc]) -> list[list[Arc]]:
    """The most believed pairs that fit around those kept, less any that stacks on no other."""
    own = folding.stems[sequence]
    votes = votes_for(folding.stems, folding.matches, sequence)[own.left, own.right]
    gains = (1000 * (_OWN_SHARE * own.chance + (1 - _OWN_SHARE) * votes - _TOLL)).astype(int)
    arcs = zip(own.left.tolist(), own.right.tolist(), strict=True)
    weights = zip(arcs, gains.tolist(), strict=True)
    added = heaviest_nested({arc: gain for arc, gain in weights if gain > 0 and fits(arc, kept)})
    stacked = {arc for helix in helices([*kept, *added]) if len(helix) > 1 for arc in helix}
    return helices(stacked - set(kept))
