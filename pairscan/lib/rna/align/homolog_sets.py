"""From an alignment: members as queries, each with others as they align to it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Flags, Floats
from pairscan.lib.genome.alphabet import N, encode
from pairscan.lib.rna.formats.family_alignment import Alignment
from pairscan.lib.rna.formats.letters import GAPS
from pairscan.lib.rna.structure import Rna


class Homolog(NamedTuple):
    bases: Bytes
    mapping: list[int]


class Homologs(NamedTuple):
    family: str
    query: Rna
    others: list[Homolog]


class Choice(NamedTuple):
    """Which rows serve. Each range holds both of its ends."""

    identities: tuple[float, float]  # of a homolog to its query
    lengths: tuple[int, int]  # of a query
    homologs: tuple[int, int]  # for each query


def aligned_columns(alignment: Alignment) -> tuple[Flags, Bytes]:
    rows = list(map(alignment.letters, alignment.rows))
    present = np.array([[letter not in GAPS for letter in row] for row in rows])
    return present, np.array(list(map(encode, rows)))


def identities(present: Flags, codes: Bytes, index: int) -> Floats:
    """Of each row to this one, over the shorter of the two."""
    same = ((codes == codes[index]) & (codes < N)).sum(axis=1)
    return np.asarray(same / np.minimum(present.sum(axis=1), present[index].sum()).clip(1))


def homolog_sets(
    alignment: Alignment, choice: Choice, rng: np.random.Generator
) -> Iterator[Homologs]:
    """For each row that can be a query, in random order."""
    (present, codes), names = aligned_columns(alignment), list(alignment.rows)
    for index in rng.permutation(len(names)):
        share, length = identities(present, codes, index), present[index].sum()
        fitting = np.flatnonzero((choice.identities[0] <= share) & (share <= choice.identities[1]))
        if (
            len(fitting) < choice.homologs[0]
            or not choice.lengths[0] <= length <= choice.lengths[1]
        ):
            continue
        chosen = []
        for other in rng.permutation(fitting)[: choice.homologs[1]]:
            mapping = np.where(present[other], np.cumsum(present[other]) - 1, -1)
            chosen.append(Homolog(codes[other][present[other]], mapping[present[index]].tolist()))
        yield Homologs(alignment.document.stem, alignment.member(names[index]), chosen)
