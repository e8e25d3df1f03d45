"""Letters and brackets, as the structure formats share them."""

import re
from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.errors import excerpt
from pairscan.lib.genome.alphabet import AMBIGUOUS, encode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.structure import BRACKETS, Arc, Rna

Lines = list[tuple[int, str]]

GAPS = "-._~"
_UNPAIRED = ".,:;_-~"
_OPENER_OF = {closing: opening for opening, closing in BRACKETS}
_NOT_A_BASE = re.compile(f"[^ACGTUI{AMBIGUOUS}acgtui{AMBIGUOUS.lower()}{re.escape(GAPS)}]")


def read_bases(document: Document, lines: Lines) -> Bytes:
    for number, text in lines:
        if wrong := _NOT_A_BASE.search(text):
            raise document.error(
                f"{excerpt(wrong[0])} at column {wrong.start() + 1} is not a nucleotide",
                "Use A, C, G and U or T, and N for an unknown base",
                number,
            )
    return encode("".join(text for _, text in lines))


def read_brackets(document: Document, lines: Lines) -> list[Arc]:
    marks = [(number, mark) for number, text in lines for mark in text]
    waiting: dict[str, list[int]] = {opening: [] for opening, _ in BRACKETS}
    arcs = []

    def fault(position: int, cause: str, remedy: str) -> Exception:
        number, mark = marks[position]
        return document.error(f"{excerpt(mark)} at position {position + 1} {cause}", remedy, number)

    for position, (_, mark) in enumerate(marks):
        if mark in waiting:
            waiting[mark].append(position)
        elif mark in _OPENER_OF:
            if not waiting[_OPENER_OF[mark]]:
                raise fault(position, "closes nothing", "Balance the brackets")
            arcs.append((waiting[_OPENER_OF[mark]].pop(), position))
        elif mark not in _UNPAIRED:
            raise fault(position, "is no structure mark", "Use dots, brackets and letter pairs")
    if unclosed := [positions[-1] for positions in waiting.values() if positions]:
        raise fault(min(unclosed), "is never closed", "Balance the brackets")
    return sorted(arcs)


def read_row(document: Document, name: str, sequence: Lines, structure: Lines) -> Rna:
    """A sequence, which may have gaps, with the structure of its columns projected on it."""
    bases, row = read_bases(document, sequence), "".join(text for _, text in sequence)
    if structure and (marks := sum(len(text) for _, text in structure)) != len(row):
        raise document.error(
            f"{excerpt(name)} has {len(row)} letters but {marks} structure marks",
            "Give one mark for each letter",
            structure[-1][0],
        )
    present = np.array([letter not in GAPS for letter in row], bool)
    return Rna(
        name, bases[present], projected(read_brackets(document, structure), present.tolist())
    )


def projected(arcs: Sequence[Arc], present: Sequence[bool]) -> tuple[Arc, ...]:
    position = (np.cumsum(present) - 1).tolist()
    return tuple((position[i], position[j]) for i, j in arcs if present[i] and present[j])
