"""Shuffles that keep a sequence's dinucleotides (Altschul and Erickson 1985)."""

import numpy as np

from pairscan.lib.arrays import Bytes, Floats
from pairscan.lib.genome.alphabet import N
from pairscan.lib.native.jit import kernel


def shuffled(bases: Bytes, rng: np.random.Generator) -> Bytes:
    """Any sequence with the same dinucleotides is as likely as any other. Each N stays in place."""
    result = bases.copy()
    # Stretches between N are shuffled each on its own.
    edges = np.flatnonzero(np.diff(bases < N, prepend=False, append=False))
    for start, end in edges.reshape(-1, 2).tolist():
        while not _walk(bases[start:end], rng.random(end - start + N), result[start:end]):
            pass
    return result


@kernel
def _walk(bases: Bytes, chances: Floats, out: Bytes) -> bool:
    """Walk the dinucleotides in a random order. False if the walk would be stranded."""
    steps, last = np.zeros((N, N), np.int64), bases[-1]
    for at in range(len(bases) - 1):
        steps[bases[at], bases[at + 1]] += 1
    # Each base's last step is set aside. The walk uses all steps if these lead to the last base.
    exits = np.full(N, last)
    for base in range(N):
        others = steps[base].copy()
        others[base] = 0
        if base != last and others.sum():
            exits[base] = np.searchsorted(np.cumsum(others), chances[base] * others.sum(), "right")
            steps[base, exits[base]] -= 1
    for base in range(N):
        if exits[exits[exits[base]]] != last:
            return False
    left = steps.sum(axis=1)
    for at in range(1, len(bases)):
        base, following = out[at - 1], 0
        if left[base]:
            pick = int(chances[N + at] * left[base])
            while pick >= steps[base, following]:
                pick -= steps[base, following]
                following += 1
            steps[base, following] -= 1
            left[base] -= 1
        else:
            following = exits[base]
        out[at] = following
    return True
