"""Exact matches of words, which an alignment is made to pass through."""

import bisect

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align.states import Band


def _unique_words(bases: Bytes, length: int) -> dict[bytes, int]:
    text, places = bases.tobytes(), {}
    for start in range(len(text) - length + 1):
        word = text[start : start + length]
        places[word] = -1 if word in places else start
    return {word: start for word, start in places.items() if start >= 0 and N not in word}


def word_matches(first: Bytes, second: Bytes, length: int) -> list[tuple[int, int]]:
    """Matched positions: the longest rising chain through words that each sequence has once."""
    if not length:
        return []
    ours, theirs = _unique_words(first, length), _unique_words(second, length)
    shared = {
        (at + i, theirs[word] + i)
        for word, at in ours.items()
        if word in theirs
        for i in range(length)
    }
    ends: list[int] = []
    chains: list[list[tuple[int, int]]] = [[]]
    for match in sorted(shared, key=lambda match: (match[0], -match[1])):
        size = bisect.bisect_left(ends, match[1])
        ends[size : size + 1] = [match[1]]
        chains[size + 1 : size + 2] = [[*chains[size], match]]
    return chains[-1]


def pinned(band: Band, matches: list[tuple[int, int]]) -> Band:
    """The band narrowed so that each match's query position can only match its target position."""
    low, high = band.low.copy(), band.high.copy()
    for ours, theirs in matches:
        low[ours:] = np.maximum(low[ours:], theirs + 1)
        high[:ours] = np.minimum(high[:ours], theirs)
        high[ours] = theirs + 1
    return Band(low, high)
