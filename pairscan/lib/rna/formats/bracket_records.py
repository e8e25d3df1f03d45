"""The records of a dot-bracket or FASTA file: which lines belong together."""

import itertools
import logging
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.bracket_lines import Block, Piece, read_blocks
from pairscan.lib.rna.formats.letters import Lines, joined
from pairscan.lib.rna.formats.notation import open_brackets, read_row
from pairscan.lib.rna.formats.structure_records import Record, Unread

log = logging.getLogger(__name__)

STRAND = re.compile(r"strand_\S+", re.IGNORECASE)  # RNApdbee's title for one chain of a model
Named = tuple[str, Piece]


def split_dot_bracket(document: Document, lines: Lines) -> Iterator[Unread]:
    named = [own for block in read_blocks(document, lines) for own in _records(document, block)]
    for name, piece in _with_shared_sequences(document, _with_strands_joined(document, named)):
        yield partial(read_piece, document, name, piece)


def read_piece(document: Document, name: str, piece: Piece) -> Record:
    sequence, structures = piece.sequence, piece.structures or [[]]
    line = (sequence or structures[0])[-1][0]
    unknown = [(line, "N" * len(joined(structures[0]).replace("&", "")))]
    rna, *others = (read_row(document, name, sequence or unknown, own) for own in structures)
    return Record(rna, line, bool(piece.structures), bool(sequence), tuple(others))


def _records(document: Document, block: Block) -> list[Named]:
    """Under one title there is one wrapped record, or several of which the rest have no title."""
    pieces, name = block.pieces, block.name or document.stem
    if pieces == [Piece()]:
        log.warning("%s, line %d: nothing stands under %s", document.name, block.line, name)
        return []
    if not block.name and len(pieces) == 1 and not pieces[0].structures:
        return [(name, piece) for piece in _untitled_sequences(document, pieces[0])]
    groups = [pieces[run] for run in _balanced_runs(pieces, lambda run: _is_wrapped(pieces[run]))]
    may_be_one = len(groups) > 1 and _is_wrapped(pieces)
    is_one_for_sure = len(groups) < len(pieces)  # some pairs span the lines
    if may_be_one and (is_one_for_sure or (block.name and _is_round(len(_marks(pieces[0]))))):
        groups = [pieces]
        if not is_one_for_sure:
            log.warning(
                "%s, line %d: %s is read as one wrapped record. If it is several, title each",
                *(document.name, block.line, name),
            )
    elif may_be_one or (block.name and len(groups) > 1):
        log.warning(
            "%s, line %d: %d records are read here. If they are one, put it on one line",
            *(document.name, block.line, len(groups)),
        )
    names = [name, *(f"{name}_{count}" for count in range(2, len(groups) + 1))]
    return list(zip(names, map(_merged, groups), strict=True))


def _untitled_sequences(document: Document, piece: Piece) -> list[Piece]:
    each = [Piece([line], width=len(line[1])) for line in piece.sequence]
    if len(each) == 1:
        return each
    is_one = _has_wrapped_widths([own.width for own in each]) and _is_round(each[0].width)
    log.warning(
        "%s: its lines are read as %s. To decide, put a '>name' line above each sequence",
        *(document.name, "one sequence" if is_one else f"{len(each)} sequences"),
    )
    return [piece] if is_one else each


def _marks(piece: Piece) -> str:
    return joined(piece.structures[0]) if piece.structures else ""


def _is_round(width: int) -> bool:
    """Programs wrap at such widths as 60 or 80."""
    return width % 10 == 0


def _has_wrapped_widths(widths: Sequence[int]) -> bool:
    return len(set(widths[:-1])) <= 1 and widths[-1] <= widths[0]


def _is_wrapped(pieces: Sequence[Piece]) -> bool:
    return (
        all(len(piece.structures) == 1 for piece in pieces)
        and not any(piece.has_energy for piece in pieces[:-1])
        and _has_wrapped_widths([len(_marks(piece)) for piece in pieces])
    )


def _balanced_runs(pieces: Sequence[Piece], may_join: Callable[[slice], bool]) -> Iterator[slice]:
    """A piece that leaves pairs open goes with those up to the one that closes them."""
    depths = [0, *itertools.accumulate(open_brackets(_marks(piece)) for piece in pieces)]
    ends, latest = [0] * len(depths), dict[int, int]()
    for index in reversed(range(len(depths))):
        ends[index], latest[depths[index]] = latest.get(depths[index], index + 1), index
    start = 0
    while start < len(pieces):
        run = slice(start, ends[start])
        run = run if may_join(run) else slice(start, start + 1)
        yield run
        start = run.stop


def _merged(pieces: Sequence[Piece]) -> Piece:
    if len(pieces) == 1:
        return pieces[0]
    return Piece(
        [line for piece in pieces for line in piece.sequence],
        [[line for piece in pieces for line in piece.structures[0]]],
        sum(piece.width for piece in pieces),
    )


def _with_strands_joined(document: Document, named: list[Named]) -> Iterator[Named]:
    def are_strands(run: slice) -> bool:
        return all(STRAND.fullmatch(name) and len(own.structures) == 1 for name, own in named[run])

    pieces = [piece for _, piece in named]
    for run in _balanced_runs(pieces, are_strands):
        names = [name for name, _ in named[run]]
        if len(names) > 1:
            log.info("%s: %s pair, so they are joined", document.name, " and ".join(names))
        yield document.stem if len(names) > 1 else names[0], _merged(pieces[run])


def _with_shared_sequences(document: Document, named: Iterator[Named]) -> list[Named]:
    """A structure under a title of its own is one of the sequence before it, if it fits."""
    found: list[Named] = []
    for name, piece in named:
        if found and not piece.sequence and found[-1][1].width == len(_marks(piece)):
            log.info("%s: %s has the sequence of %s", document.name, name, found[-1][0])
            before = found[-1][1]
            if not before.structures:
                before.structures = piece.structures
                continue
            piece.sequence, piece.width = before.sequence, before.width
        found.append((name, piece))
    return found
