"""The alignment that most agrees with a sample of alignments."""

import numpy as np

from pairscan.lib.arrays import Ints


def centroid(samples: Ints, target_length: int) -> list[int]:
    """The mapping that shares the most matches with the samples, which are mappings too."""
    votes = np.array([np.bincount(own[own >= 0], minlength=target_length) for own in samples.T])
    best = np.zeros((len(votes) + 1, target_length + 1), np.int64)
    for i, row in enumerate(votes):
        best[i + 1, 1:] = np.maximum.accumulate(np.maximum(best[i, 1:], best[i, :-1] + row))
    mapping, end = [-1] * len(votes), target_length
    for i in reversed(range(len(votes))):
        if best[i + 1, end] > best[i, end]:
            mapping[i] = end = int(np.argmax(best[i + 1] == best[i + 1, end])) - 1
    return mapping
