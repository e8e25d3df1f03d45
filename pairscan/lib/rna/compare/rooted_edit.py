"""Tree edits in which a node's cost depends on its parent: affine gaps, fusions and cores.

For each two nodes it finds the cheapest mapping of their subtrees that maps the one to the other.
A gap is a connected set of nodes, and opens at a child of a mapped node. The work is the product
of the trees' summed subtree sizes.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints, U
from pairscan.lib.native.jit import bare_kernel, inline, kernel
from pairscan.lib.rna.compare.edit_costs import EditCosts
from pairscan.lib.rna.compare.groups import Groups


class RootedEdit(NamedTuple):
    ours: Groups
    theirs: Groups
    costs: EditCosts  # `change` is by group, and the others by node
    opening: float
    is_core: bool  # whole subtrees are left out for free, and any two nodes may be the top

    @classmethod
    def of(
        cls,
        groups: tuple[Groups, Groups],
        by_label: EditCosts,
        tags: tuple[Ints, Ints],
        opening: float,
        *,
        is_core: bool,
    ) -> "RootedEdit":
        """`tags` are as in a Forest."""
        a, b = groups
        change = by_label.change[np.ix_(a.labels, b.labels)] + abs(a.sizes[:, None] - b.sizes)
        change += a.costs[:, None] + b.costs
        change[tags[0][a.roots, None] != tags[1][b.roots]] = np.inf
        delete, insert = (
            np.where(tag > 0, np.inf, (gap[own.labels] + own.sizes)[own.first_group[:-1]])
            for own, gap, tag in zip(groups, by_label[1:], tags, strict=True)
        )
        return cls(a, b, EditCosts(change, delete, insert), float(opening), is_core)


class _Tables(NamedTuple):
    rooted: Floats  # [node, node]
    forests: Floats
    inserts: Floats  # under the two groups that were filled last


@inline
def _is_fused(groups: Groups, group: int, node: int) -> bool:
    return bool(groups.fused[U(min(group, len(groups.fused) - 1)), U(node)])


@inline
def _passing(groups: Groups, group: int, node: int, gaps: Floats, opening: float) -> float:
    if _is_fused(groups, group, node):
        return 0.0
    parent = groups.parents[U(node)]
    opens = parent == groups.roots[group] or _is_fused(groups, group, parent)
    return float(gaps[U(node)] + opening * opens)


@bare_kernel
def _fill(edit: RootedEdit, tables: _Tables, ours: int, theirs: int) -> float:
    """The cost of all that lies under two groups."""
    (a, b, costs, opening, is_core), (rooted, forests, inserts) = edit, tables
    top, left = a.roots[ours], b.roots[theirs]
    bottom, right = a.ends[top], b.ends[left]
    forests[bottom, right] = 0
    for j in range(right - 1, left, -1):
        inserts[j] = _passing(b, theirs, j, costs.insert, opening)
        forests[bottom, j] = 0 if is_core else forests[bottom, j + 1] + inserts[j]
    for i in range(bottom - 1, top, -1):
        row, less, rest, mapped = forests[i], forests[i + 1], forests[a.ends[i]], rooted[i]
        delete, is_free = _passing(a, ours, i, costs.delete, opening), not _is_fused(a, ours, i)
        best = row[right] = 0.0 if is_core else less[right] + delete
        for j in range(right - 1, left, -1):
            best, end = min(less[U(j)] + delete, best + inserts[U(j)]), U(b.ends[U(j)])
            if is_free and not _is_fused(b, theirs, j):
                best = min(best, mapped[U(j)] + rest[end])
            if is_core:
                best = min(best, min(rest[U(j)], row[end]))
            row[U(j)] = best
    return float(forests[top + 1, left + 1])


@bare_kernel
def _best_groups(edit: RootedEdit, tables: _Tables, i: int, j: int) -> tuple[float, int, int]:
    best = np.inf, edit.ours.first_group[i], edit.theirs.first_group[j]
    for ours in range(edit.ours.first_group[i], edit.ours.first_group[i + 1]):
        for theirs in range(edit.theirs.first_group[j], edit.theirs.first_group[j + 1]):
            cost = edit.costs.change[ours, theirs]
            cost += _fill(edit, tables, ours, theirs) if cost < np.inf else 0.0
            best = (cost, ours, theirs) if cost < best[0] else best
    return best


@kernel
def rooted_distance(edit: RootedEdit) -> tuple[float, Ints]:
    """The least cost, and the couples of groups that are mapped."""
    a, b = edit.ours, edit.theirs
    n, m = len(a.ends), len(b.ends)
    tables = _Tables(np.empty((n, m)), np.empty((n + 1, m + 1)), np.empty(m))
    (rooted, forests, inserts), top = tables, (n - 1, m - 1)
    for i in range(n - 1, -1, -1):
        for j in range(m - 1, -1, -1):
            rooted[i, j] = _best_groups(edit, tables, i, j)[0]
            top = (i, j) if rooted[i, j] < rooted[top] or not edit.is_core else top
    couples, count = np.empty((n, 2), np.int64), 0
    waiting = [top][: int(rooted[top] < np.inf)]
    while waiting:
        i, j = waiting.pop()
        _, ours, theirs = _best_groups(edit, tables, i, j)
        couples[count, 0], couples[count, 1], count = ours, theirs, count + 1
        _fill(edit, tables, ours, theirs)
        bottom, right, i, j = a.ends[i], b.ends[j], i + 1, j + 1
        while i < bottom and j < right:
            best, is_fused = forests[i, j], _is_fused(a, ours, i) or _is_fused(b, theirs, j)
            if not is_fused and best == rooted[i, j] + forests[a.ends[i], b.ends[j]]:
                waiting.append((i, j))
                i, j = a.ends[i], b.ends[j]
            elif edit.is_core and best == forests[a.ends[i], j]:
                i = a.ends[i]
            elif edit.is_core and best == forests[i, b.ends[j]]:
                j = b.ends[j]
            elif best == forests[i, j + 1] + inserts[j]:
                j += 1
            else:
                i += 1
    return float(rooted[top]), couples[:count]
