"""Pairs of homologs from Rfam seed alignments: a query with its structure, and a target."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Flags, Floats
from pairscan.lib.genome.alphabet import N, encode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.notation import GAPS
from pairscan.lib.rna.formats.stockholm import Alignment, read_alignments
from pairscan.lib.rna.structure import Rna

IDENTITY = (0.40, 0.75)
LENGTH = (40, 400)


class Homolog(NamedTuple):
    bases: Bytes
    mapping: list[int]


class Example(NamedTuple):
    family: str
    query: Rna
    homologs: list[Homolog]


def seed_alignment(path: Path) -> Alignment:
    document = Document.at(path)
    return next(read_alignments(document, list(document.lines())))


def aligned_columns(alignment: Alignment) -> tuple[Flags, Bytes]:
    rows = ["".join(text for _, text in lines) for lines in alignment.rows.values()]
    return np.array([[letter not in GAPS for letter in row] for row in rows]), np.array(
        list(map(encode, rows))
    )


def identities(present: Flags, codes: Bytes, index: int) -> Floats:
    """Of each row to this one, over the shorter of the two."""
    same = ((codes == codes[index]) & (codes < N)).sum(axis=1)
    return np.asarray(same / np.minimum(present.sum(axis=1), present[index].sum()))


def diverse_members(path: Path, count: int, rng: np.random.Generator) -> list[Rna]:
    """Random members, no two of which are as much as 75% identical."""
    alignment, chosen = seed_alignment(path), list[int]()
    present, codes = aligned_columns(alignment)
    for index in rng.permutation(len(codes)).tolist():
        if len(chosen) < count and (identities(present, codes, index)[chosen] < IDENTITY[1]).all():
            chosen.append(index)
    return [alignment.member(list(alignment.rows)[index]) for index in chosen]


def examples(
    folder: Path, queries: int, homologs: int, seed: int, identity: tuple[float, float] = IDENTITY
) -> Iterator[Example]:
    """For each family, a few random members as queries, each with some of its distant homologs."""
    rng = np.random.default_rng(seed)
    for path in sorted(folder.glob("*.sto*")):
        alignment = seed_alignment(path)
        present, codes = aligned_columns(alignment)
        names, found = list(alignment.rows), 0
        for index in rng.permutation(len(names)):
            share = identities(present, codes, index)
            distant = np.flatnonzero((identity[0] <= share) & (share <= identity[1]))
            if len(distant) < 3 or not LENGTH[0] <= present[index].sum() <= LENGTH[1]:
                continue
            chosen = []
            for other in rng.permutation(distant)[:homologs]:
                mapping = np.where(present[other], np.cumsum(present[other]) - 1, -1)
                chosen.append(
                    Homolog(codes[other][present[other]], mapping[present[index]].tolist())
                )
            yield Example(alignment.document.stem, alignment.member(names[index]), chosen)
            if (found := found + 1) == queries:
                break
