"""Building a cheap decomposition of any structure: primitives, then a wave through each.

A *primitive* is a set of arcs that are linked by crossing. Once its inside is eliminated, it is
one table over its two borders. A *wave* folds a primitive at pivots into intervals that run up and
down in turn, so that a sweep from the bottom meets both ends of each arc together and every bag is
smooth. A greedy order is tried too, and takes over where no wave with few pivots exists.
"""

import itertools
import random
from collections.abc import Iterator, Sequence

from pairscan.lib.rna.align.decomposition import Bag, Elimination, work
from pairscan.lib.rna.structure import Arc, crosses

_MAX_WAVES_TRIED = 600
_GREEDY_TRIES = 6
_TYPICAL_STATES = 32


def primitives(arcs: Sequence[Arc]) -> list[list[Arc]]:
    """Inner ones first. Arcs that share a base are kept together."""
    groups: list[list[Arc]] = []
    for arc in arcs:
        linked = [any(crosses(arc, other) or set(arc) & set(other) for other in g) for g in groups]
        merged = sorted([arc, *itertools.chain(*itertools.compress(groups, linked))])
        groups = [group for group, link in zip(groups, linked, strict=True) if not link] + [merged]
    return sorted(groups, key=lambda group: _borders(group)[1] - _borders(group)[0])


def _borders(primitive: Sequence[Arc]) -> Arc:
    return primitive[0][0], max(right for _, right in primitive)


def decompose(length: int, arcs: Sequence[Arc]) -> list[Bag]:
    """Bags in order of elimination. A bag's parent is that of the first of its separator to go."""
    elimination = Elimination.start(length, arcs)
    bags: list[Bag] = []
    groups = primitives(arcs)
    spans = [_borders(group) for group in groups]
    outermost = []
    for group, (left, right) in zip(groups, spans, strict=True):
        if any(low < left and right < high for low, high in spans):
            bags += map(elimination.eliminate, _best_order(elimination, group, {left, right}))
        else:
            outermost.append(group)
    # All that lies to the left of an outermost primitive is gone by then, so only its right
    # border has to be kept.
    for group in sorted(outermost):
        left, right = _borders(group)
        bags += map(elimination.eliminate, elimination.left_in(range(left)))
        bags += map(elimination.eliminate, _best_order(elimination, group, {right}))
    bags += map(elimination.eliminate, elimination.left_in(range(length)))
    return bags


def _best_order(elimination: Elimination, primitive: list[Arc], kept: set[int]) -> list[int]:
    left, right = _borders(primitive)
    positions = elimination.left_in(range(left, right + 1))
    orders = [[p for p in wave if p not in kept] for wave in _waves(positions, primitive)]
    if len(primitive) > 1:
        inside = [position for position in positions if position not in kept]
        orders += [_greedy_order(elimination.copy(), inside, seed) for seed in range(_GREEDY_TRIES)]
    return min(
        orders, key=lambda order: work(map(elimination.copy().eliminate, order), _TYPICAL_STATES)
    )


def _waves(positions: list[int], primitive: list[Arc]) -> Iterator[list[int]]:
    """The sweeps of the waves with the fewest pivots."""
    partners: dict[int, list[int]] = {}
    for left, right in primitive:
        partners.setdefault(left, []).append(right)
        partners.setdefault(right, []).append(left)
    pivots = _possible_pivots(positions, partners)
    choices = (
        c for count in range(1, len(pivots) + 1) for c in itertools.combinations(pivots, count)
    )
    fewest = len(pivots)
    for chosen in itertools.islice(choices, _MAX_WAVES_TRIED):
        if len(chosen) > fewest:
            return
        intervals = [positions[a:b] for a, b in itertools.pairwise([0, *chosen, len(positions)])]
        for first_down in (0, 1):
            folded = [
                part[:: -1 if (i + first_down) % 2 else 1] for i, part in enumerate(intervals)
            ]
            if order := _sweep(folded, partners):
                fewest = len(chosen)
                yield order


def _possible_pivots(positions: list[int], partners: dict[int, list[int]]) -> list[int]:
    """One index between each two strands of helix: at an inner primitive, if one lies there."""
    paired = [index for index, position in enumerate(positions) if position in partners]
    rank = {positions[index]: order for order, index in enumerate(paired)}
    pivots = []
    for before, after in itertools.pairwise(paired):
        ours, theirs = partners[positions[before]], partners[positions[after]]
        stacked = len(ours) == len(theirs) == 1 and rank[ours[0]] == rank[theirs[0]] + 1
        if not stacked or ours == [positions[after]]:
            jumps = (i for i in range(before + 1, after + 1) if positions[i] > positions[i - 1] + 1)
            pivots.append(next(jumps, after))
    return pivots


def _sweep(intervals: list[list[int]], partners: dict[int, list[int]]) -> list[int] | None:
    """Climb all intervals, leaving a position once its partners are reached. None if stuck."""
    stacks = [interval[::-1] for interval in intervals]
    reached, order = {stack[-1] for stack in stacks}, []
    turn = stalled = 0
    while any(stacks):
        stack = stacks[turn % len(stacks)]
        if stack and reached.issuperset(partners.get(stack[-1], ())):
            order.append(stack.pop())
            reached.update(stack[-1:])
            stalled = 0
        elif (stalled := stalled + 1) > len(stacks):
            return None
        else:
            turn += 1
    return order


def _greedy_order(elimination: Elimination, positions: list[int], seed: int) -> list[int]:
    """Always the smallest bag, with ties going to growth from the last one, then to chance."""
    rng = random.Random(seed)
    chance = {position: rng.random() for position in positions}
    bags = {position: elimination.bag(position) for position in positions}
    order: list[int] = []
    recent: frozenset[int] = frozenset()
    while bags:
        order.append(
            min(
                bags,
                key=lambda p: (len(bags[p].separator), bags[p].power, p not in recent, chance[p]),
            )
        )
        recent = elimination.eliminate(order[-1]).separator
        del bags[order[-1]]
        bags.update(
            {position: elimination.bag(position) for position in recent if position in bags}
        )
    return order
