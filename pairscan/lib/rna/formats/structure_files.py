"""Structure files, told apart by their content."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pairscan.lib.errors import InputError, excerpt
from pairscan.lib.io.cells import is_comment
from pairscan.lib.io.documents import Document
from pairscan.lib.io.names import as_cell, kept_apart
from pairscan.lib.rna.formats import pair_lists, stockholm
from pairscan.lib.rna.formats.notation import Lines, read_row
from pairscan.lib.rna.structure import Rna

log = logging.getLogger(__name__)
MAX_MEGABYTES = 30
_ENERGY = re.compile(r"\s+[(\[{]?\s*[-+]?\d+[.,]\d+.*$")


def read_structures(
    documents: Iterable[Document],
    member: str | None = None,
    *,
    every_row: bool = False,
    bare: bool = False,
) -> list[Rna]:
    """One RNA a record. An alignment gives its first row, the row called `member`, or every row.

    With `bare`, a record needs no structure.
    """
    found = []
    for document in documents:
        if not (own := list(_read(document, member, every_row=every_row, bare=bare))):
            raise document.error("holds no structure", "See config/README.md for the formats")
        found += own
    if not found:
        raise InputError("the archive of structures", "it is empty", "Check its download")
    names = kept_apart([as_cell(rna.name).replace(" ", "_") for rna in found])
    return [replace(rna, name=name) for rna, name in zip(found, names, strict=True)]


def _read(document: Document, member: str | None, *, every_row: bool, bare: bool) -> Iterator[Rna]:
    lines = list(document.lines(MAX_MEGABYTES))
    texts = [text for _, text in lines]
    if any(re.match(r"#\s*STOCKHOLM|#=G[CR]\s", text, re.IGNORECASE) for text in texts):
        if every_row:
            alignments = stockholm.read_alignments(document, lines)
            return (own.member(row, bare=bare) for own in alignments for row in own.rows)
        return _from_alignments(document, lines, member)
    lines = [(number, text) for number, text in lines if not is_comment(text) and text.strip(",;")]
    if pair_lists.RNAVIEW_START in texts:
        return pair_lists.read_rnaview(document, lines)
    if any(map(pair_lists.FR3D_ROW.match, texts)):
        return pair_lists.read_fr3d(document, lines)
    for row in (pair_lists.CT_ROW, pair_lists.BPSEQ_ROW):
        if any(map(row.match, texts)):
            return pair_lists.read_partner_tables(document, lines, row)
    return _read_dot_bracket(document, lines, bare=bare)


def _from_alignments(document: Document, lines: Lines, member: str | None) -> Iterator[Rna]:
    for alignment in stockholm.read_alignments(document, lines):
        row = member or next(iter(alignment.rows))
        if row not in alignment.rows:
            raise InputError(
                document.name,
                f"no row is called {excerpt(row)}",
                f"Set `member` to a row's name, such as {next(iter(alignment.rows))}",
                alignment.line,
            )
        log.info("%s: using row %s of %d", document.name, row, len(alignment.rows))
        yield replace(alignment.member(row), name=alignment.name or row)


def _read_dot_bracket(document: Document, lines: Lines, *, bare: bool) -> Iterator[Rna]:
    name, closed, owed = document.stem, False, 0
    sequence: Lines = []
    structure: Lines = []
    for number, text in lines:
        marks = "".join(_ENERGY.sub("", text).split())
        # A wrapped structure can start a line with '>', or fill one with a knot's letters.
        continues = (
            bool(structure)
            and owed >= len(marks)
            and not re.search(r"[^][(){}<>.,:_~A-Fa-f-]", marks)
        )
        is_title = text[0] == ">" and not continues
        is_gapped_sequence = bool(re.fullmatch(r"[.\w~-]*[GTU][.\w~-]*", marks, re.IGNORECASE))
        is_marks = continues or (
            bool(re.search(r"[][(){}<>.,:]", marks)) and not is_gapped_sequence
        )
        if (is_title or (closed and not is_marks)) and sequence:
            yield _record(document, name, sequence, structure, bare=bare)
            name, closed, owed, sequence, structure = document.stem, False, 0, [], []
        if is_title:
            name = (text[1:].split() or [document.stem])[0]
        elif not is_marks:
            sequence.append((number, marks))
            owed += len(marks)
        elif not sequence:
            raise document.error("a structure has no sequence", "Put the sequence above it", number)
        elif not closed:  # RNAfold's further lines are other structures of the same sequence
            structure.append((number, marks))
            closed, owed = bool(_ENERGY.search(text)), owed - len(marks)
    if sequence:
        yield _record(document, name, sequence, structure, bare=bare)


def _record(document: Document, name: str, sequence: Lines, structure: Lines, *, bare: bool) -> Rna:
    if not structure and not bare:
        raise document.error(
            f"{excerpt(name)} has no structure",
            "Add a dot-bracket line; dots alone will do, or `consensus` can predict one",
            sequence[-1][0],
        )
    return read_row(document, name, sequence, structure)
