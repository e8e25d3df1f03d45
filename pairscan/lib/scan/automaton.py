"""The compiled Aho-Corasick automaton over the cores of all patterns.

Every core has the same length, so the automaton's state is simply the last CORE_LENGTH bases: a
transition is a shift, no failure link is needed, and the accepting states are a bitmap.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Indexes, Ints, U
from pairscan.lib.motifs.cores import CORE_LENGTH
from pairscan.lib.motifs.matrix import MAX_LENGTH
from pairscan.lib.native.jit import bare_kernel, kernel
from pairscan.lib.native.pages import on_huge_pages
from pairscan.lib.native.simd import LANES, bit_count, load, lowest_bit, nonzero
from pairscan.lib.scan.encodings import all_unknown
from pairscan.lib.scan.patterns import Candidates, Pattern

STATES = 4**CORE_LENGTH
_GROUP = 512


class Automaton(NamedTuple):
    accepting: Ints  # one bit a state
    ranks: Indexes  # the accepting states before each word of that bitmap
    first_output: Indexes  # by rank
    outputs: Indexes  # patterns
    core_offsets: Indexes  # by pattern

    @classmethod
    def of(cls, patterns: Sequence[Pattern], chosen: Sequence[int]) -> "Automaton":
        cores, offsets = [], np.zeros(len(patterns), np.int32)
        for index in chosen:
            plan, _, minus = patterns[index]
            mirrored = patterns[index].length - CORE_LENGTH - plan.core_offset
            offsets[index] = mirrored if minus else plan.core_offset
            cores.append(_reverse_complements(plan.cores) if minus else plan.cores)
        owners = np.repeat(np.array(chosen, np.int32), list(map(len, cores)))
        first, outputs = _by_state(np.concatenate(cores), owners)
        used = first[1:] != first[:-1]
        accepting = np.packbits(used, bitorder="little").view(np.int64)
        ranks = np.cumsum(np.append(0, np.bitwise_count(accepting.view(np.uint64))), dtype=np.int32)
        tables: list[Any] = [accepting, ranks, first[np.append(used, True)], outputs, offsets]
        return cls._make(map(on_huge_pages, tables))

    def propose(self, bases: Bytes, quads: Bytes, start: int, end: int, out: Candidates) -> int:
        # A core starts up to a motif's length after its site, or, if padded, a little before.
        low, high = start + min(int(self.core_offsets.min()), 0), end + MAX_LENGTH
        finds = _find_cores(self.accepting, bases, quads, low, high)
        firsts, before = _output_ranges(self, quads, finds)
        if (total := int(before[-1])) > len(out.starts):
            return -1
        _list_candidates(self, finds, firsts, before, Candidates(*(own[:total] for own in out)))
        return total


@kernel
def _reverse_complements(cores: Indexes) -> Indexes:
    result = np.zeros_like(cores)
    for base in range(CORE_LENGTH):
        for i in range(len(cores)):
            result[i] = 4 * result[i] + 3 - (cores[i] >> 2 * base & 3)
    return result


@kernel
def _by_state(cores: Indexes, owners: Indexes) -> tuple[Indexes, Indexes]:
    first = np.zeros(STATES + 1, np.int32)
    for core in cores:
        first[core] += 1
    for state in range(STATES):
        first[state + 1] += first[state]
    outputs = np.empty_like(owners)
    for i, core in enumerate(cores):
        first[core] -= 1
        outputs[first[core]] = owners[i]
    return first, outputs


@kernel
def _find_cores(accepting: Ints, bases: Bytes, quads: Bytes, start: int, end: int) -> Indexes:
    """Where cores start, in [start, end) rounded up to whole groups.

    Only the reading of the bitmap is scalar: the compiler vectorises the loops on either side.
    """
    bitmap, finds, count = accepting.view(np.uint8), np.empty(end - start + _GROUP, np.int32), 0
    places, flags = np.empty(_GROUP, np.uint32), np.empty(_GROUP, np.uint8)
    for group in range(start, end, _GROUP):
        if all_unknown(bases, group, group + _GROUP + CORE_LENGTH):
            continue
        # Of twelve bases, the last is spare and the three bits before it choose within a byte.
        first, second, third = quads[group:], quads[group + 4 :], quads[group + 8 :]
        for i in range(_GROUP):
            places[i] = first[i] << 11 | second[i] << 3 | third[i] >> 5
        for i in range(0, _GROUP, 4):
            for k in range(4):
                flags[U(i + k)] = bitmap[places[U(i + k)]]
        for i in range(_GROUP):
            flags[i] = flags[i] >> (third[i] >> 2 & 7) & 1
        for i in range(0, _GROUP, LANES):
            accepted = nonzero(load(flags, i))
            while accepted:
                finds[U(count)] = group + i + lowest_bit(accepted)
                accepted &= accepted - 1
                count += 1
    return finds[:count]


@kernel
def _output_ranges(automaton: Automaton, quads: Bytes, finds: Indexes) -> tuple[Indexes, Ints]:
    """Where each find's outputs start, and how many the finds before it have."""
    firsts, before = np.empty(len(finds), np.int32), np.zeros(len(finds) + 1, np.int64)
    for i, at in enumerate(finds):
        twelve = quads[U(at)] << 16 | quads[U(at + 4)] << 8 | quads[U(at + 8)]
        state = twelve >> 2 * (12 - CORE_LENGTH)
        lower = automaton.accepting[U(state >> 6)] & ((1 << (state & 63)) - 1)
        firsts[i] = automaton.ranks[U(state >> 6)] + bit_count(lower)
    # The tables outgrow the cache. A pass for each lets their misses overlap.
    total = 0
    for i in range(len(finds)):
        rank = U(firsts[i])
        firsts[i] = automaton.first_output[rank]
        total += automaton.first_output[rank + U(1)] - firsts[i]
        before[i + 1] = total
    return firsts, before


@bare_kernel
def _list_candidates(
    automaton: Automaton, finds: Indexes, firsts: Indexes, before: Ints, out: Candidates
) -> None:
    """Fill `out`, which has `before[-1]` entries. No branch depends on a state's output count."""
    patterns, starts = out
    for i in range(len(starts)):
        starts[i] = 0
    for i in range(len(finds)):
        starts[U(before[i])] = i
    find = 0
    for i in range(len(starts)):
        find = max(find, starts[i])
        patterns[i] = automaton.outputs[U(firsts[U(find)] + i - before[U(find)])]
        starts[i] = finds[U(find)]
    for i in range(len(starts)):
        starts[i] -= automaton.core_offsets[U(patterns[i])]
