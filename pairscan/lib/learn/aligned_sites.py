"""Sites that are already aligned, counted straight into a matrix."""

from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N
from pairscan.lib.motifs.distribution import UNIFORM
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.motif import Counts

_MAX_EVIDENT_LENGTH = 31
_MIN_EVIDENT_BITS = 3


def look_aligned(sites: Sequence[Bytes]) -> bool:
    """They are short, of one length, and their positions differ more than chance would have it."""
    if len({len(site) for site in sites}) > 1 or len(sites[0]) > _MAX_EVIDENT_LENGTH:
        return False
    shares = (np.stack(sites)[:, :, None] == np.arange(N)).mean(axis=0) + 1e-9
    bits = (shares * np.log2(shares / shares.mean(axis=0))).sum(axis=1)
    return bool((bits - 1.5 / np.log(2) / len(sites)).sum() >= _MIN_EVIDENT_BITS)


def counted_matrix(sites: Sequence[Bytes], kind: str) -> Matrix:
    has = (np.stack(sites)[:, :, None] == np.arange(N)).astype(float)
    if kind == "pwm":
        return Counts(has.sum(axis=0)).matrix(UNIFORM)
    return Counts(np.einsum("sia,sib->iab", has[:, :-1], has[:, 1:]).reshape(-1, 16)).matrix(
        UNIFORM
    )
