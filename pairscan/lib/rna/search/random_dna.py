"""Random sequence like the genome's: its own words, at one of its GC contents."""

import numpy as np

from pairscan.lib.arrays import Bytes, Floats
from pairscan.lib.native.jit import kernel
from pairscan.lib.rna.search.composition import WORD

_CONTEXTS = 4 ** (WORD - 1)


@kernel
def _walk(edges: Floats, uniforms: Floats) -> Bytes:
    bases, context = np.empty(len(uniforms), np.uint8), 0
    for at, uniform in enumerate(uniforms):
        own = edges[context]
        bases[at] = (uniform > own[0]) + (uniform > own[1]) + (uniform > own[2])
        context = (4 * context + bases[at]) % _CONTEXTS
    return bases


def random_like(chain: Floats, compositions: Floats, size: int, rng: np.random.Generator) -> Bytes:
    """Equal parts of each composition."""
    edges = (np.cumsum(bent(chain, shares), axis=1) for shares in compositions)
    return np.concatenate([_walk(own, rng.random(size // len(compositions))) for own in edges])


def bent(chain: Floats, composition: Floats) -> Floats:
    """The chance of each base after each context, changed until bases have these frequencies."""
    steps, contexts = np.exp2(chain).reshape(-1, 4), np.full(_CONTEXTS, 1 / _CONTEXTS)
    for _ in range(20):
        steps /= steps.sum(axis=1, keepdims=True)
        for _ in range(WORD):
            contexts = (contexts[:, None] * steps).reshape(4, -1).sum(axis=0)
        steps *= np.sqrt(composition / (contexts @ steps))
    return np.asarray(steps / steps.sum(axis=1, keepdims=True))
